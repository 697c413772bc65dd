//! The result of a streaming operation: counts, and warnings about patterns that matched nothing.

use super::input_sample::InputSamples;
use crate::glob::warnings::PatternWarning;
use crate::{Error, Glob, Reader, Result};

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
}

impl Summary {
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
    }
}
