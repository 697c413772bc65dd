//! Working out what an edit changes in overridden values.
//!
//! An overridden value gets changes from two sources. The patterns are matched against it, as they
//! are in a stream, where a repeated key is a member like any other. And it follows the value that
//! overrides it: what is replaced, removed or renamed there is so here too. Otherwise a removal
//! would bring the overridden value back into the document.

use super::Notice;
use super::Plan;
use super::remove::plan_removal;
use super::replace::Replace;
use crate::edit::StreamedEdit;
use crate::edit::change::{Action, Change};
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::edit::overridden::{Overridden, OverriddenMember};
use crate::glob::State;
use crate::glob::matcher::{Edge, Matcher};
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::value::identical;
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
    let operation = match &edit.streamed {
        Some(StreamedEdit::Replace(replace, _)) => MatchAction::Replace(replace),
        Some(StreamedEdit::Remove(_, gaps)) => MatchAction::Remove(*gaps),
        None if edit.moves => MatchAction::Move(edit),
        None => MatchAction::Other,
    };
    let mut matcher = edit.glob.as_ref().unwrap_or_else(|| crate::Glob::root()).matcher();
    let state = matcher.root(document);
    let mut planner = OverriddenPlanner {
        operation,
        matcher: &mut matcher,
        path: Path::root(),
        findings: Plan::default(),
    };
    let leaders = [&ChangeTree::of(&plan.assigned), &ChangeTree::of(&plan.changes)];
    planner.container(state, document, overridden, &leaders)?;
    plan.add_findings(&planner.findings, &Path::root());
    Ok(())
}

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
    operation: MatchAction<'a>,
    matcher: &'a mut Matcher,
    path: Path,
    /// What was found on the way. Its changes stay empty.
    findings: Plan,
}

impl OverriddenPlanner<'_> {
    /// `leaders` are the changes at this path in the container itself, and in each container that
    /// overrides it.
    fn container(
        &mut self,
        state: State,
        node: &Value,
        overridden: &mut Overridden,
        leaders: &[&ChangeTree<'_>],
    ) -> Result<()> {
        if leaders.iter().any(|leader| leader.action == EntryAction::Remove || leader.set.is_some())
        {
            remove_all(overridden);
            return Ok(());
        }
        for member in &mut overridden.members {
            let key = member.key.clone();
            let state = self.matcher.child(state, Edge::Key(key.as_bytes()), &member.value);
            self.path.push(key.as_str());
            ensure_stack(|| self.member(state, member, &below(leaders, ChildKey::Key(&key))))?;
            self.path.pop();
        }
        for (step, overridden) in &mut overridden.below {
            let Some(child) = node.child(step) else { continue };
            let (at, edge) = match &*step {
                Step::Key(key) => (ChildKey::Key(key), StepRef::Key(key)),
                Step::Index(index) => {
                    (ChildKey::Index(*index), StepRef::Index(*index, node.entries().len()))
                }
            };
            let state = self.matcher.child(state, edge.edge(), child);
            self.path.push(step.clone());
            ensure_stack(|| self.container(state, child, overridden, &below(leaders, at)))?;
            self.path.pop();
        }
        Ok(())
    }

    fn member(
        &mut self,
        state: State,
        member: &mut OverriddenMember,
        leaders: &[&ChangeTree<'_>],
    ) -> Result<()> {
        let own = match self.own_plan(state, &member.value, leaders) {
            Ok(own) => own,
            // A value that cannot be converted gets the result of the one that overrides it.
            Err(_) if leaders.iter().any(|leader| leader.set.is_some()) => Plan::default(),
            Err(error) => return Err(error.below_path(&self.path)),
        };
        let wishes = [ChangeTree::of(&own.assigned), ChangeTree::of(&own.changes)];
        let all: Vec<_> = wishes.iter().chain(leaders.iter().copied()).collect();
        self.follow(&member.value, &all, wishes.len(), &mut Path::root(), &mut member.changes);
        self.container(state, &member.value, &mut member.inside, &all)?;
        self.findings.add_findings(&own, &self.path);
        Ok(())
    }

    /// What the patterns ask of an overridden value, by paths that start at it.
    fn own_plan(
        &mut self,
        state: State,
        value: &Value,
        leaders: &[&ChangeTree<'_>],
    ) -> Result<Plan> {
        let mut own = Plan::default();
        let operation = self.operation;
        match operation {
            MatchAction::Replace(replace) => {
                replace.node(self.matcher, state, value, &mut Path::root(), &mut own)?;
            }
            MatchAction::Remove(gaps) => {
                let goes = plan_removal(self.matcher, state, value, gaps, &mut own);
                if goes {
                    own.push(Path::root(), Action::Remove);
                }
            }
            MatchAction::Move(edit) if self.has_match_that_stays(state, value, leaders) => {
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

    /// Whether a node is selected here that no leader takes away.
    fn has_match_that_stays(
        &mut self,
        state: State,
        node: &Value,
        leaders: &[&ChangeTree<'_>],
    ) -> bool {
        if leaders.iter().any(|leader| leader.action == EntryAction::Remove || leader.set.is_some())
        {
            return false;
        }
        let stays =
            state.is_selected() && leaders.iter().all(|leader| leader.action == EntryAction::Stay);
        stays
            || state.may_select_below()
                && children(node).any(|(step, child)| {
                    let state = self.matcher.child(state, step.edge(), child);
                    ensure_stack(|| {
                        self.has_match_that_stays(state, child, &below(leaders, at(step)))
                    })
                })
    }

    /// Adds the changes that the wishes have for nodes that this value has too. The first `own`
    /// wishes were made for this very value.
    fn follow(
        &self,
        node: &Value,
        wishes: &[&ChangeTree<'_>],
        own: usize,
        path: &mut Path,
        changes: &mut Vec<Change>,
    ) {
        let mut push = |action| changes.push(Change::new(path.clone(), action));
        if wishes.iter().any(|wish| wish.action == EntryAction::Remove) {
            return push(Action::Remove);
        }
        // The last one is the document's, whose key the overridden value must keep sharing.
        if let Some(EntryAction::Rename(key)) =
            wishes.iter().map(|wish| wish.action).rfind(|fate| *fate != EntryAction::Stay)
        {
            push(Action::Rename(key.into()));
        }
        if let Some(new) = wishes.iter().find_map(|wish| wish.set) {
            if !identical(node, new) {
                push(Action::Set(new.clone()));
            }
            return;
        }
        // Two arrays may have unrelated elements at one index, so patterns know better if they can.
        let has_patterns =
            matches!(self.operation, MatchAction::Replace(_) | MatchAction::Remove(_));
        let wishes =
            if has_patterns && node.as_array().is_some() { &wishes[..own] } else { wishes };
        for (step, child) in children(node) {
            let own = below(&wishes[..own], at(step)).len();
            let wishes = below(wishes, at(step));
            if !wishes.is_empty() {
                path.push(step);
                ensure_stack(|| self.follow(child, &wishes, own, path, changes));
                path.pop();
            }
        }
    }
}

fn at(step: StepRef<'_>) -> ChildKey<'_> {
    match step {
        StepRef::Key(key) => ChildKey::Key(key),
        StepRef::Index(index, _) => ChildKey::Index(index),
    }
}

/// What the wishes have for one child.
fn below<'w>(wishes: &[&'w ChangeTree<'w>], at: ChildKey<'w>) -> Vec<&'w ChangeTree<'w>> {
    wishes.iter().filter_map(|wish| wish.child(at)).collect()
}

/// An editor may keep the text that a replaced container shares with its new value. The overridden
/// values in it are no part of that.
fn remove_all(overridden: &mut Overridden) {
    for member in &mut overridden.members {
        member.changes = vec![Change::new(Path::root(), Action::Remove)];
    }
    overridden.below.iter_mut().for_each(|(_, below)| ensure_stack(|| remove_all(below)));
}

/// What a move does to the value at a path, if it only renames keys below it. Any other move could
/// bring an overridden value into the document.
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
    let plan = edit.plan(&alone).ok().filter(|plan| plan.matched)?;
    plan.changes.into_iter().map(from_value).collect()
}
