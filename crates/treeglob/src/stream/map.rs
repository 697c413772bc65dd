//! The `map` operation, which changes each document with a closure.

use crate::format::value_loop::rewrite_values;
use crate::{Reader, Result, Value, Writer};

/// Calls `change` on each document or record, and writes the result. Only one is in memory at a
/// time.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if the output's format
/// cannot hold a value, or if writing fails. Earlier output may already have been written.
///
/// An error from `change` is returned too, with the input's name added, and with a record's index
/// put before its path.
///
/// ```
/// use treeglob::{Format, ReadOptions, Reader, WriteOptions, Writer, stream};
///
/// let reader = Reader::new(&br#"{"b": 1, "a": 2}"#[..], &ReadOptions::new())?;
/// let mut text = Vec::new();
/// let mut writer = Writer::new(&mut text, Format::Jsonl, &WriteOptions::new())?;
/// stream::map(reader, &mut writer, |value| Ok(value.sort_keys()))?;
/// writer.finish()?;
/// assert_eq!(text, b"{\"a\":2,\"b\":1}\n");
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn map(
    mut reader: Reader<'_>,
    writer: &mut Writer<'_>,
    mut change: impl FnMut(&mut Value) -> Result<()>,
) -> Result<()> {
    reader.warn_of_lost_content(writer.format)?;
    rewrite_values(reader, writer, |mut value| change(&mut value).map(|()| Some(value)))
}
