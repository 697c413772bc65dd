//! What a path names, once its symbolic links are followed.

use std::path::{Path, PathBuf};
use std::{fs, io, process};

pub(super) enum PathTarget {
    /// A file, which need not exist.
    File(PathBuf),
    /// A descriptor of this process, as in `/dev/stdout` and `/dev/fd/3`.
    OwnDescriptor(i32),
    /// A descriptor of another process, as in `/proc/1/fd/1`.
    OtherDescriptor,
}

pub(super) fn follow(path: &Path) -> io::Result<PathTarget> {
    let mut path = path.to_owned();
    for _ in 0..40 {
        if let Some(descriptor) = descriptor(&path) {
            return Ok(descriptor);
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder_of(&path).join(target),
            Err(_) => return Ok(PathTarget::File(path)),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn descriptor(path: &Path) -> Option<PathTarget> {
    let number = path.file_name()?.to_str()?.parse().ok()?;
    // Without `/proc`, the folder cannot be resolved, so its path is used as it is written.
    let folder = fs::canonicalize(folder_of(path)).unwrap_or_else(|_| folder_of(path).into());
    let parts = Vec::from_iter(folder.to_str()?.split('/'));
    let own_id = fs::read_link("/proc/self").unwrap_or_else(|_| process::id().to_string().into());
    let is_own = match parts[..] {
        ["", "dev", "fd"] | ["", "proc", "self", "fd"] => true,
        ["", "proc", id, "fd"] | ["", "proc", id, "task", _, "fd"] => Path::new(id) == own_id,
        _ => return None,
    };
    Some(if is_own { PathTarget::OwnDescriptor(number) } else { PathTarget::OtherDescriptor })
}
