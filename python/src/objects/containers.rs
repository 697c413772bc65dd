//! Tells containers from other objects, and lists their children.

use std::vec;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple};

type Object<'py> = Bound<'py, PyAny>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Array,
    Object,
}

/// The children of a container. They are a copy, because other code may run during a walk and
/// change the original.
pub enum Children<'py> {
    Elements(vec::IntoIter<Object<'py>>),
    Members(vec::IntoIter<(Object<'py>, Object<'py>)>),
}

impl Container {
    /// Returns what patterns see the object as, or `None` if it is no container.
    pub fn of(object: &Object<'_>) -> PyResult<Option<Self>> {
        Ok(if object.is_exact_instance_of::<PyDict>() {
            Some(Self::Object)
        } else if object.is_instance_of::<PyList>() {
            Some(Self::Array)
        } else if object.is_instance_of::<PyString>()
            || object.is_none()
            || object.is_instance_of::<PyInt>()
            || object.is_instance_of::<PyFloat>()
        {
            None
        } else if object.is_instance_of::<PyTuple>() && !has_named_fields(object)? {
            Some(Self::Array)
        } else {
            object.cast::<PyMapping>().is_ok().then_some(Self::Object)
        })
    }
}

impl<'py> Children<'py> {
    /// Lists the children of an object for which [`Container::of`] is not `None`.
    pub fn of(object: &Object<'py>, container: Container) -> PyResult<Self> {
        Ok(if let Ok(dict) = object.cast_exact::<PyDict>() {
            Self::Members(Vec::from_iter(dict.iter()).into_iter())
        } else if container == Container::Object {
            // Use `items`, because an `OrderedDict` can be in another order than its base `dict`.
            Self::Members(object.cast::<PyMapping>()?.items()?.extract::<Vec<_>>()?.into_iter())
        } else if let Ok(list) = object.cast::<PyList>() {
            Self::Elements(Vec::from_iter(list.iter()).into_iter())
        } else {
            Self::Elements(Vec::from_iter(object.cast::<PyTuple>()?.iter()).into_iter())
        })
    }

    /// Lists the members of a `dict`, without those whose key is a plain `str` that fails the test.
    pub fn passing(dict: &Bound<'py, PyDict>, test: impl Fn(&str) -> bool) -> Self {
        let passes = |(key, _): &(Object<'py>, _)| {
            let text = key.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok());
            text.is_none_or(&test)
        };
        Self::Members(Vec::from_iter(dict.iter().filter(passes)).into_iter())
    }
}

/// Whether a tuple is a named tuple, one that is written in C such as `os.stat_result`, or a Spark
/// `Row`. These are refused, because as arrays they would lose their field names, and a deny of such
/// a name would not match.
fn has_named_fields(tuple: &Object<'_>) -> PyResult<bool> {
    if tuple.is_exact_instance_of::<PyTuple>() {
        return Ok(false);
    }
    Ok(tuple.hasattr("_fields")? || tuple.hasattr("n_fields")? || tuple.hasattr("__fields__")?)
}
