//! Converts keyword arguments for the library, which knows their defaults and checks them.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyMapping, PyString};
use treeglob::bindings::{Arguments, Naming};
use treeglob::{Map, Path, Value};

use crate::error::Result;
use crate::glob::Glob;
use crate::objects::{Objects, Purpose};

/// Converts options whose values do not come back in a result.
pub fn named(options: Option<&Bound<'_, PyDict>>) -> Result<Arguments> {
    match options {
        Some(given) => named_with(&mut Objects::new(given.py(), Purpose::Text), options),
        None => Ok(Arguments::new(Map::new(), Naming::Snake)),
    }
}

/// Returns what `read` makes of the options, and refuses any that it has not asked for.
pub fn read<T>(
    options: Option<&Bound<'_, PyDict>>,
    read: impl FnOnce(&mut Arguments) -> treeglob::Result<T>,
) -> Result<T> {
    let mut arguments = named(options)?;
    let outcome = read(&mut arguments)?;
    arguments.finish()?;
    Ok(outcome)
}

/// Converts options with `objects`, which can later convert their values back.
pub fn named_with<'py>(
    objects: &mut Objects<'py>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Arguments> {
    let mut arguments = Arguments::new(Map::new(), Naming::Snake);
    for (name, given) in options.into_iter().flatten() {
        let name: String = name.extract()?;
        let value = match name.as_str() {
            _ if given.is_none() => Value::Null,
            "patterns" | "keep" | "into" | "ignore" | "glob" | "lists" => {
                patterns(&given, &mut arguments)?
            }
            "types" | "attributes" | "exclude" | "extensions" | "fields" | "globs" => {
                strings(&given)?.into_iter().collect()
            }
            "by" => by(&given, &mut arguments)?,
            "only" => paths(&given)?,
            "hash_key" if given.is_instance_of::<PyBytes>() => {
                given.extract::<Vec<u8>>()?.into_iter().map(u64::from).collect()
            }
            _ => objects.value(&given).or_else(|error| {
                foreign_scalar(&given).ok_or_else(|| error.below(Path::root().join(name.as_str())))
            })?,
        };
        arguments.insert(&name, value);
    }
    Ok(arguments)
}

/// Converts what Python's own functions take for a `bool` or an `int`, such as those of NumPy.
fn foreign_scalar(given: &Bound<'_, PyAny>) -> Option<Value> {
    let flag = given.extract::<bool>().map(Value::from);
    flag.or_else(|_| given.extract::<i64>().map(Value::from)).ok()
}

/// Converts one string, or any iterable of strings.
pub fn strings(given: &Bound<'_, PyAny>) -> PyResult<Vec<String>> {
    if given.is_instance_of::<PyString>() {
        return Ok(vec![given.extract()?]);
    }
    let all = || given.try_iter()?.map(|each| each?.extract()).collect::<PyResult<_>>();
    all().map_err(|error| match error.is_instance_of::<PyTypeError>(given.py()) {
        true => PyTypeError::new_err("expected a str or an iterable of str"),
        false => error,
    })
}

fn patterns(given: &Bound<'_, PyAny>, arguments: &mut Arguments) -> PyResult<Value> {
    match given.cast::<Glob>() {
        Ok(glob) => Ok(arguments.refer_to(&glob.get().compiled)),
        Err(_) => Ok(strings(given)?.into_iter().collect()),
    }
}

/// Converts the paths of a sort, or the mapping of a merge from patterns to keys.
fn by(given: &Bound<'_, PyAny>, arguments: &mut Arguments) -> PyResult<Value> {
    let Ok(rules) = given.cast::<PyMapping>() else {
        return Ok(strings(given)?.into_iter().collect());
    };
    let pair = |(elements, keys): (Bound<'_, PyAny>, Bound<'_, PyAny>)| {
        Ok(Value::from(vec![patterns(&elements, arguments)?, Value::from_iter(strings(&keys)?)]))
    };
    rules.items()?.extract::<Vec<_>>()?.into_iter().map(pair).collect()
}

/// Converts one path of a file, or any iterable of them.
fn paths(given: &Bound<'_, PyAny>) -> PyResult<Value> {
    let os = given.py().import("os")?;
    let path = |given: &Bound<'_, PyAny>| os.call_method1("fspath", (given,))?.extract::<String>();
    if given.is_instance_of::<PyString>() || given.hasattr("__fspath__")? {
        return Ok(path(given)?.into());
    }
    given.try_iter()?.map(|each| path(&each?)).collect()
}
