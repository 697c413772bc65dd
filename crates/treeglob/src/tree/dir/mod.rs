//! Reading a directory as a tree.

mod attribute;
mod entry;
mod forms;
mod links;
mod rules;
mod walk;

use std::fmt;
use std::path::{Path, PathBuf};

pub use attribute::Attribute;
pub use entry::{DirEntry, EntryKind};
pub(crate) use forms::EntryField;

use crate::options::options;
use crate::value::ensure_stack;
use crate::{Error, Glob, Result, Tree};

options! {
    /// Which entries of a directory are read, and what is found out about them.
    pub struct DirOptions {
        /// What each entry tells in its value and in a drawing, besides its path and name.
        attributes: Vec<Attribute> = Vec::new(),
        /// How many levels below the start are read.
        depth: Option<usize> = None,
        /// Regular expressions. An entry is left out if one matches in its path.
        exclude: Vec<String> = Vec::new(),
        /// The extensions of the files that stay, in any letter case. None means any.
        extensions: Vec<String> = Vec::new(),
        /// Whether only directories stay. Their sizes still count their files.
        dirs_only: bool = false,
        /// Whether `.git` and what git would ignore are left out.
        gitignore: bool = false,
        /// A list whose keys are the names below the start. The allowed entries stay, and the
        /// directories that lead to them.
        glob: Option<Glob> = None,
        /// The entries that stay with all below them, as paths from the start. They must exist.
        only: Vec<PathBuf> = Vec::new(),
        /// Whether links are followed. One to an ancestor is never entered.
        follow_links: bool = true,
    }
}

type EntryFilter<'a> = Box<dyn FnMut(&DirEntry) -> bool + 'a>;
type Each<'a> = Box<dyn FnMut(&mut Tree<DirEntry>) + 'a>;
type OnError<'a> = Box<dyn FnMut(Error) + 'a>;

/// A walk through a directory, which gives a [`Tree`] of its entries, sorted by name.
///
/// ```
/// use treeglob::{Attribute, DirOptions, DirWalk, Value};
///
/// let options = DirOptions::new().attributes(vec![Attribute::Size]);
/// let tree = DirWalk::new("src", &options)
///     .filter(|entry| !entry.name().starts_with('.'))
///     .for_each(|node| {
///         let count = node.children().len();
///         node.value_mut().attach("entries", count);
///     })
///     .on_error(|error| eprintln!("{error}"))
///     .run()?;
/// assert!(tree.contains(|node| node.value().name() == "lib.rs"));
/// assert!(Value::from(tree).has("children[0].entries"));
/// # Ok::<(), treeglob::Error>(())
/// ```
pub struct DirWalk<'a> {
    path: PathBuf,
    options: DirOptions,
    filter: Option<EntryFilter<'a>>,
    each: Option<Each<'a>>,
    on_error: Option<OnError<'a>>,
}

impl<'a> DirWalk<'a> {
    /// Prepares a walk that starts at `path`, which is followed if it is a link.
    pub fn new(path: impl AsRef<Path>, options: &DirOptions) -> Self {
        let (path, options) = (path.as_ref().into(), options.clone());
        Self { path, options, filter: None, each: None, on_error: None }
    }

    /// Keeps only the entries that pass a test. A directory that fails it is not read.
    #[must_use]
    pub fn filter(mut self, test: impl FnMut(&DirEntry) -> bool + 'a) -> Self {
        self.filter = Some(Box::new(test));
        self
    }

    /// Calls a closure for each entry that stays, for a directory after those in it. It can
    /// [attach](DirEntry::attach) data.
    #[must_use]
    pub fn for_each(mut self, each: impl FnMut(&mut Tree<DirEntry>) + 'a) -> Self {
        self.each = Some(Box::new(each));
        self
    }

    /// Tells a closure of each entry that cannot be read, and goes on. Without this, the first
    /// such entry ends the walk with an error.
    #[must_use]
    pub fn on_error(mut self, listener: impl FnMut(Error) + 'a) -> Self {
        self.on_error = Some(Box::new(listener));
        self
    }

    /// Reads the directory.
    pub fn run(self) -> Result<Tree<DirEntry>> {
        let mut tree = walk::read(&self.path, &self.options, self.filter, self.on_error)?;
        if let Some(mut each) = self.each {
            from_the_leaves(&mut tree, &mut each);
        }
        Ok(tree)
    }
}

fn from_the_leaves(tree: &mut Tree<DirEntry>, each: &mut Each<'_>) {
    ensure_stack(|| tree.children_mut().iter_mut().for_each(|child| from_the_leaves(child, each)));
    each(tree);
}

impl fmt::Debug for DirWalk<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DirWalk")
            .field("path", &self.path)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
