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

use super::change::{Action, Change};
use crate::value::identical;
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
