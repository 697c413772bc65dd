//! Replacing a file so that it is always whole: the old one, or the new one.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::leftovers::Temporary;

/// The new content of a file. Dropped without a commit, it changes nothing.
pub struct Replacement {
    file: File,
    ready: Ready,
}

/// New content that is whole and on the disk, and has yet to take the old file's place.
pub struct Ready {
    /// The temporary file and the one that it replaces. A device or a pipe is written directly.
    swap: Option<(Temporary, PathBuf)>,
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if let Some(old) = &old {
            // A rename would get past the file's own permissions, so they are tried here.
            let file = File::options().write(true).open(path)?;
            if !old.is_file() {
                return Ok(Self { file, ready: Ready { swap: None } });
            }
        }
        let target = through_links(path)?;
        let (file, temporary) =
            Temporary::new(folder_of(&target), |path| create(path, old.is_some()))
                .map_err(|error| explained("cannot make a new file in its folder", &error))?;
        if let Some(old) = old {
            keep_owner(&file, &old).map_err(|error| explained("cannot keep its owner", &error))?;
            // After the owner, since a change of owner clears the set-user-ID bit.
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, ready: Ready { swap: Some((temporary, target)) } })
    }

    /// Puts the content on the disk, and closes the file.
    pub fn finish(self) -> io::Result<Ready> {
        if self.ready.swap.is_some() {
            self.file.sync_all()?;
        }
        Ok(self.ready)
    }

    pub fn commit(self) -> io::Result<()> {
        self.finish()?.commit()
    }
}

impl Ready {
    pub fn commit(self) -> io::Result<()> {
        let Some((temporary, target)) = self.swap else { return Ok(()) };
        temporary.rename(&target)?;
        // Not every system can sync a folder, and the file is whole either way.
        _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// A file that is to get another's permissions is private until then.
#[cfg_attr(not(unix), expect(unused_variables))]
fn create(path: &Path, is_private: bool) -> io::Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, if is_private { 0o600 } else { 0o666 });
    options.write(true).create_new(true).open(path)
}

#[cfg(unix)]
fn keep_owner(file: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let new = file.metadata()?;
    if (new.uid(), new.gid()) == (old.uid(), old.gid()) {
        return Ok(());
    }
    fchown(file, Some(old.uid()), Some(old.gid()))
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}

fn explained(what: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{what}: {error}"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a chain of symbolic links ends in, which need not exist.
fn through_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
