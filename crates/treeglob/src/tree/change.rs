//! Operations that change a [`Tree`]. Their tests always see the tree as it was before the change.

use super::visit::PreOrder;
use super::{Tree, Visit};
use crate::options::choices;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result};

choices! {
    /// Where [`Tree::insert`] puts the new tree, relative to the node that it found.
    pub enum Placement {
        /// As its last child.
        Below = "below",
        /// As the sibling before it.
        Before = "before",
        /// As the sibling after it.
        After = "after",
    }
}

impl<T> Tree<T> {
    /// Returns a mutable reference to the first subtree, in pre-order, whose root passes `test`, or
    /// `None`.
    pub fn find_mut(&mut self, test: impl FnMut(Visit<'_, T>) -> bool) -> Option<&mut Self> {
        let route = self.route_to(test)?;
        Some(self.subtree_mut(&route))
    }

    /// Calls `change` on each value, in pre-order. The closure also gets the parent's value, which
    /// has already been changed, and the node's depth.
    ///
    /// ```
    /// use treeglob::Tree;
    ///
    /// let mut totals = Tree::new(1).with_children([Tree::new(2).with_children([Tree::new(3)])]);
    /// totals.apply(|value, parent, _depth| *value += parent.unwrap_or(&0));
    /// assert!(totals.values().eq(&[1, 3, 6]));
    /// ```
    pub fn apply(&mut self, mut change: impl FnMut(&mut T, Option<&T>, usize)) {
        let mut open = vec![(None, std::slice::from_mut(self).iter_mut())];
        while let Some((parent, siblings)) = open.last_mut() {
            let parent = *parent;
            let Some(Self { value, children }) = siblings.next() else {
                open.pop();
                continue;
            };
            change(value, parent, open.len() - 1);
            open.push((Some(&*value), children.0.iter_mut()));
        }
    }

    /// Calls `change` on the value of each node that passes `test`. All nodes are tested before any
    /// is changed.
    pub fn apply_where(
        &mut self,
        test: impl FnMut(Visit<'_, T>) -> bool,
        mut change: impl FnMut(&mut T),
    ) {
        let mut passed = self.iter().map(test).collect::<Vec<_>>().into_iter();
        self.apply(|value, _, _| {
            if passed.next() == Some(true) {
                change(value);
            }
        });
    }

    /// Inserts `tree` below, before or after the first node, in pre-order, that passes `test`.
    ///
    /// # Errors
    ///
    /// Returns an error of kind [`Missing`](ErrorKind::Missing) if no node passes, and
    /// [`Conflict`](ErrorKind::Conflict) if `tree` would become a sibling of the root.
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{Placement, Tree};
    ///
    /// let mut tree = Tree::new('a').with_children([Tree::new('c')]);
    /// tree.insert(Tree::new('b'), Placement::Before, |node| *node.value() == 'c')?;
    /// assert_eq!(tree.values().collect::<String>(), "abc");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn insert(
        &mut self,
        tree: Self,
        placement: Placement,
        test: impl FnMut(Visit<'_, T>) -> bool,
    ) -> Result<()> {
        let no_node = || Error::new(ErrorKind::Missing, "no node passes the test");
        let route = self.route_to(test).ok_or_else(no_node)?;
        match (placement, route.split_last()) {
            (Placement::Below, _) => self.subtree_mut(&route).children_mut().push(tree),
            (_, Some((index, above))) => {
                let index = index + usize::from(placement == Placement::After);
                self.subtree_mut(above).children_mut().insert(index, tree);
            }
            (_, None) => {
                return Err(Error::new(ErrorKind::Conflict, "the root cannot have a sibling"));
            }
        }
        Ok(())
    }

    /// Removes each node that passes `test`, with all its descendants, and returns the rest.
    /// Returns `None` if the root passes.
    #[must_use]
    pub fn prune(mut self, mut test: impl FnMut(Visit<'_, T>) -> bool) -> Option<Self> {
        let (mut walk, mut stays) = (PreOrder::new(&self), Vec::new());
        while let Some(node) = walk.next() {
            let goes = test(node);
            stays.push(!goes);
            if goes {
                walk.skip_below();
            }
        }
        self.retain(&mut stays.into_iter()).then_some(self)
    }

    /// Detaches the first subtree, in pre-order, whose root passes `test`. Returns the rest of the
    /// tree, which is `None` if the root passes, and the subtree, which is `None` if no node
    /// passes.
    ///
    /// ```
    /// use treeglob::Tree;
    ///
    /// let tree = Tree::new(1).with_children([Tree::new(2), Tree::new(3)]);
    /// let (rest, part) = tree.split(|node| *node.value() == 2);
    /// assert_eq!(rest, Some(Tree::new(1).with_children([Tree::new(3)])));
    /// assert_eq!(part, Some(Tree::new(2)));
    /// ```
    #[must_use]
    pub fn split(mut self, test: impl FnMut(Visit<'_, T>) -> bool) -> (Option<Self>, Option<Self>) {
        let Some(route) = self.route_to(test) else { return (Some(self), None) };
        let Some((index, above)) = route.split_last() else { return (None, Some(self)) };
        let part = self.subtree_mut(above).children_mut().remove(*index);
        (Some(self), Some(part))
    }

    /// Removes nodes as `stays` says, and returns whether the root stays. `stays` has one item for
    /// each node in pre-order, except for the descendants of removed nodes.
    fn retain(&mut self, stays: &mut impl Iterator<Item = bool>) -> bool {
        let root_stays = stays.next() == Some(true);
        if root_stays {
            ensure_stack(|| self.children_mut().retain_mut(|child| child.retain(stays)));
        }
        root_stays
    }

    /// The child indexes that lead from the root to the first node that passes `test`.
    fn route_to(&self, test: impl FnMut(Visit<'_, T>) -> bool) -> Option<Vec<usize>> {
        let mut walk = PreOrder::new(self);
        walk.any(test).then(|| walk.route())
    }

    fn subtree_mut(&mut self, route: &[usize]) -> &mut Self {
        route.iter().fold(self, |tree, index| &mut tree.children_mut()[*index])
    }
}
