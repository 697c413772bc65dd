//! Reads a list in the wider sense that `redact` needs.
//!
//! The allows ignore letter case, and their `[*]` takes members too. The denies stay exact, because
//! a wider deny would hide less. A key with the delimiter in it also counts as those steps.
//! For the allows, `key[0]` counts as a key and an index, and an XML element matches with or without
//! its index.

mod matcher;

pub(crate) use matcher::{LenientMatcher, LenientState, LenientSubject};

use super::Glob;
use super::condition::{Check, Condition};
use super::program::Program;
use super::selector::{Indexes, Selector};
use super::syntax::parse_list;
use crate::Result;
use crate::format::untyped::TEXT;

impl Glob {
    /// Returns the list with wider allows, for a [`LenientMatcher`].
    pub(crate) fn lenient(&self) -> Result<Self> {
        let exact = self.program();
        let options = exact.options.clone().ignore_case(true);
        let mut folded = parse_list(&exact.list, &options)?;
        let mut patterns = exact.patterns.clone();
        for (pattern, folded) in patterns.iter_mut().zip(&mut folded).filter(|(it, _)| !it.deny) {
            for (steps, folded) in pattern.alternatives.iter_mut().zip(&mut folded.alternatives) {
                let every_index = Selector::Indexes(Indexes::ALL);
                folded
                    .iter_mut()
                    .filter(|it| **it == every_index)
                    .for_each(|it| *it = Selector::Any);
                // This first step always passes. With it, allows and denies share no node of the
                // trie, so the matcher can tell from a node how to compare a key.
                let first = Selector::Select(Condition::All(Vec::new()).into());
                *steps = [first].into_iter().chain(steps.iter().zip(&*folded).map(widen)).collect();
            }
        }
        let mut program = Program::from_patterns(patterns, &exact.list, &options)?;
        // Which allow is an exception to which deny does not change.
        for (number, rule) in program.rules.iter_mut().enumerate().filter(|(_, rule)| rule.deny) {
            rule.overriders = exact.overriders(number as u32).to_vec().into();
        }
        // These are what the warnings follow through the input.
        program.patterns = folded;
        Ok(Self::from_program(program))
    }
}

fn widen((exact, folded): (&Selector, &Selector)) -> Selector {
    // Without regard to case, tests such as `!=` pass less often. So either reading counts.
    let either = |a: &Condition, b: &Condition| Condition::Any(vec![a.clone(), b.clone()]).into();
    match (exact, folded) {
        (Selector::Select(a), Selector::Select(b)) => Selector::Select(either(a, b)),
        (Selector::Condition(a, side), Selector::Condition(b, _)) => {
            Selector::Condition(either(a, b), *side)
        }
        _ => folded.clone(),
    }
}

/// Returns a condition in which `k=v` also holds if the XML element `k` has attributes or is repeated.
pub(crate) fn testing_element_text(condition: &Condition) -> Condition {
    let each = |parts: &[Condition]| parts.iter().map(testing_element_text).collect();
    match condition {
        Condition::Check(check) => {
            let followed_by = |steps: &[Selector]| {
                Condition::Check(Check { path: [&check.path, steps].concat(), ..check.clone() })
            };
            let steps = [Selector::Indexes(Indexes::ALL), Selector::Key(TEXT.into())];
            Condition::Any([&[], &steps[..1], &steps[1..], &steps[..]].map(followed_by).into())
        }
        Condition::Not(inner) => Condition::Not(testing_element_text(inner).into()),
        Condition::All(parts) => Condition::All(each(parts)),
        Condition::Any(parts) => Condition::Any(each(parts)),
    }
}
