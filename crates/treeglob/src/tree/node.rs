//! The [`Tree`] type, with implementations of the standard traits that cannot overflow the stack.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::value::ensure_stack;

/// A tree in which each node has a value and any number of ordered children. A tree may be of any
/// depth: no operation overflows the stack.
///
/// Operations go through the nodes in pre-order. Their tests get a [`Visit`](super::Visit): the
/// node, its parent and its depth.
///
/// ```
/// use treeglob::Tree;
///
/// let citrus = Tree::new("citrus").with_children([Tree::new("lime")]);
/// let fruit = Tree::new("fruit").with_children([citrus, Tree::new("pear")]);
/// assert_eq!((fruit.size(), fruit.height()), (4, 2));
///
/// let sweet = fruit.prune(|node| *node.value() == "citrus").unwrap();
/// assert_eq!(sweet.to_string(), "fruit\n└─ pear\n");
/// ```
pub struct Tree<T> {
    pub(super) value: T,
    pub(super) children: Subtrees<T>,
}

/// The children of a node. `Drop` is implemented here because a `Tree` that implemented it could
/// not have its fields moved out.
pub(super) struct Subtrees<T>(pub Vec<Tree<T>>);

impl<T> Drop for Subtrees<T> {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            ensure_stack(|| self.0.clear());
        }
    }
}

impl<T> Tree<T> {
    /// Makes a tree of one node.
    pub fn new(value: T) -> Self {
        Self { value, children: Subtrees(Vec::new()) }
    }

    /// Appends `children` to the children of the root.
    #[must_use]
    pub fn with_children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.0.extend(children);
        self
    }

    /// Returns the value of the root.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// Returns a mutable reference to the value of the root.
    pub fn value_mut(&mut self) -> &mut T {
        &mut self.value
    }

    /// Returns the children of the root, each of which is a tree.
    pub fn children(&self) -> &[Self] {
        &self.children.0
    }

    /// Returns a mutable reference to the children of the root.
    pub fn children_mut(&mut self) -> &mut Vec<Self> {
        &mut self.children.0
    }

    /// Splits the tree into the value of its root and its children.
    pub fn into_parts(mut self) -> (T, Vec<Self>) {
        (self.value, std::mem::take(&mut self.children.0))
    }

    /// Each value in pre-order, with its number of children. This sequence determines the tree.
    fn outline(&self) -> impl Iterator<Item = (&T, usize)> {
        self.iter().map(|node| (node.value(), node.children().len()))
    }

    /// Writes the tree on one line, as `a [b [c], d]`.
    pub(super) fn write_nested<W: fmt::Write>(
        &self,
        out: &mut W,
        mut write: impl FnMut(&T, &mut W) -> fmt::Result,
    ) -> fmt::Result {
        let mut open = 0;
        for node in self.iter() {
            match node.depth() {
                0 => {}
                depth if depth > open => out.write_str(" [")?,
                depth => write!(out, "{}, ", "]".repeat(open - depth))?,
            }
            open = node.depth();
            write(node.value(), out)?;
        }
        out.write_str(&"]".repeat(open))
    }
}

impl<T: Clone> Clone for Tree<T> {
    fn clone(&self) -> Self {
        self.map(|node| node.value().clone())
    }
}

impl<T: PartialEq> PartialEq for Tree<T> {
    fn eq(&self, other: &Self) -> bool {
        self.outline().eq(other.outline())
    }
}

impl<T: Eq> Eq for Tree<T> {}

impl<T: Hash> Hash for Tree<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.outline().for_each(|node| node.hash(state));
    }
}

impl<T: fmt::Debug> fmt::Debug for Tree<T> {
    // Always one line, because the indentation of `{:#?}` recurses once for each level.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Tree(")?;
        self.write_nested(f, |value, f| write!(f, "{value:?}"))?;
        f.write_str(")")
    }
}
