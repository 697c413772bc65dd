//! The `get` operation, which writes the selected values.

use super::Summary;
use super::engine::pass::{self, Split};
use super::select_tokens::TokenSelection;
use super::select_values::ValueSelection;
use crate::format::json::print::JsonLayout;
use crate::options::options;
use crate::{Glob, Reader, Result, Value, Writer};

options! {
    /// What [`get`] writes.
    pub struct GetOptions {
        /// Whether a string is written as a line of plain text, without quotes or escapes.
        raw: bool = false,
        /// The result for a document or record in which nothing is selected.
        fallback: Option<Value> = None,
        /// The most results to give. Reading stops when that many have been found.
        max: Option<u64> = None,
    }
}

/// Writes each selected value as a document. Denied nodes inside the value are left out.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if the output's format
/// cannot hold a value, or if writing fails. Earlier output may already have been written.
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
    // In a format of records, an array that was selected in a document is written as one record for
    // each element. An array that was selected in a record stays one result.
    let splits = writer.format.holds_records() && !reader.gives_records();
    writer.expect(false)?;
    if pass::can_scan(&reader, writer) && writer.is_json() {
        let layout = if splits { JsonLayout::Split } else { writer.layout() };
        // Only a thread that reads a whole document knows that nothing is selected in it.
        let rule = default.is_none().then(|| TokenSelection::cut_rule(glob, true));
        return pass::run(reader, &mut writer.out, Split::new(max.is_none(), rule), &|part| {
            TokenSelection { values: true, raw, default, ..TokenSelection::new(max) }
                .run(glob, part, layout)
        });
    }
    let selection = ValueSelection { glob, max, default, values: true };
    selection.each(reader, writer, |_, value, writer| match value.bare() {
        Value::String(text) | Value::DateTime(text) if raw => {
            writer.print_as(JsonLayout::Compact, |printer| {
                printer.raw(text);
                Ok(())
            })
        }
        _ if splits => writer.write(value),
        _ => writer.write_alone(value),
    })
}
