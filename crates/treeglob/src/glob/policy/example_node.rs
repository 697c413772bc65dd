//! Building an example of a node that some rules cover and others do not.
//!
//! This is a breadth-first search over paths, in which each rule runs as an NFA. The *position* of
//! a rule is the number of its steps that have matched.

use std::rc::Rc;

use foldhash::HashSet;

use super::example_child::ExampleChild;
use super::rules::{RuleId, RuleTable};
use crate::Result;
use crate::glob::containment::are_disjoint;
use crate::glob::selector::Selector;
use crate::path::parse::WrittenStep;

type Steps = Rc<[Selector]>;

/// The positions of the rules at a node. A rule at a `**` may stay there, or take its next step.
#[derive(Clone, PartialEq, Eq, Hash)]
struct RuleProgress {
    /// For each rule that must cover the node, the one position that this branch of the search
    /// chose.
    covered: Vec<usize>,
    /// For the rules that must not cover the node, all pairs of a rule and a position it has
    /// reached, sorted.
    avoided: Vec<(usize, usize)>,
    /// The depth of the node if the search follows a given path, and otherwise 0.
    depth: usize,
}

fn is_at_deep(steps: &[Selector], at: usize) -> bool {
    matches!(steps.get(at), Some(Selector::Deep))
}

/// Returns the next step of a rule other than `**`, and the position after it. Returns `None` if
/// the rule has matched.
fn next(steps: &[Selector], at: usize) -> Option<(&Selector, usize)> {
    let at = at + usize::from(is_at_deep(steps, at));
    Some((steps.get(at)?, at + 1))
}

impl RuleTable {
    /// Returns the path to one of the shallowest nodes that all rules of `covered` cover, and no
    /// rule of `avoided`. If `path` is given, the node must be at that path. Returns `None` if
    /// there is no such node.
    pub fn example_node(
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
        // The queue of the search. Each node has the index of its parent, and the step from there.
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

    /// Returns the children that the search must try below a node, each with the positions of the
    /// rules there.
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
        for (wanted, positions) in self.moves(covered, &here.covered)? {
            let children = self.children(&wanted, &unwanted, given)?;
            self.budget.charge(20 + children.len() * (40 + 2 * unwanted.len()));
            self.budget.check()?;
            for child in children {
                if let Some(avoided) = advance(avoided, &here.avoided, &child) {
                    below
                        .push((RuleProgress { covered: positions.clone(), avoided, depth }, child));
                }
            }
        }
        Ok(below)
    }

    /// Lists the combinations of rules that can take their next step at the same child. For each,
    /// returns those steps and the new positions.
    fn moves<'a>(
        &mut self,
        rules: &'a [Steps],
        positions: &[usize],
    ) -> Result<Vec<(Vec<&'a Selector>, Vec<usize>)>> {
        let mut moves = vec![(Vec::<&Selector>::new(), positions.to_vec())];
        for (rule, (steps, at)) in rules.iter().zip(positions).enumerate() {
            let Some((step, after)) = next(steps, *at) else { continue };
            let mut staying = if is_at_deep(steps, *at) { moves.clone() } else { Vec::new() };
            moves.retain(|(wanted, _)| !wanted.iter().any(|other| are_disjoint(step, other)));
            for (wanted, positions) in &mut moves {
                wanted.push(step);
                positions[rule] = after;
            }
            staying.append(&mut moves);
            moves = staying;
            self.budget.charge(moves.len() * (4 + rules.len()));
            self.budget.check()?;
        }
        Ok(moves)
    }
}

/// Returns the positions of the rules at a child, or `None` if one of the rules covers the child.
fn advance(
    rules: &[Steps],
    positions: &[(usize, usize)],
    child: &ExampleChild,
) -> Option<Vec<(usize, usize)>> {
    let mut reached: Vec<(usize, usize)> = Vec::new();
    for &(rule, at) in positions {
        let (steps, (step, after)) = (&rules[rule], next(&rules[rule], at)?);
        if is_at_deep(steps, at) {
            reached.push((rule, at));
        }
        if child.passes(step) {
            next(steps, after)?;
            // At a later `**`, a rule matches all that it would from earlier positions, so drop
            // those.
            while is_at_deep(steps, after) && reached.pop_if(|(of, _)| *of == rule).is_some() {}
            reached.push((rule, after));
        }
    }
    Some(reached)
}
