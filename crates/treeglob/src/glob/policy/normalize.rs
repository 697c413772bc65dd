//! A list without the patterns that change nothing.

use std::slice;

use super::pattern_line::PatternLine;
use super::refusals::refuse_tests_of_nodes;
use super::rules::{RuleList, RuleTable};
use super::search::{Assume, Goal};
use crate::{ErrorKind, Glob, Result};

impl Glob {
    /// The list without each pattern whose removal changes nothing, one pattern a line, sorted by
    /// the number of plain steps and then by text. A list that allows nothing becomes `!*` and `*`.
    ///
    /// It allows the same nodes, so it [filters](Self::filter) alike. It may
    /// [select](Self::select) fewer, as an allow inside another one goes.
    ///
    /// ```
    /// use treeglob::Glob;
    ///
    /// let view: Glob = "name, !auth.pin, !auth, *".parse()?;
    /// assert_eq!(view.normalize()?.as_str(), "*\n!auth");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`] if the patterns overlap in too many ways, and
    /// [`ErrorKind::Unsupported`] for a list that is narrowed by type or value.
    pub fn normalize(&self) -> Result<Self> {
        refuse_tests_of_nodes(self)?;
        let mut rules = RuleTable::new(&self.program().options);
        let lines = PatternLine::all_of(self, &mut rules)?;
        PatternLine::compile(&rules.normalize(lines)?, &rules.options)
    }
}

impl RuleTable {
    pub(super) fn normalize(&mut self, mut lines: Vec<PatternLine>) -> Result<Vec<PatternLine>> {
        lines.sort_unstable();
        let mut with = RuleList::of(&lines);
        let mut without = with.clone();
        // One removal can make another harmless, as that of a deny does for its exceptions.
        loop {
            let (count, mut kept) = (lines.len(), Vec::new());
            while let Some(line) = lines.pop() {
                without.remove(&line);
                let matters = match self.matters(&line, &with, &without) {
                    Err(error) if error.kind() == ErrorKind::Unsupported => true,
                    known => known?,
                };
                if matters {
                    without.add(&line);
                    kept.push(line);
                } else {
                    with.remove(&line);
                }
            }
            lines.extend(kept.into_iter().rev());
            if lines.len() == count {
                return Ok(lines);
            }
        }
    }

    /// Whether some node is allowed by just one of the lists. Without a deny, a list can only allow
    /// more; without an allow, only less.
    fn matters(&mut self, line: &PatternLine, with: &RuleList, without: &RuleList) -> Result<bool> {
        let (wider, narrower) = if line.deny { (without, with) } else { (with, without) };
        let denied_by = slice::from_ref(narrower);
        let goal = Goal { allowed_by: Some(wider), denied_by, ..Goal::default() };
        for &id in &line.rules {
            let mut reasons = vec![Assume::Holds(0, id)];
            if !line.deny {
                reasons = vec![Assume::NoAllow(0)];
                reasons
                    .extend(self.overridden(with, id).iter().map(|deny| Assume::Holds(0, *deny)));
            }
            for reason in reasons {
                if !self.search(goal, &[Assume::Covered(id), reason], 1)?.is_empty() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
