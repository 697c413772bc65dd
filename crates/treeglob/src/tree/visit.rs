//! Pre-order traversal of a [`Tree`], and the queries that are built on it.

use std::fmt;

use super::{Tree, TreeBuilder};
use crate::value::text::quote;

/// A node of a [`Tree`] together with its parent and its depth. The closures that are passed to a
/// tree's methods receive this.
///
/// ```
/// use treeglob::Tree;
///
/// let tree = Tree::new(5).with_children([Tree::new(3), Tree::new(8)]);
/// let rising = tree.count(|node| node.parent().is_some_and(|up| up.value() < node.value()));
/// assert_eq!(rising, 1);
/// ```
#[derive(Debug)]
pub struct Visit<'a, T> {
    pub(super) tree: &'a Tree<T>,
    pub(super) parent: Option<&'a Tree<T>>,
    pub(super) depth: usize,
}

impl<T> Clone for Visit<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Visit<'_, T> {}

impl<'a, T> Visit<'a, T> {
    /// Returns the value of the node.
    pub fn value(self) -> &'a T {
        self.tree.value()
    }

    /// Returns the children of the node.
    pub fn children(self) -> &'a [Tree<T>] {
        self.tree.children()
    }

    /// Returns the subtree whose root is the node.
    pub fn tree(self) -> &'a Tree<T> {
        self.tree
    }

    /// Returns the subtree whose root is the node's parent, or `None` for the root.
    pub fn parent(self) -> Option<&'a Tree<T>> {
        self.parent
    }

    /// Returns the number of ancestors of the node, which is 0 for the root.
    pub fn depth(self) -> usize {
        self.depth
    }

    pub(super) fn root(tree: &'a Tree<T>) -> Self {
        Self { tree, parent: None, depth: 0 }
    }

    pub(super) fn child(self, tree: &'a Tree<T>) -> Self {
        Self { tree, parent: Some(self.tree), depth: self.depth + 1 }
    }
}

/// An iterator over the nodes of a tree in pre-order.
pub(super) struct PreOrder<'a, T> {
    root: Option<&'a Tree<T>>,
    /// The latest node and its ancestors, each with the index of its next child to visit.
    open: Vec<(Visit<'a, T>, usize)>,
}

impl<'a, T> PreOrder<'a, T> {
    pub fn new(root: &'a Tree<T>) -> Self {
        Self { root: Some(root), open: Vec::new() }
    }

    /// The child indexes that lead from the root to the latest node.
    pub fn route(&self) -> Vec<usize> {
        let above = &self.open[..self.open.len().saturating_sub(1)];
        above.iter().map(|(_, next)| next - 1).collect()
    }

    /// Skips the descendants of the latest node.
    pub fn skip_below(&mut self) {
        self.open.pop();
    }
}

impl<'a, T> Iterator for PreOrder<'a, T> {
    type Item = Visit<'a, T>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut found = self.root.take().map(Visit::root);
        while found.is_none() {
            let (parent, next) = self.open.last_mut()?;
            found = parent.children().get(*next).map(|child| parent.child(child));
            *next += 1;
            if found.is_none() {
                self.open.pop();
            }
        }
        self.open.extend(found.map(|node| (node, 0)));
        found
    }
}

impl<T> Tree<T> {
    /// Returns an iterator over the nodes in pre-order: each node comes before its children.
    pub fn iter(&self) -> impl Iterator<Item = Visit<'_, T>> {
        PreOrder::new(self)
    }

    /// Returns an iterator over the values in pre-order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.iter().map(Visit::value)
    }

    /// Returns the number of nodes, including the root.
    pub fn size(&self) -> usize {
        self.iter().count()
    }

    /// Returns the depth of the deepest node, which is 0 for a tree of one node.
    pub fn height(&self) -> usize {
        self.iter().map(Visit::depth).max().unwrap_or(0)
    }

    /// Returns the number of nodes that pass `test`.
    pub fn count(&self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> usize {
        self.iter().filter(|node| test(*node)).count()
    }

    /// Returns whether any node passes `test`.
    pub fn contains(&self, test: impl FnMut(Visit<'_, T>) -> bool) -> bool {
        self.iter().any(test)
    }

    /// Returns the first subtree, in pre-order, whose root passes `test`, or `None`.
    pub fn find(&self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> Option<&Self> {
        self.iter().find(|node| test(*node)).map(Visit::tree)
    }

    /// Returns the parent of the first node, in pre-order, that passes `test`. Returns `None` if no
    /// node passes, or if the root does.
    pub fn find_parent(&self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> Option<&Self> {
        self.iter().find(|node| test(*node))?.parent()
    }

    /// Combines the nodes in pre-order into one result, like [`Iterator::fold`].
    pub fn fold<'a, B>(&'a self, start: B, combine: impl FnMut(B, Visit<'a, T>) -> B) -> B {
        self.iter().fold(start, combine)
    }

    /// Returns a tree of the same structure, whose values are the results of calling `value` on
    /// each node in pre-order.
    pub fn map<'a, U>(&'a self, mut value: impl FnMut(Visit<'a, T>) -> U) -> Tree<U> {
        let root = Tree::new(value(Visit::root(self)));
        let mut below = TreeBuilder::new();
        self.iter().skip(1).for_each(|node| below.add(node.depth - 1, value(node)));
        root.with_children(below.finish())
    }

    /// Returns a text that identifies the tree. Two trees have the same signature exactly when they
    /// have the same structure and `id` gives the same text for corresponding nodes.
    ///
    /// ```
    /// use treeglob::Tree;
    ///
    /// let tree = Tree::new((1, "draft")).with_children([Tree::new((2, "done"))]);
    /// assert_eq!(tree.signature(|node| node.value().0), r#""1" ["2"]"#);
    /// ```
    pub fn signature<'a, I: fmt::Display>(&'a self, id: impl FnMut(Visit<'a, T>) -> I) -> String {
        let mut signature = String::new();
        // Writing to a string cannot fail.
        _ = self.map(id).write_nested(&mut signature, |id, out| {
            quote(&id.to_string(), out);
            Ok(())
        });
        signature
    }
}
