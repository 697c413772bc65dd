//! Finding a node that one list allows and others deny.
//!
//! The search makes up the most general node for what it has assumed so far. If a list says the
//! wrong thing about that node, it tries each assumption that could change that. So it only ever
//! looks at the few rules that bear on a node, however long the lists are.

use std::rc::Rc;

use super::example_child::ExampleChild;
use super::rules::{RuleCounts, RuleId, RuleList, RuleTable, Verdict};
use crate::Result;
use crate::path::parse::WrittenStep;

/// What the node is to be.
#[derive(Clone, Copy, Default)]
pub(super) struct Goal<'a> {
    pub allowed_by: Option<&'a RuleList>,
    pub denied_by: &'a [RuleList],
    pub path: Option<&'a [WrittenStep<'a>]>,
    /// Rules whose nodes have been searched already.
    pub outside: Option<&'a RuleCounts>,
}

#[derive(Clone, Copy)]
pub(super) enum Assume {
    Covered(RuleId),
    NotCovered(RuleId),
    /// No allow of this denying list covers the node.
    NoAllow(usize),
    /// This deny of this denying list covers the node, and is not overridden.
    Holds(usize, RuleId),
}

/// A node that meets a goal, and the assumptions that led to it.
pub(super) struct FoundNode {
    pub node: Vec<ExampleChild>,
    pub case: Case,
}

#[derive(Clone, Default)]
pub(super) struct Case {
    covered: Vec<RuleId>,
    avoided: Vec<RuleId>,
    /// Why lists deny the node. The allows that this rules out are avoided once they turn up.
    reasons: Vec<(usize, Option<RuleId>)>,
}

impl Case {
    fn with(mut self, assumption: Assume) -> Self {
        match assumption {
            Assume::Covered(id) | Assume::Holds(_, id) if !self.covered.contains(&id) => {
                self.covered.push(id);
            }
            Assume::NotCovered(id) => self.avoided.push(id),
            _ => {}
        }
        match assumption {
            Assume::NoAllow(list) => self.reasons.push((list, None)),
            Assume::Holds(list, deny) => self.reasons.push((list, Some(deny))),
            _ => {}
        }
        self
    }
}

impl RuleTable {
    /// Up to `most` nodes that meet the goal and the assumptions. It gives none only if none exists.
    pub fn search(
        &mut self,
        goal: Goal<'_>,
        assumptions: &[Assume],
        most: usize,
    ) -> Result<Vec<FoundNode>> {
        self.resume(goal, assumptions.iter().copied().fold(Case::default(), Case::with), most)
    }

    /// Searches on from a case, as after a list has changed.
    pub fn resume(&mut self, goal: Goal<'_>, start: Case, most: usize) -> Result<Vec<FoundNode>> {
        let (mut pending, mut found) = (vec![(Rc::new(start), None)], Vec::new());
        while let Some((case, assumption)) = pending.pop().filter(|_| found.len() < most) {
            self.budget.charge(50);
            self.budget.check()?;
            let mut case = assumption.into_iter().fold(Rc::unwrap_or_clone(case), Case::with);
            if case.covered.iter().any(|id| self.is_ruled_out(*id, &case, goal)) {
                continue;
            }
            let Some(node) = self.witness(&case.covered, &case.avoided, goal.path)? else {
                continue;
            };
            let covering = self.covering(&node);
            let mut ruled_out = covering.clone();
            ruled_out.retain(|id| self.is_ruled_out(*id, &case, goal));
            if !ruled_out.is_empty() {
                case.avoided.extend(ruled_out);
                pending.push((case.into(), None));
            } else if let Some(ways) = self.ways_on(&covering, &case, goal) {
                let case = Rc::new(case);
                pending.extend(ways.into_iter().map(|way| (case.clone(), Some(way))));
            } else {
                found.push(FoundNode { node, case });
            }
        }
        Ok(found)
    }

    fn is_ruled_out(&mut self, id: RuleId, case: &Case, goal: Goal<'_>) -> bool {
        goal.outside.is_some_and(|outside| outside.has(id))
            || case.avoided.contains(&id)
            || case.reasons.iter().any(|(list, deny)| {
                goal.denied_by[*list].allows.has(id)
                    && deny.is_none_or(|deny| self.is_narrower(id, deny))
            })
    }

    /// Assumptions of which one holds for each node that meets the goal, and none for the node that
    /// these rules cover. `None` if that node meets the goal.
    fn ways_on(&mut self, covering: &[RuleId], case: &Case, goal: Goal<'_>) -> Option<Vec<Assume>> {
        if let Some(list) = goal.allowed_by {
            match self.verdict(list, covering) {
                Verdict::Allowed => {}
                Verdict::Uncovered => {
                    let allows = list.allows.iter().filter(|id| self.may_meet(*id, &case.covered));
                    return Some(allows.map(Assume::Covered).collect());
                }
                Verdict::Denied(denies) => {
                    let assumed = denies.iter().find(|deny| case.covered.contains(deny));
                    let deny = *assumed.or(denies.first())?;
                    let allows = self.overriders(list, deny, &case.covered);
                    let ways = allows.into_iter().map(Assume::Covered);
                    return Some(ways.chain([Assume::NotCovered(deny)]).collect());
                }
            }
        }
        let number = goal.denied_by.iter().position(|list| self.allows(list, covering))?;
        let denies = goal.denied_by[number].denies.iter();
        let denies = denies.filter(|id| self.may_meet(*id, &case.covered));
        let ways = denies.map(|deny| Assume::Holds(number, deny));
        Some(ways.chain([Assume::NoAllow(number)]).collect())
    }
}
