//! Edits that reach into the JSON inside strings.
//!
//! The edit is planned on a copy of the document in which such strings are values. Then the changes
//! inside each string are made in its text, and become one change of the string.

use std::{mem, slice};

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use super::change::{self, Action, Change};
use super::order::Order;
use super::overridden::{Overridden, OverriddenMember};
use super::plan::Plan;
use super::text::editor::FormatEditor;
use super::text::json::{self, Json};
use super::text::read_back;
use super::text::revision::Revision;
use crate::value::children::children;
use crate::value::embedded::Nesting;
use crate::value::{ensure_stack, identical};
use crate::{Edit, Error, ErrorKind, Format, Path, ReadOptions, Result, Step, Value};

const EDITOR: &Json = &Json(Format::Json);

impl Edit {
    /// Makes the edit see each string that holds one JSON object or array as that value, as after
    /// [`Value::expand_embedded`]. A change there is made in the text of the string, which stays a
    /// string.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, Value};
    ///
    /// let mut event: Value = r#"{"body": "{\"id\": 9, \"pin\": 1}"}"#.parse()?;
    /// Edit::remove(&Glob::new("**.pin")?).embedded().apply(&mut event)?;
    /// assert_eq!(event.to_string(), r#"{"body":"{\"id\": 9}"}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    #[must_use]
    pub fn embedded(mut self) -> Self {
        self.in_yaml = self.in_yaml.map(|yaml| yaml.embedded().into());
        self.later = self.later.into_iter().map(Self::embedded).collect();
        Self { enters_strings: true, ..self }
    }
}

/// Calls `plan` for the expanded document, and returns its plan for the document as it is.
pub(super) fn plan(
    document: &Value,
    overridden: &mut Overridden,
    plan: impl FnOnce(&Value, &mut Overridden) -> Result<Plan>,
) -> Result<Plan> {
    let mut expanded = document.clone();
    let mut inside = expand(&mut expanded, overridden, Nesting::default())?;
    let mut plan = plan(&expanded, &mut inside)?;
    if !plan.order.is_empty() && !is_outside_strings(&plan.order, document) {
        set_sorted_strings(document, &expanded, &mut plan)?;
    }
    for change in &mut plan.changes {
        restore_moved(change, document, &expanded)?;
    }
    if plan.order.is_empty() {
        plan.changes = fold(document, overridden, plan.changes, inside)?;
    } else {
        let mut sorted = document.clone();
        plan.order.apply(&mut sorted);
        plan.changes =
            fold(&sorted, &mut Overridden::default(), plan.changes, Overridden::default())?;
    }
    plan.moved.retain(|path| document.has(path));
    plan.unchanged.retain(|change| document.get(&change.path) == change.new_value());
    Ok(plan)
}

/// Whether an order for the expanded node moves nothing inside a string of `node`.
fn is_outside_strings(order: &Order, node: &Value) -> bool {
    let in_child = |(_, child, order)| ensure_stack(|| is_outside_strings(order, child));
    node.type_of().is_container() && order.children_of(node).all(in_child)
}

/// Turns the order of a plan into a new value for each string in which it moves something.
fn set_sorted_strings(document: &Value, expanded: &Value, plan: &mut Plan) -> Result<()> {
    let order = mem::take(&mut plan.order);
    let mut sorted = expanded.clone();
    order.apply(&mut sorted);
    change::apply(&mut sorted, plan.changes.clone())?;
    let (mut open, mut strings) = (vec![(&order, document, Path::root())], HashSet::default());
    while let Some((order, node, path)) = open.pop() {
        if node.as_str().is_some() {
            strings.insert(path);
            continue;
        }
        if !order.ranks.is_empty() {
            let message =
                "one sort cannot order both the JSON in a string and a container outside it";
            return Err(
                Error::new(ErrorKind::Unsupported, message).with_hint("sort them in two steps")
            );
        }
        for (position, (step, child)) in children(node).enumerate() {
            open.extend(order.below.get(&position).map(|order| (order, child, path.join(step))));
        }
    }
    let is_in_one = |path: &Path| {
        (0..path.len()).any(|length| {
            strings.contains(&Path::from_iter(path.steps()[..length].iter().cloned()))
        })
    };
    plan.changes.retain(|change| !is_in_one(&change.path));
    for path in strings {
        plan.changes.push(Change::new(path.clone(), Action::Set(sorted.require(&path)?.clone())));
    }
    Ok(())
}

/// Expands a node. Returns its overridden values, expanded too, with those inside its strings.
fn expand(node: &mut Value, overridden: &Overridden, nesting: Nesting) -> Result<Overridden> {
    if let Some((_, inner, overridden)) = open(node)? {
        *node = inner;
        return expand(node, &overridden, nesting.in_string()?);
    }
    let mut found = Overridden::default();
    let expand = |child: &mut Value, overridden: &Overridden| {
        ensure_stack(|| expand(child, overridden, nesting.in_container()?))
    };
    for OverriddenMember { key, value, node, inside, is_shared, .. } in &overridden.members {
        let mut value = value.clone();
        let inside = expand(&mut value, inside)?;
        let member = OverriddenMember::new(key, value, *node, inside);
        found.members.push(OverriddenMember { is_shared: *is_shared, ..member });
    }
    let below: HashMap<_, _> = overridden.below.iter().map(|(step, it)| (step, it)).collect();
    for step in Vec::from_iter(node.entries().map(|(step, _)| step)) {
        let Some(child) = node.child_mut(&step) else { continue };
        let inside = expand(child, below.get(&step).copied().unwrap_or(&Overridden::default()))?;
        found.add_below(step, inside);
    }
    Ok(found)
}

/// If a node is a string that holds JSON, returns its text, its value and its overridden values.
fn open(node: &Value) -> Result<Option<(&str, Value, Overridden)>> {
    let Some((text, inner)) = node.as_str().zip(node.embedded()?) else { return Ok(None) };
    let overridden = EDITOR.overridden(text, slice::from_ref(&inner))?.pop();
    Ok(Some((text, inner, overridden.unwrap_or_default())))
}

/// Turns changes of the expanded node into changes of `node`. All paths start at the node. The
/// changes in `expanded` go into `overridden` in the same way.
fn fold(
    node: &Value,
    overridden: &mut Overridden,
    changes: Vec<Change>,
    expanded: Overridden,
) -> Result<Vec<Change>> {
    let is_own = |change: &Change| match change.action {
        Action::Set(ref new) => change.path.is_empty() && !new.type_of().is_container(),
        _ => change.path.is_empty(),
    };
    if let Some((text, before, mut inside)) = open(node)? {
        let (mut own, inner): (Vec<_>, Vec<_>) = changes.into_iter().partition(is_own);
        let mut changes = fold(&before, &mut inside, inner, expanded)?;
        changes.iter_mut().for_each(|change| change.origins.clear());
        let revision = Revision { before, changes, overridden: inside, ..Revision::default() };
        if revision.changes_text() && own.iter().all(|it| matches!(it.action, Action::Rename(_))) {
            let new = json::rewrite(text, slice::from_ref(&revision), false, false)?;
            read_back::check(
                EDITOR,
                &new,
                &[revision.into_after()?],
                Format::Json,
                &ReadOptions::new(),
            )?;
            own.push(Change::inside_string(Path::root(), new));
        }
        return Ok(own);
    }
    for (member, planned) in overridden.members.iter_mut().zip(expanded.members) {
        let OverriddenMember { value, inside, changes, .. } = member;
        *changes = ensure_stack(|| fold(value, inside, planned.changes, planned.inside))?;
    }
    let mut folded = Vec::new();
    let mut children = IndexMap::<Step, (Vec<Change>, Overridden), RandomState>::default();
    for mut change in changes {
        match (change.path.steps(), &mut change.action) {
            ([], Action::Set(new)) => restore_strings(node, new)?,
            ([], _) | ([_], Action::Insert(_)) => {}
            ([step, rest @ ..], _) => {
                let list = &mut children.entry(step.clone()).or_default().0;
                list.push(Change { path: rest.iter().cloned().collect(), ..change });
                continue;
            }
        }
        folded.push(change);
    }
    let is_discarded = folded.iter().any(|it| matches!(it.action, Action::Set(_) | Action::Remove));
    expanded.below.into_iter().for_each(|(step, it)| children.entry(step).or_default().1 = it);
    let mut below: HashMap<_, _> =
        overridden.below.iter_mut().map(|(step, it)| (&*step, it)).collect();
    for (step, (changes, expanded)) in children {
        let Some(child) = node.child(&step) else { continue };
        let none = &mut Overridden::default();
        let overridden = below.remove(&step).unwrap_or(none);
        let mut changes = ensure_stack(|| fold(child, overridden, changes, expanded))?;
        changes.iter_mut().for_each(|change| change.path.prepend(step.clone()));
        folded.extend(changes.into_iter().filter(|_| !is_discarded));
    }
    Ok(folded)
}

/// Where `old` has a string that holds JSON and `new` has a container in its place, makes that a
/// string again.
fn restore_strings(old: &Value, new: &mut Value) -> Result<()> {
    if old.as_str().is_some() {
        let set = vec![Change::new(Path::root(), Action::Set(new.clone()))];
        let mut inner = old.clone();
        inner.expand_embedded()?;
        if identical(&inner, new) {
            *new = old.clone();
        } else if !identical(&inner, old) {
            let changes = fold(old, &mut Overridden::default(), set, Overridden::default())?;
            changes.iter().filter_map(Change::new_value).for_each(|value| *new = value.clone());
        }
        return Ok(());
    }
    // An element that is unchanged may have come to another index.
    let mut by_text = HashMap::default();
    for element in old.as_array().into_iter().flatten() {
        let mut expanded = element.clone();
        expanded.expand_embedded()?;
        by_text.insert(expanded.to_string(), element);
    }
    for step in Vec::from_iter(new.entries().map(|(step, _)| step)) {
        let Some(child) = new.child_mut(&step) else { continue };
        let unchanged = (!by_text.is_empty()).then(|| by_text.get(&child.to_string())).flatten();
        match (unchanged, old.child(&step)) {
            (Some(element), _) => *child = Value::clone(element),
            (None, Some(old)) => ensure_stack(|| restore_strings(old, child))?,
            (None, None) => {}
        }
    }
    Ok(())
}

/// Gives the moved and copied parts of a new value the strings back that they had in `document`.
fn restore_moved(change: &mut Change, document: &Value, expanded: &Value) -> Result<()> {
    let (Action::Set(new) | Action::Insert(new)) = &mut change.action else { return Ok(()) };
    for origin in mem::take(&mut change.origins) {
        let Some(part) = new.get_mut(&origin.part) else { continue };
        if expanded.get(&origin.from).is_some_and(|source| identical(source, part)) {
            *part = as_written(document, origin.from.steps())?;
            change.origins.extend(document.has(&origin.from).then_some(origin));
        }
    }
    Ok(())
}

/// Returns the node at a path that may lead into strings, with its own strings not expanded.
fn as_written(mut node: &Value, steps: &[Step]) -> Result<Value> {
    for (at, step) in steps.iter().enumerate() {
        if let Some(inner) = node.embedded()? {
            return as_written(&inner, &steps[at..]);
        }
        node = node.child(step).unwrap_or(&Value::Null);
    }
    Ok(node.clone())
}
