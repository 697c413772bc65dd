//! The errors for analyses that have no answer: they take too long, or the answer depends on the
//! document.

use crate::{Error, ErrorKind, Glob, Result};

/// The limit on the work of one analysis. One unit is about the time needed to compare two steps.
pub(super) const MAX_WORK: usize = 400_000_000;

/// The work that an analysis has done. It is counted instead of timed, so that hitting the limit is
/// reproducible.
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

/// Fails if the list uses `select`, or the option `types` or `value`. Example nodes cannot model
/// those.
pub(super) fn check_analyzable(glob: &Glob) -> Result<()> {
    let program = glob.program();
    if program.narrowing.is_some() {
        return Err(depends_on_document("the list is narrowed by type or value"));
    }
    if program.has_select {
        return Err(depends_on_document("it is not possible to be sure what select(…) lets pass"));
    }
    Ok(())
}
