//! One step of an example node, which the search invents in place of a real document.

use std::sync::Arc;

use crate::Type;
use crate::glob::condition::{Check, Condition, Test};
use crate::glob::containment::{SampleValue, proves};
use crate::glob::selector::{ChildKind, Selector};

/// A child on the path to an example node: its key or index, and what conditions find in it.
#[derive(Clone)]
pub(super) struct ExampleChild {
    pub place: ExampleStep,
    /// For each simple condition that must pass, the value at its path. The child has no other
    /// paths.
    pub values: Vec<(Arc<Condition>, SampleValue)>,
    /// The conjunction of all conditions that must pass. If `values` does not show that another
    /// condition passes, it passes only if this one implies it.
    pub known: Arc<Condition>,
}

#[derive(Clone)]
pub(super) enum ExampleStep {
    Key { key: Arc<str>, folded: Arc<str> },
    Index { index: usize, from_end: usize },
}

impl ExampleChild {
    /// The key, case-folded if the list ignores case. Returns `None` for an index.
    pub fn folded_key(&self) -> Option<&str> {
        match &self.place {
            ExampleStep::Key { folded, .. } => Some(folded),
            ExampleStep::Index { .. } => None,
        }
    }

    /// Whether a step of a rule matches this child.
    pub fn passes(&self, step: &Selector) -> bool {
        match (step, &self.place) {
            (Selector::Any | Selector::Deep, _) | (Selector::AnyKey, ExampleStep::Key { .. }) => {
                true
            }
            (Selector::Key(wanted), ExampleStep::Key { folded, .. }) => wanted == folded,
            (Selector::Wildcard(wildcard), ExampleStep::Key { folded, .. }) => {
                wildcard.fits(folded)
            }
            (Selector::Regex(regex), ExampleStep::Key { key, .. }) => regex.0.is_match(key),
            (Selector::Indexes(indexes), ExampleStep::Index { index, from_end }) => {
                indexes.contains(*index, *from_end)
            }
            (Selector::Condition(condition, ChildKind::Keys), ExampleStep::Key { .. })
            | (Selector::Condition(condition, ChildKind::Indexes), ExampleStep::Index { .. }) => {
                let is_simple = |it: &Condition| it.as_simple().is_some();
                let has_only_values =
                    matches!(&*self.known, Condition::All(all) if all.iter().all(is_simple));
                condition.as_simple().is_some_and(|check| self.has_value_for(check))
                    || !(has_only_values && is_simple(condition)) && proves(&self.known, condition)
            }
            _ => false,
        }
    }

    fn has_value_for(&self, check: &Check) -> bool {
        self.values.iter().any(|(of, value)| {
            of.as_simple()
                .is_some_and(|of| of.path == check.path && value_passes(value, check, of == check))
        })
    }
}

/// Whether a sample value passes a check. A sample that represents many strings cannot be tested
/// with a regular expression. It passes one only if it was made for that check, as `meant` says.
pub(super) fn value_passes(value: &SampleValue, check: &Check, meant: bool) -> bool {
    match check.test {
        Test::Regex(_) if value.is_above || check.ignore_case => {
            meant && value.node_type == Type::String
        }
        _ => value.passes(check),
    }
}
