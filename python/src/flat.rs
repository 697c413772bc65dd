//! Flattening and unflattening.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treeglob::bindings::{Operation, Pass, data};
use treeglob::{FlattenOptions, Path, UnflattenOptions, Value};

use crate::arguments::{Patterns, parse, parse_some};
use crate::error::{Raise, Result, with_warnings};
use crate::objects::{Objects, to_str, to_string};
use crate::pass::rewrite;
use crate::text::Text;

pub fn options(
    arrays: &str,
    depth: Option<usize>,
    keep: Option<Patterns>,
    delimiter: &str,
) -> Result<FlattenOptions> {
    let delimiter = parse("delimiter", delimiter)?;
    let keep = keep.map(|keep| keep.compile(&delimiter)).transpose()?;
    Ok(FlattenOptions::new()
        .arrays(parse("arrays", arrays)?)
        .depth(depth)
        .keep(keep)
        .delimiter(delimiter))
}

/// Return a dict from the path of each leaf to the leaf.
///
/// `arrays` is "brackets" (`a[0]`), "dots" (`a.0`) or "keep" (lists are leaves). Paths have at
/// most `depth` steps, and the nodes that `keep` selects are leaves. `transform_key` first
/// gives each key a new name; it is called once for each different key.
///
/// >>> flatten({"a": {"b": [1, 2]}})
/// {'a.b[0]': 1, 'a.b[1]': 2}
#[pyfunction]
#[pyo3(signature = (
    data, /, *, arrays = "brackets", depth = None, keep = None, delimiter = ".",
    transform_key = None,
))]
pub fn flatten<'py>(
    data: &Bound<'py, PyAny>,
    arrays: &str,
    depth: Option<usize>,
    keep: Option<Patterns>,
    delimiter: &str,
    transform_key: Option<Bound<'py, PyAny>>,
) -> Result<Bound<'py, PyDict>> {
    let options = options(arrays, depth, keep, delimiter)?;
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
#[pyfunction]
#[pyo3(signature = (
    text, /, *, arrays = "brackets", depth = None, keep = None, delimiter = ".", allow_nan = false,
))]
pub fn flatten_json<'py>(
    py: Python<'py>,
    text: Text,
    arrays: &str,
    depth: Option<usize>,
    keep: Option<Patterns>,
    delimiter: &str,
    allow_nan: bool,
) -> Result<Bound<'py, PyAny>> {
    let operation = Operation::Flatten(options(arrays, depth, keep, delimiter)?);
    rewrite(py, &Pass::new(operation, allow_nan), &text)
}

/// Build nested data from a dict whose keys are paths. This is the inverse of `flatten`.
///
/// With `arrays="brackets"` bare digits are always keys, and with "dots" `[0]` is part of a key.
/// Missing indexes become None, or close up with `gaps="close"`. Two values for one path are an
/// error, unless `overwrite` lets the later win. With `nested`, the keys inside the values are
/// paths too. `transform_key` gives each key of the result a new name.
///
/// >>> unflatten({"a.b[0]": 1, "a.c": 2})
/// {'a': {'b': [1], 'c': 2}}
#[pyfunction]
#[pyo3(signature = (
    flat, /, *, arrays = None, gaps = "null", overwrite = false, delimiter = ".", nested = false,
    transform_key = None,
))]
pub fn unflatten<'py>(
    flat: &Bound<'py, PyAny>,
    arrays: Option<&str>,
    gaps: &str,
    overwrite: bool,
    delimiter: &str,
    nested: bool,
    transform_key: Option<Bound<'py, PyAny>>,
) -> Result<Bound<'py, PyAny>> {
    let options = UnflattenOptions::new()
        .arrays(parse_some("arrays", arrays)?)
        .gaps(parse("gaps", gaps)?)
        .overwrite(overwrite)
        .nested(nested)
        .delimiter(parse("delimiter", delimiter)?);
    let mut objects = Objects::round_trip(flat.py());
    let Value::Object(members) = objects.value(flat)? else {
        let cause =
            format!("expected a dict whose keys are paths, not {}", flat.get_type().name()?);
        return Err(Raise::At("ObjectError", cause, Path::root()));
    };
    objects.object(&renamed(Value::unflatten(members, &options)?, transform_key)?)
}

/// Return a `[steps, leaf]` pair for each leaf. The options are those of `flatten`.
///
/// >>> leaves({"a": [1]})
/// [[['a', 0], 1]]
#[pyfunction]
#[pyo3(signature = (data, /, *, arrays = "brackets", depth = None, keep = None))]
pub fn leaves<'py>(
    data: &Bound<'py, PyAny>,
    arrays: &str,
    depth: Option<usize>,
    keep: Option<Patterns>,
) -> Result<Bound<'py, PyAny>> {
    let mut objects = Objects::round_trip(data.py());
    let leaves = data::leaves(&objects.value(data)?, &options(arrays, depth, keep, ".")?);
    objects.object(&leaves)
}

/// Build nested data from a list of `[steps, leaf]` pairs. This is the inverse of `leaves`.
#[pyfunction]
#[pyo3(signature = (pairs, /, *, gaps = "null", overwrite = false))]
pub fn from_leaves<'py>(
    pairs: &Bound<'py, PyAny>,
    gaps: &str,
    overwrite: bool,
) -> Result<Bound<'py, PyAny>> {
    let options = UnflattenOptions::new().gaps(parse("gaps", gaps)?).overwrite(overwrite);
    let mut objects = Objects::round_trip(pairs.py());
    let value = data::from_leaves(objects.value(pairs)?, &options)?;
    objects.object(&value)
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
