//! Which links to directories may be entered, so that every walk ends.

use std::path::{Path, PathBuf};

use foldhash::HashMap;

use crate::{Error, ErrorKind, Setting};

/// How often one link is entered. Links among a few directories can make more routes to it than
/// could ever be walked, with no loop in any of them.
const MAX_ENTRIES: usize = 100;

/// All of its paths are real ones, without links.
#[derive(Default)]
pub(super) struct Links {
    /// The links that the walk is below.
    open: Vec<PathBuf>,
    entries: HashMap<PathBuf, usize>,
}

pub(super) enum LinkDecision {
    Enter,
    Ancestor,
    /// With an error the first time.
    TooOften(Option<Error>),
}

impl Links {
    /// If the verdict is to enter, [`leave`](Self::leave) must follow.
    pub fn enter(&mut self, link: PathBuf, target: &Path) -> LinkDecision {
        if self.open.iter().chain([&link]).any(|below| below.starts_with(target)) {
            return LinkDecision::Ancestor;
        }
        let entries = self.entries.entry(link.clone()).or_default();
        *entries += 1;
        if *entries > MAX_ENTRIES {
            return LinkDecision::TooOften((*entries == MAX_ENTRIES + 1).then(too_often));
        }
        self.open.push(link);
        LinkDecision::Enter
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }
}

fn too_often() -> Error {
    let message = format!(
        "other links lead to this one too often: it is entered {MAX_ENTRIES} times, and no more"
    );
    Error::new(ErrorKind::Limit, message)
        .with_advice(Setting::NoFollow.hint("shows links without entering them"))
}
