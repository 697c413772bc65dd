//! The walk down two values.

use super::Difference;
use super::ignore::View;
use crate::ops::pairing::{Fate, fates};
use crate::value::deep;
use crate::{Path, Step, Value};

pub(super) fn differences(old: &View<'_>, new: &View<'_>) -> Vec<Difference> {
    let mut walk = Walk { old, new, places: Vec::new(), found: Vec::new() };
    walk.node(Some(&old.value), Some(&new.value));
    walk.found
}

/// A step of the walk. Only an element can have another place on each side.
#[derive(Clone, Copy)]
enum Place<'a> {
    Key(&'a str),
    Index([usize; 3]),
}

#[derive(Clone, Copy)]
enum Side {
    Old,
    New,
    /// The old value with the differences so far applied.
    Patched,
}

struct Walk<'a> {
    old: &'a View<'a>,
    new: &'a View<'a>,
    places: Vec<Place<'a>>,
    found: Vec<Difference>,
}

impl<'a> Walk<'a> {
    fn node(&mut self, old: Option<&'a Value>, new: Option<&'a Value>) {
        match (old, new) {
            _ if !self.shows(Side::Old, old) && !self.shows(Side::New, new) => {}
            (Some(Value::Object(old)), Some(Value::Object(new))) => {
                for (key, value) in old {
                    self.child(Place::Key(key), Some(value), new.get(key));
                }
                for (key, value) in new.iter().filter(|(key, _)| !old.contains_key(key)) {
                    self.child(Place::Key(key), None, Some(value));
                }
            }
            (Some(old), Some(new)) if self.differ_only_in_placeholders(old, new) => {}
            (Some(Value::Array(old)), Some(Value::Array(new))) => self.array(old, new),
            _ if old == new => {}
            // A `select` can ignore one of the roots alone.
            _ if self.places.is_empty()
                && self.shows(Side::Old, old) != self.shows(Side::New, new) =>
            {
                let shown = |side, root: Option<&Value>| {
                    root.filter(|_| self.shows(side, root)).map(|root| self.visible(side, root))
                };
                let (before, after) = (shown(Side::Old, old), shown(Side::New, new));
                self.found.push(Difference { before, after, pointer: String::new() });
            }
            _ => self.found.push(Difference {
                before: old.map(|value| self.visible(Side::Old, value)),
                after: new.map(|value| self.visible(Side::New, value)),
                pointer: self.path(Side::Patched).to_pointer(),
            }),
        }
    }

    fn array(&mut self, old: &'a [Value], new: &'a [Value]) {
        // Single elements are compared on the way down, which keeps long chains of them linear.
        if old.len() > 1 && old == new {
            return;
        }
        let original = |view: &'a View<'a>, side| {
            let is_whole = view.indexes.is_empty();
            let indexes = if is_whole { None } else { view.indexes.get(&self.path(side)) };
            move |index: usize| indexes.map_or(index, |indexes| indexes[index])
        };
        let (in_old, in_new) = (original(self.old, Side::Old), original(self.new, Side::New));
        let (mut next, mut added, mut removed) = (0, 0, 0);
        for fate in fates(old, new) {
            let (from, to) = match fate {
                Fate::Kept(from, to) => (Some(from), Some(to)),
                Fate::Removed(from) => (Some(from), None),
                Fate::Added(to) => (None, Some(to)),
            };
            let index = from.map_or(next, in_old);
            let place = Place::Index([index, to.map_or(0, in_new), index + added - removed]);
            let count = self.found.len();
            self.child(place, from.map(|from| &old[from]), to.map(|to| &new[to]));
            // A placeholder is neither added nor removed.
            let differs = self.found.len() > count;
            next = index + usize::from(from.is_some());
            added += usize::from(differs && from.is_none());
            removed += usize::from(differs && to.is_none());
        }
    }

    fn child(&mut self, place: Place<'a>, old: Option<&'a Value>, new: Option<&'a Value>) {
        self.places.push(place);
        deep(|| self.node(old, new));
        self.places.pop();
    }

    /// Whether one side has a node here that is more than a placeholder.
    fn shows(&self, side: Side, node: Option<&Value>) -> bool {
        let placeholders = &self.view(side).placeholders;
        node.is_some() && (placeholders.is_empty() || !placeholders.contains(&self.path(side)))
    }

    fn visible(&self, side: Side, node: &Value) -> (Path, Value) {
        let mut path = self.path(side);
        let value = self.view(side).visible(&mut path, node);
        (path, value)
    }

    /// A placeholder that has moved in an array must not make the elements around it differ.
    fn differ_only_in_placeholders(&self, old: &Value, new: &Value) -> bool {
        !(self.old.placeholders.is_empty() && self.new.placeholders.is_empty())
            && self.visible(Side::Old, old).1 == self.visible(Side::New, new).1
    }

    fn view(&self, side: Side) -> &'a View<'a> {
        if matches!(side, Side::New) { self.new } else { self.old }
    }

    fn path(&self, side: Side) -> Path {
        let step = |place: &Place<'_>| match place {
            Place::Key(key) => Step::from(*key),
            Place::Index(indexes) => Step::Index(indexes[side as usize]),
        };
        self.places.iter().map(step).collect()
    }
}
