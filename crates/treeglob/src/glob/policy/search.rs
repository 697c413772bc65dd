//! Finding a node that one list allows and others deny.
//!
//! The search builds the most general node that satisfies its current assumptions. If a list gives
//! the wrong verdict for that node, the search branches on each assumption that could change the
//! verdict. So it looks only at the few rules that affect a node, however long the lists are.

use std::rc::Rc;

use super::example_child::ExampleChild;
use super::rules::{RuleCounts, RuleId, RuleList, RuleTable, Verdict};
use crate::Result;
use crate::path::parse::WrittenStep;

/// The requirements for the node that is searched for.
#[derive(Clone, Copy, Default)]
pub(super) struct Goal<'a> {
    pub allowed_by: Option<&'a RuleList>,
    /// None of these lists may allow the node.
    pub denied_by: &'a [RuleList],
    pub path: Option<&'a [WrittenStep<'a>]>,
    /// Rules that must not cover the node, because their nodes have been searched already.
    pub outside: Option<&'a RuleCounts>,
}

/// An assumption about the node, which defines one branch of the search.
#[derive(Clone, Copy)]
pub(super) enum Assume {
    Covered(RuleId),
    NotCovered(RuleId),
    /// No allow of the list at this index of [`Goal::denied_by`] covers the node.
    NoAllow(usize),
    /// This deny, of the list at this index of [`Goal::denied_by`], covers the node and is not
    /// overridden.
    Holds(usize, RuleId),
}

/// A node that meets a goal, and the assumptions that led to it.
pub(super) struct FoundNode {
    pub node: Vec<ExampleChild>,
    pub case: Case,
}

/// The assumptions of one branch of the search.
#[derive(Clone, Default)]
pub(super) struct Case {
    covered: Vec<RuleId>,
    avoided: Vec<RuleId>,
    /// The `NoAllow` and `Holds` assumptions, as a list and perhaps its deny. An allow that
    /// contradicts them is added to `avoided` only when it covers an example node.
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
    /// Returns up to `most` nodes that satisfy the goal and the assumptions. An empty result proves
    /// that there is no such node.
    pub fn search(
        &mut self,
        goal: Goal<'_>,
        assumptions: &[Assume],
        most: usize,
    ) -> Result<Vec<FoundNode>> {
        self.resume(goal, assumptions.iter().copied().fold(Case::default(), Case::with), most)
    }

    /// Continues a search from a case that was found earlier, for example after a list has changed.
    pub fn resume(&mut self, goal: Goal<'_>, start: Case, most: usize) -> Result<Vec<FoundNode>> {
        let (mut pending, mut found) = (vec![(Rc::new(start), None)], Vec::new());
        while let Some((case, assumption)) = pending.pop().filter(|_| found.len() < most) {
            self.budget.charge(50);
            self.budget.check()?;
            let mut case = assumption.into_iter().fold(Rc::unwrap_or_clone(case), Case::with);
            if case.covered.iter().any(|id| self.is_ruled_out(*id, &case, goal)) {
                continue;
            }
            let Some(node) = self.example_node(&case.covered, &case.avoided, goal.path)? else {
                continue;
            };
            let covering = self.covering(&node);
            let mut ruled_out = covering.clone();
            ruled_out.retain(|id| self.is_ruled_out(*id, &case, goal));
            if !ruled_out.is_empty() {
                case.avoided.extend(ruled_out);
                pending.push((case.into(), None));
            } else if let Some(branches) = self.branches(&covering, &case, goal) {
                let case = Rc::new(case);
                pending.extend(branches.into_iter().map(|branch| (case.clone(), Some(branch))));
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

    /// Returns the assumptions to try next, or `None` if the node that the `covering` rules cover
    /// meets the goal. None of the assumptions holds for that node, but at least one holds for
    /// every node that meets the goal.
    fn branches(
        &mut self,
        covering: &[RuleId],
        case: &Case,
        goal: Goal<'_>,
    ) -> Option<Vec<Assume>> {
        if let Some(list) = goal.allowed_by {
            match self.verdict(list, covering) {
                Verdict::Allowed => {}
                Verdict::Uncovered => {
                    let allows =
                        list.allows.iter().filter(|id| self.may_overlap(*id, &case.covered));
                    return Some(allows.map(Assume::Covered).collect());
                }
                Verdict::Denied(denies) => {
                    let assumed = denies.iter().find(|deny| case.covered.contains(deny));
                    let deny = *assumed.or(denies.first())?;
                    let allows = self.overriders(list, deny, &case.covered);
                    let branches = allows.into_iter().map(Assume::Covered);
                    return Some(branches.chain([Assume::NotCovered(deny)]).collect());
                }
            }
        }
        let number = goal.denied_by.iter().position(|list| self.allows(list, covering))?;
        let denies = goal.denied_by[number].denies.iter();
        let denies = denies.filter(|id| self.may_overlap(*id, &case.covered));
        let branches = denies.map(|deny| Assume::Holds(number, deny));
        Some(branches.chain([Assume::NoAllow(number)]).collect())
    }
}
