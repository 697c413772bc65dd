//! Random conditions, and their rules read as plainly as possible.

use std::fmt;

use fastrand::Rng;
use treeglob::Value;

use super::naive::{Part, nodes_at, spell};
use super::pick;

#[derive(Debug, PartialEq)]
pub enum Condition {
    Has(Vec<Part>),
    Compare(Vec<Part>, Comparison),
    Not(Box<Self>),
    /// Each connective has its spelling.
    And(Box<Self>, &'static str, Box<Self>),
    Or(Box<Self>, &'static str, Box<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    IsA,
    IsNotA,
    IsNull,
    AboveZero,
    HasB,
}

impl Condition {
    /// It is leaked, so that a step that holds it can be copied.
    pub fn random(rng: &mut Rng, depth: usize) -> &'static Self {
        Box::leak(Self::boxed(rng, depth))
    }

    fn boxed(rng: &mut Rng, depth: usize) -> Box<Self> {
        use Comparison::*;
        let inner = |rng: &mut Rng| Self::boxed(rng, depth - 1);
        Box::new(match rng.u8(..if depth == 0 { 3 } else { 7 }) {
            0 => Self::Has(path(rng, depth)),
            1 | 2 => {
                Self::Compare(path(rng, depth), pick(rng, &[IsA, IsNotA, IsNull, AboveZero, HasB]))
            }
            3 => Self::Not(inner(rng)),
            4 => Self::And(inner(rng), pick(rng, &[" and ", "&&", " && "]), inner(rng)),
            _ => Self::Or(inner(rng), pick(rng, &[" or ", "||", " || "]), inner(rng)),
        })
    }

    pub fn passes(&self, node: &Value) -> bool {
        match self {
            Self::Has(path) => !nodes_at(path, node).is_empty(),
            Self::Compare(path, test) => nodes_at(path, node).iter().any(|it| test.passes(it)),
            Self::Not(inner) => !inner.passes(node),
            Self::And(a, _, b) => a.passes(node) && b.passes(node),
            Self::Or(a, _, b) => a.passes(node) || b.passes(node),
        }
    }
}

fn path(rng: &mut Rng, depth: usize) -> Vec<Part> {
    use Part::*;
    let part = |_| match rng.u8(..12) {
        0 if depth > 0 => Where(Condition::random(rng, depth - 1)),
        1..6 => pick(rng, &[Any, Deep, AnyIndex, Index(0), FromEnd(1), StartsWithA]),
        _ => Key(pick(rng, &["a", "b", "c"])),
    };
    let mut parts: Vec<Part> = (0..2).map(part).collect();
    parts.truncate(pick(rng, &[1, 1, 2]));
    parts
}

impl Comparison {
    fn passes(self, node: &Value) -> bool {
        match self {
            Self::IsA => node.as_str() == Some("a"),
            Self::IsNotA => node.as_str() != Some("a"),
            Self::IsNull => node.is_null(),
            Self::AboveZero => node.to_string().parse().is_ok_and(|number: f64| number > 0.0),
            Self::HasB => node.as_str().is_some_and(|text| text.contains('b')),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // `and` binds tighter than `or`.
        let factor = |part: &Self| match part {
            Self::Or(..) => format!("({part})"),
            _ => part.to_string(),
        };
        match self {
            Self::Has(path) => write!(f, "has({})", spell(path)),
            Self::Compare(path, test) => {
                let test = ["=a", "!=a", "==null", ">0", "~\"b\""][*test as usize];
                write!(f, "{}{test}", spell(path))
            }
            Self::Not(inner) => write!(f, "not({inner})"),
            Self::And(a, and, b) => write!(f, "{}{and}{}", factor(a), factor(b)),
            Self::Or(a, or, b) => write!(f, "{a}{or}{b}"),
        }
    }
}
