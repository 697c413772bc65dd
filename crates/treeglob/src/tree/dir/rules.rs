//! Applies the options that leave out entries by name or path.

use std::path::{Component, Path, PathBuf};

use ignore::{IncrementalIgnore, WalkBuilder};
use regex::Regex;

use super::entry::at;
use super::{DirEntry, DirOptions, EntryKind};
use crate::{Error, ErrorKind, Result};

pub(super) struct NameRules {
    exclude: Vec<Regex>,
    /// Each in lower case, with its dot.
    extensions: Vec<String>,
    only: Vec<PathBuf>,
    gitignore: Option<IncrementalIgnore>,
}

impl NameRules {
    /// `real` is the path of the start with its links resolved.
    pub fn new(start: &Path, real: &Path, options: &DirOptions) -> Result<Self> {
        let compile = |pattern: &String| {
            Regex::new(pattern).map_err(|error| Error::new(ErrorKind::Pattern, error.to_string()))
        };
        let dotted = |end: &String| format!(".{}", end.trim().trim_start_matches('.'));
        Ok(Self {
            exclude: options.exclude.iter().map(compile).collect::<Result<_>>()?,
            extensions: options.extensions.iter().map(|end| dotted(end).to_lowercase()).collect(),
            only: options.only.iter().map(|entry| inside(start, entry)).collect::<Result<_>>()?,
            gitignore: options.gitignore.then(|| gitignore(real)).flatten(),
        })
    }

    pub fn admit(&self, entry: &DirEntry) -> bool {
        let path = entry.relative_path();
        let is_chosen = || self.only.iter().any(|to| path.starts_with(to) || to.starts_with(path));
        let has_extension = || {
            let name = entry.name().to_lowercase();
            self.extensions.iter().any(|end| name.len() > end.len() && name.ends_with(end))
        };
        let is_excluded = || {
            let path = entry.spelled_path();
            self.exclude.iter().any(|regex| regex.is_match(&path))
        };
        (self.only.is_empty() || is_chosen())
            && (self.extensions.is_empty() || entry.kind == EntryKind::Directory || has_extension())
            && (self.exclude.is_empty() || !is_excluded())
    }

    /// Returns whether git would ignore the entry, and an error if an ignore file could not be
    /// read.
    pub fn ignore(&mut self, entry: &DirEntry) -> (bool, Option<Error>) {
        let Some(gitignore) = &mut self.gitignore else { return (false, None) };
        let is_dir = entry.kind == EntryKind::Directory && !entry.is_link;
        let (matched, error) = gitignore.matched_with_errors(entry.relative_path(), is_dir);
        // Like git, skip a pattern that is invalid.
        let error = error.filter(ignore::Error::is_io);
        let error = error.map(|error| Error::new(ErrorKind::Io, error.to_string()));
        (matched.is_ignore() || entry.name() == ".git", error)
    }
}

/// Checks that `entry` is a relative path to something inside `start`, and normalises it.
fn inside(start: &Path, entry: &Path) -> Result<PathBuf> {
    let is_step = |part: &Component<'_>| !matches!(part, Component::CurDir | Component::RootDir);
    let tidied = |path: &Path| path.components().filter(is_step).collect::<PathBuf>();
    let mut tidy = tidied(entry);
    if let Some(text) = entry.to_str().filter(|_| start.join(&tidy).symlink_metadata().is_err()) {
        tidy = tidied(Path::new(&text.replace('\\', "/")));
    }
    if !tidy.components().all(|part| matches!(part, Component::Normal(_))) {
        let message = "an entry to start from must be a relative path inside the directory";
        return Err(at(entry, Error::new(ErrorKind::Usage, message)));
    }
    let path = start.join(&tidy);
    path.symlink_metadata().map_err(|error| at(&path, error))?;
    Ok(tidy)
}

pub(super) fn gitignore(start: &Path) -> Option<IncrementalIgnore> {
    // Inside a repository, ignore files above its root must not apply.
    let is_in_repository = start.ancestors().any(|above| above.join(".git").exists());
    let mut builder = WalkBuilder::new(start);
    builder.hidden(false).ignore(false).require_git(is_in_repository).current_dir(start);
    builder.build_matchers().pop()
}
