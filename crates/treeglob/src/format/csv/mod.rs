//! Reads and writes CSV and TSV, and writes the same cells as a Markdown table.

#[cfg(feature = "csv")]
pub(crate) mod arrays;
#[cfg(feature = "csv")]
pub(crate) mod cell;
#[cfg(feature = "csv")]
pub(crate) mod columns;
#[cfg(feature = "csv")]
mod dialect;
#[cfg(feature = "csv")]
pub(crate) mod from_json;
#[cfg(feature = "csv")]
mod markdown;
mod options;
#[cfg(feature = "csv")]
pub(crate) mod repeats;
#[cfg(feature = "csv")]
pub(crate) mod row;
#[cfg(feature = "csv")]
pub(crate) mod rows;
#[cfg(feature = "csv")]
pub(crate) mod spool;
#[cfg(feature = "csv")]
pub(crate) mod table;
#[cfg(feature = "csv")]
pub(crate) mod to_json;
#[cfg(feature = "csv")]
mod warnings;
#[cfg(feature = "csv")]
mod whole_rows;
#[cfg(feature = "csv")]
pub(crate) mod write;

pub use options::{CsvOptions, EmptyCells};

use super::{Bytes, Encoder, Format, ReadOptions, Values, WriteOptions};
use crate::Result;

#[cfg(feature = "csv")]
pub(crate) fn read<'a>(
    bytes: Bytes<'a>,
    format: Format,
    options: &ReadOptions,
) -> Result<Values<'a>> {
    Ok(table::Table::open(bytes, format, options)?.into_records())
}

#[cfg(feature = "csv")]
pub(crate) fn encoder(format: Format, options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    Ok(match format {
        Format::Table => Box::new(markdown::MarkdownEncoder::new(options)),
        _ => Box::new(write::TableEncoder::new(format, options)?),
    })
}

#[cfg(not(feature = "csv"))]
pub(crate) fn read<'a>(_: Bytes<'a>, _: Format, _: &ReadOptions) -> Result<Values<'a>> {
    Err(super::missing_feature("csv"))
}

#[cfg(not(feature = "csv"))]
pub(crate) fn encoder(_: Format, _: &WriteOptions) -> Result<Box<dyn Encoder>> {
    Err(super::missing_feature("csv"))
}
