//! Reading a directory as a tree, and choosing the data files in it.

mod attribute;
mod data_files;
mod entry;
mod forms;
mod links;
mod rules;
mod walk;

use std::fmt;
use std::path::{Path, PathBuf};

pub use attribute::Attribute;
pub use data_files::{FolderOptions, data_files};
pub use entry::{DirEntry, EntryKind};
pub(crate) use forms::EntryField;

use crate::options::options;
use crate::value::ensure_stack;
use crate::{Error, Glob, Result, Tree};

options! {
    /// Which entries of a directory are read, and which of their attributes.
    pub struct DirOptions {
        /// The attributes that each entry has in its value and in a drawing, besides its path and
        /// name.
        attributes: Vec<Attribute> = Vec::new(),
        /// How many levels below the start are read. By default there is no limit.
        depth: Option<usize> = None,
        /// Regular expressions. An entry is left out if one of them matches anywhere in its path.
        exclude: Vec<String> = Vec::new(),
        /// Keeps only the files with one of these extensions, in any letter case. An empty list
        /// keeps all files.
        extensions: Vec<String> = Vec::new(),
        /// Whether only directories are kept. Their sizes still include their files.
        dirs_only: bool = false,
        /// Whether `.git` and what git would ignore are left out.
        gitignore: bool = false,
        /// A list of patterns, in which each key is the name of an entry below the start. Keeps the
        /// allowed entries and the directories that lead to them.
        glob: Option<Glob> = None,
        /// Keeps only these entries, all that is below them, and the directories that lead to them.
        /// The paths are relative to the start, and must exist. A leading `/` stands for the start, and
        /// `\` separates names too, unless an entry has it in its name.
        only: Vec<PathBuf> = Vec::new(),
        /// Whether symbolic links are followed. A link to an ancestor is never entered.
        follow_links: bool = true,
        /// Whether symbolic links below the start are left out.
        skip_links: bool = false,
    }
}

type EntryFilter<'a> = Box<dyn FnMut(&DirEntry) -> bool + 'a>;
type Each<'a> = Box<dyn FnMut(&mut Tree<DirEntry>) + 'a>;
type OnError<'a> = Box<dyn FnMut(Error) + 'a>;

/// Reads a directory into a [`Tree`] of its entries, with siblings sorted by name.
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

    /// Keeps only the entries that pass `test`. A directory that fails it is not read.
    #[must_use]
    pub fn filter(mut self, test: impl FnMut(&DirEntry) -> bool + 'a) -> Self {
        self.filter = Some(Box::new(test));
        self
    }

    /// Calls `each` for every entry that is kept, children before their directory. The closure can
    /// [attach](DirEntry::attach) data to the entry.
    #[must_use]
    pub fn for_each(mut self, each: impl FnMut(&mut Tree<DirEntry>) + 'a) -> Self {
        self.each = Some(Box::new(each));
        self
    }

    /// Passes the error to `listener` and continues when an entry cannot be read. Without this, the
    /// first such error ends the walk.
    #[must_use]
    pub fn on_error(mut self, listener: impl FnMut(Error) + 'a) -> Self {
        self.on_error = Some(Box::new(listener));
        self
    }

    /// Reads the directory, and returns the tree whose root is the start.
    ///
    /// # Errors
    ///
    /// Fails if the start or an entry of [`only`](DirOptions::only) cannot be found, such an entry
    /// is not inside the start, a regular expression is invalid, or the glob has a condition.
    /// Unless [`on_error`](Self::on_error) is set, also fails if an entry cannot be read or a link
    /// is reached too often.
    pub fn run(self) -> Result<Tree<DirEntry>> {
        let mut tree = walk::read(&self.path, &self.options, self.filter, self.on_error)?;
        if let Some(mut each) = self.each {
            post_order(&mut tree, &mut each);
        }
        Ok(tree)
    }
}

fn post_order(tree: &mut Tree<DirEntry>, each: &mut Each<'_>) {
    ensure_stack(|| tree.children_mut().iter_mut().for_each(|child| post_order(child, each)));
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
