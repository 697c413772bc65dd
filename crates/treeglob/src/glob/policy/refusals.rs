//! When a computation gives no answer: it takes too long, or the answer depends on the document.

use crate::{Error, ErrorKind, Glob, Result};

/// How much one computation may do, in about the time that comparing two steps takes.
pub(super) const MAX_WORK: usize = 400_000_000;

/// The work that a computation has done. It is counted, not timed, so a refusal is reproducible.
pub(super) struct WorkBudget {
    pub spent: usize,
    pub limit: usize,
}

impl WorkBudget {
    pub fn new() -> Self {
        Self { spent: 0, limit: MAX_WORK }
    }

    pub fn charge(&mut self, work: usize) {
        self.spent = self.spent.saturating_add(work);
    }

    pub fn check(&self) -> Result<()> {
        if self.spent <= self.limit {
            return Ok(());
        }
        let message =
            "the patterns overlap in too many ways: the limit is 400,000,000 comparisons of steps";
        Err(Error::new(ErrorKind::Limit, message))
    }
}

pub(super) fn depends_on_document(cause: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the answer depends on the document: {cause}"))
}

/// Refuses a list that tests nodes in a way that the made-up nodes of a search cannot show.
pub(super) fn refuse_tests_of_nodes(glob: &Glob) -> Result<()> {
    let program = glob.program();
    if program.narrowing.is_some() {
        return Err(depends_on_document("the list is narrowed by type or value"));
    }
    if program.has_select {
        return Err(depends_on_document("it is not possible to be sure what select(…) lets pass"));
    }
    Ok(())
}
