//! Unflattening: building a nested value from paths and their values.

use std::mem;

use super::value_builder::ValueBuilder;
use crate::options::options;
use crate::path::parse::{WrittenStep, flat_key};
use crate::value::ensure_stack;
use crate::{Array, Arrays, Delimiter, Error, ErrorKind, Gaps, Map, Path, Result, Step, Value};

options! {
    /// Options for building a value from paths and their values.
    pub struct UnflattenOptions {
        /// How indexes are recognized. By default `[0]` is an index, and so is `.0` if the steps of
        /// it and its siblings are exactly 0 to n−1. With `Brackets`, `.0` is always a key. With
        /// `Dots`, `[0]` is part of a key.
        arrays: Option<Arrays> = None,
        /// What happens at missing indexes. Filling more than 1,000,000 in one document with `null`
        /// is an error.
        gaps: Gaps = Gaps::Null,
        /// Whether the later of two conflicting values wins. Otherwise a conflict is an error.
        overwrite: bool = false,
        /// Whether the keys of the objects inside the values are paths too.
        nested: bool = false,
        /// The text between steps.
        delimiter: Delimiter = Delimiter::default(),
    }
}

impl UnflattenOptions {
    pub(crate) fn reads_indexes(&self) -> bool {
        self.arrays != Some(Arrays::Dots)
    }

    /// Returns the value of a path, with the objects in it unflattened if `nested` is on.
    pub(crate) fn expanded(&self, mut value: Value) -> Result<Value> {
        if !self.nested {
            return Ok(value);
        }
        if let Some(members) = value.as_object_mut() {
            let members = mem::take(members);
            return Ok(ensure_stack(|| Value::unflatten(members, self))?.annotated_like(&value));
        }
        let elements = value.as_array_mut().map_or(&mut [][..], |array| array.as_mut_slice());
        for (index, element) in elements.iter_mut().enumerate() {
            let expanded = ensure_stack(|| self.expanded(mem::take(element)));
            *element = expanded.map_err(|error| error.below(index))?;
        }
        Ok(value)
    }
}

impl Value {
    /// Builds a nested value from a flat object, whose keys are paths. A key that is not a valid
    /// path stays a single key.
    ///
    /// ```
    /// use treeglob::{Map, UnflattenOptions, Value};
    ///
    /// let flat = Map::from_iter([("a.b[0]", 1), ("No.", 2)]);
    /// let doc = Value::unflatten(flat, &UnflattenOptions::new())?;
    /// assert_eq!(doc.to_string(), r#"{"a":{"b":[1]},"No.":2}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The same as for [`from_leaves`](Self::from_leaves).
    pub fn unflatten(flat: Map, options: &UnflattenOptions) -> Result<Value> {
        let mut builder = ValueBuilder::new(options);
        for (key, value) in flat {
            let value = options.expanded(value).map_err(|error| error.below(key.as_str()))?;
            builder.insert(flat_key(&key, &options.delimiter, options.reads_indexes()), value)?;
        }
        builder.finish()
    }

    /// Builds a value from leaves and their paths, which may come in any order. With no leaves, the
    /// result is an empty object.
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Conflict`] if a path has two different values, or the paths disagree about
    ///   the type of a node, unless [`overwrite`](UnflattenOptions::overwrite) is on.
    /// - [`ErrorKind::Limit`] if a path has more than 1,000 steps, more than 1,000,000 missing
    ///   indexes would become `null`, or there are more than 2³² nodes.
    pub fn from_leaves(
        leaves: impl IntoIterator<Item = (Path, Value)>,
        options: &UnflattenOptions,
    ) -> Result<Value> {
        let written = |step| match step {
            Step::Key(key) => WrittenStep::Key(key.into()),
            Step::Index(index) => WrittenStep::Index(index),
        };
        let mut builder = ValueBuilder::new(options);
        for (path, value) in leaves {
            let value = options.expanded(value).map_err(|error| error.below_path(&path))?;
            builder.insert(path.into_iter().map(written), value)?;
        }
        builder.finish()
    }
}

/// Unflattens a document according to its form: a flat object, an array of `[steps, value]`
/// entries, or an array of either.
pub(crate) fn unflatten_any(document: Value, options: &UnflattenOptions) -> Result<Value> {
    let one = |document: Value| match document.into_bare() {
        Value::Object(flat) => Value::unflatten(flat, options),
        Value::Array(entries) => from_entries(entries, options),
        _ => Err(not_flat("expected a flat object or an array of [steps, value] entries")),
    };
    let annotation = document.as_object().and(document.annotation()).cloned();
    let nested: Result<Value> = match document.into_bare() {
        Value::Array(records) if !records.first().is_some_and(is_entry) => {
            let record = |(index, record)| one(record).map_err(|error| error.below(index));
            records.into_iter().enumerate().map(record).collect()
        }
        document => one(document),
    };
    Ok(annotation.into_iter().fold(nested?, Value::annotated))
}

/// Builds a value from `[steps, value]` entries.
pub(crate) fn from_entries(entries: Array, options: &UnflattenOptions) -> Result<Value> {
    let leaves = entries.into_iter().enumerate().map(|(index, entry)| {
        leaf(entry).ok_or_else(|| not_flat("expected an entry like [[\"a\", 0], 1]").below(index))
    });
    Value::from_leaves(leaves.collect::<Result<Vec<_>>>()?, options)
}

fn not_flat(cause: &str) -> Error {
    Error::new(ErrorKind::Type, cause)
}

fn step(value: &Value) -> Option<Step> {
    match value.as_str() {
        Some(key) => Some(key.into()),
        None => Some(Step::Index(value.as_number()?.as_u64()?.try_into().ok()?)),
    }
}

fn is_entry(value: &Value) -> bool {
    let pair = value.as_array().map(|pair| pair.as_slice());
    matches!(pair, Some([Value::Array(steps), _]) if steps.iter().all(|each| step(each).is_some()))
}

fn leaf(entry: Value) -> Option<(Path, Value)> {
    let Value::Array(pair) = entry.into_bare() else { return None };
    let [steps, value] = <[Value; 2]>::try_from(Vec::from(pair)).ok()?;
    Some((steps.as_array()?.iter().map(step).collect::<Option<_>>()?, value))
}

/// Converts a path to an array of its keys and indexes.
pub(crate) fn steps_value(path: &Path) -> Value {
    path.steps().iter().cloned().collect()
}
