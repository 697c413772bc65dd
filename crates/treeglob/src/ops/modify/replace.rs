//! Replacing the selected nodes, which `set` and `cast` have in common.

use std::sync::Arc;

use super::Plan;
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::ops::change::{self, Change};
use crate::ops::select::children;
use crate::value::deep;
use crate::{Glob, Path, Result, Value};

#[derive(Clone)]
pub(crate) struct Replace {
    pub glob: Glob,
    convert: Arc<dyn Fn(&Value) -> Result<Value> + Send + Sync>,
}

impl Replace {
    pub fn converting(
        glob: &Glob,
        convert: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        Self { glob: glob.clone(), convert: Arc::new(convert) }
    }

    pub fn plan(&self, document: &Value, plan: &mut Plan) -> Result<()> {
        let mut matcher = self.glob.matcher();
        let root = matcher.root(document);
        self.node(&mut matcher, root, document, &mut Path::root(), plan)
    }

    fn node(
        &self,
        matcher: &mut Matcher,
        state: State,
        node: &Value,
        path: &mut Path,
        plan: &mut Plan,
    ) -> Result<()> {
        let start = plan.changes.len();
        if state.may_select_below() {
            for (step, child) in children(node) {
                let state = matcher.child(state, step.edge(), child);
                if state.is_selected() || state.may_select_below() && !child.is_leaf() {
                    path.push(step);
                    deep(|| self.node(matcher, state, child, path, plan))?;
                    path.pop();
                }
            }
        }
        if !state.is_selected() {
            return Ok(());
        }
        if !all_allowed(matcher, state, node) {
            plan.spared.get_or_insert_with(|| path.clone());
            return Ok(());
        }
        let new = if plan.changes.len() == start {
            (self.convert)(node)
        } else {
            let from_here = |change: &Change| Change {
                path: change.path.steps()[path.len()..].iter().cloned().collect(),
                action: change.action.clone(),
            };
            let mut changed = node.clone();
            change::apply(&mut changed, plan.changes[start..].iter().map(from_here).collect())?;
            match (self.convert)(&changed) {
                Ok(new) if super::identical(&new, &changed) => return Ok(()),
                new => new,
            }
        };
        plan.changes.truncate(start);
        let new = new.map_err(|error| error.below_path(path))?;
        plan.set(path.clone(), node, new);
        Ok(())
    }
}

/// Whether the node and all that is below it are allowed.
pub(super) fn all_allowed(matcher: &mut Matcher, state: State, node: &Value) -> bool {
    let mut allowed = |(step, child): (crate::ops::select::StepRef<'_>, &Value)| {
        let state = matcher.child(state, step.edge(), child);
        all_allowed(matcher, state, child)
    };
    state.allows_all() || state.is_allowed() && deep(|| children(node).all(&mut allowed))
}
