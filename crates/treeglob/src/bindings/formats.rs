//! Reading, writing and repairing a text in memory.

use super::arguments::fill;
use super::{Arguments, CollectedWarnings, options};
use crate::{Format, ReadOptions, Reader, Repaired, Result, Value, Writer};

/// Returns the one document of a text, or an array of its records.
pub fn parse(text: &[u8], mut arguments: Arguments, warnings: &CollectedWarnings) -> Result<Value> {
    let options = options::read(&mut arguments, warnings)?;
    arguments.finish()?;
    Reader::new(text, &options)?.into_value()
}

/// Writes a value, which has no [`marks`](super::marks), as the text of a file.
pub fn write(
    mut value: Value,
    mut arguments: Arguments,
    warnings: &CollectedWarnings,
) -> Result<Vec<u8>> {
    let format = arguments.optional("format")?.unwrap_or(Format::Json);
    let options = options::write(&mut arguments, warnings)?.respell_exponents(true);
    if arguments.flag("sort_keys")? {
        value.sort_keys();
    }
    arguments.finish()?;
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text, format, &options)?;
    writer.write(&value)?;
    writer.finish()?;
    Ok(text)
}

/// Repairs what was meant as JSON.
pub fn repair(text: &[u8], mut arguments: Arguments) -> Result<Repaired> {
    let mut options = ReadOptions::new().format(Some(Format::Json));
    fill!(options, arguments; allow_nan, encoding);
    arguments.finish()?;
    Reader::new(text, &options)?.repair()
}
