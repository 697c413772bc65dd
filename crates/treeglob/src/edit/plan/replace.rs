//! Plans the replacement of the selected nodes, which `set` and `cast` have in common.

use std::sync::Arc;

use super::{Notice, Plan, own_text};
use crate::edit::change::{self, Action, Change};
use crate::format::untyped::TEXT;
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::glob::single_steps::all_allowed;
use crate::value::children::{StepRef, children};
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
        if plan.has_own_text
            && state.is_selected()
            && let ReplaceWith::Value(value) = &self.with
            && own_text::replaced_text(node, value).is_some()
        {
            return self.own_text(matcher, state, node, value, path, plan);
        }
        let is_replaced = state.is_selected() && all_allowed(matcher, state, node);
        if let (true, ReplaceWith::Value(value)) = (is_replaced, &self.with) {
            own_text::note_losses(node, value, path, plan);
            set(node, value, path, plan);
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

    /// Sets the `$text` of a selected node. Its other members change only if they are selected too.
    fn own_text(
        &self,
        matcher: &mut Matcher,
        state: State,
        node: &Value,
        value: &Value,
        path: &mut Path,
        plan: &mut Plan,
    ) -> Result<bool> {
        for (step, child) in children(node) {
            let state = matcher.child(state, step.edge(), child);
            path.push(step);
            if !matches!(step, StepRef::Key(TEXT)) {
                ensure_stack(|| self.node(matcher, state, child, path, plan))?;
            } else if state.is_allowed() {
                set(child, value, path, plan);
            } else {
                plan.note(Notice::Denied, path);
            }
            path.pop();
        }
        Ok(true)
    }
}

fn set(node: &Value, value: &Value, path: &Path, plan: &mut Plan) {
    if identical(node, value) {
        plan.requested.push(Change::new(path.clone(), Action::Set(value.clone())));
    }
    plan.set(path.clone(), node, value.clone());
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
