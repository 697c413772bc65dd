//! A value from flat objects or entries.

use super::value_builder::ValueBuilder;
use crate::options::options;
use crate::path::parse::{WrittenStep, flat_key};
use crate::{Arrays, Delimiter, Error, ErrorKind, Gaps, Map, Path, Result, Step, Value};

options! {
    /// How leaves and their paths are put together.
    pub struct UnflattenOptions {
        /// With `Brackets`, bare digits are always keys; with `Dots`, `[0]` is part of a key.
        /// Otherwise `[0]` is an index, and so are bare digits if the siblings are 0 to n−1.
        arrays: Option<Arrays> = None,
        /// What becomes of missing indexes. More than 1,000,000 nulls in a document are an error.
        gaps: Gaps = Gaps::Null,
        /// Whether the later of two values for one path wins. Otherwise they are an error.
        overwrite: bool = false,
        /// What stands between steps.
        delimiter: Delimiter = Delimiter::default(),
    }
}

impl UnflattenOptions {
    pub(crate) fn reads_indexes(&self) -> bool {
        self.arrays != Some(Arrays::Dots)
    }
}

impl Value {
    /// Restores a value from a flat object, whose keys are paths. A key that is no path stays one key.
    ///
    /// ```
    /// use treeglob::{Map, UnflattenOptions, Value};
    ///
    /// let flat = Map::from_iter([("a.b[0]", 1), ("No.", 2)]);
    /// let doc = Value::unflatten(flat, &UnflattenOptions::new())?;
    /// assert_eq!(doc.to_string(), r#"{"a":{"b":[1]},"No.":2}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn unflatten(flat: Map, options: &UnflattenOptions) -> Result<Value> {
        let mut draft = ValueBuilder::new(options);
        for (key, value) in flat {
            draft.insert(flat_key(&key, &options.delimiter, options.reads_indexes()), value)?;
        }
        draft.finish()
    }

    /// Collects leaves with their paths, in any order, into one value. None give an empty object.
    pub fn from_leaves(
        leaves: impl IntoIterator<Item = (Path, Value)>,
        options: &UnflattenOptions,
    ) -> Result<Value> {
        let written = |step| match step {
            Step::Key(key) => WrittenStep::Key(key.into()),
            Step::Index(index) => WrittenStep::Index(index),
        };
        let mut draft = ValueBuilder::new(options);
        for (path, value) in leaves {
            draft.insert(path.into_iter().map(written), value)?;
        }
        draft.finish()
    }
}

/// Unflattens a flat object, an array of `[steps, value]` entries, or an array of either.
pub(crate) fn by_content(document: Value, options: &UnflattenOptions) -> Result<Value> {
    let one = |document: Value| match document {
        Value::Object(flat) => Value::unflatten(flat, options),
        Value::Array(entries) => {
            let leaves = entries.into_iter().enumerate().map(|(index, entry)| {
                leaf(entry)
                    .ok_or_else(|| not_flat("expected an entry like [[\"a\", 0], 1]").below(index))
            });
            Value::from_leaves(leaves.collect::<Result<Vec<_>>>()?, options)
        }
        _ => Err(not_flat("expected a flat object or an array of [steps, value] entries")),
    };
    match document {
        Value::Array(records) if !records.first().is_some_and(is_entry) => {
            let record = |(index, record)| one(record).map_err(|error| error.below(index));
            records.into_iter().enumerate().map(record).collect()
        }
        document => one(document),
    }
}

fn not_flat(cause: &str) -> Error {
    Error::new(ErrorKind::Type, cause)
}

fn step(value: &Value) -> Option<Step> {
    value
        .as_str()
        .map(Step::from)
        .or_else(|| Some(Step::Index(value.as_number()?.as_u64()?.try_into().ok()?)))
}

fn is_entry(value: &Value) -> bool {
    let pair = value.as_array().map(|pair| pair.as_slice());
    matches!(pair, Some([Value::Array(steps), _]) if steps.iter().all(|each| step(each).is_some()))
}

fn leaf(entry: Value) -> Option<(Path, Value)> {
    let Value::Array(pair) = entry else { return None };
    let [steps, value] = <[Value; 2]>::try_from(Vec::from(pair)).ok()?;
    Some((steps.as_array()?.iter().map(step).collect::<Option<_>>()?, value))
}

/// A path as the array of its steps.
pub(crate) fn steps_value(path: &Path) -> Value {
    path.steps().iter().cloned().collect()
}
