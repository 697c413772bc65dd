//! The matcher, for a package that walks its language's objects itself and converts only a few.

use std::fmt;

use crate::glob::condition::Condition;
use crate::glob::matcher::Edge;
use crate::glob::selector::Selector;
use crate::glob::subject::Unknown;
use crate::glob::warnings::may_warn;
use crate::glob::{PooledMatcher, State};
use crate::ops::filter::Keep;
use crate::{Glob, Value};

/// Judges the nodes of one depth-first walk.
///
/// Each method takes a closure that converts the node, down to a given number of levels below it.
/// Deeper containers may be left empty. The closure is called only if a condition, or the option
/// `types` or `value`, looks at the node.
pub struct Cursor {
    matcher: PooledMatcher,
    /// What [`Self::levels`] has computed.
    levels: Option<usize>,
}

/// What a list says about one node. It is valid only while the walk is at or below that node.
#[derive(Clone, Copy, Debug)]
pub struct Verdict(State);

/// Which nodes a copy keeps, together with the containers that lead to them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The allowed nodes.
    Filter,
    /// All the others.
    Remove,
}

impl Cursor {
    /// Starts a walk.
    pub fn new(glob: &Glob) -> Self {
        Self { matcher: glob.matcher(), levels: None }
    }

    /// Judges the root.
    pub fn root<E>(&mut self, load: impl FnOnce(usize) -> Result<Value, E>) -> Result<Verdict, E> {
        if self.matcher.program().narrowing.is_some() {
            let node = load(self.levels())?;
            return Ok(Verdict(self.matcher.root(&node)));
        }
        let state = self.matcher.unsettled_root(&Unknown);
        self.settle(state, load)
    }

    /// Judges a member of an object.
    #[inline]
    pub fn member<E>(
        &mut self,
        parent: Verdict,
        key: &str,
        load: impl FnOnce(usize) -> Result<Value, E>,
    ) -> Result<Verdict, E> {
        self.child(parent.0, Edge::Key(key.as_bytes()), load)
    }

    /// Judges an element of an array that has `length` elements.
    #[inline]
    pub fn element<E>(
        &mut self,
        parent: Verdict,
        index: usize,
        length: usize,
        load: impl FnOnce(usize) -> Result<Value, E>,
    ) -> Result<Verdict, E> {
        self.child(parent.0, Edge::Index(index, length - index), load)
    }

    /// Returns a quick test for the keys of an object, if there is one. At and below a key that fails
    /// it, nothing is allowed.
    #[inline]
    pub fn key_test(&self, parent: Verdict) -> Option<impl Fn(&str) -> bool> {
        let literals = &self.matcher.program().literals;
        let test = |key: &str| literals.may_have(key.as_bytes());
        self.matcher.other_keys_are_dead(parent.0).then_some(test)
    }

    /// Whether [`Glob::warnings`] could find anything, so that it is worth converting data for it.
    pub fn may_warn(&self) -> bool {
        may_warn(self.matcher.program())
    }

    #[inline]
    fn child<E>(
        &mut self,
        parent: State,
        edge: Edge<'_>,
        load: impl FnOnce(usize) -> Result<Value, E>,
    ) -> Result<Verdict, E> {
        if parent.looks_at_children() {
            let node = load(self.levels())?;
            return Ok(Verdict(self.matcher.child(parent, edge, &node)));
        }
        let state = self.matcher.unsettled_child(parent, edge, &Unknown);
        self.settle(state, load)
    }

    #[inline]
    fn settle<E>(
        &mut self,
        state: State,
        load: impl FnOnce(usize) -> Result<Value, E>,
    ) -> Result<Verdict, E> {
        if !state.is_pending() {
            return Ok(Verdict(state));
        }
        let node = load(self.levels())?;
        Ok(Verdict(self.matcher.settle(state, &node)))
    }

    /// How many levels below a node any test of the list can see. The type `leaf` needs one.
    fn levels(&mut self) -> usize {
        *self.levels.get_or_insert_with(|| {
            let steps = self.matcher.program().rules.iter().flat_map(|rule| &rule.steps);
            steps.filter_map(Selector::condition).map(levels).fold(1, usize::max)
        })
    }
}

/// An upper bound for how many levels below a node a condition can see.
fn levels(condition: &Condition) -> usize {
    let of_step = |step: &Selector| match step {
        Selector::Deep => usize::MAX,
        _ => step.condition().map_or(0, levels).saturating_add(1),
    };
    match condition {
        Condition::Check(check) => check.path.iter().map(of_step).fold(0, usize::saturating_add),
        Condition::Not(inner) => levels(inner),
        Condition::All(parts) | Condition::Any(parts) => {
            parts.iter().map(levels).fold(0, usize::max)
        }
    }
}

impl Verdict {
    /// Whether a copy keeps the node even if it keeps nothing below it.
    #[inline]
    pub fn keeps_node(self, goal: Goal) -> bool {
        goal.keep().node(self.0)
    }

    /// Whether a copy keeps the node and all below it, so that those need not be judged.
    #[inline]
    pub fn keeps_all(self, goal: Goal) -> bool {
        goal.keep().all(self.0)
    }

    /// Whether a copy keeps neither the node nor anything below it.
    #[inline]
    pub fn keeps_none(self, goal: Goal) -> bool {
        goal.keep().none(self.0)
    }

    /// Whether `get` gives the node.
    #[inline]
    pub fn is_selected(self) -> bool {
        self.0.is_selected()
    }

    /// Whether `get` may give a node below it.
    #[inline]
    pub fn may_select_below(self) -> bool {
        self.0.may_select_below()
    }
}

impl Goal {
    #[inline]
    fn keep(self) -> Keep {
        if self == Self::Filter { Keep::Allowed } else { Keep::Others }
    }
}

impl fmt::Debug for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cursor").finish_non_exhaustive()
    }
}
