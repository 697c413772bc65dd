//! Filtering a value: copying either its allowed nodes, or all the others.

use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::options::choices;
use crate::value::children::{StepRef, children};
use crate::value::data::DataNode;
use crate::value::ensure_stack;
use crate::{Data, Glob, Path, Type};

choices! {
    /// What happens at the position of an array element that is removed or missing.
    pub enum Gaps {
        /// Later elements move up to close the gap.
        Close = "close",
        /// `null` fills the gap, so that later elements keep their indexes. Gaps at the end are not
        /// filled.
        Null = "null",
    }
}

/// Which nodes are kept. The containers that lead to them are kept too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Allowed,
    Others,
}

impl Keep {
    /// Whether the node itself is kept.
    #[inline(always)]
    pub fn node(self, state: State) -> bool {
        state.is_allowed() == (self == Self::Allowed)
    }

    /// Whether the node and everything below it are kept.
    #[inline(always)]
    pub fn all(self, state: State) -> bool {
        if self == Self::Allowed { state.allows_all() } else { state.allows_none() }
    }

    /// Whether the node and everything below it are dropped.
    #[inline(always)]
    pub fn none(self, state: State) -> bool {
        if self == Self::Allowed { state.allows_none() } else { state.allows_all() }
    }
}

type Accept<'a, T> = &'a mut dyn FnMut(&Path, &T) -> bool;

/// A walk that copies the nodes of a value that are kept.
pub(crate) struct ValueFilter<'a, T> {
    matcher: &'a mut Matcher,
    keep: Keep,
    gaps: Gaps,
    /// A closure that must agree before an allow matches, and the path of the current node for it.
    narrowing: Option<(Accept<'a, T>, Path)>,
    /// Whether any node was allowed.
    pub matched: bool,
}

/// Returns a copy of a node without the denied nodes below it.
pub(crate) fn allowed_part<T: DataNode>(matcher: &mut Matcher, state: State, node: &T) -> T {
    ValueFilter::new(matcher, Keep::Allowed, Gaps::Close).node(state, node).unwrap_or_default()
}

impl<'a, T: DataNode> ValueFilter<'a, T> {
    pub fn new(matcher: &'a mut Matcher, keep: Keep, gaps: Gaps) -> Self {
        Self { matcher, keep, gaps, narrowing: None, matched: false }
    }

    /// Filters a document. If nothing is kept, the result is an empty container of the root's type,
    /// or `null` if the root is a scalar.
    pub fn document(&mut self, root: &T) -> T {
        let accept = || self.narrowing.as_mut().is_none_or(|(accept, path)| accept(path, root));
        let state = self.matcher.root_where(root, accept);
        self.root(state, root)
    }

    /// Like [`document`](Self::document), but returns `None` if a `select` drops the whole
    /// document.
    pub fn unless_dropped(&mut self, root: &T) -> Option<T> {
        let state = self.matcher.root(root);
        (!self.matcher.drops_document(state)).then(|| self.root(state, root))
    }

    fn root(&mut self, state: State, root: &T) -> T {
        self.node(state, root).unwrap_or_else(|| match root.node_type() {
            Type::Array => T::from_elements(Vec::new()),
            Type::Object => T::from_members(Vec::new()),
            _ => T::default(),
        })
    }

    /// Returns what is kept of a node, if anything is.
    pub fn node(&mut self, state: State, node: &T) -> Option<T> {
        self.matched |= state.is_allowed();
        match node.node_type() {
            _ if self.keep.none(state) => None,
            Type::Array if !self.keep.all(state) => ensure_stack(|| self.array(state, node)),
            Type::Object if !self.keep.all(state) => ensure_stack(|| self.object(state, node)),
            _ => self.keep.node(state).then(|| node.clone()),
        }
    }

    fn child(&mut self, parent: State, step: StepRef<'_>, child: &T) -> Option<T> {
        let Some((accept, path)) = &mut self.narrowing else {
            let state = self.matcher.child(parent, step.edge(), child);
            return self.node(state, child);
        };
        path.push(step);
        let state = self.matcher.child_where(parent, step.edge(), child, || accept(path, child));
        let kept = self.node(state, child);
        self.narrowing.as_mut().map(|(_, path)| path.pop());
        kept
    }

    fn array(&mut self, state: State, node: &T) -> Option<T> {
        let mut kept = Vec::new();
        for (index, (step, child)) in children(node).enumerate() {
            if let Some(child) = self.child(state, step, child) {
                if self.gaps == Gaps::Null {
                    kept.resize_with(index, T::default);
                }
                kept.push(child);
            }
        }
        (self.keep.node(state) || !kept.is_empty()).then(|| T::from_elements(kept).copy_of(node))
    }

    fn object(&mut self, state: State, node: &T) -> Option<T> {
        let member = |(key, child)| Some((key, self.child(state, StepRef::Key(key), child)?));
        let kept: Vec<_> = node.members()?.filter_map(member).collect();
        (self.keep.node(state) || !kept.is_empty()).then(|| T::from_members(kept).copy_of(node))
    }
}

impl Glob {
    /// Returns a copy that has only the allowed nodes, and the containers that lead to them. In
    /// arrays, later elements move up to close gaps.
    ///
    /// If nothing is allowed, the result is an empty object or array, or `null` if the root is a
    /// scalar.
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let doc: Value = r#"{"users": [{"id": 1, "ip": "a"}], "n": 1}"#.parse()?;
    /// assert_eq!(Glob::new("users[*].id")?.filter(&doc).to_string(), r#"{"users":[{"id":1}]}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn filter<T: Data>(&self, document: &T) -> T {
        self.filter_with_gaps(document, Gaps::Close)
    }

    /// Like [`filter`](Self::filter), but `gaps` says what happens where an element is dropped.
    pub fn filter_with_gaps<T: Data>(&self, document: &T, gaps: Gaps) -> T {
        ValueFilter::new(&mut self.matcher(), Keep::Allowed, gaps).document(document)
    }

    /// Returns a copy without the allowed nodes, which is the opposite of [`filter`](Self::filter).
    /// An allowed container stays if it leads to a denied node. In arrays, later elements move up
    /// to close gaps.
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let doc: Value = r#"{"user": {"id": 1, "ip": "a"}}"#.parse()?;
    /// assert_eq!(Glob::new("**.ip")?.remove(&doc).to_string(), r#"{"user":{"id":1}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn remove<T: Data>(&self, document: &T) -> T {
        self.remove_with_gaps(document, Gaps::Close)
    }

    /// Like [`remove`](Self::remove), but `gaps` says what happens where an element is removed.
    pub fn remove_with_gaps<T: Data>(&self, document: &T, gaps: Gaps) -> T {
        ValueFilter::new(&mut self.matcher(), Keep::Others, gaps).document(document)
    }

    /// Like [`filter`](Self::filter), but an allow matches a node only if `accept` returns true for
    /// its path and value.
    pub fn filter_where<T: Data>(
        &self,
        document: &T,
        mut accept: impl FnMut(&Path, &T) -> bool,
    ) -> T {
        self.keep_where(Keep::Allowed, document, &mut accept)
    }

    /// Returns the results of both [`filter`](Self::filter) and [`remove`](Self::remove), in that
    /// order.
    pub fn partition<T: Data>(&self, document: &T) -> (T, T) {
        (self.filter(document), self.remove(document))
    }

    /// Like [`partition`](Self::partition), but an allow matches a node only if `accept` returns
    /// true for its path and value. `accept` may be called twice for one node.
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let doc: Value = r#"{"a": 1, "b": 20}"#.parse()?;
    /// let (large, small) = Glob::new("*")?.partition_where(&doc, |_, node| node.to_string().len() > 1);
    /// assert_eq!(format!("{large} {small}"), r#"{"b":20} {"a":1}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn partition_where<T: Data>(
        &self,
        document: &T,
        mut accept: impl FnMut(&Path, &T) -> bool,
    ) -> (T, T) {
        let matched = self.keep_where(Keep::Allowed, document, &mut accept);
        (matched, self.keep_where(Keep::Others, document, &mut accept))
    }

    fn keep_where<T: Data>(&self, keep: Keep, document: &T, accept: Accept<'_, T>) -> T {
        let mut matcher = self.matcher();
        let mut filter = ValueFilter::new(&mut matcher, keep, Gaps::Close);
        filter.narrowing = Some((accept, Path::root()));
        filter.document(document)
    }
}
