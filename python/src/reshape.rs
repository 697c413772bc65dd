//! Merging and comparing.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use treeglob::Value;
use treeglob::bindings::{data, options};

use crate::arguments::{named, read};
use crate::error::{Result, with_warnings};
use crate::objects::{Objects, to_str};

/// Return a copy of `first` with each later value merged into it.
///
/// Dicts merge deeply. Otherwise the later value wins, or the earlier with `keep_first`. `arrays`
/// is "concat", "replace", "union" or "index". `by` maps patterns to keys: the elements that a
/// pattern matches merge when they are equal at its key or keys. With `expand`, the top keys of
/// later values are paths. With `merge_patch`, later values are JSON Merge Patches (RFC 7386). With
/// `existing`, a key that the earlier value lacks is left out. `into` selects the nodes to merge
/// into. `embedded` and `delimiter` are as for an Edit.
///
/// >>> merge([{"id": 1, "a": 1}], [{"id": 1, "b": 2}], by={"**[*]": "id"})
/// [{'id': 1, 'a': 1, 'b': 2}]
#[pyfunction]
#[pyo3(signature = (first, /, *later, **options))]
pub fn merge<'py>(
    first: &Bound<'py, PyAny>,
    later: &Bound<'py, PyTuple>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let arguments = named(options)?;
    let mut objects = Objects::round_trip(first.py());
    let value = objects.value(first)?;
    let later = later.iter().map(|each| objects.value(&each)).collect::<Result<_>>()?;
    let merge = |warnings: &_| data::merge(value, later, arguments, warnings);
    objects.object(&with_warnings(first.py(), merge)?)
}

/// Return a copy in which the dicts in each list are merged into one, at the position of the first.
///
/// With `empty_string_arrays`, each list that holds a string is emptied.
#[pyfunction]
#[pyo3(signature = (data, /, **options))]
pub fn collapse<'py>(
    data: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let mut objects = Objects::round_trip(data.py());
    let value = objects.value(data)?;
    objects.object(&read(options, |given| data::collapse(value, given))?)
}

/// Return a copy whose keys are in the order of `reference`, at every depth. Other keys follow.
#[pyfunction]
#[pyo3(signature = (data, /, reference))]
pub fn align<'py>(
    data: &Bound<'py, PyAny>,
    reference: &Bound<'py, PyAny>,
) -> Result<Bound<'py, PyAny>> {
    let mut objects = Objects::round_trip(data.py());
    let mut value = objects.value(data)?;
    value.align(&objects.value(reference)?);
    objects.object(&value)
}

/// Return whether `data` contains `part`: each key of `part` must be in `data`, with a value that
/// in turn contains the value in `part`.
///
/// Lists must have the same length, and scalars must be equal.
#[pyfunction]
#[pyo3(signature = (data, /, part))]
pub fn contains<'py>(data: &Bound<'py, PyAny>, part: &Bound<'py, PyAny>) -> Result<bool> {
    let mut objects = Objects::round_trip(data.py());
    Ok(objects.value(data)?.contains(&objects.value(part)?))
}

/// Return a list of the Differences between two values. Nodes that the patterns `ignore` would
/// remove are not compared.
///
/// Key order does not count, and an inserted element is one difference. With `unordered`, the
/// order of elements does not count either. `delimiter` stands between steps.
///
/// >>> diff({"v": 1}, {"v": 2})
/// [Difference(kind='changed', path='v', old=1, new=2)]
#[pyfunction]
#[pyo3(signature = (old, new, /, **options))]
pub fn diff<'py>(
    old: &Bound<'py, PyAny>,
    new: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let py = old.py();
    let mut arguments = named(options)?;
    let delimiter = options::delimiter(&mut arguments)?;
    let mut objects = Objects::round_trip(py);
    let old = objects.value(old)?;
    let new = objects.value(new)?;
    let diff = with_warnings(py, |warnings| data::diff(&old, &new, &mut arguments, warnings))?;
    arguments.finish()?;
    let class = py.import("treeglob._results")?.getattr("Difference")?;
    let object = |side: Option<&Value>| side.map(|node| objects.object(node)).transpose();
    let difference = |data::Difference { kind, path, old, new }| {
        let path = to_str(py, &path.to_string_with(&delimiter))?;
        Ok(class.call1((kind, path, object(old)?, object(new)?))?)
    };
    data::differences(&diff).map(difference).collect()
}

/// Return the JSON Patch (RFC 6902) that turns `old` into `new`, as a list of dicts.
///
/// `ignore` and `delimiter` are as in `diff`.
///
/// >>> json_patch([1, 2], [2])
/// [{'op': 'remove', 'path': '/0'}]
#[pyfunction]
#[pyo3(signature = (old, new, /, **options))]
pub fn json_patch<'py>(
    old: &Bound<'py, PyAny>,
    new: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let py = old.py();
    let mut arguments = named(options)?;
    let mut objects = Objects::round_trip(py);
    let old = objects.value(old)?;
    let new = objects.value(new)?;
    let patch =
        with_warnings(py, |warnings| data::json_patch(&old, &new, &mut arguments, warnings))?;
    arguments.finish()?;
    objects.object(&patch)
}
