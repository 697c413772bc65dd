//! Plans the `remove` edit, which takes out the nodes that a list allows.

use super::Plan;
use crate::edit::change::Action;
use crate::edit::{Edit, StreamedEdit};
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::value::children::children;
use crate::value::ensure_stack;
use crate::{Gaps, Glob, Path, Value};

impl Edit {
    /// Creates an edit that removes each node that is allowed along with all below it, as
    /// [`Glob::remove`] does.
    ///
    /// A record, or one of several documents, is removed whole if a pattern that ends in `select`
    /// matches it. Otherwise the root stays, and is at most emptied.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, Value};
    ///
    /// let mut doc: Value = r#"{"car": {"brand": "Ford", "age": 52}}"#.parse()?;
    /// Edit::remove(&Glob::new("car, !car.age")?).apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"car":{"age":52}}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn remove(glob: &Glob) -> Self {
        Self::remove_with_gaps(glob, Gaps::Close)
    }

    /// Like [`remove`](Self::remove), but `gaps` says what happens to the position of a removed
    /// array element.
    pub fn remove_with_gaps(glob: &Glob, gaps: Gaps) -> Self {
        let (streamed, glob) = (StreamedEdit::Remove(glob.clone(), gaps), glob.clone());
        let edit = Self::planned(move |document, plan| {
            let mut matcher = glob.matcher();
            let root = matcher.root(document);
            Removal { matcher: &mut matcher, gaps, path: Path::root(), plan }.root(root, document);
            Ok(())
        });
        edit.streamed_as(streamed)
    }
}

/// Returns whether a node other than the root is removed whole. If not, the removals below it are
/// added to `plan`, with paths relative to the node.
pub(crate) fn plan_removal(
    matcher: &mut Matcher,
    state: State,
    node: &Value,
    gaps: Gaps,
    plan: &mut Plan,
) -> bool {
    Removal { matcher, gaps, path: Path::root(), plan }.is_removed(state, node)
}

struct Removal<'a> {
    matcher: &'a mut Matcher,
    gaps: Gaps,
    path: Path,
    plan: &'a mut Plan,
}

impl Removal<'_> {
    /// Plans for the root, which cannot be removed: a container is emptied, and a scalar becomes
    /// `null`.
    fn root(&mut self, state: State, root: &Value) {
        if !self.is_removed(state, root) {
            return;
        }
        self.plan.removes_document = self.matcher.is_matched_by_select(state);
        if !root.type_of().is_container() {
            self.plan.set(Path::root(), root, Value::Null);
        }
        for (step, _) in root.entries() {
            self.plan.push(Path::from_iter([step]), Action::Remove);
        }
    }

    /// Returns whether the node is removed whole. If not, the removals below it are added to the
    /// plan.
    fn is_removed(&mut self, state: State, node: &Value) -> bool {
        self.plan.matched |= state.is_allowed();
        if state.allows_all() || state.allows_none() || node.is_leaf() {
            return state.is_allowed();
        }
        let (mut removed, mut last_kept) = (Vec::new(), None);
        for (index, (step, child)) in children(node).enumerate() {
            let state = self.matcher.child(state, step.edge(), child);
            if !state.allows_none() {
                self.path.push(step);
                let is_removed = ensure_stack(|| self.is_removed(state, child));
                self.path.pop();
                if is_removed {
                    removed.push((index, step, child));
                    continue;
                }
            }
            last_kept = Some(index);
        }
        if state.is_allowed() && last_kept.is_none() {
            return true;
        }
        let leaves_null = self.gaps == Gaps::Null && node.as_array().is_some();
        for (index, step, child) in removed {
            match leaves_null && Some(index) < last_kept {
                true => self.plan.set(self.path.join(step), child, Value::Null),
                false => self.plan.push(self.path.join(step), Action::Remove),
            }
        }
        false
    }
}
