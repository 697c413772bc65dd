//! Merging as an edit: with as few changes as will do, so that the rest keeps its layout.

use super::merger;
use crate::edit::change::{Action, Change};
use crate::edit::plan::Plan;
use crate::ops::pairing::{ElementMatch, match_elements};
use crate::value::ensure_stack;
use crate::value::identical;
use crate::{Edit, Map, MergeOptions, Path, Step, Value};

impl Edit {
    /// Merges later values into each document, as [`Value::merge_all`] does. Even where one wins
    /// over a container, the children that both have keep their text.
    ///
    /// In an input of records, later arrays merge with all the records as one array, and later
    /// objects merge into each record.
    ///
    /// ```
    /// use treeglob::{Document, Edit, Format, MergeOptions};
    ///
    /// let mut doc = Document::parse(r#"{ "port": 80, "host": "a" }"#, Format::Json)?;
    /// doc.apply(&Edit::merge([r#"{"port": 443}"#.parse()?], &MergeOptions::new()))?;
    /// assert_eq!(doc.as_str(), r#"{ "port": 443, "host": "a" }"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn merge(later: impl IntoIterator<Item = Value>, options: &MergeOptions) -> Self {
        let (later, options) = (Vec::from_iter(later), options.clone());
        let is_of_arrays = later.iter().any(|each| each.as_array().is_some());
        let edit = Self::planned(move |document, plan| {
            match later.split_first() {
                // An empty input shows as `null`, and has nothing that could be kept.
                Some((first, rest)) if document.is_null() && options.keep_first => {
                    let mut merged = Value::Null;
                    merged.merge(first, &options.clone().keep_first(false))?;
                    merged.merge_all(rest, &options)?;
                    plan.set(Path::root(), document, merged);
                }
                _ => *plan = merger::plan(document, &later, &options, in_text)?,
            }
            if !options.keep_first {
                plan.assigned.extend(plan.changes.iter().filter_map(new_member));
            }
            plan.matched = true;
            Ok(())
        });
        if is_of_arrays { edit.over_all_records() } else { edit }
    }
}

/// A new member as a change of its value, for an overridden object that has its key already.
fn new_member(change: &Change) -> Option<Change> {
    let (Some(Step::Key(_)), Action::Insert(value)) = (change.path.steps().last(), &change.action)
    else {
        return None;
    };
    Some(Change { path: change.path.clone(), action: Action::Set(value.clone()) })
}

/// Plans for a value that has won. One that is there already must still win if the node is an alias
/// whose anchor changes.
fn in_text(path: &mut Path, old: &Value, new: Value, plan: &mut Plan) {
    plan.assigned.push(Change { path: path.clone(), action: Action::Set(new.clone()) });
    if identical(old, &new) {
        plan.affirmed.push(Change { path: path.clone(), action: Action::Set(new) });
    } else {
        sparingly(path, old, new, &mut plan.changes);
    }
}

/// Adds the changes that turn `old` into `new`, down to key order and the spelling of numbers.
fn sparingly(path: &mut Path, old: &Value, new: Value, changes: &mut Vec<Change>) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) if can_become(old, &new) => {
            let gone = old.keys().filter(|key| !new.contains_key(key));
            changes.extend(gone.map(|key| at(path, key, Action::Remove)));
            for (key, new) in new {
                match old.get(&key) {
                    Some(old) => below(path, key, old, new, changes),
                    None => changes.push(at(path, key, Action::Insert(new))),
                }
            }
        }
        (Value::Array(old), Value::Array(mut new)) if old.is_empty() == new.is_empty() => {
            let mut next = 0;
            for fate in match_elements(old, &new) {
                match fate {
                    ElementMatch::Kept(from, to) => {
                        below(path, from, &old[from], std::mem::take(&mut new[to]), changes);
                        next = from + 1;
                    }
                    ElementMatch::Removed(from) => {
                        changes.push(at(path, from, Action::Remove));
                        next = from + 1;
                    }
                    ElementMatch::Added(to) => {
                        changes.push(at(path, next, Action::Insert(std::mem::take(&mut new[to]))));
                    }
                }
            }
        }
        (_, new) if identical(old, &new) => {}
        (_, new) => changes.push(Change { path: path.clone(), action: Action::Set(new) }),
    }
}

fn at(path: &Path, step: impl Into<Step>, action: Action) -> Change {
    Change { path: path.join(step), action }
}

fn below(path: &mut Path, step: impl Into<Step>, old: &Value, new: Value, all: &mut Vec<Change>) {
    path.push(step);
    ensure_stack(|| sparingly(path, old, new, all));
    path.pop();
}

/// Whether keys stay, in their order and before all new keys, which can only go last.
fn can_become(old: &Map, new: &Map) -> bool {
    let mut kept = old.keys().filter(|key| new.contains_key(key)).peekable();
    (kept.peek().is_some() || old.is_empty()) && kept.zip(new.keys()).all(|(a, b)| a == b)
}
