//! Building example children that match some steps, and as few as possible of some other steps.

use std::sync::Arc;

use super::example_child::{ExampleChild, ExampleStep, value_passes};
use super::rules::RuleTable;
use crate::Result;
use crate::glob::condition::{Check, Condition};
use crate::glob::containment::SampleValue;
use crate::glob::selector::{Indexes, Selector};
use crate::path::parse::WrittenStep;
use crate::value::text::fold_case;

impl RuleTable {
    /// Returns example children that match all `wanted` steps, and have the key or index `given` if
    /// there is one.
    ///
    /// The examples cover all cases: for every real child that matches `wanted`, there is an
    /// example that matches no more of the `unwanted` steps than the real child does.
    pub fn children(
        &mut self,
        wanted: &[&Selector],
        unwanted: &[&Selector],
        given: Option<&WrittenStep<'_>>,
    ) -> Result<Vec<ExampleChild>> {
        let mut places = Vec::new();
        if !wanted.iter().any(|step| step.is_for_indexes()) {
            let keys = match given {
                Some(WrittenStep::Key(key)) => vec![Arc::from(&**key)],
                Some(WrittenStep::Digits(number)) => vec![number.to_string().into()],
                Some(WrittenStep::Index(_)) => Vec::new(),
                None => self.keys.find(wanted, unwanted, &mut self.budget)?,
            };
            places.extend(keys.into_iter().map(|key| match self.options.ignore_case {
                true => {
                    ExampleStep::Key { folded: fold_case(&key).collect::<String>().into(), key }
                }
                false => ExampleStep::Key { folded: key.clone(), key },
            }));
        }
        if wanted.iter().all(|step| step.is_for_indexes() || **step == Selector::Any) {
            match given {
                Some(WrittenStep::Key(_)) => {}
                Some(WrittenStep::Digits(index) | WrittenStep::Index(index)) => {
                    // `usize::MAX` means an open end in a range. No array is that long, so the
                    // index can be capped.
                    let only = Indexes::single((*index).min(usize::MAX - 1));
                    places.extend(elements(only, wanted, unwanted));
                }
                None => places.extend(elements(Indexes::ALL, wanted, unwanted)),
            }
        }
        let known = wanted.iter().filter_map(|step| step.condition().cloned());
        let known = Arc::new(Condition::All(known.collect()));
        let child = |place| ExampleChild { place, values: Vec::new(), known: known.clone() };
        let mut children: Vec<ExampleChild> = places.into_iter().map(child).collect();
        let tests: Vec<_> = simple_conditions(wanted).map(|(_, check)| check).collect();
        for (at, test) in tests.iter().enumerate() {
            if tests[..at].iter().all(|earlier| earlier.path != test.path) {
                children = with_values(&children, &test.path, wanted, unwanted);
                self.budget.charge(20 * children.len());
                self.budget.check()?;
            }
        }
        children.retain(|child| wanted.iter().all(|step| child.passes(step)));
        Ok(children)
    }
}

fn simple_conditions<'a>(
    steps: &'a [&Selector],
) -> impl Iterator<Item = (&'a Arc<Condition>, &'a Check)> {
    steps.iter().filter_map(|step| match step {
        Selector::Condition(condition, _) => Some((condition, condition.as_simple()?)),
        _ => None,
    })
}

/// Returns a copy of each child for each value at `path` that the conditions can distinguish.
fn with_values(
    children: &[ExampleChild],
    path: &[Selector],
    wanted: &[&Selector],
    unwanted: &[&Selector],
) -> Vec<ExampleChild> {
    let on_path =
        |steps| simple_conditions(steps).filter(|(_, test)| test.path == path).collect::<Vec<_>>();
    let (wanted, unwanted) = (on_path(wanted), on_path(unwanted));
    let mut values = SampleValue::around(wanted.iter().chain(&unwanted).map(|(_, test)| *test));
    values.retain(|value| wanted.iter().all(|(_, test)| value_passes(value, test, true)));
    let mut outcomes = foldhash::HashSet::<Vec<bool>>::default();
    values.retain(|value| {
        outcomes.insert(unwanted.iter().map(|(_, test)| value_passes(value, test, false)).collect())
    });
    let with = |child: &ExampleChild, value: &SampleValue| {
        let mut child = child.clone();
        child.values.extend(wanted.iter().map(|(test, _)| (Arc::clone(test), value.clone())));
        child
    };
    children.iter().flat_map(|child| values.iter().map(|value| with(child, value))).collect()
}

/// Returns one element from each part of `range` that the unwanted steps can distinguish, the
/// highest index first.
fn elements(range: Indexes, wanted: &[&Selector], unwanted: &[&Selector]) -> Vec<ExampleStep> {
    fn ranges<'a>(steps: &'a [&Selector]) -> impl Iterator<Item = &'a Indexes> {
        steps.iter().filter_map(|step| match step {
            Selector::Indexes(range) => Some(range),
            _ => None,
        })
    }
    let range = ranges(wanted).fold(range, |all, one| all.intersection(one));
    let lasts = |axis: fn(&Indexes) -> (usize, usize)| {
        let (start, end) = axis(&range);
        let bounds = ranges(unwanted).flat_map(|range| <[usize; 2]>::from(axis(range)));
        let inside = bounds.chain([end]).filter(|bound| start < *bound && *bound <= end);
        let mut lasts: Vec<usize> = inside.map(|bound| bound - 1).collect();
        lasts.sort_unstable_by(|a, b| b.cmp(a));
        lasts.dedup();
        lasts
    };
    let distances = lasts(|range| range.from_end);
    let row = |index| distances.iter().map(move |&from_end| ExampleStep::Index { index, from_end });
    lasts(|range| range.index).into_iter().flat_map(row).collect()
}
