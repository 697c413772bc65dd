//! How the conditions of a redaction see a node.

use std::cell::OnceCell;

use crate::Value;
use crate::format::log::nodes::NodeRef;
use crate::glob::condition::Condition;
use crate::glob::lenient::{LenientSubject, testing_element_text};
use crate::glob::subject::{NodeView, Subject, Unknown};
use crate::value::embedded::starts_like_json;

pub(super) struct NodeSubject<'t> {
    node: NodeRef<'t>,
    enters_strings: bool,
    is_xml: bool,
    /// The node with the JSON in its strings as values, if it has any such string.
    expanded: OnceCell<Option<Value>>,
}

impl<'t> NodeSubject<'t> {
    #[inline]
    pub fn new(node: NodeRef<'t>, enters_strings: bool, is_xml: bool) -> Self {
        Self { node, enters_strings, is_xml, expanded: OnceCell::new() }
    }

    fn expanded(&self) -> Option<Value> {
        let may_hold_json =
            |it: NodeRef<'_>| it.first_byte() == b'"' && starts_like_json(&it.string());
        if !self.enters_strings || !self.node.descendants().any(may_hold_json) {
            return None;
        }
        let mut value = self.node.to_value()?;
        value.expand_embedded().ok().map(|()| value)
    }
}

impl Subject for NodeSubject<'_> {
    fn view(&self) -> Option<impl NodeView> {
        Some(self.node)
    }
}

impl LenientSubject for NodeSubject<'_> {
    fn passes(&self, condition: &Condition, is_allow: bool) -> bool {
        // The part that is missing could decide it either way.
        if self.node.is_cut_off() {
            return is_allow;
        }
        let passes_as_written = condition.passes(&self.node);
        let passes_in_xml = || self.is_xml && testing_element_text(condition).passes(&self.node);
        if is_allow && (passes_as_written || passes_in_xml()) {
            return true;
        }
        let expanded = self.expanded.get_or_init(|| self.expanded());
        expanded.as_ref().map_or(passes_as_written, |value| condition.passes(value))
    }
}

/// The value after a key in plain text.
impl LenientSubject for Value {
    fn passes(&self, condition: &Condition, _: bool) -> bool {
        condition.passes(self)
    }
}

/// The root of plain text that belongs to no document.
impl LenientSubject for Unknown {
    fn passes(&self, _: &Condition, is_allow: bool) -> bool {
        is_allow
    }
}
