//! Plans the replacement of the selected nodes, which `set` and `cast` have in common.

use std::sync::Arc;

use super::{Notice, Plan};
use crate::edit::change::{self, Action, Change};
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::glob::single_steps::all_allowed;
use crate::value::children::children;
use crate::value::{ensure_stack, identical};
use crate::{Glob, Path, Result, Value};

#[derive(Clone)]
pub(crate) struct Replace {
    pub glob: Glob,
    pub with: ReplaceWith,
}

type ConvertFn = dyn Fn(&Value) -> Result<Value> + Send + Sync;

#[derive(Clone)]
pub(crate) enum ReplaceWith {
    Value(Arc<Value>),
    Closure(Arc<ConvertFn>),
}

impl Replace {
    pub fn plan(&self, document: &Value, plan: &mut Plan) -> Result<()> {
        let mut matcher = self.glob.matcher();
        let root = matcher.root(document);
        self.node(&mut matcher, root, document, &mut Path::root(), plan).map(drop)
    }

    /// Plans for the node at `path`, and returns whether anything at or below it is replaced.
    pub fn node(
        &self,
        matcher: &mut Matcher,
        state: State,
        node: &Value,
        path: &mut Path,
        plan: &mut Plan,
    ) -> Result<bool> {
        let is_replaced = state.is_selected() && all_allowed(matcher, state, node);
        if let (true, ReplaceWith::Value(value)) = (is_replaced, &self.with) {
            if identical(node, value) {
                let action = Action::Set(Value::clone(value));
                plan.requested.push(Change::new(path.clone(), action));
            }
            plan.set(path.clone(), node, Value::clone(value));
            return Ok(true);
        }
        let (start, mut found) = (plan.changes.len(), false);
        for (step, child) in children(node).take_while(|_| state.may_select_below()) {
            let state = matcher.child(state, step.edge(), child);
            if state.is_selected() || state.may_select_below() && !child.is_leaf() {
                path.push(step);
                found |= ensure_stack(|| self.node(matcher, state, child, path, plan))?;
                path.pop();
            }
        }
        match &self.with {
            ReplaceWith::Closure(convert) if is_replaced => {
                convert_after(start, &**convert, node, path, plan)?;
            }
            _ if state.is_selected() && !found => plan.note(Notice::Denied, path),
            _ => {}
        }
        Ok(found || is_replaced)
    }
}

/// Converts a node after applying the changes from index `start` on, which were planned below it.
/// If the conversion changes it further, one change of the whole node replaces those.
fn convert_after(
    start: usize,
    convert: &ConvertFn,
    node: &Value,
    path: &Path,
    plan: &mut Plan,
) -> Result<()> {
    let convert = |node| convert(node).map_err(|error| error.below_path(path));
    if plan.changes.len() == start {
        plan.set(path.clone(), node, convert(node)?);
        return Ok(());
    }
    let from_here = |change: &Change| Change {
        path: change.path.steps()[path.len()..].iter().cloned().collect(),
        ..change.clone()
    };
    let mut changed = node.clone();
    change::apply(&mut changed, plan.changes[start..].iter().map(from_here).collect())?;
    let new = convert(&changed)?;
    if !identical(&new, &changed) {
        plan.changes.truncate(start);
        plan.set(path.clone(), node, new);
    }
    Ok(())
}
