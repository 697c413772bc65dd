//! Replacing a file so that it is always whole: the old one, or the new one.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::links::{self, PathTarget, folder_of};
use super::platform;
use super::temporary::Temporary;
use crate::{Error, ErrorKind};

/// The new content of a regular file. Dropped without a commit, it changes nothing.
#[derive(Debug)]
pub(super) struct Replacement {
    pub file: File,
    old: Option<File>,
    ready: FinishedReplacement,
}

/// New content that is whole and on the disk, and has yet to take the old file's place.
#[derive(Debug)]
pub(super) struct FinishedReplacement {
    temporary: Temporary,
    target: PathBuf,
}

impl Replacement {
    pub fn new(path: &Path) -> io::Result<Self> {
        let PathTarget::File(target) = links::follow(path)? else {
            return Err(io::Error::other("a descriptor cannot be replaced; name its file"));
        };
        // A rename ignores the file's own permissions, so opening it checks that it may be written.
        let old = match File::options().write(true).open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            opened => Some(opened?),
        };
        // Checking this early stops an edit of several files before any of them is replaced.
        if old.as_ref().is_some_and(platform::is_mount_point) {
            return Err(mount_point_error());
        }
        // The new file stays private until `finish` gives it the old one's permissions.
        let (file, temporary) =
            Temporary::new(folder_of(&target), |path| platform::create_new(path, old.is_some()))
                .map_err(|error| in_step("cannot make a new file in its folder", &error))?;
        if let Some(old) = &old {
            platform::copy_owner(old, &file)
                .map_err(|error| in_step("cannot keep its owner", &error))?;
        }
        Ok(Self { file, old, ready: FinishedReplacement { temporary, target } })
    }

    /// Gives the new file the old one's permissions, puts it on the disk, and closes it.
    pub fn finish(self) -> io::Result<FinishedReplacement> {
        // This comes last, since a write or a change of owner clears the set-user-ID bit.
        if let Some(old) = &self.old {
            platform::copy_attributes(old, &self.file).map_err(|error| {
                in_step("cannot keep its access control list and extended attributes", &error)
            })?;
            let permissions = old.metadata()?.permissions();
            // Some volumes give all files one mode, and refuse to set any.
            if self.file.metadata()?.permissions() != permissions {
                self.file.set_permissions(permissions)?;
            }
        }
        platform::sync(&self.file)?;
        Ok(self.ready)
    }
}

impl FinishedReplacement {
    pub fn commit(self) -> io::Result<()> {
        self.temporary.rename(&self.target).map_err(|error| match error.kind() {
            io::ErrorKind::ResourceBusy | io::ErrorKind::CrossesDevices => mount_point_error(),
            _ => error,
        })?;
        // Not every system can sync a folder, and the file is whole either way.
        _ = File::open(folder_of(&self.target)).and_then(|folder| platform::sync(&folder));
        Ok(())
    }
}

fn mount_point_error() -> io::Error {
    let cause = "the file is a mount point (a bind mount), so a rename cannot replace it";
    let hint = "mount its folder instead, or write to another file and copy that over it with cp";
    Error::new(ErrorKind::Io, cause).with_hint(hint).into()
}

/// Adds to an error which step of the replacement failed. If permission was denied, the hint
/// suggests `cp`, because writing over the old file needs none of these steps.
fn in_step(what: &str, error: &io::Error) -> io::Error {
    let explained = io::Error::new(error.kind(), format!("{what}: {error}"));
    if error.kind() != io::ErrorKind::PermissionDenied {
        return explained;
    }
    let hint = "write to another file, and copy that over this one with cp";
    Error::from(explained).with_hint(hint).into()
}
