//! Replacing a file so that it is always whole: the old one, or the new one.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

/// The new content of a file. Dropped without a commit, it changes nothing.
pub struct Replacement {
    file: File,
    /// The temporary file and the one that it replaces. A device or a pipe is written directly.
    swap: Option<(TempPath, PathBuf)>,
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { file: File::create(path)?, swap: None });
        }
        let target = through_links(path)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        if old.is_none() {
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        }
        let (file, temporary) =
            builder.prefix(".treeglob-").tempfile_in(folder_of(&target))?.into_parts();
        if let Some(old) = old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                fchown(&file, Some(old.uid()), Some(old.gid()))?;
            }
            file.set_permissions(old.permissions())?;
        }
        Ok(Self { file, swap: Some((temporary, target)) })
    }

    pub fn commit(self) -> io::Result<()> {
        let Some((temporary, target)) = self.swap else { return Ok(()) };
        self.file.sync_all()?;
        temporary.persist(&target)?;
        // Not every system can sync a folder, and the file is whole either way.
        _ = File::open(folder_of(&target)).and_then(|folder| folder.sync_all());
        Ok(())
    }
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
