//! One list that allows what any of several allows.
//!
//! A draft is mended until no node is found on which it is wrong. For each such node it gains the
//! pattern that lies inside all rules that cover the node, and so has the last word there.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::slice;

use super::child::Child;
use super::line::Line;
use super::meet::meet;
use super::refuse_narrowing;
use super::rules::{Counts, Id, List, Rules};
use super::search::{Assume, Goal};
use crate::glob::contain::covers;
use crate::glob::selector::Selector;
use crate::{Error, ErrorKind, Glob, GlobOptions, Result};

/// How many patterns a draft may gain. Both drafts are tried on each allowance in turn, so that one
/// that grows without end does not hold up one that is soon done.
const ALLOWANCES: [usize; 3] = [300, 3000, 20_000];

impl Glob {
    /// A [normalized](Self::normalize) list that allows just the nodes that any of the lists
    /// allows, as for a user with several roles. Joining the lists would not do that, since the
    /// denies of one would then hold for the others.
    ///
    /// ```
    /// use treeglob::Glob;
    ///
    /// let staff: Glob = "*, !**.salary".parse()?;
    /// let payroll: Glob = "employees".parse()?;
    /// let both = Glob::union([&staff, &payroll])?;
    /// assert_eq!(both.as_str(), "*\n!**.salary\nemployees.**.salary");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if no exact list is found, which cannot happen with only plain
    /// steps, `*`, `[*]` and `[n]`. [`ErrorKind::Limit`] if the list or the work is too large.
    /// [`ErrorKind::Usage`] if the lists differ in their delimiter, `ignore_case` or `keys_only`.
    pub fn union<'a>(lists: impl IntoIterator<Item = &'a Self>) -> Result<Self> {
        let lists: Vec<&Self> = lists.into_iter().collect();
        let mut rules = Rules::new(&shared_options(&lists)?);
        let (mut parts, mut seeds) = (Vec::new(), Vec::new());
        for list in lists {
            let lines = Line::all_of(list, &mut rules)?;
            let lines = rules.normalize(lines)?;
            parts.push(List::of(&lines));
            seeds.extend(lines);
        }
        let lines = unite(&mut rules, &parts, &seeds)?;
        Line::compile(&lines, &rules.options).map_err(|error| {
            Error::new(error.kind(), format!("the union is too large: {}", error.message()))
        })
    }
}

fn shared_options(lists: &[&Glob]) -> Result<GlobOptions> {
    let first = lists.first().map(|list| list.program().options.clone()).unwrap_or_default();
    for list in lists {
        refuse_narrowing(list)?;
        let GlobOptions { delimiter, ignore_case, keys_only, .. } = &list.program().options;
        if (delimiter, *ignore_case, *keys_only)
            != (&first.delimiter, first.ignore_case, first.keys_only)
        {
            let message = "the lists of a union need the same delimiter, ignore_case and keys_only";
            return Err(Error::new(ErrorKind::Usage, message));
        }
    }
    Ok(first)
}

/// A deny that is right for one part can be kept, with exceptions for the others, or be said anew
/// for just what it denied. Either can be far shorter, or the only one that the language can say.
fn unite(rules: &mut Rules, parts: &[List], seeds: &[Line]) -> Result<Vec<Line>> {
    let all = Draft::new(seeds.iter());
    let mut drafts = vec![all, Draft::new(seeds.iter().filter(|line| !line.deny))];
    let mut failure = None;
    for allowance in ALLOWANCES {
        let (mut best, mut unfinished) = (None::<Vec<Line>>, Vec::new());
        for mut draft in drafts {
            let outcome = draft.mend(rules, parts, allowance).and_then(|is_exact| {
                is_exact.then(|| rules.normalize(draft.lines.clone())).transpose()
            });
            match outcome {
                Ok(Some(lines)) if draft.gained.is_empty() => return Ok(lines),
                Ok(Some(lines)) => best = best.into_iter().chain([lines]).min_by_key(Vec::len),
                Ok(None) => unfinished.push(draft),
                Err(error) => failure = Some(error),
            }
            // With an answer in hand, a second one is not worth a long wait.
            if best.is_some() && allowance > ALLOWANCES[0] {
                break;
            }
        }
        if let Some(lines) = best {
            return Ok(lines);
        }
        drafts = unfinished;
    }
    let message = "the union is too large: no exact list was found within 20,000 patterns";
    Err(failure.unwrap_or_else(|| Error::new(ErrorKind::Limit, message)))
}

struct Draft {
    lines: Vec<Line>,
    list: List,
    /// Every pattern that was ever added. None is added twice, so mending cannot go in circles.
    gained: BTreeSet<Line>,
}

impl Draft {
    fn new<'a>(seeds: impl Iterator<Item = &'a Line>) -> Self {
        let lines: Vec<Line> = seeds.cloned().collect::<BTreeSet<_>>().into_iter().collect();
        Self { list: List::of(&lines), lines, gained: BTreeSet::new() }
    }

    /// Whether the draft became exact before it had gained more patterns than its allowance.
    fn mend(&mut self, rules: &mut Rules, parts: &[List], allowance: usize) -> Result<bool> {
        while self.gained.len() <= allowance {
            let mut faults = self.faults(rules, parts, allowance)?;
            if faults.is_empty() {
                return Ok(true);
            }
            // The pattern for a general node often mends the more special ones too.
            faults.sort_by_cached_key(|node| rules.covering(node).len());
            let mut has_changed = false;
            for node in &faults {
                has_changed |= self.mend_at(rules, parts, node);
                rules.budget.check()?;
            }
            if !has_changed {
                let message = "no exact list was found: the union needs a step that is two steps \
                               at once, such as a key that also passes a condition";
                let hint = "keep the lists apart, and allow a node if any of them allows it";
                return Err(Error::new(ErrorKind::Unsupported, message).with_hint(hint));
            }
        }
        Ok(false)
    }

    /// Up to `most` nodes on which the draft is wrong. It gives none only if the draft is exact.
    fn faults(&self, rules: &mut Rules, parts: &[List], most: usize) -> Result<Vec<Vec<Child>>> {
        let mut faults = Vec::new();
        let denies = self.list.denies.iter().map(|deny| Assume::Holds(0, deny));
        for reason in [Assume::NoAllow(0)].into_iter().chain(denies) {
            for part in parts {
                let denied_by = slice::from_ref(&self.list);
                let goal = Goal { allowed_by: Some(part), denied_by, ..Goal::default() };
                faults.extend(rules.search(goal, &[reason], most - faults.len())?);
            }
        }
        // The narrow allows go first, so that the search below a wide one can leave them out.
        let mut allows: Vec<Id> = self.list.allows.iter().collect();
        allows.sort_by_cached_key(|id| {
            let is_open = |step: &&Selector| matches!(step, Selector::Any | Selector::Deep);
            let steps = rules.steps(*id);
            Reverse((steps.len() - steps.iter().filter(is_open).count(), steps.len()))
        });
        let mut searched = Counts::default();
        for allow in allows {
            let (allowed_by, outside) = (Some(&self.list), Some(&searched));
            let goal = Goal { allowed_by, denied_by: parts, outside, path: None };
            faults.extend(rules.search(goal, &[Assume::Covered(allow)], most - faults.len())?);
            searched.add(allow);
        }
        Ok(faults)
    }

    /// Makes the draft right about one node. Whether that changed it.
    fn mend_at(&mut self, rules: &mut Rules, parts: &[List], node: &[Child]) -> bool {
        let mut covering = rules.covering(node);
        covering.retain(|id| self.list.has(*id) || parts.iter().any(|part| part.has(*id)));
        let allowed = parts.iter().any(|part| rules.allows(part, &covering));
        if rules.allows(&self.list, &covering) == allowed {
            return false;
        }
        let mut narrowest: Vec<std::rc::Rc<[Selector]>> = Vec::new();
        for steps in covering.iter().map(|id| rules.steps(*id)) {
            if !narrowest.iter().any(|inner| covers(&steps, inner)) {
                narrowest.retain(|outer| !covers(outer, &steps));
                narrowest.push(steps);
            }
        }
        rules.budget.charge(1000 + 100 * covering.len());
        let narrowest: Vec<&[Selector]> = narrowest.iter().map(|steps| &**steps).collect();
        let Some(steps) = meet(&narrowest, node, rules.options.keys_only) else { return false };
        let line = Line::spell(&steps, !allowed, rules);
        let Some(line) = line.filter(|line| !self.gained.contains(line)) else { return false };

        // A pattern that says the opposite about the very same nodes has to go.
        let opposite = if allowed { &self.list.denies } else { &self.list.allows };
        let is_same = |id: &Id| {
            let steps = rules.steps(*id);
            line.rules.iter().any(|own| covers(&rules.steps(*own), &steps))
        };
        let same: Vec<Id> =
            covering.iter().copied().filter(|id| opposite.has(*id)).filter(is_same).collect();
        if !same.is_empty() {
            let is_opposite = |old: &mut Line| {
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
