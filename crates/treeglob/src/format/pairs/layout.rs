//! The pairs and sections of a text, and where they are in it.

use std::ops::Range;

use foldhash::HashSet;

use crate::{Error, ErrorKind, Map, Path, Step, Value};

#[derive(Default)]
pub(crate) struct PairFile {
    pub pairs: Vec<Pair>,
    pub headers: Vec<Header>,
    pub comments: Vec<Range<usize>>,
}

pub(crate) struct Pair {
    /// The keys that lead to its value in the document.
    pub path: Vec<String>,
    pub value: Value,
    /// Its whole lines, with the last line end.
    pub lines: Range<usize>,
    pub key: Range<usize>,
    /// The value as it is written. For a key alone, this is empty and at the key's end.
    pub spelling: Range<usize>,
    /// The index of the header above it.
    pub header: Option<usize>,
    /// Whether a later pair has the same path.
    pub is_overridden: bool,
    /// Whether it is continued at the end of the text, so that a new line would become part of it.
    pub is_open: bool,
}

impl Pair {
    pub fn document_path(&self) -> Path {
        self.path.iter().map(|key| Step::from(key.as_str())).collect()
    }

    /// Returns an error or a warning with the path of this pair and its position in `text`.
    pub fn error(&self, kind: ErrorKind, message: &str, text: &str) -> Error {
        let error = Error::new(kind, message).at_offset(text.as_bytes(), self.key.start);
        error.with_path(self.document_path())
    }
}

/// A line `[name]`, which starts a section.
pub(crate) struct Header {
    pub name: String,
    /// The whole line, with its line end.
    pub line: Range<usize>,
    /// The name as it is written.
    pub spelling: Range<usize>,
}

impl PairFile {
    /// Marks the overridden pairs. A parser calls this last.
    pub fn finish(mut self) -> Self {
        let mut seen = HashSet::default();
        for Pair { path, is_overridden, .. } in self.pairs.iter_mut().rev() {
            *is_overridden = !seen.insert(&*path);
        }
        drop(seen);
        self
    }

    /// Builds the document. No pair's path may lead through the value of another.
    pub fn into_value(self) -> Value {
        let mut root = Map::new();
        let mut headers = self.headers.iter().peekable();
        for pair in self.pairs {
            while let Some(header) = headers.next_if(|it| it.line.start < pair.lines.start) {
                object_at(&mut root, &header.name);
            }
            if let Some((key, parents)) = pair.path.split_last()
                && let Some(parent) =
                    parents.iter().try_fold(&mut root, |map, key| object_at(map, key))
            {
                parent.insert(key, pair.value);
            }
        }
        for header in headers {
            object_at(&mut root, &header.name);
        }
        root.into()
    }
}

/// Returns the object under a key, and adds an empty one if the key is missing.
fn object_at<'m>(map: &'m mut Map, key: &str) -> Option<&'m mut Map> {
    if !map.contains_key(key) {
        map.insert(key, Map::new());
    }
    map.get_mut(key)?.as_object_mut()
}
