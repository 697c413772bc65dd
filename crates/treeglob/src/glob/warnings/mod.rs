//! Warnings for patterns that matched nothing.
//!
//! A misspelled deny hides nothing, and the output does not show that. During matching,
//! [`MatchLog`] records only which alternatives have matched. Afterwards the others are followed
//! through the input, or through its first part, to find a likely reason.
//!
//! Without a reason there is no warning, because lists often deny keys that an input does not have.
//! A warning may name keys of the input, but never shows its values.

mod corrections;
mod node_set;
mod similar_keys;
mod syntax;
mod values;

use std::rc::Rc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::print::print;
use super::program::Program;
use super::selector::Selector;
use super::syntax::{Pattern, below_root, parse_list};
use crate::value::data::DataNode;
use crate::{Data, Error, ErrorKind, Glob, Hint, Setting};
use corrections::Corrector;
use node_set::{NodeSet, WarningBudget};

/// How many warnings one list gives at most.
const MAX_WARNINGS: usize = 20;
/// How many characters of a pattern or a key a warning shows.
const LONGEST_QUOTE: usize = 200;

/// A record of what a list has matched since it was compiled. The matcher writes to it only when it
/// computes a new state, so it costs nothing per node.
pub(crate) struct MatchLog {
    /// Whether each alternative has matched a node.
    matched: Vec<AtomicBool>,
    /// Whether `set` has created a node.
    created: AtomicBool,
    /// How many bytes of input have been kept as samples, in which to look for reasons later.
    pub sampled_bytes: AtomicUsize,
}

impl MatchLog {
    pub fn new(alternatives: usize) -> Self {
        let matched = (0..alternatives).map(|_| false.into()).collect();
        Self { matched, created: false.into(), sampled_bytes: 0.into() }
    }

    pub fn note_match(&self, alternative: usize) {
        self.matched[alternative].store(true, Relaxed);
    }

    #[inline]
    pub fn note_creation(&self) {
        // Write only once, so that threads do not compete for the cache line.
        if !self.created.load(Relaxed) {
            self.created.store(true, Relaxed);
        }
    }
}

/// A warning about one pattern.
#[derive(Clone, Debug)]
pub(crate) struct PatternWarning {
    message: String,
    hint: Option<Hint>,
    /// For an allow: a key of the pattern, and a similar key that the input has instead.
    pub near_miss: Option<(String, String)>,
}

impl PatternWarning {
    pub fn new(message: String, hint: Hint) -> Self {
        Self { message, hint: Some(hint), near_miss: None }
    }

    pub fn warning(&self) -> Error {
        let warning = Error::new(ErrorKind::Pattern, &self.message);
        self.hint.iter().cloned().fold(warning, Error::with_advice)
    }
}

/// Why a pattern probably does not do what was meant.
struct Reason {
    problem: String,
    hint: Option<Hint>,
    /// A key of the pattern, and a similar key of the input.
    near_keys: Option<(String, String)>,
}

impl Reason {
    fn new(problem: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { problem: problem.into(), hint: Some(Hint::plain(hint)), near_keys: None }
    }

    fn into_warning(self, subject: &str, is_deny: bool) -> PatternWarning {
        PatternWarning {
            message: format!("{subject}: {}", self.problem),
            hint: self.hint,
            near_miss: self.near_keys.filter(|_| !is_deny),
        }
    }
}

impl Glob {
    /// Returns a warning for each pattern that has matched nothing, if the document or the
    /// pattern's own text shows a likely reason, such as a key in another letter case.
    ///
    /// Call it after working on the document. A pattern that has matched in any document since the
    /// list was compiled gets no warning. For streams, see
    /// [`Summary::warnings`](crate::stream::Summary::warnings).
    ///
    /// ```
    /// use treeglob::{Glob, Value};
    ///
    /// let view = Glob::new("*, !**.token, !**.ssn")?;
    /// let doc: Value = r#"{"auth": {"Token": "t0"}}"#.parse()?;
    /// assert_eq!(view.filter(&doc), doc);
    /// let [warning] = &view.warnings(&doc)[..] else { panic!() };
    /// assert_eq!(warning.message(), r#"!**.token matches nothing: did you mean "Token"?"#);
    /// assert_eq!(warning.hint(), Some("write !**.Token, or use --ignore-case"));
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn warnings<T: Data>(&self, document: &T) -> Vec<Error> {
        if !may_warn(self.program()) {
            return Vec::new();
        }
        pattern_warnings(self.program(), vec![document])
            .iter()
            .map(PatternWarning::warning)
            .collect()
    }
}

/// Whether a warning is possible at all. If not, the input need not be examined.
pub(crate) fn may_warn(program: &Program) -> bool {
    let mut values = program.patterns.iter().flat_map(|pattern| &pattern.unquoted_values);
    program.log.created.load(Relaxed)
        || program.log.matched.iter().any(|matched| !matched.load(Relaxed))
        || values.any(|value| values::is_suspicious(value))
}

/// Returns the warnings for these documents or records, in the order of the list.
pub(crate) fn pattern_warnings<T: DataNode>(
    program: &Program,
    documents: Vec<&T>,
) -> Vec<PatternWarning> {
    let budget = WarningBudget::new();
    let roots = NodeSet::new(documents, &budget);
    let mut matched = program.log.matched.iter().map(|matched| matched.load(Relaxed));
    let mut warnings = Vec::new();
    for pattern in &program.patterns {
        let matched: Vec<bool> = matched.by_ref().take(pattern.alternatives.len()).collect();
        warnings.extend(of_pattern(program, pattern, &matched, &roots));
        if warnings.len() >= MAX_WARNINGS || budget.is_spent() {
            break;
        }
    }
    warnings.truncate(MAX_WARNINGS);
    warnings
}

/// Returns the warnings for one pattern. `matched` says which of its alternatives have matched.
fn of_pattern<T: DataNode>(
    program: &Program,
    pattern: &Pattern,
    matched: &[bool],
    roots: &Rc<NodeSet<'_, T>>,
) -> Vec<PatternWarning> {
    let name = |text: &str| format!("{}{}", if pattern.deny { "!" } else { "" }, shortened(text));
    let corrector = Corrector { program, deny: pattern.deny, roots };
    let mut warnings = Vec::new();
    if let Some(reason) = pattern.unquoted_values.iter().find_map(|it| values::reason(it, roots)) {
        return vec![reason.into_warning(&name(&pattern.text), pattern.deny)];
    }
    for (at, steps) in pattern.alternatives.iter().enumerate() {
        let creates = program.log.created.load(Relaxed)
            && !pattern.deny
            && !steps.contains(&Selector::Deep)
            && steps.last().is_some_and(|last| last.plain().is_some());
        if matched[at] && !creates {
            continue;
        }
        let steps = &below_root(steps.clone());
        let sets = roots.follow(steps, program.options.ignore_case);
        // The first step that leads nowhere.
        let failed = sets.iter().position(|set| set.nodes.is_empty());
        let by_syntax = || {
            let unmatched = &steps[failed?.saturating_sub(1)..];
            syntax::reason(pattern, unmatched, creates, &program.options)
        };
        let reason = match failed {
            _ if creates => corrector.of_creation(steps, &sets).or_else(by_syntax),
            None => continue,
            Some(_) => (corrector.of_unmatched(steps).or_else(by_syntax))
                .or_else(|| by_letter_case(program, pattern, at, roots)),
        };
        let Some(reason) = reason else { continue };
        let has_choices = pattern.alternatives.len() > 1;
        let text = has_choices.then(|| print(steps, &program.options)).flatten();
        let name = name(text.as_ref().unwrap_or(&pattern.text));
        let effect = if creates { "creates a key" } else { "matches nothing" };
        let is_new = |other: &PatternWarning| !other.message.ends_with(&reason.problem);
        if warnings.iter().all(is_new) && warnings.len() < MAX_WARNINGS {
            warnings.push(reason.into_warning(&format!("{name} {effect}"), pattern.deny));
        }
    }
    warnings
}

/// Returns a reason if a wildcard, regular expression or condition would match with `ignore_case`.
fn by_letter_case<T: DataNode>(
    program: &Program,
    pattern: &Pattern,
    alternative: usize,
    roots: &Rc<NodeSet<'_, T>>,
) -> Option<Reason> {
    let is_test = |step: &Selector| {
        step.condition().is_some() || matches!(step, Selector::Wildcard(_) | Selector::Regex(_))
    };
    if program.options.ignore_case || !pattern.alternatives[alternative].iter().any(is_test) {
        return None;
    }
    roots.budget.charge(100 * pattern.text.len() * pattern.alternatives.len())?;
    let options = program.options.clone().ignore_case(true).comments(false);
    let folded = parse_list(&pattern.text, &options).ok()?;
    let steps = below_root(folded.first()?.alternatives.get(alternative)?.clone());
    roots.leads_somewhere(&steps, true).then(|| Reason {
        problem: "the input differs from it in letter case".into(),
        hint: Some(Setting::IgnoreCase.hint("makes it match")),
        near_keys: None,
    })
}

fn shortened(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
