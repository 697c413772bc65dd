//! Unix system calls. This module has all the `unsafe` code outside the SIMD code.
#![allow(unsafe_code)]

use std::ffi::{OsString, c_int};
use std::fs::{File, Metadata};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{BorrowedFd, RawFd};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;

use xattr::FileExt;

/// Attributes that the kernel computes from a file's content, and that would be wrong for a new one.
const CHECKSUM_ATTRIBUTES: [&str; 2] = ["security.evm", "security.ima"];

/// Duplicates a descriptor that the program was started with. The two share their position.
pub fn duplicate_inherited(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: `F_GETFD` takes no pointer and changes nothing. For a closed descriptor it gives -1.
    let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
    // Each descriptor that this program opens has `FD_CLOEXEC`, and no inherited one has.
    if flags == -1 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::new(io::ErrorKind::NotFound, "this descriptor is not open"));
    }
    // SAFETY: the descriptor is open, and nothing in this program closes an inherited one.
    let borrowed = unsafe { BorrowedFd::borrow_raw(descriptor) };
    Ok(borrowed.try_clone_to_owned()?.into())
}

/// Whether a signal is ignored, as `nohup` has it for `SIGHUP`.
pub fn is_ignored(signal: c_int) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: without a new action, the call only writes the current one to `action`.
    let status = unsafe { libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr()) };
    // SAFETY: all zeros are a valid `sigaction`, and so is what the call has written.
    status == 0 && unsafe { action.assume_init() }.sa_sigaction == libc::SIG_IGN
}

/// Whether the file itself is mounted at its path. It is `false` where the system does not tell.
#[cfg(target_os = "linux")]
pub fn is_mount_point(file: &File) -> bool {
    use rustix::fs::{AtFlags, StatxAttributes, StatxFlags, statx};
    statx(file, "", AtFlags::EMPTY_PATH, StatxFlags::empty())
        .is_ok_and(|status| status.stx_attributes.contains(StatxAttributes::MOUNT_ROOT))
}

#[cfg(not(target_os = "linux"))]
pub fn is_mount_point(_: &File) -> bool {
    false
}

/// Creates a file that does not exist yet. Only its owner can open a private one.
pub fn create_new(path: &Path, is_private: bool) -> io::Result<File> {
    let mode = if is_private { 0o600 } else { 0o666 };
    File::options().mode(mode).write(true).create_new(true).open(path)
}

/// Whether a file has more than one hard link.
pub fn has_hard_links(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

pub fn copy_owner(from: &File, to: &File) -> io::Result<()> {
    let owner = |file: &File| file.metadata().map(|metadata| (metadata.uid(), metadata.gid()));
    let (user, group) = owner(from)?;
    if owner(to)? == (user, group) { Ok(()) } else { fchown(to, Some(user), Some(group)) }
}

/// Gives `to` the access control list and the extended attributes of `from`, and no others.
pub fn copy_attributes(from: &File, to: &File) -> io::Result<()> {
    let names = attribute_names(from)?;
    // A new file inherits its folder's default access control list, which may let more people in.
    for name in attribute_names(to)? {
        if !names.contains(&name) && name.as_encoded_bytes().starts_with(b"system.") {
            to.remove_xattr(name)?;
        }
    }
    for name in names {
        // Setting a security label can be forbidden even if the file has that label already.
        if let Some(value) = from.get_xattr(&name)?
            && to.get_xattr(&name)?.as_ref() != Some(&value)
        {
            to.set_xattr(&name, &value)?;
        }
    }
    #[cfg(target_os = "macos")]
    copy_macos_acl(from, to)?;
    Ok(())
}

fn attribute_names(file: &File) -> io::Result<Vec<OsString>> {
    match file.list_xattr() {
        Ok(names) => {
            Ok(names.filter(|name| CHECKSUM_ATTRIBUTES.iter().all(|it| name != it)).collect())
        }
        Err(error) if is_unsupported(&error) => Ok(Vec::new()),
        Err(error) => Err(error),
    }
}

/// On macOS, an access control list is not an extended attribute.
#[cfg(target_os = "macos")]
fn copy_macos_acl(from: &File, to: &File) -> io::Result<()> {
    use std::os::fd::AsRawFd;
    let no_state = std::ptr::null_mut();
    // SAFETY: both descriptors are open during the call, and the state may be null.
    match unsafe { libc::fcopyfile(from.as_raw_fd(), to.as_raw_fd(), no_state, libc::COPYFILE_ACL) }
    {
        0 => Ok(()),
        _ => unless_unsupported(io::Error::last_os_error()),
    }
}

/// Flushes a file to the disk, by the strongest method that its file system supports.
pub fn sync(file: &File) -> io::Result<()> {
    // On macOS, `sync_all` asks for a full sync, where network volumes have only `fsync`.
    match file.sync_all() {
        Err(error) if is_unsupported(&error) => {
            rustix::fs::fsync(file).or_else(|error| unless_unsupported(error.into()))
        }
        outcome => outcome,
    }
}

fn unless_unsupported(error: io::Error) -> io::Result<()> {
    if is_unsupported(&error) { Ok(()) } else { Err(error) }
}

fn is_unsupported(error: &io::Error) -> bool {
    let codes = [libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS, libc::ENOTTY, libc::EINVAL];
    error.kind() == io::ErrorKind::Unsupported
        || error.raw_os_error().is_some_and(|code| codes.contains(&code))
}

#[cfg(test)]
mod tests {
    use std::os::fd::OwnedFd;

    use super::*;

    #[test]
    fn a_file_that_cannot_be_synced_is_no_error() {
        let (_reader, writer) = io::pipe().unwrap();
        let file = File::from(OwnedFd::from(writer));
        assert!(file.sync_all().is_err());
        sync(&file).unwrap();
    }
}
