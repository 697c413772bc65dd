//! A closure between a reader and a writer.

use crate::format::value_loop::rewrite_values;
use crate::{Reader, Result, Value, Writer};

/// Writes each document or record after a closure has changed it. One is in memory at a time.
///
/// An error of the closure gets the input's name, and a record's index before its path.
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
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    mut change: impl FnMut(&mut Value) -> Result<()>,
) -> Result<()> {
    rewrite_values(reader, writer, |mut value| change(&mut value).map(|()| Some(value)))
}
