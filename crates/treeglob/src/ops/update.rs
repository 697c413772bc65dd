//! Rewriting the selected nodes with a closure.

use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::value::children::StepRef;
use crate::value::data::DataNode;
use crate::value::ensure_stack;
use crate::{Data, Glob, Path};

impl Glob {
    /// Calls `rewrite` on each selected node with its path, and returns the number of calls.
    ///
    /// If one selected node is inside another, the inner one comes first. What `rewrite` writes is
    /// not matched again. It gets the whole node, including any denied nodes below it.
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let mut doc: Value = r#"{"user": {"ip": "10.0.0.1"}}"#.parse()?;
    /// Glob::new("**.ip")?.update(&mut doc, |path, node| *node = format!("<{path}>").into());
    /// assert_eq!(doc.to_string(), r#"{"user":{"ip":"<user.ip>"}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn update<T: Data>(&self, document: &mut T, rewrite: impl FnMut(&Path, &mut T)) -> usize {
        let mut matcher = self.matcher();
        let root = matcher.root(document);
        let mut update = Update { matcher: &mut matcher, path: Path::root(), rewrite, count: 0 };
        update.node(root, document);
        update.count
    }
}

struct Update<'a, F> {
    matcher: &'a mut Matcher,
    path: Path,
    rewrite: F,
    count: usize,
}

impl<F> Update<'_, F> {
    fn node<T: DataNode>(&mut self, state: State, node: &mut T)
    where
        F: FnMut(&Path, &mut T),
    {
        if state.may_select_below() {
            let mut visit = |step: StepRef<'_>, child: &mut T| {
                let state = self.matcher.child(state, step.edge(), child);
                if state.is_selected()
                    || state.may_select_below() && child.node_type().is_container()
                {
                    self.path.push(step);
                    ensure_stack(|| self.node(state, child));
                    self.path.pop();
                }
            };
            let elements = node.elements_mut().unwrap_or_default();
            let length = elements.len();
            for (index, child) in elements.iter_mut().enumerate() {
                visit(StepRef::Index(index, length), child);
            }
            for (key, child) in node.members_mut().into_iter().flatten() {
                visit(StepRef::Key(key), child);
            }
        }
        if state.is_selected() {
            (self.rewrite)(&self.path, node);
            self.count += 1;
        }
    }
}
