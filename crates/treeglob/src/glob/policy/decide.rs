//! Deciding whether a list allows a path, without a document.

use std::slice;

use super::pattern_line::PatternLine;
use super::refusals::{check_analyzable, depends_on_document};
use super::rules::{RuleId, RuleList, RuleTable, Verdict};
use super::search::{FoundNode, Goal};
use crate::path::parse::{self, PathContext, WrittenStep};
use crate::{Glob, Path, Result, Step};

/// Whether a list allows a path, and why. See [`Glob::decide`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decision {
    allowed: bool,
    pattern: Option<String>,
}

impl Decision {
    /// Whether the node at the path is allowed. Something below it may still be denied.
    pub fn is_allowed(&self) -> bool {
        self.allowed
    }

    /// Returns the narrowest pattern that causes the decision, with its `!` if it is a deny.
    /// Returns `None` if no pattern covers the path, which is then not allowed.
    pub fn pattern(&self) -> Option<&str> {
        self.pattern.as_deref()
    }
}

impl Glob {
    /// Decides whether the list allows the node at a path, and by which pattern. It needs no
    /// document: the answer holds for all of them.
    ///
    /// ```
    /// use treeglob::{Glob, Path};
    ///
    /// let view: Glob = "*, !**.token".parse()?;
    /// let decision = view.decide(&Path::root().join("auth").join("token"))?;
    /// assert!(!decision.is_allowed());
    /// assert_eq!(decision.pattern(), Some("!**.token"));
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Unsupported`](crate::ErrorKind::Unsupported) if the answer depends on the
    ///   document, because of a condition or an index from the end. A list that uses `select`, or
    ///   the option `types` or `value`, always gives this error. So does one that is too complex to
    ///   analyze, or has a pattern that cannot be written on one line.
    /// - [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the patterns overlap in too many ways.
    pub fn decide(&self, path: &Path) -> Result<Decision> {
        let written = path.steps().iter().map(|step| match step {
            Step::Key(key) => WrittenStep::Key(key.into()),
            Step::Index(index) => WrittenStep::Index(*index),
        });
        self.decide_written(&written.collect::<Vec<_>>())
    }

    /// Like [`decide`](Self::decide), for a path given as text with this list's delimiter. A step
    /// of digits may be a key or an index, so there is an answer only if it is the same for both.
    ///
    /// ```
    /// use treeglob::Glob;
    ///
    /// let view: Glob = "users, !users[0]".parse()?;
    /// assert!(view.decide_str("users.1.name")?.is_allowed());
    /// assert!(view.decide_str("users.0.name").is_err());
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [`decide`](Self::decide), and [`ErrorKind::Pattern`](crate::ErrorKind::Pattern) if
    /// the text is not a valid path.
    pub fn decide_str(&self, path: &str) -> Result<Decision> {
        self.decide_written(&parse::whole(path, self.delimiter(), PathContext::Path)?)
    }

    fn decide_written(&self, path: &[WrittenStep<'_>]) -> Result<Decision> {
        check_analyzable(self)?;
        let mut rules = RuleTable::new(&self.program().options);
        let lines = PatternLine::all_of(self, &mut rules)?;
        let list = RuleList::of(&lines);
        let at_path = Goal { path: Some(path), ..Goal::default() };
        let allowed = rules.search(Goal { allowed_by: Some(&list), ..at_path }, &[], 1)?.pop();
        let denied_by = slice::from_ref(&list);
        let denied = rules.search(Goal { denied_by, ..at_path }, &[], 1)?.pop();
        let mut explain = |found: FoundNode| {
            let covering = rules.covering(&found.node);
            deciding_line(&mut rules, &lines, &list, &covering).map(PatternLine::to_string)
        };
        let (allowed, denied) = (allowed.map(&mut explain), denied.map(&mut explain));
        let (Some(Some(allow)), Some(deny)) = (&allowed, &denied) else {
            let pattern = allowed.clone().or(denied).flatten();
            return Ok(Decision { allowed: allowed.is_some(), pattern });
        };
        let error = depends_on_document(&match deny {
            Some(deny) => format!("{allow} may allow the path, and {deny} may deny it"),
            None => format!("{allow} may or may not cover the path"),
        });
        Err(match path.iter().any(|step| matches!(step, WrittenStep::Digits(_))) {
            true => error.with_hint(r#"in the path, an index is written [0] and a key ["0"]"#),
            false => error,
        })
    }
}

/// Finds the narrowest pattern that causes the verdict for a node that exactly the `covering` rules
/// cover.
fn deciding_line<'a>(
    rules: &mut RuleTable,
    lines: &'a [PatternLine],
    list: &RuleList,
    covering: &[RuleId],
) -> Option<&'a PatternLine> {
    let (deny, ids) = match rules.verdict(list, covering) {
        Verdict::Uncovered => return None,
        Verdict::Denied(denies) => (true, denies),
        Verdict::Allowed => {
            let mut allows = covering.to_vec();
            allows.retain(|id| list.allows.has(*id));
            let denies: Vec<&RuleId> = covering.iter().filter(|id| list.denies.has(**id)).collect();
            // If denies cover the node, the deciding allow is one that overrides a deny.
            allows.retain(|id| {
                denies.is_empty() || denies.iter().any(|deny| rules.is_narrower(*id, **deny))
            });
            (false, allows)
        }
    };
    // The lines are sorted, so the result does not depend on the order in which the list was
    // written.
    let mut best: Option<(&PatternLine, RuleId)> = None;
    for line in lines.iter().rev().filter(|line| line.deny == deny) {
        for &id in line.rules.iter().filter(|id| ids.contains(id)) {
            if best.is_none_or(|(_, best)| rules.is_narrower(id, best)) {
                best = Some((line, id));
            }
        }
    }
    best.map(|(line, _)| line)
}
