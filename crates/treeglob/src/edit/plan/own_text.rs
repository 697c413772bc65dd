//! The rules for formats in which a node can have both text and members: properties and XML.
//!
//! Such a node is an object whose member `$text` is its text, and a scalar is a node that has no
//! members yet. So setting a scalar changes `$text`, and a new member turns a scalar into an object.

use super::{Notice, Plan};
use crate::format::untyped::TEXT;
use crate::{Map, Path, Step, Value};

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

/// Warns if setting `new` on a node takes several elements or lines out of the text, which a user
/// who sees only that text would not expect.
pub(super) fn note_losses(node: &Value, new: &Value, path: &Path, plan: &mut Plan) {
    if plan.is_xml {
        if node.as_array().is_some_and(|it| it.len() > 1) && new.as_array().is_none() {
            plan.note(Notice::ElementsReplaced, path);
        }
    } else if plan.has_own_text && has_members(node) && new.as_object().is_none() {
        plan.note(Notice::LongerKeysRemoved, path);
    }
}

pub(super) fn has_members(node: &Value) -> bool {
    node.as_object().is_some_and(|members| !members.is_empty())
}
