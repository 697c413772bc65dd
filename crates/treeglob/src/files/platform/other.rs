//! Systems without Unix's descriptors, owners and extended attributes.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub fn duplicate_inherited(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn is_mount_point(_: &File) -> bool {
    false
}

pub fn create_new(path: &Path, _is_private: bool) -> io::Result<File> {
    File::create_new(path)
}

pub fn has_hard_links(_: &Metadata) -> bool {
    false
}

pub fn copy_owner(_: &File, _: &File) -> io::Result<()> {
    Ok(())
}

pub fn copy_attributes(_: &File, _: &File) -> io::Result<()> {
    Ok(())
}

pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}
