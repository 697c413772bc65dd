//! Values that are in the text but not in the document, because another member with the same key
//! overrides them.
//!
//! An edit must reach these too, or a secret would stay in the file. Each format lists where they
//! are, [`plan`] works out what is to change in them, and the format's editor makes those changes
//! as it makes any others.

use std::collections::BTreeMap;

use super::change::Change;
use crate::{Path, Step, Value};

/// The overridden values in and below one container.
#[derive(Default)]
pub(crate) struct Overridden {
    /// The container's own members that are overridden.
    pub members: Vec<OverriddenMember>,
    /// Its other children, where they hold overridden values.
    pub below: Vec<(Step, Overridden)>,
}

pub(crate) struct OverriddenMember {
    pub key: String,
    pub value: Value,
    /// The number that the format's editor has for the value's node.
    pub node: usize,
    /// What is overridden once more inside the value.
    pub inside: Overridden,
    /// Whether it lies in a YAML anchor that aliases use, where it may not be overridden.
    #[cfg_attr(not(feature = "yaml"), allow(dead_code, reason = "only YAML has anchors"))]
    pub is_shared: bool,
    /// What is to change, by paths that start at the value.
    pub changes: Vec<Change>,
}

/// For the node of each overridden value, the member and the path of its key in the document.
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
