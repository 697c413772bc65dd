//! What differs between two values.

mod bags;
mod compare;
mod ignore;
mod show;

use std::fmt;

use crate::glob::warnings::pattern_warnings;
use crate::options::options;
use crate::{Annotations, Delimiter, Glob, Map, Path, Reader, Result, Value};

options! {
    /// How two values are compared.
    pub struct DiffOptions {
        /// The nodes that are left out of both, as [`Glob::remove`] would. Indexes in the result
        /// still count the elements that were left out.
        ignore: Option<Glob> = None,
        /// Whether a root array stands for records, so that `ignore` applies to each element.
        records: bool = false,
        /// Whether the order of elements does not count. An element is then removed or added whole,
        /// unless the other array has an equal one as often.
        unordered: bool = false,
        /// What stands between the steps of the paths that a [`Diff`] displays.
        delimiter: Delimiter = Delimiter::default(),
    }
}

/// The differences between two values, in document order. It displays as `-` and `+` lines.
#[derive(Clone, Debug)]
pub struct Diff {
    differences: Vec<Difference>,
    delimiter: Delimiter,
}

/// A node that was removed, added or replaced.
#[derive(Clone, Debug)]
pub struct Difference {
    before: Option<(Path, Value)>,
    after: Option<(Path, Value)>,
    /// The node's path once the earlier differences have been applied, as a JSON Pointer.
    pointer: String,
    /// How each side is displayed, if it has annotations. Those may be taken off its value later.
    texts: [Option<String>; 2],
}

impl Value {
    /// What differs between this value and another. Key order does not count, and numbers compare
    /// by exact value. An inserted element is one difference, not a shift of all after it.
    ///
    /// If both were read with [`Annotations`], tags count too, and so does a spelling such as `0644`
    /// that YAML 1.1 reads as another number or as a boolean.
    ///
    /// ```
    /// use treeglob::{DiffOptions, Value};
    ///
    /// let old: Value = r#"{"v": 1, "list": ["a", "b"]}"#.parse()?;
    /// let new: Value = r#"{"list": ["z", "a", "b"], "v": 2}"#.parse()?;
    /// let diff = old.diff(&new, &DiffOptions::new());
    /// assert_eq!(diff.to_string(), "- v = 1\n+ v = 2\n+ list[0] = \"z\"\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn diff(&self, other: &Value, options: &DiffOptions) -> Diff {
        let view = |value| ignore::VisibleValue::of(value, options);
        let sees_tags = self.is_annotated_document() && other.is_annotated_document();
        let differences =
            compare::differences(&view(self), &view(other), sees_tags, options.unordered);
        Diff { differences, delimiter: options.delimiter.clone() }
    }
}

impl Diff {
    /// Reads two inputs whole, and compares them.
    ///
    /// The records of an input count as one array, even if there is only one. So do the documents of
    /// both inputs, if either has none or several. [`DiffOptions::ignore`] then applies to each element,
    /// whatever [`DiffOptions::records`] says. Warnings about that list go to the
    /// [`Warnings`](crate::Warnings) of the old input.
    ///
    /// Between two YAML inputs, tags count as in [`Value::diff`].
    ///
    /// # Errors
    ///
    /// Fails if an input cannot be read, or is not valid in its format.
    pub fn of_inputs(old: Reader<'_>, new: Reader<'_>, options: &DiffOptions) -> Result<Self> {
        let warnings = old.options.warnings.clone();
        let shows_annotations =
            [&old, &new].iter().any(|it| it.options.annotations != Annotations::None);
        let read = |reader: Reader<'_>| -> Result<(bool, Vec<Value>)> {
            Ok((reader.gives_records(), reader.annotating().into_iter().collect::<Result<_>>()?))
        };
        let sides = [read(old)?, read(new)?];
        let are_lists = sides.iter().any(|(are_records, all)| !are_records && all.len() != 1);
        let has_records = are_lists || sides.iter().any(|(are_records, _)| *are_records);
        let [old, new] = sides.map(|(are_records, mut all)| match are_lists || are_records {
            true => Value::from(all),
            false => all.swap_remove(0),
        });
        let mut diff = old.diff(&new, &options.clone().records(has_records));
        if !shows_annotations {
            let sides = diff.differences.iter_mut().flat_map(|it| [&mut it.before, &mut it.after]);
            sides.flatten().for_each(|(_, value)| *value = std::mem::take(value).stripped());
        }
        if let Some(ignore) = &options.ignore {
            let records = old.as_array().filter(|_| has_records);
            let roots = records.map_or(vec![&old], |records| records.iter().take(1000).collect());
            let found = pattern_warnings(ignore.program(), roots);
            found.iter().for_each(|found| warnings.warn(found.warning()));
        }
        Ok(diff)
    }

    /// Whether nothing differs.
    pub fn is_empty(&self) -> bool {
        self.differences.is_empty()
    }

    /// Each difference.
    pub fn differences(&self) -> &[Difference] {
        &self.differences
    }

    /// The JSON Patch (RFC 6902) that turns the first value into the second.
    ///
    /// ```
    /// use treeglob::{DiffOptions, Value};
    ///
    /// let diff = Value::from(vec![1, 2]).diff(&vec![2].into(), &DiffOptions::new());
    /// assert_eq!(diff.to_json_patch().to_string(), r#"[{"op":"remove","path":"/0"}]"#);
    /// ```
    pub fn to_json_patch(&self) -> Value {
        let operation = |difference: &Difference| {
            let name = match (&difference.before, &difference.after) {
                // Python's jsonpatch refuses `replace` at the key `-`. On a key, `add` does the same.
                (Some(_), Some(_)) if difference.pointer.ends_with("/-") => "add",
                (Some(_), Some(_)) => "replace",
                (Some(_), None) => "remove",
                (None, _) => "add",
            };
            let mut operation = Map::from_iter([("op", name), ("path", &difference.pointer)]);
            operation.extend(difference.after().map(|(_, value)| ("value", value.clone())));
            operation
        };
        let mut patch: Value = self.differences.iter().map(operation).collect();
        if patch.has_annotation(|_| true) {
            patch.annotate();
        }
        patch
    }
}

impl Difference {
    fn new(before: Option<(Path, Value)>, after: Option<(Path, Value)>, pointer: String) -> Self {
        let texts = [&before, &after].map(|side| show::with_tags(&side.as_ref()?.1));
        Self { before, after, pointer, texts }
    }

    /// The node in the first value, with its path there, unless it was added.
    pub fn before(&self) -> Option<(&Path, &Value)> {
        self.before.as_ref().map(|(path, value)| (path, value))
    }

    /// The node in the second value, with its path there, unless it was removed.
    pub fn after(&self) -> Option<(&Path, &Value)> {
        self.after.as_ref().map(|(path, value)| (path, value))
    }
}

impl fmt::Display for Diff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for difference in &self.differences {
            let sides = [('-', difference.before()), ('+', difference.after())];
            for ((sign, side), text) in sides.into_iter().zip(&difference.texts) {
                let Some((path, value)) = side else { continue };
                let value = text.as_ref().map_or(value as &dyn fmt::Display, |text| text);
                writeln!(f, "{sign} {} = {value}", path.to_string_with(&self.delimiter))?;
            }
        }
        Ok(())
    }
}
