//! Tests on what a node holds: the conditions of patterns, and narrowing by type and value.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::selector::Regex;
use super::wildcard::Wildcard;
use crate::Type;
use crate::path::parse::Written;
use crate::value::data::Node;
use crate::value::number;
use crate::value::text::fold_case;

/// A node that the matcher can ask about, in memory or in a stream.
pub(crate) trait Subject {
    /// What is at a path below the node. Under `ignore_case`, the path's keys are case-folded.
    fn look(&self, path: &[Written<'_>], ignore_case: bool) -> Option<Seen<'_>>;
}

pub(crate) struct Seen<'a> {
    pub node_type: Type,
    pub is_leaf: bool,
    /// A string's text or another scalar's spelling.
    pub text: Option<Cow<'a, str>>,
}

/// A subject of which nothing is known: it passes no condition.
pub(crate) struct Unknown;

impl Subject for Unknown {
    fn look(&self, _: &[Written<'_>], _: bool) -> Option<Seen<'_>> {
        None
    }
}

impl<T: Node> Subject for T {
    fn look(&self, path: &[Written<'_>], ignore_case: bool) -> Option<Seen<'_>> {
        let node = path.iter().try_fold(self, |node, step| match (step, node.elements()) {
            (Written::Index(index) | Written::Digits(index), Some(elements)) => {
                elements.get(*index)
            }
            (Written::Key(key), _) if !ignore_case => node.member(key),
            _ => {
                let named = node.members()?.filter(|(key, _)| names(step, key, ignore_case));
                named.last().map(|(_, child)| child)
            }
        })?;
        let has_child = node.elements().is_some_and(|elements| !elements.is_empty())
            || node.members().is_some_and(|mut members| members.next().is_some());
        Some(Seen { node_type: node.node_type(), is_leaf: !has_child, text: node.text() })
    }
}

/// Whether a step of a condition's path names a key. Of several such keys, the last counts.
pub(crate) fn names(step: &Written<'_>, key: &str, ignore_case: bool) -> bool {
    match step {
        Written::Key(wanted) if ignore_case => fold_case(key).eq(wanted.chars()),
        Written::Key(wanted) => wanted == key,
        Written::Digits(number) => itoa::Buffer::new().format(*number) == key,
        Written::Index(_) => false,
    }
}

/// `[PATH OP VALUE]`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Condition {
    pub path: Vec<Written<'static>>,
    pub test: Test,
    pub ignore_case: bool,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    Compare(Operator, Scalar),
    Regex(Regex),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Equal,
    Unequal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// The value of a condition: a string's text, or another scalar's spelling.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scalar {
    pub node_type: Type,
    pub text: String,
}

impl Condition {
    pub fn passes(&self, subject: &impl Subject) -> bool {
        let seen = subject.look(&self.path, self.ignore_case);
        seen.is_some_and(|seen| self.accepts(seen.node_type, &seen.text.unwrap_or_default()))
    }

    /// Whether a value at the condition's path passes.
    pub fn accepts(&self, node_type: Type, text: &str) -> bool {
        let (operator, scalar) = match &self.test {
            Test::Regex(regex) => return node_type == Type::String && regex.0.is_match(text),
            Test::Compare(operator, scalar) => (*operator, scalar),
        };
        let by_text = || match self.ignore_case {
            true => fold_case(text).cmp(fold_case(&scalar.text)),
            false => text.cmp(&scalar.text),
        };
        let equality = matches!(operator, Operator::Equal | Operator::Unequal);
        let order = match node_type {
            Type::String if equality || scalar.node_type == Type::String => Some(by_text()),
            _ if node_type != scalar.node_type => None,
            Type::Number if text == "NaN" => None,
            Type::Number => Some(number::compare(text, &scalar.text)),
            _ => (text == scalar.text).then_some(Ordering::Equal),
        };
        match operator {
            Operator::Equal => order.is_some_and(Ordering::is_eq),
            Operator::Unequal => order.is_none_or(Ordering::is_ne),
            Operator::Less => order.is_some_and(Ordering::is_lt),
            Operator::LessOrEqual => order.is_some_and(Ordering::is_le),
            Operator::Greater => order.is_some_and(Ordering::is_gt),
            Operator::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }
}

/// What `types` and `value` ask of the nodes that allowing patterns match.
#[derive(Debug)]
pub(crate) struct Narrowing {
    pub types: Vec<Type>,
    pub values: Option<Vec<Wildcard>>,
    pub ignore_case: bool,
}

impl Narrowing {
    pub fn passes(&self, subject: &impl Subject) -> bool {
        let Some(seen) = subject.look(&[], false) else { return false };
        let has =
            |wanted: &Type| *wanted == seen.node_type || *wanted == Type::Leaf && seen.is_leaf;
        if !self.types.is_empty() && !self.types.iter().any(has) {
            return false;
        }
        let Some(values) = &self.values else { return true };
        seen.text.is_some_and(|text| {
            let text = if self.ignore_case { fold_case(&text).collect() } else { text };
            values.iter().any(|value| value.fits(&text))
        })
    }
}
