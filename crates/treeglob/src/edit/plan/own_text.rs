//! The rules for formats in which a node can have both text and members: properties and XML.
//!
//! Such a node is an object whose member `$text` is its text, and a scalar is a node that has no
//! members yet. So setting a scalar changes `$text`, and a new member turns a scalar into an object.

use foldhash::HashSet;

use super::Plan;
use crate::edit::change::Action;
use crate::format::untyped::TEXT;
use crate::value::identical;
use crate::{Map, Step, Value};

/// Returns the `$text` of `node`, if setting `new` on the node is to set that instead.
pub(super) fn replaced_text<'v>(node: &'v Value, new: &Value) -> Option<&'v Value> {
    node.as_object()?.get(TEXT).filter(|_| !new.type_of().is_container())
}

/// Returns an object with the text of a scalar, and then these members.
pub(super) fn with_members(scalar: &Value, members: Map) -> Value {
    let mut object = Map::from_iter([(TEXT, scalar.clone())]);
    object.extend(members);
    object.into()
}

/// Whether a path ends in an attribute that is added to an element. Under a wildcard, only such a
/// path makes an object of a scalar, since `*.port` is not meant for the values beside the objects.
pub(super) fn is_attribute(path: &[Step]) -> bool {
    let is_marked =
        |step: &Step, marks: &[char]| step.as_key().is_some_and(|it| it.starts_with(marks));
    matches!(path, [.., parent, last] if is_marked(last, &['@']) && !is_marked(parent, &['@', '$']))
}

/// Corrects the plan of a merge, so that a scalar does not replace the members of a node, and
/// members do not replace its text.
pub(super) fn keep_in_merge(document: &Value, plan: &mut Plan) {
    // A merge notes each value that wins as requested.
    let won = HashSet::from_iter(plan.requested.iter().map(|change| change.path.clone()));
    for changes in [&mut plan.changes, &mut plan.requested] {
        changes.retain_mut(|change| {
            let old = document.get(&change.path).filter(|_| won.contains(&change.path));
            let (Action::Set(new), Some(old)) = (&mut change.action, old) else { return true };
            if let Some(text) = replaced_text(old, new) {
                change.path.push(TEXT);
                return !identical(text, new);
            }
            if let Some(members) = new.as_object_mut().filter(|_| !old.type_of().is_container()) {
                *new = with_members(old, std::mem::take(members));
            }
            true
        });
    }
}
