//! What a new value keeps of the YAML node that it replaces, where the result is written as a new
//! document. The YAML editor gets the same result by leaving the old text in place.

use super::change::{Action, Change};
use crate::Value;
use crate::value::annotation::Spelling;
use crate::value::{ensure_stack, identical};

/// Gives each value that the changes set what it keeps of its node in `document`.
pub(super) fn inherit_annotations(document: &Value, changes: &mut [Change]) {
    for Change { path, action, .. } in changes {
        if let (Action::Set(new), Some(old)) = (action, document.get(&*path)) {
            inherit(old, new);
        }
    }
}

/// The key always keeps its spelling. A value from YAML keeps nothing else.
fn inherit(old: &Value, new: &mut Value) {
    if new.annotation().is_none() && identical(old, new) {
        return new.clone_from(old);
    }
    if new.annotation().is_none() {
        for (step, old) in old.entries() {
            let Some(new) = new.child_mut(&step) else { continue };
            ensure_stack(|| inherit(old, new));
        }
        let plain = plain_spelling(old, new);
        new.inherit_tag(old);
        if plain.is_some() {
            new.annotate().spelling = plain;
        }
    }
    let key = old.annotation().and_then(|old| old.key.clone());
    if key.is_some() || new.annotation().is_some() {
        new.annotate().key = key;
    }
}

#[cfg(feature = "yaml")]
fn plain_spelling(old: &Value, new: &Value) -> Option<Spelling> {
    let Some(Spelling::Plain(old)) = &old.annotation()?.spelling else { return None };
    let new = new.as_str().filter(|new| crate::format::yaml::yaml11::stays_plain(old, new))?;
    Some(Spelling::Plain(new.into()))
}

#[cfg(not(feature = "yaml"))]
fn plain_spelling(_: &Value, _: &Value) -> Option<Spelling> {
    None
}
