//! Builds the tree of a directory.
//!
//! `walkdir` lists the entries, but is not allowed to follow links: it would treat a broken link or
//! a loop as an error, and would enter an ancestor of the start. Instead, each link that is entered
//! gets its own listing.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::entry::{WalkRoot, at};
use super::links::{LinkDecision, Links};
use super::rules::NameRules;
use super::{Attribute, DirEntry, DirOptions, EntryFilter, EntryKind, OnError};
use crate::glob::matcher::Edge;
use crate::glob::subject::Unknown;
use crate::glob::{PooledMatcher, State};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result, Tree};

struct DirWalker<'a, 'c> {
    options: &'a DirOptions,
    start: Arc<WalkRoot>,
    rules: NameRules,
    links: Links,
    matcher: Option<PooledMatcher>,
    filter: Option<EntryFilter<'c>>,
    on_error: Option<OnError<'c>>,
    wants_size: bool,
    wants_metadata: bool,
    /// The entry that is being read, called the open directory below.
    here: OpenDir,
    /// Its ancestors, outermost first.
    above: Vec<OpenDir>,
}

struct OpenDir {
    tree: Tree<DirEntry>,
    /// The state of the glob at this entry, if there is a glob.
    state: Option<State>,
    /// Whether the entry is kept: it is allowed, or something in it is or may be allowed.
    stays: bool,
}

pub(super) fn read<'c>(
    path: &Path,
    options: &DirOptions,
    filter: Option<EntryFilter<'c>>,
    on_error: Option<OnError<'c>>,
) -> Result<Tree<DirEntry>> {
    let rules = options.glob.iter().flat_map(|glob| &glob.program().rules);
    if rules.flat_map(|rule| &rule.steps).any(|step| step.condition().is_some()) {
        let error =
            Error::new(ErrorKind::Pattern, "a condition cannot test entries of a directory");
        return Err(error.with_hint(r"a [ in a name is written \["));
    }
    let metadata = fs::metadata(path).map_err(|error| at(path, error))?;
    let start = Arc::new(WalkRoot::new(path, &options.attributes)?);
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let mut matcher = options.glob.as_ref().map(|glob| glob.matcher());
    let state = matcher.as_mut().map(|matcher| matcher.root(&Unknown));
    let kind = EntryKind::of(metadata.file_type());
    let root = Tree::new(DirEntry::new(&start, PathBuf::new(), kind, path.is_symlink()));
    let mut walk = DirWalker {
        options,
        start,
        rules: NameRules::new(path, &real, options)?,
        links: Links::default(),
        matcher,
        filter,
        on_error,
        wants_size: options.attributes.contains(&Attribute::Size),
        wants_metadata: options.attributes.iter().any(|attribute| attribute.needs_metadata()),
        here: OpenDir { tree: root, state, stays: true },
        above: Vec::new(),
    };
    let mut root = walk.here.tree.value().clone();
    walk.describe(&mut root, Some(metadata));
    *walk.here.tree.value_mut() = root;
    if kind == EntryKind::Directory && walk.begin() {
        walk.list(&real)?;
    }
    walk.here.sort();
    Ok(walk.here.tree)
}

impl DirEntry {
    fn new(start: &Arc<WalkRoot>, relative: PathBuf, kind: EntryKind, is_link: bool) -> Self {
        let (start, size, metadata, attached) = (start.clone(), None, None, None);
        Self {
            start,
            relative,
            kind,
            is_link,
            is_circular: false,
            is_read: false,
            size,
            metadata,
            attached,
        }
    }
}

impl OpenDir {
    fn sort(&mut self) {
        // Siblings differ only in the last part of their paths.
        self.tree.children_mut().sort_unstable_by(|a, b| {
            a.value().relative.as_os_str().cmp(b.value().relative.as_os_str())
        });
    }

    /// Marks the directory as not completely read. Its size is unknown, and it is kept.
    fn leave_incomplete(&mut self) {
        self.tree.value_mut().size = None;
        self.stays = true;
    }
}

impl DirWalker<'_, '_> {
    /// Reads everything below the open directory. `real` is its path with links resolved.
    fn list(&mut self, real: &Path) -> Result<()> {
        let (floor, path) = (self.above.len(), self.here.tree.value().path());
        let mut listing = WalkDir::new(&path).min_depth(1).into_iter();
        while let Some(found) = listing.next() {
            let found = match found {
                Ok(found) => found,
                Err(error) => {
                    self.close_to(floor + error.depth());
                    self.cannot_list(error)?;
                    continue;
                }
            };
            self.close_to(floor + found.depth() - 1);
            let real = || real.join(found.path().strip_prefix(&path).unwrap_or(found.path()));
            if !self.add(&found, real)? && found.file_type().is_dir() {
                listing.skip_current_dir();
            }
        }
        self.close_to(floor);
        Ok(())
    }

    /// Adds an entry to the open directory. Returns whether the listing should go into it.
    fn add(&mut self, found: &walkdir::DirEntry, real: impl Fn() -> PathBuf) -> Result<bool> {
        let relative = self.here.tree.value().relative.join(found.file_name());
        let (kind, is_link) = (EntryKind::of(found.file_type()), found.path_is_symlink());
        if is_link && self.options.skip_links {
            return Ok(false);
        }
        let mut entry = DirEntry::new(&self.start, relative, kind, is_link);
        let target = (is_link && self.options.follow_links).then(|| fs::metadata(real()));
        if let Some(Ok(target)) = &target {
            entry.kind = EntryKind::of(target.file_type());
        }
        let is_dir = entry.kind == EntryKind::Directory;
        let state = self.matcher.as_mut().zip(self.here.state).map(|(matcher, parent)| {
            matcher.child(parent, Edge::Key(entry.name().as_bytes()), &Unknown)
        });
        let stays = state.is_none_or(State::is_allowed);
        let may_stay = stays || is_dir && !state.is_some_and(State::allows_none);
        if !(may_stay && self.admit(&entry)?) {
            return Ok(false);
        }

        let (metadata, problem) = self.metadata(found, target);
        self.describe(&mut entry, metadata);
        if self.filter.as_mut().is_some_and(|filter| !filter(&entry)) {
            return Ok(false);
        }
        let is_readable = problem.is_none();
        if let Some(problem) = problem {
            entry.size = None;
            self.report(at(found.path(), problem))?;
        }
        let open = OpenDir { tree: Tree::new(entry), state, stays };
        self.above.push(std::mem::replace(&mut self.here, open));
        if is_dir && is_link {
            self.follow(real())?;
            return Ok(false);
        }
        Ok(is_dir && is_readable && self.begin())
    }

    fn admit(&mut self, entry: &DirEntry) -> Result<bool> {
        if !self.rules.admit(entry) {
            return Ok(false);
        }
        let (is_ignored, error) = self.rules.ignore(entry);
        error.map_or(Ok(()), |error| self.report(error))?;
        Ok(!is_ignored)
    }

    /// Returns the metadata of the entry, or of its `target` if it is a followed link, and any
    /// error. The entry's own metadata is read only if an attribute needs it.
    fn metadata(
        &self,
        found: &walkdir::DirEntry,
        target: Option<io::Result<Metadata>>,
    ) -> (Option<Metadata>, Option<io::Error>) {
        // A broken link is not an error.
        let problem = match target {
            Some(Ok(target)) => return (Some(target), None),
            Some(Err(error)) if error.kind() == io::ErrorKind::PermissionDenied => Some(error),
            _ => None,
        };
        let is_needed = self.wants_metadata || self.wants_size && found.file_type().is_file();
        match is_needed.then(|| fs::symlink_metadata(found.path())).transpose() {
            Ok(metadata) => (metadata, problem),
            Err(error) => (None, Some(error)),
        }
    }

    fn describe(&self, entry: &mut DirEntry, metadata: Option<Metadata>) {
        entry.size = match entry.kind {
            _ if !self.wants_size => None,
            EntryKind::File => metadata.as_ref().map(Metadata::len),
            EntryKind::Directory => None,
            _ => Some(0),
        };
        entry.metadata = metadata.filter(|_| self.wants_metadata).map(Box::new);
    }

    /// Marks the open directory as read and returns `true`, unless it is beyond the depth limit.
    fn begin(&mut self) -> bool {
        let is_read = self.options.depth.is_none_or(|depth| self.above.len() < depth);
        let entry = self.here.tree.value_mut();
        (entry.is_read, entry.size) = (is_read, self.wants_size.then_some(0));
        if !is_read {
            self.here.leave_incomplete();
        }
        is_read
    }

    /// Reads the open directory, which is a link at the real path `link`.
    fn follow(&mut self, link: PathBuf) -> Result<()> {
        let error = match fs::canonicalize(&link) {
            Ok(target) => match self.links.enter(link, &target) {
                LinkDecision::Enter => {
                    if self.begin() {
                        ensure_stack(|| self.list(&target))?;
                    }
                    self.links.leave();
                    return Ok(());
                }
                // Its files are already counted at their real place.
                LinkDecision::Ancestor => {
                    let entry = self.here.tree.value_mut();
                    entry.size = self.wants_size.then_some(0);
                    entry.is_circular = true;
                    return Ok(());
                }
                LinkDecision::TooOften(error) => error,
            },
            Err(error) => Some(error.into()),
        };
        self.here.leave_incomplete();
        error.map_or(Ok(()), |error| self.report(at(&self.here.tree.value().path(), error)))
    }

    /// Adds finished entries to their parents, until the open directory is at `depth`.
    fn close_to(&mut self, depth: usize) {
        while self.above.len() > depth
            && let Some(parent) = self.above.pop()
        {
            let mut closed = std::mem::replace(&mut self.here, parent);
            if !closed.stays {
                continue;
            }
            let (entry, parent) = (closed.tree.value(), self.here.tree.value_mut());
            parent.size = parent.size.zip(entry.size).map(|(sum, size)| sum.saturating_add(size));
            self.here.stays = true;
            if !self.options.dirs_only || entry.kind == EntryKind::Directory {
                closed.sort();
                self.here.tree.children_mut().push(closed.tree);
            }
        }
    }

    /// Reports that the open directory cannot be opened, or that one of its entries cannot be read.
    fn cannot_list(&mut self, error: walkdir::Error) -> Result<()> {
        let own_path = self.here.tree.value().path();
        let path = error.path().unwrap_or(&own_path).to_owned();
        if path == own_path && self.here.tree.children().is_empty() {
            self.here.tree.value_mut().is_read = false;
        }
        self.here.leave_incomplete();
        let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
        self.report(at(&path, cause))
    }

    fn report(&mut self, error: Error) -> Result<()> {
        match &mut self.on_error {
            Some(listener) => listener(error),
            None => return Err(error),
        }
        Ok(())
    }
}
