//! Writing the selected values.

use super::Summary;
use super::engine::pass;
use super::select_tokens::TokenSelection;
use super::select_values::ValueSelection;
use crate::format::json::print::JsonLayout;
use crate::options::options;
use crate::{Glob, Reader, Result, Value, Writer};

options! {
    /// What [`get`] writes.
    pub struct GetOptions {
        /// Whether a string is written bare, as a line.
        raw: bool = false,
        /// The result for a document or record in which nothing is selected.
        fallback: Option<Value> = None,
        /// After so many results, no more is read.
        max: Option<u64> = None,
    }
}

/// Writes each selected value as a document, without the nodes in it that are denied.
///
/// ```
/// use treeglob::stream::{self, GetOptions};
/// use treeglob::{Format, Glob, ReadOptions, Reader, WriteOptions, Writer};
///
/// let reader = Reader::new(&br#"[{"id": "a"}, {"id": "b"}]"#[..], &ReadOptions::new())?;
/// let mut text = Vec::new();
/// let mut writer = Writer::new(&mut text, Format::Json, &WriteOptions::new())?;
/// let summary = stream::get(&Glob::new("**.id")?, reader, &mut writer, &GetOptions::new().raw(true))?;
/// writer.finish()?;
/// assert_eq!((summary.results(), text.as_slice()), (2, &b"a\nb\n"[..]));
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn get(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &GetOptions,
) -> Result<Summary> {
    Summary::with_sample(glob, reader, |reader| write_results(glob, reader, writer, options))
}

fn write_results(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &GetOptions,
) -> Result<Summary> {
    let GetOptions { raw, max, .. } = *options;
    let default = options.fallback.as_ref();
    // From a record, an array is one result; from a document, it may be the records to write.
    let splits = writer.format.holds_records() && !reader.gives_records();
    writer.expect(false)?;
    if pass::can_scan(&reader, writer) && writer.is_json() {
        let layout = if splits { JsonLayout::Split } else { writer.layout() };
        return pass::run(reader, &mut writer.out, max.is_none(), &|part| {
            TokenSelection { values: true, raw, default, ..TokenSelection::new(max) }
                .run(glob, part, layout)
        });
    }
    ValueSelection { glob, max, default, values: true }.each(reader, writer, |_, value, writer| {
        match value {
            Value::String(text) | Value::DateTime(text) if raw => {
                writer.print_as(JsonLayout::Compact, |printer| {
                    printer.raw(text);
                    Ok(())
                })
            }
            _ if splits => writer.write(value),
            _ => writer.write_alone(value),
        }
    })
}
