//! Deciding whether every node that passes one condition also passes another.
//!
//! `Yes` needs a proof, and `No` needs an example. Anything else is `Unknown`.

use super::{Answer, covers, example, matches_only};
use crate::Type;
use crate::glob::condition::{Check, Condition, Operator, Scalar, Test};
use crate::glob::selector::Selector;
use crate::value::number;

/// How many pairs of conditions one proof may compare.
const BUDGET: usize = 10_000;

/// Whether every node that passes `inner` passes `outer`.
pub(super) fn within(inner: &Condition, outer: &Condition) -> Answer {
    match (inner.as_simple(), outer.as_simple()) {
        (Some(inner), Some(outer)) => check_within(inner, outer),
        _ if proves(inner, outer) => Answer::Yes,
        _ if example::exists(inner, outer) => Answer::No,
        _ => Answer::Unknown,
    }
}

/// Whether it can be proved that every node that passes `known` also passes `goal`.
pub(in crate::glob) fn proves(known: &Condition, goal: &Condition) -> bool {
    Proof { left: BUDGET }.follows(Assertion::of(known, true), Assertion::of(goal, true))
}

/// The statement that a condition passes (`true`) or fails (`false`). De Morgan's laws have moved
/// each `not` inwards.
#[derive(Clone, Copy)]
pub(super) enum Assertion<'c> {
    Check(&'c Check, bool),
    /// Each of the conditions has this outcome.
    Each(&'c [Condition], bool),
    /// At least one of the conditions has this outcome.
    One(&'c [Condition], bool),
}

impl<'c> Assertion<'c> {
    pub fn of(condition: &'c Condition, passes: bool) -> Self {
        match (condition, passes) {
            (Condition::Check(check), _) => Self::Check(check, passes),
            (Condition::Not(inner), _) => Self::of(inner, !passes),
            (Condition::All(parts), true) | (Condition::Any(parts), false) => {
                Self::Each(parts, passes)
            }
            (Condition::All(parts), false) | (Condition::Any(parts), true) => {
                Self::One(parts, passes)
            }
        }
    }

    pub fn parts(self) -> impl Iterator<Item = Self> {
        let (parts, passes) = match self {
            Self::Check(_, passes) => (&[][..], passes),
            Self::Each(parts, passes) | Self::One(parts, passes) => (parts, passes),
        };
        parts.iter().map(move |part| Self::of(part, passes))
    }
}

struct Proof {
    /// How many more pairs may be compared.
    left: usize,
}

impl Proof {
    /// Whether `known` implies `goal`. It is also false when the budget is used up.
    fn follows(&mut self, known: Assertion<'_>, goal: Assertion<'_>) -> bool {
        let Some(left) = self.left.checked_sub(1) else { return false };
        self.left = left;
        match (known, goal) {
            (_, Assertion::Each(..)) => goal.parts().all(|goal| self.follows(known, goal)),
            (Assertion::One(..), _) => known.parts().all(|known| self.follows(known, goal)),
            (Assertion::Check(known, true), Assertion::Check(goal, true))
            | (Assertion::Check(goal, false), Assertion::Check(known, false)) => {
                check_within(known, goal) == Answer::Yes
            }
            (Assertion::Check(known, true), Assertion::Check(goal, false)) => {
                are_exclusive(known, goal)
            }
            _ => {
                known.parts().any(|known| self.follows(known, goal))
                    || goal.parts().any(|goal| self.follows(known, goal))
            }
        }
    }
}

/// Whether two comparisons of the same node can never both pass.
fn are_exclusive(a: &Check, b: &Check) -> bool {
    let compares = |check: &Check| matches!(check.test, Test::Compare(..));
    a.path == b.path
        && a.is_plain()
        && !a.ignore_case
        && compares(a)
        && compares(b)
        && SampleValue::around([a, b]).iter().all(|sample| !sample.passes(a) || !sample.passes(b))
}

/// Whether the path `outer` leads to a node whenever the path `inner` does.
fn implies_path(inner: &[Selector], outer: &[Selector]) -> bool {
    // `covers` accepts only steps with one reading. Skipping the common prefix lets more paths
    // qualify.
    let same = inner.iter().zip(outer).take_while(|(a, b)| a == b && **a != Selector::Deep).count();
    let has_one_reading = |steps: &[Selector]| steps.iter().all(|step| step.readings().is_none());
    let (inner, outer) = (&inner[same..], &outer[same..]);
    outer.is_empty() || has_one_reading(inner) && has_one_reading(outer) && covers(outer, inner)
}

/// Whether every node that passes `inner` passes `outer`.
fn check_within(inner: &Check, outer: &Check) -> Answer {
    if inner == outer || outer.test == Test::Has && implies_path(&inner.path, &outer.path) {
        return Answer::Yes;
    }
    if inner.path != outer.path {
        return Answer::Unknown;
    }
    let holds = || {
        let samples = SampleValue::around([inner, outer]);
        samples.iter().all(|sample| !sample.passes(inner) || sample.passes(outer))
    };
    match (&inner.test, &outer.test) {
        (Test::Compare(..), Test::Compare(..)) => holds().into(),
        (Test::Compare(operator, _), Test::Regex(_)) => match holds() {
            false => Answer::No,
            true if *operator == Operator::Equal => Answer::Yes,
            true => Answer::Unknown,
        },
        (Test::Regex(regex), Test::Compare(Operator::Unequal, scalar)) => {
            (!regex.0.is_match(&scalar.text)).into()
        }
        (Test::Regex(regex), Test::Compare(Operator::Equal, scalar)) => {
            matches_only(&regex.0, &scalar.text)
        }
        _ => Answer::Unknown,
    }
}

/// A scalar on which checks are tried. It represents all values that those checks treat the same.
#[derive(Clone)]
pub(in crate::glob) struct SampleValue {
    pub node_type: Type,
    text: String,
    /// If true, it represents the values just above `text`, up to the next value that a check
    /// names.
    pub is_above: bool,
}

impl SampleValue {
    /// Returns samples at and just above each value that the checks compare with. The comparisons
    /// give the same result everywhere between two such values, so the samples cover all cases.
    pub fn around<'a>(checks: impl IntoIterator<Item = &'a Check>) -> Vec<Self> {
        let mut bounds = vec![(Type::Array, ""), (Type::Number, "-Infinity"), (Type::String, "")];
        for check in checks {
            if let Test::Compare(_, Scalar { node_type, text }) = &check.test {
                bounds.extend([(*node_type, text.as_str()), (Type::String, text)]);
            }
        }
        let at_and_above = |(node_type, text): (Type, &str)| {
            let above = if node_type == Type::String { format!("{text}\0") } else { text.into() };
            let sample = |text, is_above| Self { node_type, text, is_above };
            [sample(above, true), sample(text.into(), false)]
        };
        bounds.into_iter().flat_map(at_and_above).collect()
    }

    pub fn passes(&self, check: &Check) -> bool {
        match &check.test {
            // There is no smallest number above another one. So this sample has the text of the
            // number itself, and must be treated as slightly greater.
            Test::Compare(operator, Scalar { node_type: Type::Number, text })
                if self.is_above
                    && self.node_type == Type::Number
                    && number::compare(&self.text, text).is_eq() =>
            {
                matches!(operator, Operator::Unequal | Operator::Greater | Operator::GreaterOrEqual)
            }
            _ => check.accepts(self.node_type, &self.text),
        }
    }
}
