//! From one format to another, and from flat forms back to nested ones.

use super::{FilterOptions, filter, flatten, pass};
use crate::format::lines;
use crate::ops::unflatten::by_content;
use crate::options::options;
use crate::{Format, Glob, Reader, Result, UnflattenOptions, Writer};

options! {
    /// What [`convert`] changes on the way.
    pub struct ConvertOptions {
        /// Whether the keys of each object are sorted, for which a whole document is in memory.
        sort_keys: bool = false,
    }
}

/// Writes each document or record in the writer's format.
pub fn convert(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &ConvertOptions,
) -> Result<()> {
    let streams = pass::is_json(&reader) && !options.sort_keys;
    if streams && writer.is_json() {
        filter(Glob::root(), reader, writer, &FilterOptions::new()).map(drop)
    } else if streams && writer.format == Format::Lines {
        flatten(reader, writer, &writer.flatten_options())
    } else {
        pass::rewrite_values(reader, writer, |mut value| {
            if options.sort_keys {
                value.sort_keys();
            }
            Ok(value)
        })
    }
}

/// Restores documents or records from lines, flat objects or entries, whichever the input has.
pub fn unflatten(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &UnflattenOptions,
) -> Result<()> {
    if reader.format != Format::Lines {
        return pass::rewrite_values(reader, writer, |flat| by_content(flat, options));
    }
    let mut documents = reader.values_by(|bytes, _| Ok(lines::read(bytes, options)));
    documents.try_for_each(|document| writer.write(&document?))
}
