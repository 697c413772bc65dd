//! What conditions can ask about a node, whether it is a value or tokens in a stream.

use std::borrow::Cow;

use crate::path::parse::WrittenStep;
use crate::value::children::{StepRef, children};
use crate::value::data::DataNode;
use crate::value::text::fold_case;
use crate::{Type, Value};

/// The node whose state the matcher is computing. It is read only if a condition, or a test of type
/// or value, needs it.
pub(crate) trait Subject {
    /// A view of the node, or `None` if nothing is known about it.
    fn view(&self) -> Option<impl NodeView>;
}

/// A subject whose value is not known. It passes no condition.
pub(crate) struct Unknown;

/// A cheap handle to a node. Where an object repeats a key, it shows only the last value.
pub(crate) trait NodeView: Copy {
    /// A number that no other node of the same subject has.
    fn id(&self) -> usize;

    fn node_type(&self) -> Type;

    /// Whether the node is a scalar or an empty container.
    fn is_leaf(&self) -> bool;

    /// The text of a string, or the JSON text of another scalar. `None` for a container.
    fn text(&self) -> Option<Cow<'_, str>>;

    /// The child at a plain step.
    fn child(&self, step: &WrittenStep<'_>) -> Option<Self>;

    /// Whether a child passes `test`.
    fn any_child(&self, test: impl FnMut(StepRef<'_>, Self) -> bool) -> bool;
}

/// Whether a plain step matches a key. With `ignore_case`, the step's key must already be
/// case-folded.
pub(crate) fn names(step: &WrittenStep<'_>, key: &str, ignore_case: bool) -> bool {
    match step {
        WrittenStep::Key(wanted) if ignore_case => fold_case(key).eq(wanted.chars()),
        WrittenStep::Key(wanted) => wanted == key,
        WrittenStep::Digits(number) => itoa::Buffer::new().format(*number) == key,
        WrittenStep::Index(_) => false,
    }
}

impl Subject for Unknown {
    fn view(&self) -> Option<impl NodeView> {
        None::<&Value>
    }
}

impl<T: DataNode> Subject for T {
    fn view(&self) -> Option<impl NodeView> {
        Some(self)
    }
}

impl<T: DataNode> NodeView for &T {
    fn id(&self) -> usize {
        std::ptr::from_ref::<T>(self).addr()
    }

    fn node_type(&self) -> Type {
        T::node_type(self)
    }

    fn is_leaf(&self) -> bool {
        children(*self).next().is_none()
    }

    fn text(&self) -> Option<Cow<'_, str>> {
        T::text(self)
    }

    fn child(&self, step: &WrittenStep<'_>) -> Option<Self> {
        match (step, T::elements(self)) {
            (WrittenStep::Index(index) | WrittenStep::Digits(index), Some(elements)) => {
                elements.get(*index)
            }
            (WrittenStep::Key(key), _) => T::member(self, key),
            _ => T::members(self)?.find(|(key, _)| names(step, key, false)).map(|(_, child)| child),
        }
    }

    fn any_child(&self, mut test: impl FnMut(StepRef<'_>, Self) -> bool) -> bool {
        children(*self).any(|(step, child)| test(step, child))
    }
}
