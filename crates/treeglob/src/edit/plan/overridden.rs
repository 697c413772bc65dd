//! Plans what an edit changes in overridden values: values that are in the text but not in the
//! document, such as the earlier value of a repeated key.
//!
//! An overridden value gets changes from two sources. First, the patterns are matched against it,
//! as they are in a stream, where a repeated key is a member like any other. Second, it follows the
//! value that overrides it: what is replaced, removed or renamed there is changed here too.
//! Otherwise a removal would bring the overridden value back into the document.

use super::remove::plan_removal;
use super::replace::Replace;
use super::{Notice, Plan};
use crate::edit::StreamedEdit;
use crate::edit::change::{Action, Change};
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::edit::overridden::{Overridden, OverriddenMember};
use crate::glob::State;
use crate::glob::matcher::{Edge, Matcher};
use crate::value::children::{StepRef, children};
use crate::value::{ensure_stack, identical};
use crate::{Edit, Gaps, Map, Path, Result, Step, Value};

/// Fills in the changes of each overridden value of a document, given the document's own `plan`.
pub(crate) fn plan(
    edit: &Edit,
    document: &Value,
    overridden: &mut Overridden,
    plan: &mut Plan,
) -> Result<()> {
    if overridden.is_empty() {
        return Ok(());
    }
    let on_match = match &edit.streamed {
        Some(StreamedEdit::Replace(replace, _)) => MatchAction::Replace(replace),
        Some(StreamedEdit::Remove(_, gaps)) => MatchAction::Remove(*gaps),
        _ if edit.moves => MatchAction::Move(edit),
        _ => MatchAction::Other,
    };
    let mut matcher = edit.glob.as_ref().unwrap_or_else(|| crate::Glob::root()).matcher();
    let state = matcher.root(document);
    let (path, findings) = (Path::root(), Plan::default());
    let mut planner = OverriddenPlanner { on_match, matcher: &mut matcher, path, findings };
    let outer = [&ChangeTree::of(&plan.requested), &ChangeTree::of(&plan.changes)];
    planner.container(state, document, overridden, &outer)?;
    plan.add_findings(&planner.findings, &Path::root());
    Ok(())
}

/// Several sets of changes for the same path.
type ChangeTrees<'a> = [&'a ChangeTree<'a>];

/// What is done where the patterns match in an overridden value.
#[derive(Clone, Copy)]
enum MatchAction<'e> {
    Replace(&'e Replace),
    Remove(Gaps),
    Move(&'e Edit),
    /// Nothing: the edit only adds, or it has no patterns.
    Other,
}

struct OverriddenPlanner<'a> {
    on_match: MatchAction<'a>,
    matcher: &'a mut Matcher,
    path: Path,
    /// Collects `matched` and the notices. Its changes stay empty.
    findings: Plan,
}

impl OverriddenPlanner<'_> {
    /// Plans for the overridden values in and below `node`. `outer` holds the changes at this path,
    /// both for the container itself and for each container that overrides it.
    fn container(
        &mut self,
        state: State,
        node: &Value,
        overridden: &mut Overridden,
        outer: &ChangeTrees<'_>,
    ) -> Result<()> {
        if discards_node(outer) {
            remove_all(overridden);
            return Ok(());
        }
        for member in &mut overridden.members {
            let key = member.key.clone();
            let state = self.matcher.child(state, Edge::Key(key.as_bytes()), &member.value);
            self.path.push(key.as_str());
            ensure_stack(|| self.member(state, member, &below(outer, StepRef::Key(&key))))?;
            self.path.pop();
        }
        for (step, overridden) in &mut overridden.below {
            let Some(child) = node.child(step) else { continue };
            let step_ref = match &*step {
                Step::Key(key) => StepRef::Key(key),
                Step::Index(index) => StepRef::Index(*index, node.entries().len()),
            };
            let state = self.matcher.child(state, step_ref.edge(), child);
            self.path.push(step.clone());
            ensure_stack(|| self.container(state, child, overridden, &below(outer, step_ref)))?;
            self.path.pop();
        }
        Ok(())
    }

    fn member(
        &mut self,
        state: State,
        member: &mut OverriddenMember,
        outer: &ChangeTrees<'_>,
    ) -> Result<()> {
        let own = match self.own_plan(state, &member.value, outer) {
            Ok(own) => own,
            // A value that cannot be converted gets the result of the one that overrides it.
            Err(_) if outer.iter().any(|tree| tree.set.is_some()) => Plan::default(),
            Err(error) => return Err(error.below_path(&self.path)),
        };
        let trees = [ChangeTree::of(&own.requested), ChangeTree::of(&own.changes)];
        let all: Vec<_> = trees.iter().chain(outer.iter().copied()).collect();
        self.follow(&member.value, &all, trees.len(), &mut Path::root(), &mut member.changes);
        self.container(state, &member.value, &mut member.inside, &all)?;
        self.findings.add_findings(&own, &self.path);
        Ok(())
    }

    /// Matches the patterns against an overridden value, and returns the changes with paths
    /// relative to it.
    fn own_plan(&mut self, state: State, value: &Value, outer: &ChangeTrees<'_>) -> Result<Plan> {
        let mut own = Plan::default();
        let on_match = self.on_match;
        match on_match {
            MatchAction::Replace(replace) => {
                replace.node(self.matcher, state, value, &mut Path::root(), &mut own)?;
            }
            MatchAction::Remove(gaps) => {
                let is_removed = plan_removal(self.matcher, state, value, gaps, &mut own);
                if is_removed {
                    own.push(Path::root(), Action::Remove);
                }
            }
            MatchAction::Move(edit) if self.has_unmoved_match(state, value, outer) => {
                match renames(edit, &self.path, value) {
                    Some(renames) => own.changes = renames,
                    None => own.note(Notice::Unmoved, &Path::root()),
                }
                own.matched = true;
            }
            _ => {}
        }
        Ok(own)
    }

    /// Whether `node` or a node below it is selected, and is not removed, replaced or renamed by
    /// `outer`.
    fn has_unmoved_match(&mut self, state: State, node: &Value, outer: &ChangeTrees<'_>) -> bool {
        if discards_node(outer) {
            return false;
        }
        if state.is_selected() && outer.iter().all(|tree| tree.action == EntryAction::Stay) {
            return true;
        }
        let has_match = |(step, child): (StepRef<'_>, &Value)| {
            let state = self.matcher.child(state, step.edge(), child);
            ensure_stack(|| self.has_unmoved_match(state, child, &below(outer, step)))
        };
        state.may_select_below() && children(node).any(has_match)
    }

    /// Adds the changes that `trees` have for nodes that also exist in this value. The first `own`
    /// trees were planned for this value itself, and the others for values that override it.
    fn follow(
        &self,
        node: &Value,
        trees: &ChangeTrees<'_>,
        own: usize,
        path: &mut Path,
        changes: &mut Vec<Change>,
    ) {
        let mut push = |action| changes.push(Change::new(path.clone(), action));
        if trees.iter().any(|tree| tree.action == EntryAction::Remove) {
            return push(Action::Remove);
        }
        // The last tree is the document's. Its rename wins, because the overridden value must keep
        // the same key as the value that overrides it.
        let last = trees.iter().map(|tree| tree.action).rfind(|it| *it != EntryAction::Stay);
        if let Some(EntryAction::Rename(key)) = last {
            push(Action::Rename(key.into()));
        }
        if let Some(new) = trees.iter().find_map(|tree| tree.set) {
            if !identical(node, new) {
                push(Action::Set(new.clone()));
            }
            return;
        }
        // Two arrays may have unrelated elements at the same index. So if the patterns were matched
        // against this array, only their result counts.
        let has_patterns =
            matches!(self.on_match, MatchAction::Replace(_) | MatchAction::Remove(_));
        let trees = if has_patterns && node.as_array().is_some() { &trees[..own] } else { trees };
        for (step, child) in children(node) {
            let own = below(&trees[..own], step).len();
            let trees = below(trees, step);
            if !trees.is_empty() {
                path.push(step);
                ensure_stack(|| self.follow(child, &trees, own, path, changes));
                path.pop();
            }
        }
    }
}

/// Returns the subtrees that `trees` have for one child.
fn below<'w>(trees: &ChangeTrees<'w>, step: StepRef<'w>) -> Vec<&'w ChangeTree<'w>> {
    let key = match step {
        StepRef::Key(key) => ChildKey::Key(key),
        StepRef::Index(index, _) => ChildKey::Index(index),
    };
    trees.iter().filter_map(|tree| tree.child(key)).collect()
}

/// Whether any of the trees removes or replaces its node.
fn discards_node(trees: &ChangeTrees<'_>) -> bool {
    trees.iter().any(|tree| tree.action == EntryAction::Remove || tree.set.is_some())
}

/// Removes all overridden values in a container that is replaced or removed. An editor may keep the
/// text that the container shares with its new value, and these values must not survive in it.
pub(crate) fn remove_all(overridden: &mut Overridden) {
    for member in &mut overridden.members {
        member.changes = vec![Change::new(Path::root(), Action::Remove)];
    }
    overridden.below.iter_mut().for_each(|(_, below)| ensure_stack(|| remove_all(below)));
}

/// Returns what a move changes in the value at `path`, if it only renames keys below that value.
/// Any other move could bring an overridden value into the document, and gives `None`.
fn renames(edit: &Edit, path: &Path, value: &Value) -> Option<Vec<Change>> {
    let wrap = |child: Value, step: &Step| match step {
        Step::Key(key) => Map::from_iter([(key.as_str(), child)]).into(),
        Step::Index(index) => std::iter::repeat_n(Value::Null, *index).chain([child]).collect(),
    };
    let alone = path.steps().iter().rev().fold(value.clone(), wrap);
    let from_value = |Change { path: whole, action, .. }: Change| {
        let rest = whole.steps().strip_prefix(path.steps()).filter(|rest| !rest.is_empty())?;
        let path = rest.iter().cloned().collect();
        matches!(action, Action::Rename(_)).then_some(Change::new(path, action))
    };
    let plan = edit.plan(&alone, &mut Overridden::default()).ok().filter(|plan| plan.matched)?;
    plan.changes.into_iter().map(from_value).collect()
}
