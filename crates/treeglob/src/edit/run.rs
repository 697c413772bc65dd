//! One edit on its way through one input.

use std::io::{Cursor, Write};
use std::slice;

use super::change::{self, Change};
use super::overridden::Overridden;
use super::plan::{self, Plan};
use super::text::{Revision, slurped, whole};
#[cfg(feature = "csv")]
use crate::format::csv::repeats::records_and_filter;
use crate::format::encoding::{EncodingWriter, read_text};
use crate::format::named;
use crate::{Edit, Format, Path, Reader, Result, Value, WriteOptions, Writer};

/// It remembers what the plans for the input's documents found.
pub(crate) struct EditRun<'e> {
    edit: &'e Edit,
    pub matched: bool,
    pub spared: Option<Path>,
    /// The first overridden value in which a move has left a match as it is.
    pub unmoved: Option<Path>,
    /// The first string that becomes a number or a boolean, if the edit warns of that.
    pub retyped: Option<Path>,
    /// How many documents or records have been planned for.
    pub documents: usize,
    /// Whether the records are one array because the edit needs that, and not by the options.
    joins_records: bool,
}

impl<'e> EditRun<'e> {
    pub fn new(edit: &'e Edit) -> Self {
        Self {
            edit,
            matched: false,
            spared: None,
            unmoved: None,
            retyped: None,
            documents: 0,
            joins_records: false,
        }
    }

    fn prepare(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        self.joins_records = self.edit.spans_records && reader.gives_records();
        reader.options.slurp |= self.joins_records;
        Ok(())
    }

    pub fn looks_for_retyped(&self) -> bool {
        self.edit.warns_of_retyping && self.retyped.is_none()
    }

    fn plan(&mut self, document: &Value) -> Result<Plan> {
        self.noted_plan(document, &mut Overridden::default())
    }

    pub fn revise(
        &mut self,
        before: Value,
        mut overridden: Overridden,
        format: Format,
    ) -> Result<Revision> {
        let Plan { mut changes, affirmed, copied, moved, removes_document, .. } =
            self.noted_plan(&before, &mut overridden)?;
        if format == Format::Yaml && (!changes.is_empty() || overridden.has_changes()) {
            changes.extend(affirmed);
        }
        Ok(Revision { before, changes, copied, moved, overridden, removes_document })
    }

    fn noted_plan(&mut self, document: &Value, overridden: &mut Overridden) -> Result<Plan> {
        let mut plan = self.edit.plan(document)?;
        plan::overridden::plan(self.edit, document, overridden, &mut plan)?;
        self.documents += match document.as_array() {
            Some(records) if self.joins_records => records.len(),
            _ => 1,
        };
        self.unmoved = self.unmoved.take().or(plan.unmoved.take());
        if self.looks_for_retyped() {
            self.retyped = first_changed_string(document, &plan.changes);
        }
        self.matched |= plan.matched;
        self.spared = self.spared.take().or(plan.spared.take());
        Ok(plan)
    }

    /// Copies the input with the smallest changes, where its format has a layout to keep.
    pub fn keeping_layout(
        &mut self,
        mut reader: Reader<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        self.prepare(&mut reader)?;
        let (format, options) = (reader.format, reader.options.clone());
        let done = match (format, options.slurp) {
            #[cfg(feature = "csv")]
            (Format::Csv | Format::Tsv, _) => {
                let mut indexes = (0..).take_while(|_| !options.slurp);
                let list = self.edit.glob.as_ref();
                let mut plan = |record: &Value| match (self.plan(record), indexes.next()) {
                    (Err(error), Some(index)) => Err(error.in_record(index)),
                    (Ok(plan), Some(_)) if plan.removes_document => {
                        Ok(vec![Change { path: Path::root(), action: change::Action::Remove }])
                    }
                    (outcome, _) => outcome.map(|plan| plan.changes),
                };
                super::text::csv::rewrite(reader, list, &mut plan, out)
            }
            (Format::Lines | Format::Outline, _) => self.in_own_format(reader, out),
            (_, true) => {
                on_text(reader, out, |text| slurped::rewrite(text, format, &options, self))
            }
            _ => on_text(reader, out, |text| slurped::rewrite_each(text, format, &options, self)),
        };
        done.map_err(|error| named(error, &options.name))
    }

    /// Writes the result anew, in a format that has no layout to keep.
    fn in_own_format(
        &mut self,
        mut reader: Reader<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        if reader.format == Format::Lines {
            let text = read_text(&mut reader.bytes)?;
            if text.lines().any(|line| line.trim_start().starts_with('#')) {
                return Err(whole::refusal("would lose a comment"));
            }
            reader.bytes = Box::new(Cursor::new(text));
        }
        let mut writer = writer_like(&reader, out)?;
        if !reader.options.slurp {
            return self.reserialize(reader, &mut writer).and_then(|()| writer.finish());
        }
        // The array is only what the patterns see. The file keeps its documents.
        let mut all = reader.into_value()?;
        let changes = self.plan(&all)?.changes;
        change::apply(&mut all, changes)?;
        let documents = all.as_array().map_or(slice::from_ref(&all), |array| &array[..]);
        documents.iter().try_for_each(|document| writer.write(document))?;
        writer.finish()
    }

    /// Writes each edited document or record as a new one.
    pub fn reserialize(&mut self, mut reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<()> {
        self.prepare(&mut reader)?;
        let (are_records, name) = (reader.gives_records(), reader.options.name.clone());
        // JSON Lines from a pipe may be a log that grows, whose reader waits for each record's output.
        let (mut count, is_prompt) = (0, reader.format == Format::Jsonl && reader.size.is_none());
        if are_records {
            writer.begin_records();
        }
        #[cfg(feature = "csv")]
        let (values, filter) = match reader.format {
            Format::Csv | Format::Tsv => records_and_filter(reader, self.edit.glob.as_ref()),
            _ => (reader.into_iter(), None),
        };
        #[cfg(not(feature = "csv"))]
        let values = reader.into_iter();
        let mut plan = |value: &Value| {
            #[cfg(feature = "csv")]
            if let Some(filter) = &filter {
                return self.plan(&*filter.apply(value)?);
            }
            self.plan(value)
        };
        let mut values = values.peekable();
        while let Some(value) = values.next() {
            let mut value = value?;
            let Plan { changes, removes_document, .. } = plan(&value).map_err(|error| {
                named(if are_records { error.in_record(count) } else { error }, &name)
            })?;
            if !(removes_document && (are_records || count > 0 || values.peek().is_some())) {
                change::apply(&mut value, changes)?;
                if are_records { writer.write_record(&value) } else { writer.write(&value) }?;
            }
            if is_prompt {
                writer.out.flush()?;
            }
            count += 1;
        }
        if count == 0 && !are_records {
            let mut value = Value::Null;
            let changes = self.plan(&value).map_err(|error| named(error, &name))?.changes;
            self.documents = 0;
            if !changes.is_empty() {
                change::apply(&mut value, changes)?;
                writer.write(&value)?;
            }
        }
        Ok(())
    }
}

/// Writes the input's whole text, or what `rewrite` makes of it, in the input's encoding.
fn on_text(
    reader: Reader<'_>,
    out: &mut dyn Write,
    rewrite: impl FnOnce(&str) -> Result<Option<String>>,
) -> Result<()> {
    let text = read_text(reader.bytes)?;
    let edited = rewrite(&text)?;
    #[cfg(feature = "yaml")]
    if let (Format::Yaml, Some(edited)) = (reader.format, &edited) {
        super::text::yaml::warn_of_added_line_end(&text, edited, &reader.options.warnings)?;
    }
    let text = edited.unwrap_or(text);
    Ok(EncodingWriter::new(out, reader.encoding).write_all(text.as_bytes())?)
}

fn first_changed_string(document: &Value, changes: &[Change]) -> Option<Path> {
    let is_string = |path: &&Path| {
        let node = path.steps().iter().try_fold(document, |node, step| node.child(step));
        node.is_some_and(|node| node.as_str().is_some())
    };
    changes.iter().map(|change| &change.path).find(is_string).cloned()
}

/// A writer of the reader's format and encoding, for an input whose layout cannot be kept.
fn writer_like<'w>(reader: &Reader<'_>, out: &'w mut (dyn Write + Send)) -> Result<Writer<'w>> {
    let options = WriteOptions::new()
        .allow_nan(reader.options.allow_nan)
        .delimiter(reader.options.delimiter.clone())
        .csv(reader.options.csv.clone())
        .outline(reader.options.outline.clone());
    Writer::new(EncodingWriter::new(out, reader.encoding), reader.format, &options)
}
