//! Flattening and unflattening.

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treeglob::{FlattenOptions, Path, UnflattenOptions, Value};

use crate::arguments::{Patterns, parse, parse_some};
use crate::error::{Raise, Result};
use crate::objects::{Objects, to_str};
use crate::pass::{Operation, Pass};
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
/// most `depth` steps, and the nodes that `keep` selects are leaves.
///
/// >>> flatten({"a": {"b": [1, 2]}})
/// {'a.b[0]': 1, 'a.b[1]': 2}
#[pyfunction]
#[pyo3(signature = (data, /, *, arrays = "brackets", depth = None, keep = None, delimiter = "."))]
pub fn flatten<'py>(
    data: &Bound<'py, PyAny>,
    arrays: &str,
    depth: Option<usize>,
    keep: Option<Patterns>,
    delimiter: &str,
) -> Result<Bound<'py, PyDict>> {
    let options = options(arrays, depth, keep, delimiter)?;
    let (mut objects, flat) = (Objects::round_trip(data.py()), PyDict::new(data.py()));
    for (path, leaf) in &objects.value(data)?.flatten(&options) {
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
    Pass::new(operation, allow_nan).rewrite(py, &text)
}

/// Build nested data from a dict whose keys are paths. This is the inverse of `flatten`.
///
/// With `arrays="brackets"` bare digits are always keys, and with "dots" `[0]` is part of a key.
/// Missing indexes become None, or close up with `gaps="close"`. Two values for one path are an
/// error, unless `overwrite` lets the later win.
///
/// >>> unflatten({"a.b[0]": 1, "a.c": 2})
/// {'a': {'b': [1], 'c': 2}}
#[pyfunction]
#[pyo3(signature = (flat, /, *, arrays = None, gaps = "null", overwrite = false, delimiter = "."))]
pub fn unflatten<'py>(
    flat: &Bound<'py, PyAny>,
    arrays: Option<&str>,
    gaps: &str,
    overwrite: bool,
    delimiter: &str,
) -> Result<Bound<'py, PyAny>> {
    let options = UnflattenOptions::new()
        .arrays(parse_some("arrays", arrays)?)
        .gaps(parse("gaps", gaps)?)
        .overwrite(overwrite)
        .delimiter(parse("delimiter", delimiter)?);
    let mut objects = Objects::round_trip(flat.py());
    let Value::Object(members) = objects.value(flat)? else {
        let cause =
            format!("expected a dict whose keys are paths, not {}", flat.get_type().name()?);
        return Err(Raise::At("ObjectError", cause, Path::root()));
    };
    objects.object(&Value::unflatten(members, &options)?)
}
