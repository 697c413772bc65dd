//! What an edit wants of one document.

use crate::ops::change::{Action, Change};
use crate::value::deep;
use crate::{Path, Value};

#[derive(Default)]
pub(crate) struct Plan {
    pub changes: Vec<Change>,
    /// Nodes that are set to the value that they have, which matters only where the change of a
    /// YAML anchor would reach them.
    pub affirmed: Vec<Change>,
    /// What the edit asks for, where `changes` has less because the document is partly so already.
    /// The values that the text overrides may need all of it.
    pub assigned: Vec<Change>,
    /// Whether the edit found anything to work on, even if that needs no change.
    pub matched: bool,
    /// Whether the whole document goes if it is a record or one of several. `changes` only empty it.
    pub removes_document: bool,
    /// The first place that was left as it is because a node at or below it is denied.
    pub spared: Option<Path>,
    /// The first overridden value in which a move has left a match as it is.
    pub unmoved: Option<Path>,
    /// The nodes of the document of which the changes put copies, in order.
    pub copied: Vec<Path>,
    /// The nodes that the changes take out and put elsewhere, in order.
    pub moved: Vec<Path>,
}

impl Plan {
    /// Adds a change, which counts as a match.
    pub fn push(&mut self, path: Path, action: Action) {
        self.matched = true;
        self.changes.push(Change { path, action });
    }

    pub fn spare(&mut self, path: &Path) {
        self.spared.get_or_insert_with(|| path.clone());
    }

    /// Takes over what another plan found, but none of its changes.
    pub fn add_findings(&mut self, other: Self) {
        self.matched |= other.matched;
        self.spared = self.spared.take().or(other.spared);
        self.unmoved = self.unmoved.take().or(other.unmoved);
    }

    /// Replaces a node, unless it is the new value already: then its text must stay as it is.
    pub fn set(&mut self, path: Path, old: &Value, new: Value) {
        self.matched = true;
        if !identical(old, &new) {
            self.push(path, Action::Set(new));
        }
    }
}

/// Whether two values are equal down to the order of keys and the spelling of numbers.
pub(crate) fn identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.as_str() == b.as_str(),
        (Value::DateTime(a), Value::DateTime(b)) => a == b,
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && deep(|| a.iter().zip(b).all(|(a, b)| identical(a, b)))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys())
                && deep(|| a.values().zip(b.values()).all(|(a, b)| identical(a, b)))
        }
        _ => a == b,
    }
}
