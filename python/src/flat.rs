//! Flattening and unflattening.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};
use treeglob::bindings::{Pass, data, options};
use treeglob::{Path, Value};

use crate::arguments::{named, read};
use crate::error::{Raise, Result, with_warnings};
use crate::objects::{Objects, to_str, to_string};
use crate::text::Text;

/// Return a dict from the path of each leaf to the leaf.
///
/// `arrays` is "brackets" (`a[0]`), "dots" (`a.0`) or "keep" (lists are leaves). Paths have at
/// most `depth` steps with `delimiter` between them, and the nodes that `keep` selects are leaves.
/// `transform_key` first gives each key a new name; it is called once for each different key.
///
/// >>> flatten({"a": {"b": [1, 2]}})
/// {'a.b[0]': 1, 'a.b[1]': 2}
#[pyfunction]
#[pyo3(signature = (data, /, *, transform_key = None, **options))]
pub fn flatten<'py>(
    data: &Bound<'py, PyAny>,
    transform_key: Option<Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyDict>> {
    let options = read(options, options::flatten)?;
    let (mut objects, flat) = (Objects::round_trip(data.py()), PyDict::new(data.py()));
    let value = renamed(objects.value(data)?, transform_key)?;
    let leaves =
        with_warnings(data.py(), |warnings| Ok(data::flatten(&value, &options, warnings)))?;
    for (path, leaf) in &leaves {
        flat.set_item(to_str(data.py(), path)?, objects.object(leaf)?)?;
    }
    Ok(flat)
}

/// Flatten JSON text, and return text of the same type with a flat object for each document.
///
/// It takes `allow_nan`, and the options of `flatten` except for `transform_key`.
#[pyfunction]
#[pyo3(signature = (text, /, **options))]
pub fn flatten_json<'py>(
    py: Python<'py>,
    text: Text,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    text.through(py, &Pass::flatten(named(options)?)?)
}

/// Build nested data from a dict whose keys are paths. This is the inverse of `flatten`.
///
/// With `arrays="brackets"` bare digits are always keys, and with "dots" `[0]` is part of a key.
/// Missing indexes become None, or close up with `gaps="close"`. Two values for one path are an
/// error, unless `overwrite` lets the later win. With `nested`, the keys inside the values are
/// paths too. `delimiter` stands between steps. `transform_key` renames each key of the result.
///
/// >>> unflatten({"a.b[0]": 1, "a.c": 2})
/// {'a': {'b': [1], 'c': 2}}
#[pyfunction]
#[pyo3(signature = (flat, /, *, transform_key = None, **options))]
pub fn unflatten<'py>(
    flat: &Bound<'py, PyAny>,
    transform_key: Option<Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let options = read(options, options::unflatten)?;
    let mut objects = Objects::round_trip(flat.py());
    let Value::Object(members) = objects.value(flat)? else {
        let cause =
            format!("expected a dict whose keys are paths, not {}", flat.get_type().name()?);
        return Err(Raise::At("ObjectError", cause, Path::root()));
    };
    objects.object(&renamed(Value::unflatten(members, &options)?, transform_key)?)
}

/// Return a `(steps, leaf)` pair for each leaf. `arrays`, `depth` and `keep` are as in `flatten`.
///
/// >>> leaves({"a": [1]})
/// [(['a', 0], 1)]
#[pyfunction]
#[pyo3(signature = (data, /, **options))]
pub fn leaves<'py>(
    data: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Vec<Bound<'py, PyTuple>>> {
    let options = read(options, options::flatten)?;
    let mut objects = Objects::round_trip(data.py());
    let leaves = data::leaves(&objects.value(data)?, &options);
    let pairs: Vec<Bound<'py, PyList>> = objects.object(&leaves)?.extract()?;
    Ok(pairs.iter().map(|pair| pair.to_tuple()).collect())
}

/// Build nested data from `(steps, leaf)` pairs. This is the inverse of `leaves`.
///
/// `gaps` and `overwrite` are as in `unflatten`.
#[pyfunction]
#[pyo3(signature = (pairs, /, **options))]
pub fn from_leaves<'py>(
    pairs: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let mut objects = Objects::round_trip(pairs.py());
    let entries = objects.value(&pairs.py().get_type::<PyList>().call1((pairs,))?)?;
    objects.object(&read(options, |given| data::from_leaves(entries, given))?)
}

fn renamed(value: Value, transform_key: Option<Bound<'_, PyAny>>) -> Result<Value> {
    let Some(transform) = transform_key else { return Ok(value) };
    let new_name = |key| {
        let name = transform.call1((to_str(transform.py(), key)?,))?;
        Ok(to_string(name.cast().map_err(PyErr::from)?)?.into_owned())
    };
    let names = data::keys(&value).into_iter().map(new_name).collect::<Result<_>>()?;
    Ok(data::rename_keys(&value, names)?)
}
