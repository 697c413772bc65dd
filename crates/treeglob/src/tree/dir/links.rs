//! Decides which links to directories are entered, so that every walk ends.

use std::path::{Path, PathBuf};

use foldhash::HashMap;

use crate::{Error, ErrorKind, Setting};

/// How many times one link may be entered. Even without a loop, links among a few directories can
/// make exponentially many routes to it.
const MAX_ENTRIES: usize = 100;

/// The links that a walk has entered. Each is stored by its real path, with no other link in it.
#[derive(Default)]
pub(super) struct Links {
    /// The links that the walk is currently inside.
    open: Vec<PathBuf>,
    entries: HashMap<PathBuf, usize>,
}

pub(super) enum LinkDecision {
    Enter,
    Ancestor,
    /// The link has reached [`MAX_ENTRIES`]. Holds an error the first time, so that it is reported
    /// once.
    TooOften(Option<Error>),
}

impl Links {
    /// Decides whether to enter `link`. After `Enter`, the caller must call [`leave`](Self::leave).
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
