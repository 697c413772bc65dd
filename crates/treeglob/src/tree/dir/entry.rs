//! One entry of a directory.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::fmt::{self, Write};
use std::fs::{FileType, Metadata};
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;

use super::Attribute;
use crate::options::choices;
use crate::{Error, Map, Result, Value};

choices! {
    /// The kind of a directory entry. A link that is followed has the kind of its target.
    pub enum EntryKind {
        /// A regular file.
        File = "file",
        /// A directory.
        Directory = "directory",
        /// A link that is broken or is not followed.
        Link = "link",
        /// A socket, a named pipe or a device.
        Other = "other",
    }
}

impl EntryKind {
    pub(super) fn of(file_type: FileType) -> Self {
        match file_type {
            _ if file_type.is_file() => Self::File,
            _ if file_type.is_dir() => Self::Directory,
            _ if file_type.is_symlink() => Self::Link,
            _ => Self::Other,
        }
    }
}

/// The starting point and the settings that all entries of one walk share.
pub(super) struct WalkRoot {
    pub path: PathBuf,
    absolute: PathBuf,
    /// The prefix of the printed path of every entry below the start.
    prefix: String,
    /// The requested attributes, without duplicates.
    pub attributes: Vec<Attribute>,
}

impl WalkRoot {
    pub fn new(path: &Path, attributes: &[Attribute]) -> Result<Self> {
        let tidy: PathBuf = path.components().filter(|part| *part != Component::CurDir).collect();
        let mut prefix = spelled(tidy.as_os_str()).into_owned();
        if !prefix.is_empty() && !prefix.ends_with('/') {
            prefix.push('/');
        }
        let absolute = std::path::absolute(path).map_err(|error| at(path, error))?;
        let attributes = attributes.iter().copied().collect::<IndexSet<_>>().into_iter().collect();
        Ok(Self { path: path.into(), absolute, prefix, attributes })
    }
}

/// An entry that a [`DirWalk`](super::DirWalk) found.
///
/// A tree of entries turns into a [`Value`] in the form of the npm package directory-tree, and
/// [`draw_entries`](crate::Tree::draw_entries) draws it. An entry displays as its name.
#[derive(Clone)]
pub struct DirEntry {
    pub(super) start: Arc<WalkRoot>,
    pub(super) relative: PathBuf,
    pub(super) kind: EntryKind,
    pub(super) is_link: bool,
    /// Whether this is a link to one of its own ancestors.
    pub(super) is_circular: bool,
    /// Whether this is a directory whose entries were listed.
    pub(super) is_read: bool,
    pub(super) size: Option<u64>,
    /// Kept only if a requested attribute needs it.
    pub(super) metadata: Option<Box<Metadata>>,
    pub(super) attached: Option<Map>,
}

impl DirEntry {
    /// Returns the last component of the path. A byte that is not UTF-8 is shown like `\xFF`.
    pub fn name(&self) -> Cow<'_, str> {
        let last = || self.start.path.components().next_back().map(Component::as_os_str);
        spelled(self.relative.file_name().or_else(last).unwrap_or_default())
    }

    /// Returns the path of the entry, beginning with the path that the walk was given.
    pub fn path(&self) -> PathBuf {
        self.below(&self.start.path)
    }

    /// Returns the path relative to the start of the walk. It is empty for the start itself.
    pub fn relative_path(&self) -> &Path {
        &self.relative
    }

    /// Returns the absolute path, without resolving links.
    pub fn absolute_path(&self) -> PathBuf {
        self.below(&self.start.absolute)
    }

    /// Returns the [`path`](Self::path) of the directory that holds the entry, or `None` for the
    /// start of the walk. In the tree, [`Visit::parent`](crate::Visit::parent) gives that
    /// directory's entry.
    pub fn parent_path(&self) -> Option<PathBuf> {
        Some(self.start.path.join(self.relative.parent()?).components().collect())
    }

    /// Returns how many levels below the start of the walk the entry is.
    pub fn depth(&self) -> usize {
        self.relative.components().count()
    }

    /// Returns whether the entry is a file, a directory, a link or something else.
    pub fn kind(&self) -> EntryKind {
        self.kind
    }

    /// Returns whether the entry is a symbolic link, followed or not.
    pub fn is_link(&self) -> bool {
        self.is_link
    }

    /// Returns the size in bytes of a file, or of all files below a directory. Returns `None` if
    /// [`Attribute::Size`] was not requested, or if the entry was not read completely.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// Stores data of your own in the entry. It becomes a member of the entry's [`Value`].
    pub fn attach(&mut self, key: &str, value: impl Into<Value>) {
        self.attached.get_or_insert_default().insert(key, value);
    }

    /// Returns the data that was [attached](Self::attach) under `key`, if any.
    pub fn attached(&self, key: &str) -> Option<&Value> {
        self.attached.as_ref()?.get(key)
    }

    pub(super) fn is_start(&self) -> bool {
        self.relative.as_os_str().is_empty()
    }

    /// The path as it is printed.
    pub(super) fn spelled_path(&self) -> String {
        match self.is_start() {
            true => spelled(self.start.path.as_os_str()).into(),
            false => [&*self.start.prefix, &spelled(self.relative.as_os_str())].concat(),
        }
    }

    fn below(&self, start: &Path) -> PathBuf {
        if self.is_start() { start.into() } else { start.join(&self.relative) }
    }
}

impl fmt::Display for DirEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name())
    }
}

impl fmt::Debug for DirEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DirEntry")
            .field("path", &self.path())
            .field("kind", &self.kind)
            .finish_non_exhaustive()
    }
}

/// A name or a path as text, with `/` between its parts and `\xFF` for a byte that is not UTF-8.
pub(super) fn spelled(path: &OsStr) -> Cow<'_, str> {
    if let Some(text) = path.to_str().filter(|_| MAIN_SEPARATOR == '/') {
        return text.into();
    }
    let mut text = String::new();
    for chunk in path.as_encoded_bytes().utf8_chunks() {
        text.push_str(&chunk.valid().replace(MAIN_SEPARATOR, "/"));
        chunk.invalid().iter().for_each(|byte| _ = write!(text, "\\x{byte:02X}"));
    }
    text.into()
}

/// Adds the path of an entry to an error.
pub(super) fn at(path: &Path, error: impl Into<Error>) -> Error {
    // Escape line breaks, so that a file name cannot fake a second message.
    error.into().in_file(spelled(path.as_os_str()).replace('\n', "\\n"))
}
