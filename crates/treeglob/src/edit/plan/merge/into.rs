//! Finds the nodes that a merge goes into.

use super::merger::PlanWinner;
use crate::edit::change::{self, Change};
use crate::edit::plan::{Notice, Plan};
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::glob::single_steps::all_allowed;
use crate::value::children::children;
use crate::value::ensure_stack;
use crate::{Glob, Path, Result, Value};

/// A node that later values merge into.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub node: &'a Value,
    pub document: &'a Value,
    pub path: &'a Path,
}

/// Plans a merge into one node, with paths that start at that node.
type PlanTarget<'a> = &'a dyn Fn(Target<'_>) -> Result<Plan>;

/// Plans for each node that `into` selects, or for the root if there is no list.
pub(super) fn plan(
    document: &Value,
    into: Option<&Glob>,
    merge: PlanTarget<'_>,
    replace: PlanWinner,
) -> Result<Plan> {
    let Some(into) = into else {
        let plan = merge(Target { node: document, document, path: &Path::root() })?;
        return Ok(Plan { matched: true, ..plan });
    };
    let mut matcher = into.matcher();
    let root = matcher.root(document);
    let mut walk =
        TargetWalk { document, matcher: &mut matcher, merge, replace, path: Path::root() };
    walk.node(root, document)
}

struct TargetWalk<'a> {
    document: &'a Value,
    matcher: &'a mut Matcher,
    merge: PlanTarget<'a>,
    replace: PlanWinner,
    path: Path,
}

impl TargetWalk<'_> {
    /// Returns the plan for a node and for all below it, with paths that start at the node.
    fn node(&mut self, state: State, node: &Value) -> Result<Plan> {
        let mut plan = Plan::default();
        for (step, child) in children(node).take_while(|_| state.may_select_below()) {
            let state = self.matcher.child(state, step.edge(), child);
            if state.is_selected() || state.may_select_below() && !child.is_leaf() {
                self.path.push(step);
                let below = ensure_stack(|| self.node(state, child));
                self.path.pop();
                add_below(&mut plan, below?, &Path::from_iter([step]));
            }
        }
        if !state.is_selected() {
            return Ok(plan);
        }
        if !all_allowed(self.matcher, state, node) {
            plan.note(Notice::Denied, &Path::root());
            return Ok(plan);
        }
        if !plan.matched {
            add_below(&mut plan, self.merge_into(node)?, &Path::root());
        } else {
            // Changes must not overlap, so the merges into this node and into those inside it are
            // made in a copy, which then replaces the node.
            let mut merged = node.clone();
            change::apply_inheriting(&mut merged, std::mem::take(&mut plan).changes)?;
            let changes = self.merge_into(&merged)?.changes;
            change::apply_inheriting(&mut merged, changes)?;
            (self.replace)(&mut Path::root(), node, merged, &mut plan);
        }
        Ok(Plan { matched: true, ..plan })
    }

    fn merge_into(&self, node: &Value) -> Result<Plan> {
        (self.merge)(Target { node, document: self.document, path: &self.path })
            .map_err(|error| error.below_path(&self.path))
    }
}

/// Adds the plan for the node at `path` to the plan for its ancestor.
fn add_below(plan: &mut Plan, below: Plan, path: &Path) {
    let joined = |rest: &Path| path.steps().iter().chain(rest.steps()).cloned().collect();
    let moved_down = |mut change: Change| {
        change.path = joined(&change.path);
        change.origins.iter_mut().for_each(|origin| origin.from = joined(&origin.from));
        change
    };
    plan.add_findings(&below, path);
    plan.changes.extend(below.changes.into_iter().map(moved_down));
    plan.unchanged.extend(below.unchanged.into_iter().map(moved_down));
    plan.requested.extend(below.requested.into_iter().map(moved_down));
}
