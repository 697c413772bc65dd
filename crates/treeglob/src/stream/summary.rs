//! The result of a streaming operation: counts, and warnings about patterns that matched nothing.

use std::collections::BTreeMap;

use super::input_sample::InputSamples;
use crate::edit::plan::{Notice, Plan, add_counts};
use crate::glob::warnings::PatternWarning;
use crate::{Error, Glob, Path, Reader, Result};

/// What an operation found in one input.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) matched: bool,
    pub(crate) results: u64,
    /// How many documents or records were read.
    pub(crate) documents: usize,
    /// How many of those were dropped by a `select`, so that nothing was written for them.
    pub(crate) dropped: usize,
    pub(super) samples: InputSamples,
    /// The first path of each notice of an edit, until the edit has ended and gives its warnings.
    pub(super) notices: BTreeMap<Notice, Path>,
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
        let (summary, samples) = InputSamples::gather(glob, reader, operation);
        Ok(Self { samples, ..summary? })
    }

    /// Whether the list allowed any node or, for `get` and `find`, selected one.
    pub fn matched(&self) -> bool {
        self.matched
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
        self.samples.warnings().iter().map(PatternWarning::warning).collect()
    }

    /// Adds what was found in a later input.
    pub fn add(&mut self, later: Self) {
        self.matched |= later.matched;
        self.results += later.results;
        self.documents += later.documents;
        self.dropped += later.dropped;
        self.samples.add(later.samples);
        for (notice, path) in later.notices {
            self.notices.entry(notice).or_insert(path);
        }
        add_counts(&mut self.redacted, &later.redacted);
        if self.redacted_by.is_empty() {
            self.redacted_by = later.redacted_by;
        }
    }
}
