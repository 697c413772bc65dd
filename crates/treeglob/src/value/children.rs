//! Iterating over the children of a [`DataNode`] without allocating.

use super::data::DataNode;
use crate::Step;

/// A step that borrows its key.
#[derive(Clone, Copy)]
pub(crate) enum StepRef<'a> {
    Key(&'a str),
    /// An index, and the length of its array.
    Index(usize, usize),
}

impl From<StepRef<'_>> for Step {
    fn from(step: StepRef<'_>) -> Self {
        match step {
            StepRef::Key(key) => key.into(),
            StepRef::Index(index, _) => index.into(),
        }
    }
}

/// An iterator over the children of a node, each with its step.
pub(crate) enum Children<'a, T: DataNode> {
    /// All elements, and the index of the next one.
    Elements(&'a [T], usize),
    Members(T::Members<'a>),
    /// At most one child, which was looked up directly.
    One(Option<(StepRef<'a>, &'a T)>),
}

pub(crate) fn children<T: DataNode>(node: &T) -> Children<'_, T> {
    let elements = || Children::Elements(node.elements().unwrap_or_default(), 0);
    node.members().map_or_else(elements, Children::Members)
}

impl<'a, T: DataNode> Iterator for Children<'a, T> {
    type Item = (StepRef<'a>, &'a T);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::One(child) => child.take(),
            Self::Members(members) => members.next().map(|(key, child)| (StepRef::Key(key), child)),
            Self::Elements(elements, index) => {
                let child = elements.get(*index)?;
                *index += 1;
                Some((StepRef::Index(*index - 1, elements.len()), child))
            }
        }
    }
}
