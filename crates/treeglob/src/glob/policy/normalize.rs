//! Normalizing a list: removing its redundant patterns, and sorting the rest.

use std::slice;

use super::pattern_line::PatternLine;
use super::refusals::check_analyzable;
use super::rules::{RuleList, RuleTable};
use super::search::{Assume, Goal};
use crate::{ErrorKind, Glob, Result};

impl Glob {
    /// Returns the list without its redundant patterns. The result has one pattern on each line,
    /// sorted by the number of plain steps and then by text. A list that allows nothing becomes
    /// `!*` and `*`.
    ///
    /// The result allows the same nodes, so [`filter`](Self::filter) gives the same output.
    /// [`select`](Self::select) may find fewer nodes, because an allow inside another allow is
    /// removed.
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
    /// - [`ErrorKind::Limit`] if the patterns overlap in too many ways.
    /// - [`ErrorKind::Unsupported`] if the list uses `select` or the option `types` or `value`, or
    ///   has a pattern that cannot be written on one line.
    pub fn normalize(&self) -> Result<Self> {
        check_analyzable(self)?;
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
        // Repeat until nothing changes. Removing a deny can make the allows that overrode it
        // redundant.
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

    /// Whether the lists `with` and `without` the line differ on some node. Removing a deny can
    /// only allow more, and removing an allow can only allow less, so one direction is enough to
    /// search.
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
