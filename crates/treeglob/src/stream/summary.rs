//! What an operation found in one input.

/// What an operation found in one input.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    pub(crate) matched: bool,
    pub(crate) results: u64,
    /// How many documents or records were read.
    pub(crate) documents: usize,
    pub(crate) near_miss: Option<(String, String)>,
}

impl Summary {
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

    /// If nothing matched: a key of the list that may be mistyped, and a similar key that the
    /// input has in its place.
    pub fn near_miss(&self) -> Option<(&str, &str)> {
        let (wanted, there) = self.near_miss.as_ref().filter(|_| !self.matched)?;
        Some((wanted, there))
    }

    /// Adds what was found in a later input.
    pub fn add(&mut self, later: Self) {
        self.matched |= later.matched;
        self.results += later.results;
        self.documents += later.documents;
        self.near_miss = self.near_miss.take().or(later.near_miss);
    }
}
