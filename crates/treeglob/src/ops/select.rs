//! The nodes that a list selects.

use std::ops::DerefMut;

use crate::glob::matcher::Matcher;
use crate::glob::program::Literal;
use crate::glob::{PooledMatcher, State};
use crate::value::children::Children;
use crate::value::children::{StepRef, children};
use crate::value::data::DataNode;
use crate::{Data, Glob, Path};

/// A depth-first walk that stops at each selected node.
pub(crate) struct SelectWalk<'a, T: DataNode, M = PooledMatcher> {
    pub matcher: M,
    root: Option<&'a T>,
    open: Vec<(State, Children<'a, T>)>,
    /// The steps to the node that was last given.
    steps: Vec<StepRef<'a>>,
}

impl<'a, T: DataNode, M: DerefMut<Target = Matcher>> SelectWalk<'a, T, M> {
    pub fn new(matcher: M, root: &'a T) -> Self {
        Self { matcher, root: Some(root), open: Vec::new(), steps: Vec::new() }
    }

    pub fn path(&self) -> Path {
        self.steps.iter().copied().collect()
    }

    /// Leaves out what is below the node that was last given.
    pub fn skip_below(&mut self) {
        self.open.truncate(self.steps.len());
    }

    /// The children worth a look. A plain step is looked up, so its siblings cost nothing.
    fn candidates(&self, state: State, node: &'a T) -> Children<'a, T> {
        let element = |index: usize| {
            let elements = node.elements()?;
            Some((StepRef::Index(index, elements.len()), elements.get(index)?))
        };
        match self.matcher.sole_step(state) {
            Some(Literal::Key(number)) => {
                let key = &self.matcher.program().literals.uses[number as usize].0;
                Children::One(
                    node.member_with_key(key).map(|(key, child)| (StepRef::Key(key), child)),
                )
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

    /// A copy of the node that was last given, without what is denied.
    pub fn allowed_copy(&mut self, state: State, node: &T) -> T {
        super::filter::allowed_part(&mut self.matcher, state, node)
    }
}

impl Glob {
    /// Each selected node with its path, lazily and in document order.
    ///
    /// The nodes are borrowed, so a denied node below one is still there. To hand nodes to someone
    /// who must not see what is denied, use [`get`](Self::get).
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

    /// As [`select`](Self::select), without the cost of the paths.
    pub fn select_values<'a, T: Data>(
        &self,
        document: &'a T,
    ) -> impl Iterator<Item = &'a T> + use<'a, T> {
        let mut walk = SelectWalk::new(self.matcher(), document);
        std::iter::from_fn(move || walk.next_selected().map(|(_, node)| node))
    }

    /// A copy of each selected node, with the denied nodes below it left out.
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
