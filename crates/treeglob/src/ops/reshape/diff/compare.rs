//! Comparing two values recursively, to list their differences.

use std::borrow::Cow;

use super::Difference;
use super::bags::match_bags;
use super::ignore::VisibleValue;
use crate::ops::pairing::{ElementMatch, match_elements};
use crate::value::ensure_stack;
use crate::value::meaning::{annotated_alike, same_meaning};
use crate::{Path, Step, Value};

pub(super) fn differences(
    old: &VisibleValue<'_>,
    new: &VisibleValue<'_>,
    sees_tags: bool,
    is_unordered: bool,
) -> Vec<Difference> {
    let mut walk =
        Comparison { old, new, sees_tags, is_unordered, steps: Vec::new(), found: Vec::new() };
    walk.node(Some(&old.value), Some(&new.value));
    walk.found
}

/// A step of the current path. An element has one index for each [`DiffSide`].
#[derive(Clone, Copy)]
enum DiffStep<'a> {
    Key(&'a str),
    Index([usize; 3]),
}

#[derive(Clone, Copy)]
enum DiffSide {
    Old,
    New,
    /// The old value with the differences so far applied.
    Patched,
}

struct Comparison<'a> {
    old: &'a VisibleValue<'a>,
    new: &'a VisibleValue<'a>,
    /// Whether annotations are compared, since both values are from YAML.
    sees_tags: bool,
    is_unordered: bool,
    steps: Vec<DiffStep<'a>>,
    found: Vec<Difference>,
}

impl<'a> Comparison<'a> {
    fn node(&mut self, old: Option<&'a Value>, new: Option<&'a Value>) {
        let is_retagged =
            self.sees_tags && old.zip(new).is_some_and(|(old, new)| !annotated_alike(old, new));
        match (old.map(Value::bare), new.map(Value::bare)) {
            _ if !self.is_visible(DiffSide::Old, old) && !self.is_visible(DiffSide::New, new) => {}
            _ if is_retagged => self.replaced(old, new),
            (Some(Value::Object(old)), Some(Value::Object(new))) => {
                for (key, value) in old {
                    self.child(DiffStep::Key(key), Some(value), new.get(key));
                }
                for (key, value) in new.iter().filter(|(key, _)| !old.contains_key(key)) {
                    self.child(DiffStep::Key(key), None, Some(value));
                }
            }
            (Some(old), Some(new)) if self.differ_only_in_placeholders(old, new) => {}
            (Some(Value::Array(old)), Some(Value::Array(new))) => self.array(old, new),
            _ if old == new => {}
            // A `select` can make one root ignored and not the other.
            _ if self.steps.is_empty()
                && self.is_visible(DiffSide::Old, old) != self.is_visible(DiffSide::New, new) =>
            {
                let shown = |side, root: Option<&Value>| {
                    root.filter(|_| self.is_visible(side, root))
                        .map(|root| self.visible(side, root))
                };
                let (before, after) = (shown(DiffSide::Old, old), shown(DiffSide::New, new));
                self.found.push(Difference::new(before, after, String::new()));
            }
            _ => self.replaced(old, new),
        }
    }

    fn replaced(&mut self, old: Option<&Value>, new: Option<&Value>) {
        let before = old.map(|value| self.visible(DiffSide::Old, value));
        let after = new.map(|value| self.visible(DiffSide::New, value));
        self.found.push(Difference::new(before, after, self.path(DiffSide::Patched).to_pointer()));
    }

    fn are_same(&self, old: &Value, new: &Value) -> bool {
        if self.sees_tags { same_meaning(old, new) } else { old == new }
    }

    fn array(&mut self, old: &'a [Value], new: &'a [Value]) {
        // Arrays of one element skip this test. For a deep chain of them, comparing at each level
        // would take quadratic time.
        if old.len() > 1
            && old.len() == new.len()
            && old.iter().zip(new).all(|(a, b)| self.are_same(a, b))
        {
            return;
        }
        let original = |view: &'a VisibleValue<'a>, side| {
            let is_whole = view.indexes.is_empty();
            let indexes = if is_whole { None } else { view.indexes.get(&self.path(side)) };
            move |index: usize| indexes.map_or(index, |indexes| indexes[index])
        };
        let in_old = original(self.old, DiffSide::Old);
        let in_new = original(self.new, DiffSide::New);
        let (mut next, mut added, mut removed) = (0, 0, 0);
        let pairs = match self.is_unordered {
            true => match_bags(
                &self.without_placeholders(DiffSide::Old, old, in_old),
                &self.without_placeholders(DiffSide::New, new, in_new),
                self.sees_tags,
            ),
            false => match_elements(old, new),
        };
        for pair in pairs {
            let (from, to) = match pair {
                ElementMatch::Kept(from, to) => (Some(from), Some(to)),
                ElementMatch::Removed(from) => (Some(from), None),
                ElementMatch::Added(to) => (None, Some(to)),
            };
            let index = from.map_or(next, in_old);
            let step = DiffStep::Index([index, to.map_or(0, in_new), index + added - removed]);
            let count = self.found.len();
            // The elements that bags share are equal.
            if !(self.is_unordered && matches!(pair, ElementMatch::Kept(..))) {
                self.child(step, from.map(|from| &old[from]), to.map(|to| &new[to]));
            }
            // A placeholder is neither added nor removed.
            let differs = self.found.len() > count;
            next = index + usize::from(from.is_some());
            added += usize::from(differs && from.is_none());
            removed += usize::from(differs && to.is_none());
        }
    }

    /// Returns the elements as they would be shown. `original` gives an element's index in the input.
    fn without_placeholders(
        &self,
        side: DiffSide,
        elements: &'a [Value],
        original: impl Fn(usize) -> usize,
    ) -> Cow<'a, [Value]> {
        let (view, path) = (self.view(side), self.path(side));
        if view.placeholders.is_empty() {
            return elements.into();
        }
        let visible = |(index, element)| view.visible(&mut path.join(original(index)), element);
        elements.iter().enumerate().map(visible).collect()
    }

    fn child(&mut self, step: DiffStep<'a>, old: Option<&'a Value>, new: Option<&'a Value>) {
        self.steps.push(step);
        ensure_stack(|| self.node(old, new));
        self.steps.pop();
    }

    /// Whether one side has a node here that is more than a placeholder.
    fn is_visible(&self, side: DiffSide, node: Option<&Value>) -> bool {
        let placeholders = &self.view(side).placeholders;
        node.is_some() && (placeholders.is_empty() || !placeholders.contains(&self.path(side)))
    }

    fn visible(&self, side: DiffSide, node: &Value) -> (Path, Value) {
        let mut path = self.path(side);
        let value = self.view(side).visible(&mut path, node);
        (path, value)
    }

    /// Whether the values are equal apart from placeholders. A placeholder that has moved in an
    /// array must not make the elements around it differ.
    fn differ_only_in_placeholders(&self, old: &Value, new: &Value) -> bool {
        !(self.old.placeholders.is_empty() && self.new.placeholders.is_empty())
            && self
                .are_same(&self.visible(DiffSide::Old, old).1, &self.visible(DiffSide::New, new).1)
    }

    fn view(&self, side: DiffSide) -> &'a VisibleValue<'a> {
        if matches!(side, DiffSide::New) { self.new } else { self.old }
    }

    fn path(&self, side: DiffSide) -> Path {
        let to_step = |step: &DiffStep<'_>| match step {
            DiffStep::Key(key) => Step::from(*key),
            DiffStep::Index(indexes) => Step::Index(indexes[side as usize]),
        };
        self.steps.iter().map(to_step).collect()
    }
}
