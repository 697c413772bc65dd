//! The options `types` and `value`, which restrict the nodes that allows match.

use super::subject::{NodeView, Subject};
use super::wildcard::Wildcard;
use crate::Type;
use crate::value::text::fold_case;

/// The tests that a node must pass before an allow can match it. Denies are not affected.
#[derive(Debug)]
pub(crate) struct Narrowing {
    pub types: Vec<Type>,
    pub values: Option<Vec<Wildcard>>,
    pub ignore_case: bool,
}

impl Narrowing {
    pub fn passes(&self, subject: &impl Subject) -> bool {
        let Some(node) = subject.view() else { return false };
        let has = |wanted: &Type| wanted.includes(node.node_type(), || node.is_leaf());
        if !self.types.is_empty() && !self.types.iter().any(has) {
            return false;
        }
        let Some(values) = &self.values else { return true };
        node.text().is_some_and(|text| {
            let text = if self.ignore_case { fold_case(&text).collect() } else { text };
            values.iter().any(|value| value.fits(&text))
        })
    }
}
