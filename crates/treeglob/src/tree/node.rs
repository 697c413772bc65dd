//! The tree type, and the standard traits in a form that no depth can overflow.

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::value::ensure_stack;

/// A node with a value, and the trees below it. No depth overflows the stack.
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

/// Has the `Drop` that the tree needs, so that a tree can still be taken apart.
pub(super) struct Subtrees<T>(pub Vec<Tree<T>>);

impl<T> Drop for Subtrees<T> {
    fn drop(&mut self) {
        if !self.0.is_empty() {
            ensure_stack(|| self.0.clear());
        }
    }
}

impl<T> Tree<T> {
    /// A tree of one node.
    pub fn new(value: T) -> Self {
        Self { value, children: Subtrees(Vec::new()) }
    }

    /// Adds children after those that the root has.
    #[must_use]
    pub fn with_children(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.0.extend(children);
        self
    }

    /// The root's value.
    pub fn value(&self) -> &T {
        &self.value
    }

    /// The root's value, to change.
    pub fn value_mut(&mut self) -> &mut T {
        &mut self.value
    }

    /// The trees below the root.
    pub fn children(&self) -> &[Self] {
        &self.children.0
    }

    /// The trees below the root, to change.
    pub fn children_mut(&mut self) -> &mut Vec<Self> {
        &mut self.children.0
    }

    /// The root's value and the trees below it.
    pub fn into_parts(mut self) -> (T, Vec<Self>) {
        (self.value, std::mem::take(&mut self.children.0))
    }

    /// Each value with its number of children, which in pre-order tells the whole tree.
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
    // Always on one line: the indenting of `{:#?}` recurses once for each level.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Tree(")?;
        self.write_nested(f, |value, f| write!(f, "{value:?}"))?;
        f.write_str(")")
    }
}
