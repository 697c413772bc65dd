//! Values that are in the text but not in the document, because another member with the same key
//! overrides them, such as the `1` in `{"a": 1, "a": 2}`.
//!
//! An edit must reach these too, or a secret would stay in the file. Each format lists where they
//! are, [`plan`](super::plan) works out what is to change in them, and the format's editor makes
//! those changes like any others.

use std::collections::BTreeMap;

use super::change::Change;
use crate::{Path, Step, Value};

/// The overridden values in and below one container.
#[derive(Default)]
pub(crate) struct Overridden {
    /// The container's own members that are overridden.
    pub members: Vec<OverriddenMember>,
    /// The container's other children, if they hold overridden values.
    pub below: Vec<(Step, Overridden)>,
}

pub(crate) struct OverriddenMember {
    pub key: String,
    pub value: Value,
    /// The id of the value's node in the format's editor.
    pub node: usize,
    /// The members inside the value that are themselves overridden.
    pub inside: Overridden,
    /// Whether the member is inside a YAML anchor that has aliases. Through those, its value may
    /// still be part of the document.
    pub is_shared: bool,
    /// What is to change, by paths that start at the value.
    pub changes: Vec<Change>,
}

/// Maps the node id of each overridden value to the path of its key in the document, and its
/// member.
pub(crate) type MembersByNode<'o> = BTreeMap<usize, (Path, &'o OverriddenMember)>;

impl OverriddenMember {
    pub fn new(key: &str, value: Value, node: usize, inside: Overridden) -> Self {
        Self { key: key.into(), value, node, inside, is_shared: false, changes: Vec::new() }
    }
}

impl Overridden {
    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.below.is_empty()
    }

    /// Adds what was found in a child that is not overridden itself.
    pub fn add_below(&mut self, step: impl Into<Step>, found: Self) {
        if !found.is_empty() {
            self.below.push((step.into(), found));
        }
    }

    pub fn has_changes(&self) -> bool {
        let mut has_changes = false;
        self.visit(&mut Path::root(), &mut |_, member| has_changes |= !member.changes.is_empty());
        has_changes
    }

    pub fn by_node(&self) -> MembersByNode<'_> {
        let mut members = MembersByNode::new();
        self.visit(&mut Path::root(), &mut |path, member| {
            members.insert(member.node, (path.clone(), member));
        });
        members
    }

    /// Calls `each` with every overridden member at any depth, and its path.
    fn visit<'o>(&'o self, path: &mut Path, each: &mut impl FnMut(&Path, &'o OverriddenMember)) {
        for member in &self.members {
            path.push(member.key.as_str());
            each(path, member);
            crate::value::ensure_stack(|| member.inside.visit(path, each));
            path.pop();
        }
        for (step, below) in &self.below {
            path.push(step.clone());
            crate::value::ensure_stack(|| below.visit(path, each));
            path.pop();
        }
    }
}
