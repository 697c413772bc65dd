//! A document as the list of pairs that a file needs for it.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::{Error, ErrorKind, Path, Result, Value};

/// What tells one pair of a file from the others.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct PairName {
    pub section: Option<String>,
    pub key: String,
}

impl PairName {
    pub fn without_section(key: impl Into<String>) -> Self {
        Self { section: None, key: key.into() }
    }
}

/// The value of a pair, and its path in the document.
pub(crate) struct FlatValue<'v> {
    pub path: Path,
    pub value: &'v Value,
}

#[derive(Default)]
pub(crate) struct FlatDocument<'v> {
    pub sections: IndexSet<&'v str, RandomState>,
    pub pairs: IndexMap<PairName, FlatValue<'v>, RandomState>,
}

impl<'v> FlatDocument<'v> {
    /// Adds a pair, or fails if there is one of that name.
    pub fn add(&mut self, name: PairName, path: Path, value: &'v Value) -> Result<()> {
        if let Some(other) = self.pairs.get(&name) {
            let message = format!("this would be written with the same key as {}", other.path);
            return Err(Error::new(ErrorKind::Conflict, message).with_path(path));
        }
        self.pairs.insert(name, FlatValue { path, value });
        Ok(())
    }
}
