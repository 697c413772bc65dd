//! The `get` operation, which writes the selected values.

use std::io::{self, Write};

use super::Summary;
use super::engine::pass::{self, CutRule, InputPart, Split};
use super::input_sample::InputSamples;
use super::result_shape::ResultShape;
use super::select_tokens::TokenSelection;
use super::select_values::ValueSelection;
use crate::format::json::print::JsonLayout;
use crate::ops::projection::ResultForm;
use crate::options::options;
use crate::{Error, ErrorKind, Glob, Projection, Reader, Result, Value, Writer};

options! {
    /// What [`get`] writes.
    pub struct GetOptions {
        /// Whether a string is written as a line of plain text, without quotes or escapes.
        raw: bool = false,
        /// The result for a document or record in which nothing is selected.
        fallback: Option<Value> = None,
        /// The most results to give. Reading stops when that many have been found.
        max: Option<u64> = None,
        /// What is made of each selected node. The [`fallback`](Self::fallback) stays as it is.
        projection: Option<Projection> = None,
        /// Whether the results are written as records. In a format of documents they become one
        /// array, which goes on with the results of the next input.
        array: bool = false,
        /// Whether a selected `null` is left out.
        skip_nulls: bool = false,
        /// Whether each result ends in a NUL instead of a line end, and strings are
        /// [`raw`](Self::raw). A string that holds a NUL is then an error.
        nul_terminated: bool = false,
    }
}

/// Writes each selected value as a document. Denied nodes inside the value are left out.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if the output's format
/// cannot hold a value, if the projection does not fit a node, or if writing fails. Earlier output may already have been written.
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
    if options.nul_terminated && (options.array || !writer.is_json()) {
        let message = "results can end in a NUL only as plain text or JSON, and not in an array";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let reader = reader.hiding_denied_repeats(glob);
    let write = |reader| write_results(glob, reader, writer, options);
    let (summary, samples) = InputSamples::gather(glob, options.projection.as_ref(), reader, write);
    Ok(Summary { samples, ..summary? })
}

fn write_results(
    glob: &Glob,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &GetOptions,
) -> Result<Summary> {
    let file = reader.name().map(String::from);
    let shape = ResultShape::new(options, file.as_deref());
    // In a format of records, an array that was selected in a document is written as one record for
    // each element. An array that was selected in a record stays one result.
    let splits = writer.format.holds_records()
        && !(reader.gives_records() || options.array || shape.ends_in_nul);
    let results = Results { glob, options, shape, splits };
    let gathered = writer.expect(options.array)?;
    let form = shape.projection.map(Projection::form);
    if matches!(form, Some(ResultForm::Object(_))) {
        writer.use_keys_as_headers();
    }
    // Plain text is no row. And an error about a result would name a position that the table lacks.
    let may_fail = shape.ends_in_nul || matches!(form, Some(ResultForm::Length));
    let needs_values = writer.is_table() && shape.raw || reader.is_table() && may_fail;
    match pass::can_print(&reader, writer) && !needs_values {
        true => results.write_tokens(reader, writer, gathered == Some(0)),
        false => results.write_values(reader, writer),
    }
}

/// The results that `get` writes for one input.
struct Results<'a> {
    glob: &'a Glob,
    options: &'a GetOptions,
    shape: ResultShape<'a>,
    /// Whether each element of a selected array is a record.
    splits: bool,
}

impl Results<'_> {
    /// `are_first` is whether no earlier input has given a result for the array.
    fn write_tokens(
        self,
        reader: Reader<'_>,
        writer: &mut Writer<'_>,
        are_first: bool,
    ) -> Result<Summary> {
        let Self { glob, options, shape, splits } = self;
        let default = options.fallback.as_ref();
        let layout = if splits { JsonLayout::Split } else { writer.layout() };
        let rule = match shape.builds_values() || options.array || writer.is_table() {
            true => CutRule::for_results(glob, |state| !state.is_selected()),
            false => TokenSelection::cut_rule(glob, true),
        };
        // Only a thread that reads a whole document knows that nothing is selected in it.
        let split = Split::new(options.max.is_none(), default.is_none().then_some(rule));
        let in_array = options.array && !writer.format.holds_records();
        let pass = |part: InputPart<'_>| {
            TokenSelection { values: true, default, ..TokenSelection::new(options.max) }
                .shaped(glob, ResultShape { in_array, ..shape })
                .run(glob, part, layout)
        };
        let summary = if in_array && are_first {
            let mut out = ArrayOpener { out: &mut writer.out, is_open: false };
            pass::run(reader, &mut out, split, &pass)?
        } else {
            pass::run_to(reader, writer, split, &pass)?
        };
        writer.count_records(summary.results as usize);
        Ok(summary)
    }

    fn write_values(self, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
        let Self { glob, options, shape, splits } = self;
        let default = options.fallback.as_ref();
        let selection = ValueSelection { glob, max: options.max, default, values: true, shape };
        selection.each(reader, writer, |_, value, writer| match value {
            _ if options.array => writer.write_record(value),
            _ if shape.ends_in_nul || shape.raw && value.as_str().is_some() => {
                writer.print_as(writer.layout(), |printer| shape.print(value, printer))
            }
            _ if splits => writer.write(value),
            _ => writer.write_alone(value),
        })
    }
}

/// Turns the first comma of the output into the `[` of an array. A thread cannot know whether its
/// result is the first, so it writes a comma before each.
struct ArrayOpener<W> {
    out: W,
    is_open: bool,
}

impl<W: Write> Write for ArrayOpener<W> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if self.is_open || text.is_empty() {
            return self.out.write(text);
        }
        self.is_open = true;
        self.out.write_all(b"[").map(|()| 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
