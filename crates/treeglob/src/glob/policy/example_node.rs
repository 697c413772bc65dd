//! Building a node that some rules cover and others do not.

use std::rc::Rc;

use foldhash::HashSet;

use super::example_child::ExampleChild;
use super::rules::{RuleId, RuleTable};
use crate::Result;
use crate::glob::containment::are_disjoint;
use crate::glob::selector::Selector;
use crate::path::parse::WrittenStep;

type Steps = Rc<[Selector]>;

/// How far the rules have got at a node. A rule at a `**` may stay there, or take the next step.
#[derive(Clone, PartialEq, Eq, Hash)]
struct RuleProgress {
    /// For each rule that must cover the node, the one place that was chosen.
    covered: Vec<usize>,
    /// Every place that each rule to be avoided has reached, sorted.
    avoided: Vec<(usize, usize)>,
    /// Counted only along a given path.
    depth: usize,
}

fn waits(steps: &[Selector], at: usize) -> bool {
    matches!(steps.get(at), Some(Selector::Deep))
}

/// The step that a rule takes next and the place after it, unless the rule has matched.
fn next(steps: &[Selector], at: usize) -> Option<(&Selector, usize)> {
    let at = at + usize::from(waits(steps, at));
    Some((steps.get(at)?, at + 1))
}

impl RuleTable {
    /// One of the shallowest nodes that all of `covered` cover and none of `avoided`. With a
    /// `path`, it is a node at that path.
    pub fn witness(
        &mut self,
        covered: &[RuleId],
        avoided: &[RuleId],
        path: Option<&[WrittenStep<'_>]>,
    ) -> Result<Option<Vec<ExampleChild>>> {
        let steps = |ids: &[RuleId]| ids.iter().map(|id| self.steps(*id)).collect::<Vec<_>>();
        let (covered, avoided) = (steps(covered), steps(avoided));
        if avoided.iter().any(|steps| next(steps, 0).is_none()) {
            return Ok(None);
        }
        let root = RuleProgress {
            covered: vec![0; covered.len()],
            avoided: (0..avoided.len()).map(|rule| (rule, 0)).collect(),
            depth: 0,
        };
        let mut seen = HashSet::default();
        // Each node, with its parent's number and its last step.
        let mut nodes = vec![(Rc::new(root), None::<(usize, ExampleChild)>)];
        let mut number = 0;
        while let Some(here) = nodes.get(number).map(|(progress, _)| progress.clone()) {
            let is_covered =
                covered.iter().zip(&here.covered).all(|(s, at)| next(s, *at).is_none());
            let given = path.and_then(|path| path.get(here.depth));
            if is_covered && given.is_none() {
                let up = |at: usize| nodes[at].1.as_ref();
                let steps = std::iter::successors(up(number), |(parent, _)| up(*parent));
                let mut node: Vec<ExampleChild> = steps.map(|(_, child)| child.clone()).collect();
                node.reverse();
                return Ok(Some(node));
            }
            if path.is_none() || given.is_some() {
                for (progress, child) in self.below(&here, &covered, &avoided, given)? {
                    let progress = Rc::new(progress);
                    if seen.insert(progress.clone()) {
                        nodes.push((progress, Some((number, child))));
                    }
                }
            }
            number += 1;
        }
        Ok(None)
    }

    fn below(
        &mut self,
        here: &RuleProgress,
        covered: &[Steps],
        avoided: &[Steps],
        given: Option<&WrittenStep<'_>>,
    ) -> Result<Vec<(RuleProgress, ExampleChild)>> {
        let unwanted = here.avoided.iter().filter_map(|(rule, at)| next(&avoided[*rule], *at));
        let unwanted: Vec<&Selector> = unwanted.map(|(step, _)| step).collect();
        let (depth, mut below) = (here.depth + usize::from(given.is_some()), Vec::new());
        for (wanted, places) in self.moves(covered, &here.covered)? {
            let children = self.children(&wanted, &unwanted, given)?;
            self.budget.charge(20 + children.len() * (40 + 2 * unwanted.len()));
            self.budget.check()?;
            for child in children {
                if let Some(avoided) = advance(avoided, &here.avoided, &child) {
                    below.push((RuleProgress { covered: places.clone(), avoided, depth }, child));
                }
            }
        }
        Ok(below)
    }

    /// Each choice of rules that take their next step together, as those steps and the new places.
    fn moves<'a>(
        &mut self,
        rules: &'a [Steps],
        places: &[usize],
    ) -> Result<Vec<(Vec<&'a Selector>, Vec<usize>)>> {
        let mut moves = vec![(Vec::<&Selector>::new(), places.to_vec())];
        for (rule, (steps, at)) in rules.iter().zip(places).enumerate() {
            let Some((step, after)) = next(steps, *at) else { continue };
            let mut staying = if waits(steps, *at) { moves.clone() } else { Vec::new() };
            moves.retain(|(wanted, _)| !wanted.iter().any(|other| are_disjoint(step, other)));
            for (wanted, places) in &mut moves {
                wanted.push(step);
                places[rule] = after;
            }
            staying.append(&mut moves);
            moves = staying;
            self.budget.charge(moves.len() * (4 + rules.len()));
            self.budget.check()?;
        }
        Ok(moves)
    }
}

/// The places of the rules at a child, unless one of them covers it.
fn advance(
    rules: &[Steps],
    places: &[(usize, usize)],
    child: &ExampleChild,
) -> Option<Vec<(usize, usize)>> {
    let mut reached: Vec<(usize, usize)> = Vec::new();
    for &(rule, at) in places {
        let (steps, (step, after)) = (&rules[rule], next(&rules[rule], at)?);
        if waits(steps, at) {
            reached.push((rule, at));
        }
        if child.passes(step) {
            next(steps, after)?;
            // From a later `**`, a rule matches whatever it would from an earlier place.
            while waits(steps, after) && reached.pop_if(|(of, _)| *of == rule).is_some() {}
            reached.push((rule, after));
        }
    }
    Some(reached)
}
