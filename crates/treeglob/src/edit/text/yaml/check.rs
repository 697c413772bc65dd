//! Checking that the nodes from YAML in an edited text have their tags and their meaning.

use crate::Value;
use crate::value::ensure_stack;

/// Whether each node of `found` has the annotation that its node in `meant` asks for. The two must
/// be equal values.
pub(super) fn keeps_annotations(found: &Value, meant: &Value) -> bool {
    let in_child = |(step, meant)| {
        found.child(&step).is_some_and(|found| ensure_stack(|| keeps_annotations(found, meant)))
    };
    found.is_annotated_as(meant) && meant.entries().all(in_child)
}
