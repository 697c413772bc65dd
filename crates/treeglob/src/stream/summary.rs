//! The result of a streaming operation: counts, and warnings about patterns that matched nothing.

use std::collections::BTreeMap;

use super::input_sample::InputSamples;
use crate::edit::plan::{Notice, Plan, add_counts};
use crate::glob::warnings::PatternWarning;
use crate::{Edit, Error, ErrorKind, Glob, Path, Reader, Result};

/// What an operation found in one input.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) matched: bool,
    pub(crate) results: u64,
    /// How many documents or records were read.
    pub(crate) documents: usize,
    /// How many of those were dropped by a `select`, so that nothing was written for them.
    pub(crate) dropped: usize,
    /// Whether `find` has counted a container as one result, where its length may have been meant.
    pub(super) counted_container: bool,
    pub(super) samples: InputSamples,
    /// The first path of each notice of an edit, until the edit has ended and gives its warnings.
    pub(super) notices: BTreeMap<Notice, Path>,
    /// For edits that are made one after another, the list of each, and whether it has matched.
    pub(super) stages: Vec<(String, bool)>,
    /// For a redaction, how many values each pattern has hidden.
    pub(super) redacted: Vec<u64>,
    /// For a redaction, the index and the text of each allow.
    pub(super) redacted_by: Vec<(usize, String)>,
}

impl Summary {
    /// The summary of an edit that has read this many documents.
    pub(super) fn of_edit(findings: Plan, documents: usize) -> Self {
        let Plan { matched, notices, redacted, .. } = findings;
        Self { matched, documents, notices, redacted, ..Self::default() }
    }

    /// Runs an operation of `glob`, and adds to its summary the sample of the input that
    /// [`warnings`](Self::warnings) needs.
    pub(super) fn with_sample<'r>(
        glob: &Glob,
        reader: Reader<'r>,
        operation: impl FnOnce(Reader<'r>) -> Result<Self>,
    ) -> Result<Self> {
        let (summary, samples) = InputSamples::gather(glob, None, reader, operation);
        Ok(Self { samples, ..summary? })
    }

    /// Whether the list allowed any node or, for `get` and `find`, selected one. After
    /// [several edits](crate::Edit::then), whether each of them did.
    pub fn matched(&self) -> bool {
        self.matched && self.stages.iter().all(|(_, matched)| *matched)
    }

    /// How many results `get` or `find` gave.
    pub fn results(&self) -> u64 {
        self.results
    }

    /// How many documents or records were read. A slurped input is one document.
    pub fn documents(&self) -> usize {
        self.documents
    }

    /// For a [redaction](crate::Edit::redact), returns each allow as it was written, with the number
    /// of values that it has hidden. A value that several patterns match counts for each of them.
    pub fn redacted(&self) -> impl Iterator<Item = (&str, u64)> {
        let count = |at: &usize| self.redacted.get(*at).copied().unwrap_or(0);
        self.redacted_by.iter().map(move |(at, text)| (text.as_str(), count(at)))
    }

    /// If nothing matched, returns a key of the list that may be mistyped, and the similar key that
    /// the input has in its place.
    pub fn near_miss(&self) -> Option<(&str, &str)> {
        let warnings = if self.matched { &[] } else { self.samples.warnings() };
        let (wanted, similar) = warnings.iter().find_map(|warning| warning.near_miss.as_ref())?;
        Some((wanted, similar))
    }

    /// Returns a warning for each pattern that has matched nothing, if the first part of the input
    /// or the pattern's own text shows a likely reason. `set` also warns of a key that it created
    /// beside a similar one.
    ///
    /// With several inputs, [add](Self::add) their summaries first. A pattern that has matched in any
    /// input since its list was compiled gets no warning.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, ReadOptions, Reader, stream};
    ///
    /// let reader = Reader::new(&br#"{"password": "p1"}"#[..], &ReadOptions::new())?;
    /// let summary = stream::edit(&Edit::remove(&Glob::new("pasword")?), reader, Vec::new())?;
    /// let [warning] = &summary.warnings()[..] else { panic!() };
    /// assert_eq!(warning.message(), r#"pasword matches nothing: did you mean "password"?"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Error> {
        let mut warnings =
            Vec::from_iter(self.samples.warnings().iter().map(PatternWarning::warning));
        if warnings.is_empty() {
            let unmatched = self.stages.iter().filter(|(_, matched)| !matched);
            let warning = |(list, _): &(String, _)| {
                Error::new(ErrorKind::Pattern, format!("nothing matches {list}"))
            };
            warnings.extend(unmatched.map(warning));
        }
        if self.counted_container && self.results == 1 && self.documents == 1 {
            let warning =
                Error::new(ErrorKind::Pattern, "an array or an object counts as one result");
            warnings.push(warning.with_hint("`get --length` counts what is in it"));
        }
        warnings
    }

    /// Adds what a later edit has found in the same input.
    pub(super) fn add_stage(&mut self, edit: &Edit, later: Self) {
        let list = edit.glob.as_ref().map_or("an edit", |glob| glob.as_str().trim());
        self.stages.push((list.into(), later.matched));
        let documents = if self.stages.len() == 1 { later.documents } else { 0 };
        self.add(Self { documents, ..later });
    }

    /// Adds what was found in a later input.
    pub fn add(&mut self, later: Self) {
        self.matched |= later.matched;
        self.results += later.results;
        self.documents += later.documents;
        self.dropped += later.dropped;
        self.counted_container |= later.counted_container;
        self.samples.add(later.samples);
        for (at, (list, matched)) in later.stages.into_iter().enumerate() {
            match self.stages.get_mut(at) {
                Some((_, own)) => *own |= matched,
                None => self.stages.push((list, matched)),
            }
        }
        for (notice, path) in later.notices {
            self.notices.entry(notice).or_insert(path);
        }
        add_counts(&mut self.redacted, &later.redacted);
        if self.redacted_by.is_empty() {
            self.redacted_by = later.redacted_by;
        }
    }
}
