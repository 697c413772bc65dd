//! A pattern as one line of a pattern file.

use std::fmt;

use super::rules::{RuleId, RuleList, RuleTable};
use crate::glob::print::print;
use crate::glob::selector::Selector;
use crate::glob::syntax::Pattern;
use crate::{Error, ErrorKind, Glob, GlobOptions, Result};

/// A pattern with its rules. The order of the fields makes lines sort as a normalized list is
/// printed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct PatternLine {
    plain_steps: usize,
    /// The text of the pattern, without the `!`.
    text: String,
    /// The opposite of `deny`. It makes a deny sort before the allow with the same text.
    allow: bool,
    pub deny: bool,
    pub rules: Vec<RuleId>,
}

impl PatternLine {
    fn new(pattern: &Pattern, deny: bool) -> Self {
        let is_plain = |step: &&Selector| step.plain().is_some();
        let counts = pattern.alternatives.iter().map(|steps| steps.iter().filter(is_plain).count());
        let (plain_steps, text) = (counts.min().unwrap_or(0), pattern.text.clone());
        Self { plain_steps, text, allow: !deny, deny, rules: Vec::new() }
    }

    /// Returns the patterns of a list, sorted, and adds their rules to the table. A pattern keeps
    /// its original text if that is valid as a line of a pattern file.
    pub fn all_of(glob: &Glob, rules: &mut RuleTable) -> Result<Vec<Self>> {
        let program = glob.program();
        let mut readings = program.rules.chunk_by(|a, b| a.pattern == b.pattern);
        let mut lines = Vec::new();
        for (pattern, readings) in program.patterns.iter().zip(&mut readings) {
            // The list that is printed must mean the same without the variables.
            let is_used = |(name, _): &(String, String)| pattern.text.contains(&format!("${name}"));
            if fits_a_line(&pattern.text) && !program.options.variables.iter().any(is_used) {
                let ids = readings.iter().map(|rule| rules.add(&rule.steps)).collect();
                lines.push(Self { rules: ids, ..Self::new(pattern, pattern.deny) });
                continue;
            }
            for steps in &pattern.alternatives {
                lines.push(Self::spell(steps, pattern.deny, rules).ok_or_else(|| {
                    let message = format!("{:?} cannot be written on one line", pattern.text);
                    Error::new(ErrorKind::Unsupported, message)
                })?);
            }
        }
        lines.sort_unstable();
        lines.dedup();
        Ok(lines)
    }

    /// Prints steps as a pattern. Returns `None` if the syntax cannot express them.
    pub fn spell(steps: &[Selector], deny: bool, rules: &mut RuleTable) -> Option<Self> {
        let text = print(steps, &rules.options)?;
        // Parse the text again, so that the rules are exactly those that a user of the text will
        // get.
        let glob = Glob::with_options(&text, &rules.options.clone().comments(true)).ok()?;
        let [pattern] = glob.program().patterns.as_slice() else { return None };
        (pattern.alternatives == [steps]).then(|| Self {
            rules: glob.program().rules.iter().map(|rule| rules.add(&rule.steps)).collect(),
            ..Self::new(pattern, deny)
        })
    }

    /// Compiles sorted lines as a list.
    pub fn compile(lines: &[Self], options: &GlobOptions) -> Result<Glob> {
        let lines: Vec<String> = lines.iter().map(Self::to_string).collect();
        let list = if lines.is_empty() { "!*\n*".into() } else { lines.join("\n") };
        Glob::with_options(&list, options)
    }
}

/// Whether a pattern file can hold the text as it is: no part of it would be read as a comment, a
/// byte-order mark or a line break.
fn fits_a_line(text: &str) -> bool {
    !text.starts_with(['#', '\u{FEFF}']) && !text.contains(" #") && !text.contains(char::is_control)
}

impl fmt::Display for PatternLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.deny { "!" } else { "" }, self.text)
    }
}

impl RuleList {
    pub fn of(lines: &[PatternLine]) -> Self {
        let mut list = Self::default();
        lines.iter().for_each(|line| list.add(line));
        list
    }

    pub fn add(&mut self, line: &PatternLine) {
        let counts = if line.deny { &mut self.denies } else { &mut self.allows };
        line.rules.iter().for_each(|id| counts.add(*id));
    }

    pub fn remove(&mut self, line: &PatternLine) {
        let counts = if line.deny { &mut self.denies } else { &mut self.allows };
        line.rules.iter().for_each(|id| counts.remove(*id));
    }
}
