//! One edit on its way through one input.

use std::io::Write;

use super::{csv, records, whole};
use crate::format::encoding::{Recoder, read_text};
use crate::format::named;
use crate::ops::change::{self, Change};
use crate::{Edit, Error, ErrorKind, Format, Path, Reader, Result, Value, Warnings};
use crate::{WriteOptions, Writer};

/// It remembers what the plans for the input's documents found.
pub(crate) struct Run<'e> {
    edit: &'e Edit,
    pub matched: bool,
    pub spared: Option<Path>,
}

impl<'e> Run<'e> {
    pub fn new(edit: &'e Edit) -> Self {
        Self { edit, matched: false, spared: None }
    }

    pub fn plan(&mut self, document: &Value) -> Result<Vec<Change>> {
        let plan = self.edit.plan(document)?;
        self.matched |= plan.matched;
        self.spared = self.spared.take().or(plan.spared);
        Ok(plan.changes)
    }

    /// Copies the input with the smallest changes, where its format has a layout to keep.
    pub fn keeping_layout(
        &mut self,
        reader: Reader<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        let (format, options) = (reader.format, reader.options.clone());
        let done = if options.slurp || matches!(format, Format::Lines | Format::Outline) {
            let mut writer = writer_like(&reader, out)?;
            self.anew(reader, &mut writer).and_then(|()| writer.finish())
        } else if self.edit.spans_records && reader.gives_records() {
            records::rewrite(reader, self, out)
        } else if matches!(format, Format::Csv | Format::Tsv) {
            let mut indexes = 0..;
            let mut plan = |record: &Value| {
                let index = indexes.next().unwrap_or_default();
                self.plan(record).map_err(|error| error.in_record(index))
            };
            csv::rewrite(reader, &mut plan, &[], out)
        } else {
            read_text(reader.bytes).and_then(|text| {
                let edited = whole::rewrite(&text, format, &options, self)?;
                let mut out = Recoder::new(out, reader.encoding);
                Ok(out.write_all(edited.as_deref().unwrap_or(&text).as_bytes())?)
            })
        };
        done.map_err(|error| named(error, &options.name))
    }

    /// Writes each edited document or record as a new one.
    pub fn anew(&mut self, mut reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<()> {
        reader.options.slurp |= self.edit.spans_records && reader.format.holds_records();
        let (are_records, name) = (reader.gives_records(), reader.options.name.clone());
        let mut count = 0;
        if are_records {
            writer.begin_records();
        }
        for value in reader {
            let mut value = value?;
            let changes = self.plan(&value).map_err(|error| {
                named(if are_records { error.in_record(count) } else { error }, &name)
            })?;
            change::apply(&mut value, changes)?;
            if are_records { writer.write_record(&value) } else { writer.write(&value) }?;
            count += 1;
        }
        if count == 0 && !are_records {
            let mut value = Value::Null;
            let changes = self.plan(&value).map_err(|error| named(error, &name))?;
            if !changes.is_empty() {
                change::apply(&mut value, changes)?;
                writer.write(&value)?;
            }
        }
        Ok(())
    }

    /// Tells of a node that was selected and left alone, and returns whether anything matched.
    pub fn finish(self, warnings: &Warnings) -> bool {
        if let Some(path) = self.spared {
            let message = "left as it is, because it is denied or holds a denied node";
            warnings.warn(Error::new(ErrorKind::Conflict, message).with_path(path));
        }
        self.matched
    }
}

/// A writer of the reader's format and encoding, for an input whose layout cannot be kept.
pub(super) fn writer_like<'w>(
    reader: &Reader<'_>,
    out: &'w mut (dyn Write + Send),
) -> Result<Writer<'w>> {
    let options = WriteOptions::new()
        .delimiter(reader.options.delimiter.clone())
        .csv(reader.options.csv.clone())
        .outline(reader.options.outline.clone().strict(true));
    Writer::new(Recoder::new(out, reader.encoding), reader.format, &options)
}
