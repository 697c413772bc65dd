//! Replacing a node with as few changes as will do, so that the rest of it keeps its layout.

use super::super::pairing::{Fate, fates};
use crate::ops::change::{Action, Change};
use crate::ops::modify::{Plan, identical};
use crate::value::deep;
use crate::{Map, Path, Step, Value};

/// Plans for a value that has won. One that is there already must still win if the node is an alias
/// whose anchor changes.
pub(super) fn in_text(path: &mut Path, old: &Value, new: Value, plan: &mut Plan) {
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
            for fate in fates(old, &new) {
                match fate {
                    Fate::Kept(from, to) => {
                        below(path, from, &old[from], std::mem::take(&mut new[to]), changes);
                        next = from + 1;
                    }
                    Fate::Removed(from) => {
                        changes.push(at(path, from, Action::Remove));
                        next = from + 1;
                    }
                    Fate::Added(to) => {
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
    deep(|| sparingly(path, old, new, all));
    path.pop();
}

/// Whether keys stay, in their order and before all new keys, which can only go last.
fn can_become(old: &Map, new: &Map) -> bool {
    let mut kept = old.keys().filter(|key| new.contains_key(key)).peekable();
    (kept.peek().is_some() || old.is_empty()) && kept.zip(new.keys()).all(|(a, b)| a == b)
}
