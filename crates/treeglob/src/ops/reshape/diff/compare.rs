//! The walk down two values.

use super::Difference;
use super::ignore::VisibleValue;
use crate::ops::pairing::{ElementMatch, match_elements};
use crate::value::ensure_stack;
use crate::{Path, Step, Value};

pub(super) fn differences(old: &VisibleValue<'_>, new: &VisibleValue<'_>) -> Vec<Difference> {
    let mut walk = Comparison { old, new, places: Vec::new(), found: Vec::new() };
    walk.node(Some(&old.value), Some(&new.value));
    walk.found
}

/// A step of the walk. Only an element can have another place on each side.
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
    places: Vec<DiffStep<'a>>,
    found: Vec<Difference>,
}

impl<'a> Comparison<'a> {
    fn node(&mut self, old: Option<&'a Value>, new: Option<&'a Value>) {
        match (old, new) {
            _ if !self.shows(DiffSide::Old, old) && !self.shows(DiffSide::New, new) => {}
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
            // A `select` can ignore one of the roots alone.
            _ if self.places.is_empty()
                && self.shows(DiffSide::Old, old) != self.shows(DiffSide::New, new) =>
            {
                let shown = |side, root: Option<&Value>| {
                    root.filter(|_| self.shows(side, root)).map(|root| self.visible(side, root))
                };
                let (before, after) = (shown(DiffSide::Old, old), shown(DiffSide::New, new));
                self.found.push(Difference { before, after, pointer: String::new() });
            }
            _ => self.found.push(Difference {
                before: old.map(|value| self.visible(DiffSide::Old, value)),
                after: new.map(|value| self.visible(DiffSide::New, value)),
                pointer: self.path(DiffSide::Patched).to_pointer(),
            }),
        }
    }

    fn array(&mut self, old: &'a [Value], new: &'a [Value]) {
        // Single elements are compared on the way down, which keeps long chains of them linear.
        if old.len() > 1 && old == new {
            return;
        }
        let original = |view: &'a VisibleValue<'a>, side| {
            let is_whole = view.indexes.is_empty();
            let indexes = if is_whole { None } else { view.indexes.get(&self.path(side)) };
            move |index: usize| indexes.map_or(index, |indexes| indexes[index])
        };
        let (in_old, in_new) =
            (original(self.old, DiffSide::Old), original(self.new, DiffSide::New));
        let (mut next, mut added, mut removed) = (0, 0, 0);
        for fate in match_elements(old, new) {
            let (from, to) = match fate {
                ElementMatch::Kept(from, to) => (Some(from), Some(to)),
                ElementMatch::Removed(from) => (Some(from), None),
                ElementMatch::Added(to) => (None, Some(to)),
            };
            let index = from.map_or(next, in_old);
            let place = DiffStep::Index([index, to.map_or(0, in_new), index + added - removed]);
            let count = self.found.len();
            self.child(place, from.map(|from| &old[from]), to.map(|to| &new[to]));
            // A placeholder is neither added nor removed.
            let differs = self.found.len() > count;
            next = index + usize::from(from.is_some());
            added += usize::from(differs && from.is_none());
            removed += usize::from(differs && to.is_none());
        }
    }

    fn child(&mut self, place: DiffStep<'a>, old: Option<&'a Value>, new: Option<&'a Value>) {
        self.places.push(place);
        ensure_stack(|| self.node(old, new));
        self.places.pop();
    }

    /// Whether one side has a node here that is more than a placeholder.
    fn shows(&self, side: DiffSide, node: Option<&Value>) -> bool {
        let placeholders = &self.view(side).placeholders;
        node.is_some() && (placeholders.is_empty() || !placeholders.contains(&self.path(side)))
    }

    fn visible(&self, side: DiffSide, node: &Value) -> (Path, Value) {
        let mut path = self.path(side);
        let value = self.view(side).visible(&mut path, node);
        (path, value)
    }

    /// A placeholder that has moved in an array must not make the elements around it differ.
    fn differ_only_in_placeholders(&self, old: &Value, new: &Value) -> bool {
        !(self.old.placeholders.is_empty() && self.new.placeholders.is_empty())
            && self.visible(DiffSide::Old, old).1 == self.visible(DiffSide::New, new).1
    }

    fn view(&self, side: DiffSide) -> &'a VisibleValue<'a> {
        if matches!(side, DiffSide::New) { self.new } else { self.old }
    }

    fn path(&self, side: DiffSide) -> Path {
        let step = |place: &DiffStep<'_>| match place {
            DiffStep::Key(key) => Step::from(*key),
            DiffStep::Index(indexes) => Step::Index(indexes[side as usize]),
        };
        self.places.iter().map(step).collect()
    }
}
