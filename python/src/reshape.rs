//! Merging and comparing.

use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyTuple};
use treeglob::bindings::data;
use treeglob::{
    CollapseOptions, Delimiter, Diff, DiffOptions, Edit, Identity, MergeOptions, Path, Value,
};

use crate::arguments::{Patterns, Strings, parse};
use crate::error::{Result, warn, with_warnings};
use crate::objects::{Objects, to_str};

/// Return a copy of `first` with each later value merged into it.
///
/// Dicts merge deeply. Otherwise the later value wins, or the earlier with `keep_first`. `arrays`
/// is "concat", "replace", "union" or "index". `by` maps patterns to keys: the elements that a
/// pattern matches merge when they are equal at its key or keys. With `expand`, the top keys of
/// later values are paths. With `merge_patch`, later values are JSON Merge Patches (RFC 7386). With
/// `existing`, a key that the earlier value lacks is left out.
///
/// >>> merge([{"id": 1, "a": 1}], [{"id": 1, "b": 2}], by={"**[*]": "id"})
/// [{'id': 1, 'a': 1, 'b': 2}]
#[pyfunction]
#[pyo3(signature = (
    first, /, *later, arrays = "concat", by = None, keep_first = false, expand = false,
    merge_patch = false, delimiter = ".", existing = false,
))]
#[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
pub fn merge<'py>(
    first: &Bound<'py, PyAny>,
    later: &Bound<'py, PyTuple>,
    arrays: &str,
    by: Option<&Bound<'py, PyMapping>>,
    keep_first: bool,
    expand: bool,
    merge_patch: bool,
    delimiter: &str,
    existing: bool,
) -> Result<Bound<'py, PyAny>> {
    let delimiter = parse("delimiter", delimiter)?;
    let options = MergeOptions::new()
        .arrays(parse("arrays", arrays)?)
        .by(by.map(|by| identities(by, &delimiter)).transpose()?.unwrap_or_default())
        .keep_first(keep_first)
        .expand(expand)
        .existing(existing)
        .merge_patch(merge_patch)
        .delimiter(delimiter);
    let mut objects = Objects::round_trip(first.py());
    let mut merged = objects.value(first)?;
    let later = later.iter().map(|each| objects.value(&each)).collect::<Result<Vec<_>>>()?;
    if by.is_none() {
        merged.merge_all(&later, &options)?;
    } else {
        // Only an edit notices an identity that matches nothing.
        let edit = Edit::merge(later, &options);
        edit.apply(&mut merged)?;
        edit.warnings().iter().try_for_each(|warning| warn(first.py(), warning))?;
    }
    objects.object(&merged)
}

fn identities(by: &Bound<'_, PyMapping>, delimiter: &Delimiter) -> Result<Vec<Identity>> {
    let identity = |(elements, keys): (Patterns, Strings)| {
        let keys = keys.0.iter().map(|key| Path::parse_with(key, delimiter));
        let keys = keys.collect::<treeglob::Result<Vec<_>>>()?;
        Ok(Identity::keys(elements.compile(delimiter)?, keys)?)
    };
    by.items()?.extract::<Vec<_>>()?.into_iter().map(identity).collect()
}

/// Return a copy in which the dicts in each list are merged into one, at the position of the first.
///
/// With `empty_string_arrays`, each list that holds a string is emptied.
#[pyfunction]
#[pyo3(signature = (data, /, *, empty_string_arrays = false))]
pub fn collapse<'py>(
    data: &Bound<'py, PyAny>,
    empty_string_arrays: bool,
) -> Result<Bound<'py, PyAny>> {
    let mut objects = Objects::round_trip(data.py());
    let mut value = objects.value(data)?;
    value.collapse(&CollapseOptions::new().empty_string_arrays(empty_string_arrays));
    objects.object(&value)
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
/// order of elements does not count either.
///
/// >>> diff({"v": 1}, {"v": 2})
/// [Difference(kind='changed', path='v', old=1, new=2)]
#[pyfunction]
#[pyo3(signature = (old, new, /, *, ignore = None, delimiter = ".", unordered = false))]
pub fn diff<'py>(
    old: &Bound<'py, PyAny>,
    new: &Bound<'py, PyAny>,
    ignore: Option<Patterns>,
    delimiter: &str,
    unordered: bool,
) -> Result<Vec<Bound<'py, PyAny>>> {
    let (py, delimiter) = (old.py(), parse("delimiter", delimiter)?);
    let (diff, objects) = compare(old, new, ignore, unordered, &delimiter)?;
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
/// >>> json_patch([1, 2], [2])
/// [{'op': 'remove', 'path': '/0'}]
#[pyfunction]
#[pyo3(signature = (old, new, /, *, ignore = None))]
pub fn json_patch<'py>(
    old: &Bound<'py, PyAny>,
    new: &Bound<'py, PyAny>,
    ignore: Option<Patterns>,
) -> Result<Bound<'py, PyAny>> {
    let (diff, objects) = compare(old, new, ignore, false, &Delimiter::default())?;
    objects.object(&diff.to_json_patch())
}

fn compare<'py>(
    old: &Bound<'py, PyAny>,
    new: &Bound<'py, PyAny>,
    ignore: Option<Patterns>,
    unordered: bool,
    delimiter: &Delimiter,
) -> Result<(Diff, Objects<'py>)> {
    let ignore = ignore.map(|it| it.compile(delimiter)).transpose()?;
    let options = DiffOptions::new().ignore(ignore).unordered(unordered);
    let mut objects = Objects::round_trip(old.py());
    let values = [objects.value(old)?, objects.value(new)?];
    let compare = |warnings: &_| Ok(data::diff(&values[0], &values[1], &options, warnings));
    Ok((with_warnings(old.py(), compare)?, objects))
}
