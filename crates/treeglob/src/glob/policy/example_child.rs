//! A made-up child, and which steps it passes.

use std::sync::Arc;

use crate::glob::condition::{Check, Condition, Test};
use crate::glob::containment::{Sample, proves};
use crate::glob::selector::{Indexes, Selector, Side};
use crate::path::parse::Written;
use crate::value::text::fold_case;
use crate::{Result, Type};

/// One step of a made-up node, with what conditions find there.
#[derive(Clone)]
pub(super) struct Child {
    pub place: Place,
    /// For each simple condition that must pass, the value at its path. No other path is there.
    pub values: Vec<(Arc<Condition>, Sample)>,
    /// All the conditions that must pass, as one. Where no value is made up, the child passes just
    /// what follows from them.
    pub known: Arc<Condition>,
}

#[derive(Clone)]
pub(super) enum Place {
    Key { key: Arc<str>, folded: Arc<str> },
    Index { index: usize, from_end: usize },
}

impl Child {
    /// The key as plain steps and wildcards see it.
    pub fn folded_key(&self) -> Option<&str> {
        match &self.place {
            Place::Key { folded, .. } => Some(folded),
            Place::Index { .. } => None,
        }
    }

    pub fn passes(&self, step: &Selector) -> bool {
        match (step, &self.place) {
            (Selector::Any | Selector::Deep, _) | (Selector::AnyKey, Place::Key { .. }) => true,
            (Selector::Key(wanted), Place::Key { folded, .. }) => wanted == folded,
            (Selector::Wildcard(wildcard), Place::Key { folded, .. }) => wildcard.fits(folded),
            (Selector::Regex(regex), Place::Key { key, .. }) => regex.0.is_match(key),
            (Selector::Indexes(indexes), Place::Index { index, from_end }) => {
                indexes.contains(*index, *from_end)
            }
            (Selector::Condition(condition, Side::Keys), Place::Key { .. })
            | (Selector::Condition(condition, Side::Indexes), Place::Index { .. }) => {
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

/// A value that stands for many strings passes just the regular expressions that it is `meant` to.
pub(super) fn value_passes(value: &Sample, check: &Check, meant: bool) -> bool {
    match check.test {
        Test::Regex(_) if value.is_above || check.ignore_case => {
            meant && value.node_type == Type::String
        }
        _ => value.passes(check),
    }
}
