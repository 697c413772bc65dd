//! Finding the nodes of a value that a list selects.

use std::ops::DerefMut;

use crate::glob::matcher::Matcher;
use crate::glob::program::Literal;
use crate::glob::{PooledMatcher, State};
use crate::value::children::{Children, StepRef, children};
use crate::value::data::DataNode;
use crate::{Data, Glob, Path};

/// A depth-first walk that stops at each selected node.
pub(crate) struct SelectWalk<'a, T: DataNode, M = PooledMatcher> {
    pub matcher: M,
    root: Option<&'a T>,
    /// The containers above the current node, each with its state and its remaining children.
    open: Vec<(State, Children<'a, T>)>,
    /// The steps to the node that was returned last.
    steps: Vec<StepRef<'a>>,
}

impl<'a, T: DataNode, M: DerefMut<Target = Matcher>> SelectWalk<'a, T, M> {
    pub fn new(matcher: M, root: &'a T) -> Self {
        Self { matcher, root: Some(root), open: Vec::new(), steps: Vec::new() }
    }

    pub fn path(&self) -> Path {
        self.steps.iter().copied().collect()
    }

    /// Skips everything below the node that was returned last.
    pub fn skip_below(&mut self) {
        self.open.truncate(self.steps.len());
    }

    /// Returns the children that can match. If there is only one, it is looked up directly, so its
    /// siblings cost nothing.
    fn candidates(&self, state: State, node: &'a T) -> Children<'a, T> {
        let element = |index: usize| {
            let elements = node.elements()?;
            Some((StepRef::Index(index, elements.len()), elements.get(index)?))
        };
        match self.matcher.sole_step(state) {
            Some(Literal::Key(number)) => {
                let key = &self.matcher.program().literals.uses[number as usize].0;
                let member = node.member_with_key(key);
                Children::One(member.map(|(key, child)| (StepRef::Key(key), child)))
            }
            Some(Literal::Index(index)) => Children::One(element(index)),
            None => children(node),
        }
    }

    pub fn next_selected(&mut self) -> Option<(State, &'a T)> {
        loop {
            let (state, node) = match self.root.take() {
                Some(root) => (self.matcher.root(root), root),
                None => {
                    let (parent, children) = self.open.last_mut()?;
                    let Some((step, child)) = children.next() else {
                        self.open.pop();
                        continue;
                    };
                    let state = self.matcher.child(*parent, step.edge(), child);
                    let enters = state.may_select_below() && child.node_type().is_container();
                    if !state.is_selected() && !enters {
                        continue;
                    }
                    self.steps.truncate(self.open.len() - 1);
                    self.steps.push(step);
                    (state, child)
                }
            };
            if state.may_select_below() {
                self.open.push((state, self.candidates(state, node)));
            }
            if state.is_selected() {
                return Some((state, node));
            }
        }
    }

    /// Returns a copy of the node that was returned last, without the denied nodes below it.
    pub fn allowed_copy(&mut self, state: State, node: &T) -> T {
        super::filter::allowed_part(&mut self.matcher, state, node)
    }
}

impl Glob {
    /// Returns a lazy iterator over the selected nodes and their paths, in document order.
    ///
    /// The nodes are borrowed, so they still contain any denied nodes below them. If the receiver
    /// must not see what is denied, use [`get`](Self::get).
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let doc: Value = r#"{"users": [{"id": 1}, {"id": 2}]}"#.parse()?;
    /// let (path, id) = Glob::new("**.id")?.select(&doc).last().unwrap();
    /// assert_eq!(format!("{path} = {id}"), "users[1].id = 2");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn select<'a, T: Data>(
        &self,
        document: &'a T,
    ) -> impl Iterator<Item = (Path, &'a T)> + use<'a, T> {
        let mut walk = SelectWalk::new(self.matcher(), document);
        std::iter::from_fn(move || walk.next_selected().map(|(_, node)| (walk.path(), node)))
    }

    /// Like [`select`](Self::select), but faster because it builds no paths.
    pub fn select_values<'a, T: Data>(
        &self,
        document: &'a T,
    ) -> impl Iterator<Item = &'a T> + use<'a, T> {
        let mut walk = SelectWalk::new(self.matcher(), document);
        std::iter::from_fn(move || walk.next_selected().map(|(_, node)| node))
    }

    /// Returns a lazy iterator over copies of the selected nodes and their paths, in document
    /// order. The copies leave out all denied nodes.
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let doc: Value = r#"{"user": {"id": 1, "token": "t"}}"#.parse()?;
    /// let (_, user) = Glob::new("user, !**.token")?.get(&doc).next().unwrap();
    /// assert_eq!(user.to_string(), r#"{"id":1}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn get<'a, T: Data>(
        &self,
        document: &'a T,
    ) -> impl Iterator<Item = (Path, T)> + use<'a, T> {
        let mut walk = SelectWalk::new(self.matcher(), document);
        std::iter::from_fn(move || {
            let (state, node) = walk.next_selected()?;
            Some((walk.path(), walk.allowed_copy(state, node)))
        })
    }
}
