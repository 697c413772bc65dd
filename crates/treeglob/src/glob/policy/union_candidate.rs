//! A union in the making, which is mended until no node is found on which it is wrong.
//!
//! For each such node it gains the pattern that lies inside all rules that cover the node, and so
//! has the last word there.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::slice;

use super::example_child::ExampleChild;
use super::intersection::meet;
use super::pattern_line::PatternLine;
use super::rules::{RuleCounts, RuleId, RuleList, RuleTable};
use super::search::{Assume, FoundNode, Goal};
use crate::glob::containment::covers;
use crate::glob::selector::Selector;
use crate::{Error, ErrorKind, Result};

/// A node on which a draft is wrong, with the part that allows it if the draft does not.
type Counterexample<'a> = (FoundNode, Option<&'a RuleList>);

pub(super) struct UnionCandidate {
    pub lines: Vec<PatternLine>,
    list: RuleList,
    /// Every pattern that was ever added. None is added twice, so mending cannot go in circles.
    pub gained: BTreeSet<PatternLine>,
}

impl UnionCandidate {
    pub fn new<'a>(seeds: impl Iterator<Item = &'a PatternLine>) -> Self {
        let lines: Vec<PatternLine> = seeds.cloned().collect::<BTreeSet<_>>().into_iter().collect();
        Self { list: RuleList::of(&lines), lines, gained: BTreeSet::new() }
    }

    /// Whether the draft became exact before it had gained more patterns than its allowance.
    pub fn mend(
        &mut self,
        rules: &mut RuleTable,
        parts: &[RuleList],
        allowance: usize,
    ) -> Result<bool> {
        while self.gained.len() <= allowance {
            let faults = self.faults(rules, parts, allowance)?;
            if faults.is_empty() {
                return Ok(true);
            }
            if !self.mend_all(rules, parts, faults, allowance)? {
                let message = "no exact list was found: the union needs a step that is two steps \
                               at once, such as a key that also passes a condition";
                let hint = "keep the lists apart, and allow a node if any of them allows it";
                return Err(Error::new(ErrorKind::Unsupported, message).with_hint(hint));
            }
        }
        Ok(false)
    }

    /// Mends faults, and those that then turn up in their place: with `**`, the same rules meet in
    /// many orders. Whether that changed the draft.
    fn mend_all(
        &mut self,
        rules: &mut RuleTable,
        parts: &[RuleList],
        mut faults: Vec<Counterexample<'_>>,
        allowance: usize,
    ) -> Result<bool> {
        let mut has_changed = false;
        while !faults.is_empty() && self.gained.len() <= allowance {
            // The pattern for a general node often mends the more special ones too.
            faults.sort_by_cached_key(|(found, _)| rules.covering(&found.node).len());
            let mut next = Vec::new();
            for (found, part) in faults {
                rules.budget.check()?;
                if self.mend_at(rules, parts, &found.node) {
                    has_changed = true;
                    let more = rules.resume(self.goal(parts, part), found.case, 1)?;
                    next.extend(more.into_iter().map(|found| (found, part)));
                }
            }
            faults = next;
        }
        Ok(has_changed)
    }

    /// A node that a part allows and the draft does not, or with no part, the other way round.
    fn goal<'a>(&'a self, parts: &'a [RuleList], part: Option<&'a RuleList>) -> Goal<'a> {
        let denied_by = if part.is_some() { slice::from_ref(&self.list) } else { parts };
        Goal { allowed_by: part.or(Some(&self.list)), denied_by, ..Goal::default() }
    }

    /// Up to `most` nodes on which the draft is wrong. It gives none only if the draft is exact.
    pub fn faults<'a>(
        &self,
        rules: &mut RuleTable,
        parts: &'a [RuleList],
        most: usize,
    ) -> Result<Vec<Counterexample<'a>>> {
        let mut faults = Vec::new();
        let denies = self.list.denies.iter().map(|deny| Assume::Holds(0, deny));
        for reason in [Assume::NoAllow(0)].into_iter().chain(denies) {
            for part in parts {
                let found =
                    rules.search(self.goal(parts, Some(part)), &[reason], most - faults.len())?;
                faults.extend(found.into_iter().map(|found| (found, Some(part))));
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
            let goal = Goal { outside: Some(&searched), ..self.goal(parts, None) };
            let found = rules.search(goal, &[Assume::Covered(allow)], most - faults.len())?;
            faults.extend(found.into_iter().map(|found| (found, None)));
            searched.add(allow);
        }
        Ok(faults)
    }

    /// Makes the draft right about one node. Whether that changed it.
    fn mend_at(
        &mut self,
        rules: &mut RuleTable,
        parts: &[RuleList],
        node: &[ExampleChild],
    ) -> bool {
        let mut covering = rules.covering(node);
        covering.retain(|id| self.list.has(*id) || parts.iter().any(|part| part.has(*id)));
        let allowed = parts.iter().any(|part| rules.allows(part, &covering));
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
        let Some(steps) = meet(&narrowest, node, rules.options.keys_only) else { return false };
        let line = PatternLine::spell(&steps, !allowed, rules);
        let Some(line) = line.filter(|line| !self.gained.contains(line)) else { return false };

        // A pattern that says the opposite about the very same nodes has to go.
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
            self.gained.insert(line.clone());
            self.lines.push(line);
        }
        true
    }
}
