//! The `validate` operation, which only reads.

use super::{FindOptions, find};
use crate::{Format, Glob, Reader, Result, WriteOptions, Writer};

/// Reads the whole input, and keeps nothing of it.
///
/// Other operations write as they read, so an error can leave a part of a result in their output.
/// To go on with the next file after a bad one, validate each file first.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit.
///
/// ```
/// use treeglob::{ReadOptions, Reader, stream};
///
/// let reader = Reader::new(&b"{\"a\": 1}\n{\"a\":"[..], &ReadOptions::new())?;
/// assert_eq!(stream::validate(reader).unwrap_err().line(), Some(2));
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn validate(reader: Reader<'_>) -> Result<()> {
    let mut writer = Writer::new(std::io::sink(), Format::Json, &WriteOptions::new())?;
    find(&Glob::new(".")?, reader, &mut writer, &FindOptions::new().count_only(true)).map(drop)
}
