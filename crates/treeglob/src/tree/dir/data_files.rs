//! Chooses the data files below a folder.

use std::path::{Path, PathBuf};

use ignore::IncrementalIgnore;
use ignore::overrides::{Override, OverrideBuilder};
use walkdir::WalkDir;

use super::entry::at;
use super::rules::gitignore;
use crate::options::options;
use crate::{Error, ErrorKind, Format, Hint, Result, Setting, Warnings};

/// The folders in which version control keeps its own data. They are never entered.
const VERSION_CONTROL: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

options! {
    /// Which files below a folder [`data_files`] chooses.
    pub struct FolderOptions {
        /// Globs as in a `.gitignore` file, for paths from the folder. One that starts with `!`
        /// leaves out files and folders. If there are others, they choose the files, even hidden
        /// and ignored ones and those with any extension. The last glob that matches a path wins.
        /// An ignored folder is entered only if a glob has its name, as `build/*.json` does.
        globs: Vec<String> = Vec::new(),
        /// Whether the files are to be redacted. Then `.env` and `*.log` files are chosen wherever
        /// they are, unless a glob with `!` leaves them out, and there is a warning if other files
        /// are left out that no glob has decided on.
        redacting: bool = false,
        /// Receives a warning if no file is chosen, or if a symbolic link is passed over.
        warnings: Warnings = Warnings::default(),
    }
}

impl FolderOptions {
    /// Whether globs choose the files, instead of their extensions.
    pub fn chooses_by_glob(&self) -> bool {
        self.globs.iter().any(|glob| !glob.starts_with('!'))
    }
}

/// Lists the regular files below `folder` whose names [stand for a format](Format::of_file), sorted
/// by name in each folder. Hidden files and folders are left out, and so is what git would ignore.
/// Symbolic links below `folder` are not followed.
///
/// In the place of each folder that cannot be read, the list has an error.
///
/// # Errors
///
/// Fails if a glob is not valid, or if `folder` cannot be found.
///
/// ```
/// use treeglob::{FolderOptions, data_files};
///
/// # let folder = tempfile::tempdir()?;
/// # let folder = folder.path();
/// for name in ["app.yaml", "notes.txt", ".hidden.json"] {
///     std::fs::write(folder.join(name), "")?;
/// }
/// let files: Result<Vec<_>, _> = data_files(folder, &FolderOptions::new())?.into_iter().collect();
/// assert_eq!(files?, [folder.join("app.yaml")]);
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn data_files(
    folder: impl AsRef<Path>,
    options: &FolderOptions,
) -> Result<Vec<Result<PathBuf>>> {
    let folder = folder.as_ref();
    let real = folder.canonicalize().map_err(|error| at(folder, error))?;
    let mut walk = FileWalk {
        folder,
        options,
        globs: compile(&options.globs)?,
        gitignore: gitignore(&real),
        files: Vec::new(),
        links: Vec::new(),
        left_out: Vec::new(),
    };
    walk.run();
    walk.warn();
    Ok(walk.files)
}

fn compile(globs: &[String]) -> Result<Override> {
    let invalid = |error: ignore::Error| Error::new(ErrorKind::Pattern, error.to_string());
    let mut builder = OverrideBuilder::new(".");
    for glob in globs {
        let (sign, rest) = glob.split_at(usize::from(glob.starts_with('!')));
        // In a `.gitignore` file, `./` matches nothing, and `#` starts a comment.
        let line = match rest.strip_prefix("./") {
            _ if rest.trim().is_empty() => {
                return Err(Error::new(ErrorKind::Pattern, "a glob for files cannot be empty"));
            }
            Some(path) => format!("{sign}/{path}"),
            None if rest.starts_with('#') => format!("{sign}\\{rest}"),
            None => glob.clone(),
        };
        builder.add(&line).map_err(invalid)?;
    }
    builder.build().map_err(invalid)
}

/// Which of the files in a folder can be chosen.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Any file.
    All,
    /// Any file, although git ignores the folder, because a glob has the folder's name.
    Named,
    /// Only the files that a redaction always takes.
    Secrets,
}

struct FileWalk<'a> {
    folder: &'a Path,
    options: &'a FolderOptions,
    globs: Override,
    gitignore: Option<IncrementalIgnore>,
    files: Vec<Result<PathBuf>>,
    /// The symbolic links that would have been chosen or entered.
    links: Vec<PathBuf>,
    /// The files that a redaction does not take, although no glob has said so.
    left_out: Vec<PathBuf>,
}

impl FileWalk<'_> {
    fn run(&mut self) {
        let mut entries = WalkDir::new(self.folder).sort_by_file_name().into_iter();
        // The scope of each folder on the way to the current entry.
        let mut scopes = vec![Scope::All];
        while let Some(entry) = entries.next() {
            let entry = match entry {
                Ok(entry) if entry.depth() == 0 => continue,
                Ok(entry) => entry,
                Err(error) => {
                    let path = error.path().unwrap_or(self.folder).to_owned();
                    let cause = error.into_io_error().unwrap_or(std::io::ErrorKind::Other.into());
                    self.files.push(Err(at(&path, cause)));
                    continue;
                }
            };
            scopes.truncate(entry.depth());
            let scope = scopes[entry.depth() - 1];
            let path = entry.path().strip_prefix(self.folder).unwrap_or(entry.path());
            if entry.file_type().is_dir() {
                match self.scope_of(path, scope) {
                    Some(inner) => scopes.push(inner),
                    None => entries.skip_current_dir(),
                }
            } else if entry.file_type().is_symlink() {
                let is_missed = match entry.path().is_dir() {
                    true => self.scope_of(path, scope).is_some(),
                    false => self.is_chosen(path, scope),
                };
                self.links.extend(is_missed.then(|| entry.into_path()));
            } else if entry.file_type().is_file() {
                if self.is_chosen(path, scope) {
                    self.files.push(Ok(entry.into_path()));
                } else if self.options.redacting && !self.globs.matched(path, false).is_ignore() {
                    self.left_out.push(entry.into_path());
                }
            }
        }
    }

    /// Returns the scope of a folder, or `None` if it is not entered. `outer` is that of its parent.
    fn scope_of(&mut self, path: &Path, outer: Scope) -> Option<Scope> {
        let name = path.file_name()?.to_string_lossy();
        if VERSION_CONTROL.contains(&&*name) || self.globs.matched(path, true).is_ignore() {
            return None;
        }
        let has_name = |glob: &String| {
            !glob.starts_with('!') && glob.rsplit('/').skip(1).any(|part| part == name)
        };
        let is_hidden = name.starts_with('.') && !self.options.chooses_by_glob();
        let scope = match outer {
            Scope::All if is_hidden => Scope::Secrets,
            Scope::All if !self.is_ignored(path, true) => Scope::All,
            Scope::All if self.options.globs.iter().any(has_name) => Scope::Named,
            Scope::All => Scope::Secrets,
            Scope::Named | Scope::Secrets => outer,
        };
        (scope != Scope::Secrets || self.options.redacting).then_some(scope)
    }

    fn is_chosen(&mut self, path: &Path, scope: Scope) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if self.options.redacting && often_holds_secrets(&name) {
            // As a folder, a path is not ignored just because no glob chooses it.
            return !self.globs.matched(path, true).is_ignore();
        }
        let matched = self.globs.matched(path, false);
        match scope {
            Scope::Secrets => false,
            _ if !matched.is_none() => matched.is_whitelist(),
            _ => {
                !name.starts_with('.')
                    && Format::of_file(path).is_some()
                    && !self.is_ignored(path, false)
            }
        }
    }

    fn is_ignored(&mut self, path: &Path, is_folder: bool) -> bool {
        let Some(gitignore) = &mut self.gitignore else { return false };
        let (matched, error) = gitignore.matched_with_errors(path, is_folder);
        // Like git, skip a pattern that is invalid.
        if let Some(error) = error.filter(ignore::Error::is_io) {
            self.files.push(Err(Error::new(ErrorKind::Io, error.to_string())));
        }
        matched.is_ignore()
    }

    fn warn(&self) {
        let warn = |path: &Path, message: String, hint: Hint| {
            let warning = at(path, Error::new(ErrorKind::Missing, message));
            self.options.warnings.warn(warning.with_advice(hint));
        };
        let others = |paths: &[PathBuf]| match paths.len() {
            1 => String::new(),
            2 => ", nor is one other".into(),
            count => format!(", nor are {} others", count - 1),
        };
        if let Some(link) = self.links.first() {
            let message = format!("this symbolic link is not followed{}", others(&self.links));
            warn(link, message, Hint::plain("a link is followed if it is named as an input"));
        }
        let hint = Setting::FileGlob.hint("chooses files, also hidden ones and any extension");
        if let Some(file) = self.left_out.first() {
            warn(file, format!("this file is not redacted{}", others(&self.left_out)), hint);
        } else if self.files.is_empty() {
            warn(self.folder, "no file below this folder is chosen".into(), hint);
        }
    }
}

/// Whether a name is that of a log, also as in `app.log.1`, or of a file of environment variables.
fn often_holds_secrets(name: &str) -> bool {
    let name = name.to_lowercase();
    let unrotated = name.trim_end_matches(|char: char| char.is_ascii_digit() || char == '.');
    unrotated.ends_with(".log") || name.ends_with(".env") || name.starts_with(".env.")
}
