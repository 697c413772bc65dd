//! The public iterator over the children of a [`Value`].

use super::{Value, map};
use crate::Step;

/// The iterator that [`Value::entries`] returns.
#[derive(Debug)]
pub struct Entries<'a>(EntriesInner<'a>);

#[derive(Debug)]
enum EntriesInner<'a> {
    Elements(std::iter::Enumerate<std::slice::Iter<'a, Value>>),
    Members(map::Iter<'a>),
}

impl Value {
    /// Returns an iterator over the children, each with its key or index. A scalar has no children.
    ///
    /// ```
    /// use treeglob::{Step, Value};
    ///
    /// let list = Value::from(vec!["a", "b"]);
    /// assert_eq!(list.entries().next_back(), Some((Step::Index(1), &"b".into())));
    /// ```
    pub fn entries(&self) -> Entries<'_> {
        Entries(match self.bare() {
            Self::Object(map) => EntriesInner::Members(map.iter()),
            Self::Array(array) => EntriesInner::Elements(array.iter().enumerate()),
            _ => EntriesInner::Elements([].iter().enumerate()),
        })
    }
}

fn with_step((step, child): (impl Into<Step>, &Value)) -> (Step, &Value) {
    (step.into(), child)
}

impl<'a> Iterator for Entries<'a> {
    type Item = (Step, &'a Value);

    fn next(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            EntriesInner::Elements(elements) => elements.next().map(with_step),
            EntriesInner::Members(members) => members.next().map(with_step),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.0 {
            EntriesInner::Elements(elements) => elements.size_hint(),
            EntriesInner::Members(members) => members.size_hint(),
        }
    }
}

impl DoubleEndedIterator for Entries<'_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        match &mut self.0 {
            EntriesInner::Elements(elements) => elements.next_back().map(with_step),
            EntriesInner::Members(members) => members.next_back().map(with_step),
        }
    }
}

impl ExactSizeIterator for Entries<'_> {}
