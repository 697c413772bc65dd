//! Operations on values that take more than one call of the library.

use std::collections::HashMap;

use super::arguments::{fill, usage};
use super::{Arguments, CollectedWarnings, Edit, marks, options};
use crate::ops::unflatten::{from_entries, steps_value};
use crate::{CollapseOptions, FlattenOptions, Map, UnflattenOptions};
use crate::{Delimiter, Diff, DiffOptions, Error, Path, Result, Shape, Template, Value};

/// Fills a template. Both values may have [`marks`], which are kept.
pub fn render(template: Value, variables: &Value, delimiter: &Delimiter) -> Result<Value> {
    let fill = |template, variables: &Value| {
        Template::with_delimiter(template, delimiter)?.render(variables)
    };
    if !marks::has_any(variables) {
        return fill(template, variables);
    }
    let mut filled = fill(marks::stripped(&template), &marks::stripped(variables))?;
    marks::restore(&mut filled, Some(&fill(template, variables)?));
    Ok(filled)
}

/// Returns the keys that a shape declares, or else the first failure of the value.
pub fn trim(value: &Value, shape: &Shape) -> Result<Value> {
    shape.failures(value).into_iter().next().map_or_else(|| Ok(shape.trim(value)), Err)
}

/// Flattens a value, and warns if a pattern of `keep` seems to be mistyped.
pub fn flatten(value: &Value, options: &FlattenOptions, warnings: &CollectedWarnings) -> Map {
    let flat = value.flatten(options);
    warnings.extend(options.keep.iter().flat_map(|keep| keep.warnings(value)));
    flat
}

/// Returns an array with a `[steps, value]` entry for each leaf.
pub fn leaves(value: &Value, options: &FlattenOptions) -> Value {
    let entry = |(path, leaf): (Path, &Value)| Value::from(vec![steps_value(&path), leaf.clone()]);
    value.leaves(options).into_iter().map(entry).collect()
}

/// Builds a value from what [`leaves`] returns.
pub fn from_leaves(entries: Value, arguments: &mut Arguments) -> Result<Value> {
    let mut options = UnflattenOptions::new();
    fill!(options, arguments; gaps, overwrite);
    match entries {
        Value::Array(entries) => from_entries(entries, &options),
        _ => Err(usage("expected an array of [steps, value] entries")),
    }
}

/// Returns each key of a value once, in document order.
///
/// A package calls its user's function on these, and gives the results to [`rename_keys`]. So the
/// interpreter never runs on the extra stack that the library takes for deep values.
pub fn keys(value: &Value) -> Vec<&str> {
    let mut keys = indexmap::IndexSet::new();
    let mut waiting = vec![(None, value)];
    while let Some((key, node)) = waiting.pop() {
        keys.extend(key);
        match node {
            Value::Object(members) => {
                waiting.extend(members.iter().rev().map(|it| (Some(it.0), it.1)))
            }
            Value::Array(elements) => waiting.extend(elements.iter().rev().map(|it| (None, it))),
            _ => {}
        }
    }
    keys.into_iter().collect()
}

/// Renames the keys of a value. `names` has the new name for each of its [`keys`].
pub fn rename_keys(value: &Value, names: Vec<String>) -> Result<Value> {
    let names: HashMap<_, _> = keys(value).into_iter().zip(names).collect();
    value.rename_keys(|key| names.get(key).map_or(key, String::as_str).to_owned())
}

/// Merges the objects of each array into one.
pub fn collapse(mut value: Value, arguments: &mut Arguments) -> Result<Value> {
    let mut options = CollapseOptions::new();
    fill!(options, arguments; empty_string_arrays);
    value.collapse(&options);
    Ok(value)
}

/// Merges each of the `later` values into the first.
pub fn merge(
    mut first: Value,
    later: Vec<Value>,
    mut arguments: Arguments,
    warnings: &CollectedWarnings,
) -> Result<Value> {
    // An edit copies its values, but only it enters strings and notices patterns that match nothing.
    let is_given = |name| arguments.data(name).is_some_and(|given| !given.is_null());
    if ["by", "into", "embedded"].into_iter().any(is_given) {
        if arguments.data("later").is_some() {
            return Err(usage(r#"there is no option "later""#));
        }
        arguments.insert("later", later);
        return Ok(Edit::new("merge", arguments, &[])?.apply(first, warnings)?.value);
    }
    let options = options::merge(&mut arguments)?;
    arguments.finish()?;
    first.merge_all(&later, &options).map(|()| first)
}

/// Compares two values.
pub fn diff(
    old: &Value,
    new: &Value,
    arguments: &mut Arguments,
    warnings: &CollectedWarnings,
) -> Result<Diff> {
    let options = options::diff(arguments)?.unordered(arguments.flag("unordered")?);
    Ok(compare(old, new, &options, warnings))
}

/// Returns the JSON Patch that turns one value into another.
pub fn json_patch(
    old: &Value,
    new: &Value,
    arguments: &mut Arguments,
    warnings: &CollectedWarnings,
) -> Result<Value> {
    Ok(compare(old, new, &options::diff(arguments)?, warnings).to_json_patch())
}

/// Warns if a pattern of `ignore` seems to be mistyped.
fn compare(old: &Value, new: &Value, options: &DiffOptions, warnings: &CollectedWarnings) -> Diff {
    let diff = old.diff(new, options);
    warnings.extend(options.ignore.iter().flat_map(|ignore| ignore.warnings(old)));
    diff
}

/// One difference as the packages show it.
#[derive(Debug)]
pub struct Difference<'a> {
    /// `added`, `removed` or `changed`.
    pub kind: &'static str,
    /// The place in the old value, or in the new one for a node that was added.
    pub path: &'a Path,
    /// The node in the old value.
    pub old: Option<&'a Value>,
    /// The node in the new value.
    pub new: Option<&'a Value>,
}

/// Returns the differences of a comparison.
pub fn differences(diff: &Diff) -> impl Iterator<Item = Difference<'_>> {
    diff.differences().iter().filter_map(|difference| {
        let (old, new) = (difference.before(), difference.after());
        let (kind, path) = match (old, new) {
            (Some((path, _)), Some(_)) => ("changed", path),
            (Some((path, _)), None) => ("removed", path),
            (None, Some((path, _))) => ("added", path),
            (None, None) => return None,
        };
        Some(Difference { kind, path, old: old.map(|it| it.1), new: new.map(|it| it.1) })
    })
}

/// Returns the path and the message of a failure that [`Shape`](crate::Shape) has found.
pub fn failure<'e>(error: &'e Error, delimiter: &Delimiter) -> (String, &'e str) {
    (error.path().unwrap_or(&Path::root()).to_string_with(delimiter), error.message())
}
