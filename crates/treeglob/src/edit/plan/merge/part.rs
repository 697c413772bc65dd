//! The parts of the later values that apply to one node of a merge.

use std::borrow::Cow;

use crate::format::untyped::TEXT;
use crate::path::parse::{WrittenStep, flat_key};
use crate::value::{MAX_DEPTH, too_deep};
use crate::{MergeOptions, Result, Type, UnflattenOptions, Value};

/// A later value, and the steps from the current node to where it belongs. There are steps only if
/// keys are expanded as paths.
#[derive(Clone, Copy)]
pub(super) struct MergePart<'a> {
    pub steps: &'a [WrittenStep<'a>],
    pub value: &'a Value,
}

impl<'a> MergePart<'a> {
    pub fn whole(value: &'a Value) -> Self {
        Self { steps: &[], value }
    }

    /// Returns a scalar as the member `$text` of its node. Any other part stays as it is.
    pub fn into_own_text(self) -> Self {
        static STEPS: [WrittenStep<'_>; 1] = [WrittenStep::Key(Cow::Borrowed(TEXT))];
        if self.is_scalar() { Self { steps: &STEPS, ..self } } else { self }
    }

    pub fn is_scalar(self) -> bool {
        !self.type_at(Type::Null).is_container()
    }

    /// Returns the first step, and the part that remains below it.
    pub fn split(self) -> Option<(&'a WrittenStep<'a>, Self)> {
        self.steps.split_first().map(|(step, steps)| (step, Self { steps, ..self }))
    }

    /// Returns the part's type when it is merged into a node of type `earlier`. That matters for a
    /// step of digits, which is an index only in an array.
    pub fn type_at(self, earlier: Type) -> Type {
        match self.steps.first() {
            None => self.value.type_of(),
            Some(WrittenStep::Index(_)) => Type::Array,
            Some(WrittenStep::Digits(_)) if earlier == Type::Array => Type::Array,
            Some(_) => Type::Object,
        }
    }

    /// The part's tag, if it is a node from YAML: `Some(None)` for one that has no tag.
    pub fn yaml_tag(self) -> Option<Option<&'a str>> {
        let is_yaml = self.steps.is_empty() && self.value.annotation().is_some();
        is_yaml.then(|| self.value.significant_tag())
    }

    pub fn is_null(self) -> bool {
        self.steps.is_empty() && self.value.is_null()
    }
}

/// Owns what a [`MergePart`] borrows.
pub(super) struct MergeSource<'a>(Vec<WrittenStep<'a>>, Cow<'a, Value>);

impl MergeSource<'_> {
    pub fn part(&self) -> MergePart<'_> {
        MergePart { steps: &self.0, value: &self.1 }
    }
}

/// Adds a later document: whole, or member by member if its keys are paths.
pub(super) fn add_sources<'a>(
    document: &'a Value,
    options: &'a MergeOptions,
    sources: &mut Vec<MergeSource<'a>>,
) -> Result<()> {
    match document.bare() {
        Value::Object(flat) if options.expand && !flat.is_empty() => {
            for (key, value) in flat {
                let steps = flat_key(key, &options.delimiter, true);
                if steps.len() > MAX_DEPTH {
                    return Err(too_deep());
                }
                sources.push(MergeSource(steps, Cow::Borrowed(value)));
            }
        }
        Value::Array(records) if options.expand => {
            let options = UnflattenOptions::new().delimiter(options.delimiter.clone());
            let options = options.overwrite(true);
            let expand = |record: &Value| match record.as_object() {
                Some(flat) => Value::unflatten(flat.clone(), &options),
                None => Ok(record.clone()),
            };
            let records = records.iter().map(expand).collect::<Result<Value>>()?;
            sources.push(MergeSource(Vec::new(), Cow::Owned(records)));
        }
        _ => sources.push(MergeSource(Vec::new(), Cow::Borrowed(document))),
    }
    Ok(())
}
