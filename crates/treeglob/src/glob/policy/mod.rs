//! Computing with lists: what they allow, their normal form and their union.
//!
//! Each answer rests on one question: is there a node, in any document, that this list allows and
//! those deny? `search` breaks it down into which rules must cover the node and which must not,
//! and `witness` builds such a node or shows that there is none. Where that is too hard to tell,
//! the node is taken to exist, so a wrong list never passes as exact.

mod child;
mod decide;
mod draft;
mod keys;
mod line;
mod meet;
mod normalize;
mod numerals;
mod orders;
mod regex;
mod roles;
mod rules;
mod search;
mod spelling;
mod union;
mod walk;
mod witness;

pub use decide::Decision;

use crate::{Error, ErrorKind, Glob, Result};

/// How much one computation may do, in about the time that comparing two steps takes.
const MAX_WORK: usize = 400_000_000;

/// The work that a computation has done. It is counted, not timed, so a refusal is reproducible.
struct Budget {
    spent: usize,
    limit: usize,
}

impl Budget {
    fn new() -> Self {
        Self { spent: 0, limit: MAX_WORK }
    }

    fn charge(&mut self, work: usize) {
        self.spent = self.spent.saturating_add(work);
    }

    fn check(&self) -> Result<()> {
        if self.spent <= self.limit {
            return Ok(());
        }
        let message =
            "the patterns overlap in too many ways: the limit is 400,000,000 comparisons of steps";
        Err(Error::new(ErrorKind::Limit, message))
    }
}

fn depends_on_document(cause: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the answer depends on the document: {cause}"))
}

/// Refuses a list that tests nodes in a way that the made-up nodes of a search cannot show.
fn refuse_tests_of_nodes(glob: &Glob) -> Result<()> {
    let program = glob.program();
    if program.narrowing.is_some() {
        return Err(depends_on_document("the list is narrowed by type or value"));
    }
    if program.has_select {
        return Err(depends_on_document("it is not possible to be sure what select(…) lets pass"));
    }
    Ok(())
}
