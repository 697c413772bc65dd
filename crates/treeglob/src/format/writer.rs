//! Writing documents and records in any format.

use std::io::{BufWriter, Write};
use std::{fmt, mem};

use super::csv::CsvOptions;
use super::json::output::Output;
use super::json::print::{JsonLayout, Printer};
use super::losses::LossWarnings;
use super::outline::OutlineOptions;
use super::{Encoder, Format, InputFacts, lines};
use crate::options::options;
use crate::{Delimiter, FlattenOptions, Path, Result, Value, Warnings};

options! {
    /// How output is written.
    pub struct WriteOptions {
        /// Whether JSON has each document on one line, instead of indented by two spaces.
        compact: bool = false,
        /// Whether JSON and lines may have `NaN`, `Infinity` and `-Infinity`, as Python writes them.
        /// JSON only [streams](crate::stream) if the reader's option of this name is the same.
        allow_nan: bool = false,
        /// What stands between the steps of the paths in lines and in CSV headers.
        delimiter: Delimiter = Delimiter::default(),
        /// The options of CSV and TSV.
        csv: CsvOptions = CsvOptions::default(),
        /// The options of outlines.
        outline: OutlineOptions = OutlineOptions::default(),
        /// Whether YAML has `1.0e+3` for `1e3`, which PyYAML would read as a string. Otherwise
        /// numbers keep their spelling, and the first such number gives a warning.
        respell_exponents: bool = false,
        /// Receives a warning for output that another program may misread. By default, they are dropped.
        warnings: Warnings = Warnings::default(),
    }
}

/// An output in some format. It has its own buffer, and must be [finished](Self::finish).
///
/// Records written to a format of documents become one array, and a root array written to a format
/// of records becomes its records.
///
/// ```
/// use treeglob::{Format, WriteOptions, Writer};
///
/// let mut text = Vec::new();
/// let mut writer = Writer::new(&mut text, Format::Json, &WriteOptions::new().compact(true))?;
/// writer.write_record(&1.into())?;
/// writer.write_record(&"two".into())?;
/// writer.finish()?;
/// assert_eq!(text, b"[1,\"two\"]\n");
/// # Ok::<(), treeglob::Error>(())
/// ```
pub struct Writer<'w> {
    pub(crate) out: BufWriter<Box<dyn Write + Send + 'w>>,
    pub(crate) format: Format,
    pub(crate) options: WriteOptions,
    encoder: Option<Box<dyn Encoder>>,
    /// Whether a document has been written as lines, so that the next needs a separator.
    pub(crate) has_lines: bool,
    /// How many records the array that is being written has, if one is.
    records: Option<usize>,
    /// The records of that array, if the format has an encoder, since it needs the whole array at
    /// once.
    collected: Vec<Value>,
    /// Whether what is written may be parts of documents that have annotations.
    pub(crate) expects_annotations: bool,
    losses: LossWarnings,
}

impl<'w> Writer<'w> {
    /// Creates a writer that writes `format` to `out`.
    ///
    /// # Errors
    ///
    /// Fails if the cargo feature of the format is off, or if an option of that format is not
    /// valid.
    pub fn new(
        out: impl Write + Send + 'w,
        format: Format,
        options: &WriteOptions,
    ) -> Result<Self> {
        let mut options = options.clone();
        options.allow_nan |= format == Format::Log;
        let format = if format == Format::Log { Format::Jsonl } else { format };
        Ok(Self {
            out: BufWriter::with_capacity(32 << 10, Box::new(out)),
            format,
            encoder: format.encoder(&options)?,
            options,
            has_lines: false,
            records: None,
            collected: Vec::new(),
            expects_annotations: false,
            losses: LossWarnings::default(),
        })
    }

    /// The output's format. For a log, it is JSON Lines.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Writes a document.
    ///
    /// # Errors
    ///
    /// Fails if writing does, or if the format cannot hold the value. The error has the path of the
    /// node.
    pub fn write(&mut self, document: &Value) -> Result<()> {
        self.end_records()?;
        self.warn_of_losses(document, &Path::root());
        match document.as_array() {
            Some(records) if self.format.holds_records() => {
                let write = |(index, record)| {
                    self.write_alone(record).map_err(|error| error.in_record(index))
                };
                records.iter().enumerate().try_for_each(write)
            }
            _ => self.write_alone(document),
        }
    }

    /// Writes a record. In a format of documents, consecutive records become one array.
    ///
    /// # Errors
    ///
    /// Fails if writing does, or if the format cannot hold the value. The error has the path of the
    /// node.
    pub fn write_record(&mut self, record: &Value) -> Result<()> {
        self.begin_records();
        let index = self.records.unwrap_or(0);
        self.records = Some(index + 1);
        self.warn_of_losses(record, &Path::root());
        let written = match self.format {
            format if format.holds_records() => self.write_alone(record),
            Format::Lines => self.write_lines(record, Some(index), &self.flatten_options()),
            Format::Json | Format::Jsonc => self.print(|printer| {
                match index {
                    0 => printer.open(b'['),
                    _ => printer.resume_array(),
                }
                printer.value(record)
            }),
            _ => {
                self.collected.push(record.clone());
                Ok(())
            }
        };
        written.map_err(|error| error.in_record(index))
    }

    /// Writes what the format could not write earlier, and flushes.
    ///
    /// # Errors
    ///
    /// Fails if writing does, or if the format cannot hold what was kept back until now, such as
    /// the records that become one TOML document.
    pub fn finish(mut self) -> Result<()> {
        self.end_records()?;
        if let Some(encoder) = &mut self.encoder {
            encoder.finish(&mut self.out)?;
        }
        Ok(self.out.flush()?)
    }

    /// Writes a value as one document or as one record, whichever the format holds.
    pub(crate) fn write_alone(&mut self, value: &Value) -> Result<()> {
        match &mut self.encoder {
            Some(encoder) if !self.format.holds_yaml() && value.has_annotation(|_| true) => {
                encoder.write(&value.clone().stripped(), &mut self.out)
            }
            Some(encoder) => encoder.write(value, &mut self.out),
            None if self.format == Format::Lines => {
                self.write_lines(value, None, &self.flatten_options())
            }
            None => self.print(|printer| printer.value(value)),
        }
    }

    /// Warns if the format drops a tag or a spelling of `value`, which is at `path` in the input.
    #[inline]
    pub(crate) fn warn_of_losses(&mut self, value: &Value, path: &Path) {
        let has_annotations = self.expects_annotations || value.is_annotated_document();
        if has_annotations && !self.format.holds_yaml() {
            self.losses.check(value, path, &self.options.warnings);
        }
    }

    /// Warns of what `value` loses when it is flattened. Even in YAML, only its leaves keep a tag.
    pub(crate) fn warn_of_flattened_tags(&mut self, value: &Value, options: &FlattenOptions) {
        if !value.is_annotated_document() {
            return;
        }
        self.warn_of_losses(value, &Path::root());
        self.losses.check_flattened(value, options, &self.options.warnings);
    }

    /// Writes the lines of a document, or of the record with this index.
    pub(crate) fn write_lines(
        &mut self,
        value: &Value,
        record: Option<usize>,
        options: &FlattenOptions,
    ) -> Result<()> {
        let separate =
            record.is_none_or(|index| index == 0) && mem::replace(&mut self.has_lines, true);
        self.print_as(JsonLayout::Compact, |printer| {
            lines::write(value, record, separate, options, printer)
        })
    }

    /// Makes a table take each key of a record for a header as it is, since the keys are paths already.
    pub(crate) fn use_keys_as_headers(&mut self) {
        self.encoder.iter_mut().for_each(|encoder| encoder.use_keys_as_headers());
    }

    /// Whether the output is CSV, TSV or a Markdown table.
    pub(crate) fn is_table(&self) -> bool {
        self.encoder.is_some() && self.format.holds_records()
    }

    #[cfg(feature = "csv")]
    pub(crate) fn table_encoder(&mut self) -> Option<&mut super::csv::write::TableEncoder> {
        self.encoder.as_mut()?.as_table()
    }

    /// Says where the next values were read from.
    pub(crate) fn note_input(&mut self, input: &InputFacts) {
        self.encoder.iter_mut().for_each(|encoder| encoder.note_input(input));
    }

    pub(crate) fn flatten_options(&self) -> FlattenOptions {
        FlattenOptions::new().delimiter(self.options.delimiter.clone())
    }

    /// Starts an array of records, which is then written even if no record follows.
    pub(crate) fn begin_records(&mut self) {
        self.records.get_or_insert(0);
    }

    /// Gets ready for records or for documents that the caller will print straight to `out`.
    /// For records, returns how many have been written before.
    pub(crate) fn expect(&mut self, records: bool) -> Result<Option<usize>> {
        if records {
            self.begin_records();
        } else {
            self.end_records()?;
        }
        Ok(self.records)
    }

    /// Notes that records were printed straight to `out`.
    pub(crate) fn count_records(&mut self, count: usize) {
        self.records = self.records.map(|before| before + count);
    }

    /// Ends the array of records, if one is being written.
    pub(crate) fn end_records(&mut self) -> Result<()> {
        match (self.records.take(), self.format) {
            (None, _) | (_, Format::Lines) => Ok(()),
            (_, format) if format.holds_records() => Ok(()),
            (Some(1..), Format::Json | Format::Jsonc) => self.print(|printer| {
                printer.resume_array();
                printer.close(b']');
                Ok(())
            }),
            _ => {
                let array = mem::take(&mut self.collected).into();
                self.write_alone(&array)
            }
        }
    }

    /// Whether the output is JSON, so that tokens can be copied to it.
    pub(crate) fn is_json(&self) -> bool {
        matches!(self.format, Format::Json | Format::Jsonc | Format::Jsonl)
    }

    pub(crate) fn layout(&self) -> JsonLayout {
        let is_compact = self.options.compact || self.format.holds_records();
        if is_compact { JsonLayout::Compact } else { JsonLayout::Pretty }
    }

    fn print(&mut self, print: impl FnOnce(&mut Printer<'_>) -> Result<()>) -> Result<()> {
        self.print_as(self.layout(), print)
    }

    pub(crate) fn print_as(
        &mut self,
        layout: JsonLayout,
        print: impl FnOnce(&mut Printer<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut printer =
            Printer::new(Output::new(&mut self.out), layout).allow_nan(self.options.allow_nan);
        print(&mut printer)?;
        printer.out.commit();
        printer.out.pass_on()
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("format", &self.format).finish_non_exhaustive()
    }
}
