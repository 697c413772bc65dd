//! A candidate for the union of lists, which is corrected until it has no counterexample.
//!
//! For each node on which the candidate is wrong, a pattern is added that lies inside all rules
//! that cover the node. As the narrowest pattern, it decides that node.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::slice;

use super::example_child::ExampleChild;
use super::intersection::intersect;
use super::pattern_line::PatternLine;
use super::rules::{RuleCounts, RuleId, RuleList, RuleTable};
use super::search::{Assume, FoundNode, Goal};
use crate::glob::containment::covers;
use crate::glob::selector::Selector;
use crate::{Error, ErrorKind, Result};

/// A node on which a candidate is wrong. If the candidate wrongly denies it, this also has the
/// input list that allows it.
type Counterexample<'a> = (FoundNode, Option<&'a RuleList>);

pub(super) struct UnionCandidate<'i> {
    /// The lists whose union is wanted.
    inputs: &'i [RuleList],
    pub lines: Vec<PatternLine>,
    list: RuleList,
    /// Every pattern that was ever added. None is added twice, so corrections cannot loop.
    pub added: BTreeSet<PatternLine>,
}

impl<'i> UnionCandidate<'i> {
    pub fn new<'a>(inputs: &'i [RuleList], initial: impl Iterator<Item = &'a PatternLine>) -> Self {
        let lines = Vec::from_iter(initial.cloned().collect::<BTreeSet<_>>());
        Self { inputs, list: RuleList::of(&lines), lines, added: BTreeSet::new() }
    }

    /// Corrects the candidate until it is exact, and returns true. Returns false if more than
    /// `limit` patterns were added before that.
    pub fn correct(&mut self, rules: &mut RuleTable, limit: usize) -> Result<bool> {
        while self.added.len() <= limit {
            let wrong = self.counterexamples(rules, limit)?;
            if wrong.is_empty() {
                return Ok(true);
            }
            if !self.correct_all(rules, wrong, limit)? {
                let message = "no exact list was found: the union needs a step that is two steps \
                               at once, such as a key that also passes a condition";
                let hint = "keep the lists apart, and allow a node if any of them allows it";
                return Err(Error::new(ErrorKind::Unsupported, message).with_hint(hint));
            }
        }
        Ok(false)
    }

    /// Corrects the candidate at each counterexample, and at those that the same case then yields:
    /// with `**`, the same rules can match in many orders. Returns whether the candidate changed.
    fn correct_all(
        &mut self,
        rules: &mut RuleTable,
        mut wrong: Vec<Counterexample<'_>>,
        limit: usize,
    ) -> Result<bool> {
        let mut has_changed = false;
        while !wrong.is_empty() && self.added.len() <= limit {
            // General nodes go first, because their patterns often correct the more specific nodes
            // too.
            wrong.sort_by_cached_key(|(found, _)| rules.covering(&found.node).len());
            let mut next = Vec::new();
            for (found, input) in wrong {
                rules.budget.check()?;
                if self.correct_at(rules, &found.node) {
                    has_changed = true;
                    let more = rules.resume(self.goal(input), found.case, 1)?;
                    next.extend(more.into_iter().map(|found| (found, input)));
                }
            }
            wrong = next;
        }
        Ok(has_changed)
    }

    /// The goal of a node that `input` allows and the candidate does not. Without `input`, the goal
    /// of a node that the candidate allows and no input list does.
    fn goal<'a>(&'a self, input: Option<&'a RuleList>) -> Goal<'a> {
        let denied_by = if input.is_some() { slice::from_ref(&self.list) } else { self.inputs };
        Goal { allowed_by: input.or(Some(&self.list)), denied_by, ..Goal::default() }
    }

    /// Returns up to `most` nodes on which the candidate is wrong. An empty result proves that it
    /// is exact.
    pub fn counterexamples(
        &self,
        rules: &mut RuleTable,
        most: usize,
    ) -> Result<Vec<Counterexample<'i>>> {
        let mut wrong = Vec::new();
        let denies = self.list.denies.iter().map(|deny| Assume::Holds(0, deny));
        for reason in [Assume::NoAllow(0)].into_iter().chain(denies) {
            for input in self.inputs {
                let found = rules.search(self.goal(Some(input)), &[reason], most - wrong.len())?;
                wrong.extend(found.into_iter().map(|found| (found, Some(input))));
            }
        }
        // The narrow allows go first, so that the search below a wide one can leave them out.
        let mut allows: Vec<RuleId> = self.list.allows.iter().collect();
        allows.sort_by_cached_key(|id| {
            let is_open = |step: &&Selector| matches!(step, Selector::Any | Selector::Deep);
            let steps = rules.steps(*id);
            Reverse((steps.len() - steps.iter().filter(is_open).count(), steps.len()))
        });
        let mut searched = RuleCounts::default();
        for allow in allows {
            let goal = Goal { outside: Some(&searched), ..self.goal(None) };
            let found = rules.search(goal, &[Assume::Covered(allow)], most - wrong.len())?;
            wrong.extend(found.into_iter().map(|found| (found, None)));
            searched.add(allow);
        }
        Ok(wrong)
    }

    /// Tries to correct the candidate for one node. Returns whether the candidate changed.
    fn correct_at(&mut self, rules: &mut RuleTable, node: &[ExampleChild]) -> bool {
        let mut covering = rules.covering(node);
        covering.retain(|id| self.list.has(*id) || self.inputs.iter().any(|input| input.has(*id)));
        let allowed = self.inputs.iter().any(|input| rules.allows(input, &covering));
        if rules.allows(&self.list, &covering) == allowed {
            return false;
        }
        let mut narrowest: Vec<Rc<[Selector]>> = Vec::new();
        for steps in covering.iter().map(|id| rules.steps(*id)) {
            if !narrowest.iter().any(|inner| covers(&steps, inner)) {
                narrowest.retain(|outer| !covers(outer, &steps));
                narrowest.push(steps);
            }
        }
        rules.budget.charge(1000 + 100 * covering.len());
        let narrowest: Vec<&[Selector]> = narrowest.iter().map(|steps| &**steps).collect();
        let Some(steps) = intersect(&narrowest, node, rules.options.keys_only) else {
            return false;
        };
        let line = PatternLine::spell(&steps, !allowed, rules);
        let Some(line) = line.filter(|line| !self.added.contains(line)) else { return false };

        // Remove any pattern that says the opposite about exactly the same nodes.
        let opposite = if allowed { &self.list.denies } else { &self.list.allows };
        let is_same = |id: &RuleId| {
            let steps = rules.steps(*id);
            line.rules.iter().any(|own| covers(&rules.steps(*own), &steps))
        };
        let same: Vec<RuleId> =
            covering.iter().copied().filter(|id| opposite.has(*id)).filter(is_same).collect();
        if !same.is_empty() {
            let is_opposite = |old: &mut PatternLine| {
                old.deny == allowed && old.rules.iter().any(|id| same.contains(id))
            };
            self.lines.extract_if(.., is_opposite).for_each(|old| self.list.remove(&old));
        }
        if rules.allows(&self.list, &covering) != allowed {
            self.list.add(&line);
            self.added.insert(line.clone());
            self.lines.push(line);
        }
        true
    }
}
