//! Conditions: tests on what a node holds, as in `[id>1 and has(email)]` and `select(kind=Job)`.

mod evaluate;

use std::cmp::Ordering;

use super::selector::{Regex, Selector};
use crate::Type;
use crate::value::number::{self, is_number};
use crate::value::text::fold_case;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Condition {
    Check(Check),
    Not(Box<Self>),
    /// `A and B`.
    All(Vec<Self>),
    /// `A or B`. Braces in a path become this too.
    Any(Vec<Self>),
}

/// `PATH OP VALUE` or `has(PATH)`. It passes if any node that the path matches passes the test.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Check {
    pub path: Vec<Selector>,
    pub test: Test,
    pub ignore_case: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// Every node passes.
    Has,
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

impl Operator {
    /// The spellings of the operators. `<=` comes before `<`, and so on, so the first match is the
    /// longest.
    pub const SIGNS: [(&str, Self); 7] = [
        ("==", Self::Equal),
        ("=", Self::Equal),
        ("!=", Self::Unequal),
        ("<=", Self::LessOrEqual),
        ("<", Self::Less),
        (">=", Self::GreaterOrEqual),
        (">", Self::Greater),
    ];
}

/// The VALUE of a comparison. `text` is the text of a string, or the JSON text of another scalar.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scalar {
    pub node_type: Type,
    pub text: String,
}

impl Scalar {
    pub fn string(text: String) -> Self {
        Self { node_type: Type::String, text }
    }

    /// Reads an unquoted value: `null`, a boolean or a number if it is spelled as one, and
    /// otherwise a string.
    pub fn unquoted(text: String) -> Self {
        let node_type = match text.as_str() {
            "null" => Type::Null,
            "true" | "false" => Type::Bool,
            number if is_number(number) => Type::Number,
            _ => Type::String,
        };
        Self { node_type, text }
    }
}

impl Condition {
    /// Returns the check, if the condition is *simple*: a single comparison whose path is plain.
    pub fn as_simple(&self) -> Option<&Check> {
        match self {
            Self::Check(check) if check.test != Test::Has && check.is_plain() => Some(check),
            _ => None,
        }
    }

    /// Returns the checks under `and`, `or` and `not`. Conditions nested in their paths are not
    /// searched.
    pub fn checks(&self) -> Vec<&Check> {
        match self {
            Self::Check(check) => vec![check],
            Self::Not(inner) => inner.checks(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::checks).collect(),
        }
    }

    /// How many checks and steps the condition has, with those of the conditions inside it.
    pub fn size(&self) -> usize {
        let step_size = |step: &Selector| 1 + step.condition().map_or(0, Self::size);
        let check_size = |check: &Check| 1 + check.path.iter().map(step_size).sum::<usize>();
        self.checks().into_iter().map(check_size).sum()
    }

    /// Whether the outcome for a container of this type can depend on its children.
    pub fn looks_into(&self, container: Type) -> bool {
        self.checks().into_iter().any(|check| {
            for step in &check.path {
                match step {
                    Selector::Select(inner) if inner.looks_into(container) => return true,
                    Selector::Select(_) => {}
                    _ => return step.can_match_in(container),
                }
            }
            false
        })
    }
}

impl Check {
    /// Whether the path has only plain keys and indexes.
    pub fn is_plain(&self) -> bool {
        self.path.iter().all(|step| step.plain().is_some())
    }

    /// Whether a node at the path, with this type and text, passes the test.
    pub fn accepts(&self, node_type: Type, text: &str) -> bool {
        let (operator, scalar) = match &self.test {
            Test::Has => return true,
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
