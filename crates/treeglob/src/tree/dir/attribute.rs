//! The attributes of a directory entry, named as in the `fs.Stats` of Node.js.

use std::fs::Metadata;
use std::path::Path;

use jiff::{SignedDuration, Timestamp};

use super::{DirEntry, EntryKind};
use crate::options::choices;
use crate::{Number, Value};

choices! {
    /// An attribute of a directory entry. One that the system does not provide is left out.
    pub enum Attribute {
        /// The size of a file in bytes, or the total size of the files below a directory.
        Size = "size",
        /// The name of its [`EntryKind`].
        Type = "type",
        /// The extension in lower case, with its dot. A directory has none.
        Extension = "extension",
        /// When its content was last changed, in ISO 8601.
        Mtime = "mtime",
        /// When it was last read, in ISO 8601.
        Atime = "atime",
        /// When its status was last changed, in ISO 8601.
        Ctime = "ctime",
        /// When it was created, in ISO 8601.
        Birthtime = "birthtime",
        /// [`Mtime`](Self::Mtime) in milliseconds since 1970.
        MtimeMs = "mtimeMs",
        /// [`Atime`](Self::Atime) in milliseconds since 1970.
        AtimeMs = "atimeMs",
        /// [`Ctime`](Self::Ctime) in milliseconds since 1970.
        CtimeMs = "ctimeMs",
        /// [`Birthtime`](Self::Birthtime) in milliseconds since 1970.
        BirthtimeMs = "birthtimeMs",
        /// Its type and permission bits.
        Mode = "mode",
        /// The user id of its owner.
        Uid = "uid",
        /// The id of its group.
        Gid = "gid",
        /// How many hard links it has.
        Nlink = "nlink",
        /// The number of its inode.
        Ino = "ino",
        /// The id of the device that holds it.
        Dev = "dev",
        /// The id of the device, if the entry is a device file.
        Rdev = "rdev",
        /// The block size of its file system.
        Blksize = "blksize",
        /// How many blocks of 512 bytes it takes.
        Blocks = "blocks",
    }
}

impl Attribute {
    /// Whether the entry has to keep its metadata for this.
    pub(super) fn needs_metadata(self) -> bool {
        !matches!(self, Self::Size | Self::Type | Self::Extension)
    }

    pub(super) fn of(self, entry: &DirEntry) -> Option<Value> {
        let metadata = entry.metadata.as_deref();
        match self {
            Self::Size => entry.size.map(Value::from),
            Self::Type => Some(entry.kind.name().into()),
            Self::Extension if entry.kind == EntryKind::Directory => None,
            Self::Extension => Some(extension(&entry.name()).into()),
            Self::Mtime | Self::Atime | Self::Ctime | Self::Birthtime => {
                let half = SignedDuration::from_micros(500);
                Some(format!("{:.3}", self.time(metadata?)?.checked_add(half).ok()?).into())
            }
            Self::MtimeMs | Self::AtimeMs | Self::CtimeMs | Self::BirthtimeMs => {
                let time = self.time(metadata?)?;
                let millis =
                    time.as_second() as f64 * 1e3 + f64::from(time.subsec_nanosecond()) / 1e6;
                Some(Number::spelled(&millis.to_string()).into())
            }
            _ => self.number(metadata?).map(Value::from),
        }
    }

    fn time(self, metadata: &Metadata) -> Option<Timestamp> {
        let time = match self {
            Self::Mtime | Self::MtimeMs => metadata.modified(),
            Self::Atime | Self::AtimeMs => metadata.accessed(),
            Self::Birthtime | Self::BirthtimeMs => metadata.created(),
            _ => return status_changed(metadata),
        };
        time.ok()?.try_into().ok()
    }

    #[cfg(unix)]
    fn number(self, metadata: &Metadata) -> Option<u64> {
        use std::os::unix::fs::MetadataExt;
        Some(match self {
            Self::Mode => metadata.mode().into(),
            Self::Uid => metadata.uid().into(),
            Self::Gid => metadata.gid().into(),
            Self::Nlink => metadata.nlink(),
            Self::Ino => metadata.ino(),
            Self::Dev => metadata.dev(),
            Self::Rdev => metadata.rdev(),
            Self::Blksize => metadata.blksize(),
            Self::Blocks => metadata.blocks(),
            _ => return None,
        })
    }

    #[cfg(not(unix))]
    fn number(self, metadata: &Metadata) -> Option<u64> {
        let kind = if metadata.is_dir() { 0o40000 } else { 0o100000 };
        let permissions = if metadata.permissions().readonly() { 0o444 } else { 0o666 };
        (self == Self::Mode).then_some(kind | permissions)
    }
}

#[cfg(unix)]
fn status_changed(metadata: &Metadata) -> Option<Timestamp> {
    use std::os::unix::fs::MetadataExt;
    Timestamp::new(metadata.ctime(), metadata.ctime_nsec().try_into().ok()?).ok()
}

#[cfg(not(unix))]
fn status_changed(_: &Metadata) -> Option<Timestamp> {
    None
}

fn extension(name: &str) -> String {
    let extension = Path::new(name).extension().and_then(|extension| extension.to_str());
    extension.map(|extension| format!(".{}", extension.to_lowercase())).unwrap_or_default()
}
