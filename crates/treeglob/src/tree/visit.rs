//! Going through a tree in pre-order, and the questions that this answers.

use std::fmt;

use super::{Tree, TreeBuilder};
use crate::value::text::quote;

/// A node in its place: what the tests of a [`Tree`] see.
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
    /// The node's value.
    pub fn value(self) -> &'a T {
        self.tree.value()
    }

    /// The trees below the node.
    pub fn children(self) -> &'a [Tree<T>] {
        self.tree.children()
    }

    /// The tree whose root is the node.
    pub fn tree(self) -> &'a Tree<T> {
        self.tree
    }

    /// The tree whose root is the node's parent.
    pub fn parent(self) -> Option<&'a Tree<T>> {
        self.parent
    }

    /// How many nodes are above this one.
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

/// A walk in pre-order.
pub(super) struct PreOrder<'a, T> {
    root: Option<&'a Tree<T>>,
    /// The node that was last given and those above it, each with the index of its next child.
    open: Vec<(Visit<'a, T>, usize)>,
}

impl<'a, T> PreOrder<'a, T> {
    pub fn new(root: &'a Tree<T>) -> Self {
        Self { root: Some(root), open: Vec::new() }
    }

    /// The index of each child on the way to the node that was last given.
    pub fn route(&self) -> Vec<usize> {
        let above = &self.open[..self.open.len().saturating_sub(1)];
        above.iter().map(|(_, next)| next - 1).collect()
    }

    /// Leaves out what is below the node that was last given.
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
    /// Each node, in pre-order.
    pub fn iter(&self) -> impl Iterator<Item = Visit<'_, T>> {
        PreOrder::new(self)
    }

    /// Each value, in pre-order.
    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.iter().map(Visit::value)
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.iter().count()
    }

    /// The depth of the deepest node: 0 for a tree of one node.
    pub fn height(&self) -> usize {
        self.iter().map(Visit::depth).max().unwrap_or(0)
    }

    /// How many nodes pass a test.
    pub fn count(&self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> usize {
        self.iter().filter(|node| test(*node)).count()
    }

    /// Whether any node passes a test.
    pub fn contains(&self, test: impl FnMut(Visit<'_, T>) -> bool) -> bool {
        self.iter().any(test)
    }

    /// The tree whose root is the first node that passes a test.
    pub fn find(&self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> Option<&Self> {
        self.iter().find(|node| test(*node)).map(Visit::tree)
    }

    /// The parent of the first node that passes a test. The root has none.
    pub fn find_parent(&self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> Option<&Self> {
        self.iter().find(|node| test(*node))?.parent()
    }

    /// Combines the nodes into one result, in pre-order.
    pub fn fold<'a, B>(&'a self, start: B, combine: impl FnMut(B, Visit<'a, T>) -> B) -> B {
        self.iter().fold(start, combine)
    }

    /// A tree of the same structure, with a new value for each node.
    pub fn map<'a, U>(&'a self, mut value: impl FnMut(Visit<'a, T>) -> U) -> Tree<U> {
        let root = Tree::new(value(Visit::root(self)));
        let mut below = TreeBuilder::new();
        self.iter().skip(1).for_each(|node| below.add(node.depth - 1, value(node)));
        root.with_children(below.finish())
    }

    /// Text that is equal for two trees exactly when they have the same structure, and their
    /// nodes have ids that display the same.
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
