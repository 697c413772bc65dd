//! From an edit and a document to a list of changes, with a module for each kind of edit.

pub(crate) mod cast;
pub(crate) mod merge;
pub(crate) mod missing_paths;
mod overlay;
pub(crate) mod overridden;
pub(crate) mod relocate;
pub(crate) mod remove;
pub(crate) mod replace;
pub(crate) mod set;
mod target_pattern;

use std::collections::BTreeMap;

use super::change::{Action, Change};
use crate::value::identical;
use crate::{Error, ErrorKind, Path, Setting, Value};

/// Something that an edit did or left undone, of which the user is warned once for each input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Notice {
    /// A node was left as it is, because it or a node below it is denied.
    Spared,
    /// A move has left a match in an overridden value.
    Unmoved,
    /// A string was replaced by a number or a boolean.
    Retyped,
}

impl Notice {
    pub fn warning(self, path: Path) -> Error {
        let conflict = |message| Error::new(ErrorKind::Conflict, message);
        match self {
            Self::Spared => conflict("left as it is, because it is denied or holds a denied node"),
            Self::Unmoved => conflict(
                "this key is repeated, and a match in a value that is overridden was not moved",
            ),
            Self::Retyped => {
                Error::new(ErrorKind::Type, "a string is replaced by a number or a boolean")
                    .with_advice(Setting::StringValue.hint("keeps it a string"))
            }
        }
        .with_path(path)
    }
}

/// What an edit wants to change in one document, and what it found there.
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
    /// The first path at which each notice applies.
    pub notices: BTreeMap<Notice, Path>,
    /// The nodes that the changes take out and put elsewhere, in order.
    pub moved: Vec<Path>,
}

impl Plan {
    /// Adds a change, which counts as a match.
    pub fn push(&mut self, path: Path, action: Action) {
        self.matched = true;
        self.changes.push(Change::new(path, action));
    }

    pub fn note(&mut self, notice: Notice, path: &Path) {
        self.notices.entry(notice).or_insert_with(|| path.clone());
    }

    /// Takes over what a plan for the node at `path` found, but none of its changes.
    pub fn add_findings(&mut self, other: &Self, path: &Path) {
        self.matched |= other.matched;
        for (notice, below) in &other.notices {
            self.note(*notice, &path.steps().iter().chain(below.steps()).cloned().collect());
        }
    }

    /// Replaces a node, unless it is the new value already: then its text must stay as it is.
    pub fn set(&mut self, path: Path, old: &Value, new: Value) {
        self.matched = true;
        if !identical(old, &new) {
            self.push(path, Action::Set(new));
        }
    }
}
