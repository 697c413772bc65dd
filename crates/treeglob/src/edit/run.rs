//! Applies one edit to one input: plans the changes to each document, and passes them to the
//! format's editor.

use std::cell::LazyCell;
use std::io::Write;
use std::slice;

use super::change;
use super::overridden::Overridden;
use super::plan::{Notice, Plan};
use super::text::editor::{FormatEditor, refusal};
use super::text::revision::{DocumentChange, Revision};
use super::text::{Method, method, read_back, reorder, whole};
#[cfg(feature = "csv")]
use crate::format::csv::repeats::{Repeat, records_and_filter};
use crate::format::encoding::{EncodingWriter, read_text};
use crate::format::value_loop::{ValueInput, rewrite_values};
use crate::format::{by_name, frontmatter, named};
use crate::glob::marked_keys::{self, Patterns};
use crate::value::meaning::yaml11_text;
use crate::{
    Annotations, Edit, Error, ErrorKind, Format, Path, ReadOptions, Reader, Result, Setting, Value,
    Warnings, WriteOptions, Writer,
};

pub(crate) struct EditRun<'e> {
    edit: &'e Edit,
    /// Whether the plans so far have matched, and their notices. It has no changes.
    pub findings: Plan,
    /// How many documents or records have been read.
    pub documents: usize,
    /// Whether the records are one array because the edit needs that, and not by the options.
    joins_records: bool,
    /// In YAML, the numbers that were set to the value that they have, in the last document.
    same_numbers: Vec<Path>,
    /// The format of the input, once it is known.
    format: Format,
    /// The [`Plan::hidden`] of the last document.
    hidden: Vec<Path>,
    /// Where the warnings about the input go.
    warnings: Warnings,
}

impl<'e> EditRun<'e> {
    pub fn new(edit: &'e Edit) -> Self {
        Self {
            edit,
            findings: Plan::default(),
            documents: 0,
            joins_records: false,
            same_numbers: Vec::new(),
            format: Format::Json,
            hidden: Vec::new(),
            warnings: Warnings::default(),
        }
    }

    /// Whether the edit warns when it replaces a string by another type, and has not found such a
    /// string yet.
    pub fn looks_for_retyped(&self) -> bool {
        self.edit.warns_of_retyping && !self.findings.notices.contains_key(&Notice::Retyped)
    }

    /// Copies the input with the smallest changes, where its format has a layout to keep.
    pub fn keeping_layout(
        &mut self,
        mut reader: Reader<'_>,
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        self.start(&mut reader);
        let is_annotated = self.edit.reads_annotations && reader.format.holds_yaml();
        reader.options.annotations =
            if is_annotated { Annotations::Meaning } else { Annotations::None };
        if reader.format == Format::Xml {
            // The editor must know how the text will be saved.
            reader.options.encoding = reader.encoding.legacy_name().map(String::from);
        }
        let (format, options) = (reader.format, reader.options.clone());
        let edited = method(format, &options).and_then(|method| match method {
            Method::Whole(editor) => {
                let old = read_text(reader.bytes)?;
                let new = self.edit_text(&*editor, &old, format, &options)?;
                if new.is_some() {
                    by_name::warn_if_toml_by_chance(format, &old, &options);
                }
                let new = new.unwrap_or(old);
                let new = self.redact_comments(&*editor, new, format, &options)?;
                let mut out = EncodingWriter::new(out, reader.encoding);
                out.write_all(new.as_bytes())?;
                out.finish()
            }
            #[cfg(feature = "csv")]
            Method::Rows => self.edit_rows(reader, out),
            Method::Log => {
                let message = "the objects of a log can only be edited one at a time";
                let hint =
                    Setting::OutputFormat.hint("writes them together, without the other text");
                Err(Error::new(ErrorKind::Unsupported, message).with_advice(hint))
            }
            Method::Reserialize => self.as_new_text(reader, out),
        });
        edited.map_err(|error| named(error, &options.name))
    }

    /// Returns the edited text, or `None` if nothing is to change.
    pub fn edit_text(
        &mut self,
        editor: &dyn FormatEditor,
        text: &str,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Option<String>> {
        let mut documents = format.decode_all(text, options)?;
        let mut overridden = editor.overridden(text, &documents)?.into_iter();
        let annotated = LazyCell::new(|| {
            let options = options.clone().annotations(Annotations::Meaning);
            let read = read_back::quietly(format, &options, |it| format.decode_all(text, it));
            Value::from(read.unwrap_or_default())
        });
        if options.slurp {
            let mut all = Overridden::default();
            overridden.enumerate().for_each(|(index, found)| all.add_below(index, found));
            let (mut revision, _) = self.revise(editor, documents.into(), all)?;
            self.note_kept_octal(|| Some(&annotated));
            let sorted = reorder::slurped(editor, text, &mut revision, format, options)?;
            let text = sorted.as_deref().unwrap_or(text);
            return Ok(
                whole::edit(editor, text, revision.into_documents(), format, options)?.or(sorted)
            );
        }
        let count = documents.len();
        if count == 0 && !format.holds_records() {
            documents.push(Value::Null);
        }
        let (mut revisions, mut changes) = (Vec::new(), Vec::new());
        for (index, before) in documents.into_iter().enumerate() {
            let revised = self.revise(editor, before, overridden.next().unwrap_or_default());
            let in_record = |error: Error| {
                if format.holds_records() { error.in_record(index) } else { error }
            };
            let (mut revision, removes_document) = revised.map_err(in_record)?;
            self.note_kept_octal(|| annotated.child(&index.into()));
            let is_removed = removes_document && (count > 1 || format.holds_records());
            if is_removed {
                revision = Revision { before: revision.before, ..Revision::default() };
            }
            revisions.push(revision);
            changes.push(DocumentChange { put_before: Vec::new(), is_removed });
        }
        changes.push(DocumentChange::default());
        // The `null` that stands for an empty text was not read.
        self.documents = count;
        whole::edit(editor, text, (revisions, changes), format, options)
    }

    /// Notes a number such as `0644` that was set to 644. It needs no change in YAML 1.2, but other
    /// readers do not get the number that was set. `annotated` gives the last document.
    fn note_kept_octal<'v>(&mut self, annotated: impl Fn() -> Option<&'v Value>) {
        let is_octal =
            |path: &&Path| annotated().and_then(|it| yaml11_text(it.get(*path)?)).is_some();
        if let Some(path) = self.same_numbers.iter().find(is_octal) {
            self.findings.note(Notice::KeptOctal, path);
        }
    }

    /// Returns the text with its comments redacted, if the edit is a redaction.
    fn redact_comments(
        &mut self,
        editor: &dyn FormatEditor,
        text: String,
        format: Format,
        options: &ReadOptions,
    ) -> Result<String> {
        let Some(redaction) = self.edit.redaction() else { return Ok(text) };
        if format == Format::Frontmatter
            && super::redact::values::lines(redaction, frontmatter::body(&text)).0.is_some()
        {
            self.findings.note(Notice::UnredactedBody, &Path::root());
        }
        let hidden = editor.comments_inside(&text, &self.hidden)?;
        let comments = editor.comments(&text)?;
        let (new, findings) =
            super::redact::values::comments_with_hidden(redaction, &text, comments, &hidden);
        self.findings.add_findings(&findings, &Path::root());
        let Some(new) = new else { return Ok(text) };
        let meant =
            read_back::quietly(format, options, |options| format.decode_all(&text, options))?;
        read_back::check(editor, &new, &meant, format, options).map(|()| new)
    }

    /// Plans for one document of a text. Also returns [`Plan::removes_document`].
    pub fn revise(
        &mut self,
        editor: &dyn FormatEditor,
        before: Value,
        mut overridden: Overridden,
    ) -> Result<(Revision, bool)> {
        let Plan { order, changes, unchanged, moved, removes_document, .. } =
            self.plan(&before, &mut overridden)?;
        let marker = self.edit.redaction().filter(|it| !it.is_exact()).map(|it| it.marker().into());
        let is_redaction = self.edit.redaction().is_some();
        let mut revision =
            Revision { before, order, changes, moved, overridden, marker, is_redaction };
        if editor.has_aliases() && revision.changes_text() {
            // A node that has the new value already must keep it, even if its anchor changes.
            revision.changes.extend(unchanged);
        }
        Ok((revision, removes_document))
    }

    #[cfg(feature = "csv")]
    fn edit_rows(&mut self, reader: Reader<'_>, out: &mut dyn Write) -> Result<()> {
        if self.edit.reorders {
            let plan = &mut |value: &Value| self.plan(value, &mut Overridden::default());
            return super::text::csv::sort(reader, plan, out);
        }
        let redaction = self.edit.redaction();
        let (list, are_records) = (self.edit.glob.as_ref(), reader.gives_records());
        let mut plan = |value: &Value, repeats: &[Repeat]| match self
            .plan(value, &mut Overridden::default())
        {
            Err(error) if are_records => Err(error.in_record(self.documents)),
            Ok(plan) if are_records && plan.removes_document => {
                Ok(vec![change::Change::new(Path::root(), change::Action::Remove)])
            }
            Ok(plan) if self.edit.redaction().is_some_and(|it| !it.is_exact()) => {
                super::redact::repeats::with_repeated_columns(
                    self.edit,
                    value,
                    repeats,
                    plan.changes,
                )
            }
            outcome => outcome.map(|plan| plan.changes),
        };
        let found = super::text::csv::rewrite(reader, list, &mut plan, redaction, out)?;
        self.findings.add_findings(&found, &Path::root());
        Ok(())
    }

    /// Writes the result as a new text, in a format that has no layout to keep.
    fn as_new_text(&mut self, mut reader: Reader<'_>, out: &mut (dyn Write + Send)) -> Result<()> {
        let is_comment = |line: &str| line.trim_start().starts_with('#');
        if reader.format == Format::Lines && reader.peek_text()?.lines().any(is_comment) {
            return Err(refusal("would lose a comment"));
        }
        let options = WriteOptions::new()
            .allow_nan(reader.options.allow_nan)
            .delimiter(reader.options.delimiter.clone())
            .outline(reader.options.outline.clone());
        let mut writer = Writer::new(
            EncodingWriter::new(out, reader.encoding.clone()),
            reader.format,
            &options,
        )?;
        if !reader.options.slurp {
            return self.reserialize(reader, &mut writer).and_then(|()| writer.finish());
        }
        // The array is only what the patterns see. The file keeps its documents.
        let mut all = reader.into_value()?;
        self.plan(&all, &mut Overridden::default())?.apply(&mut all)?;
        let documents = all.as_array().map_or(slice::from_ref(&all), |array| &array[..]);
        documents.iter().try_for_each(|document| writer.write(document))?;
        writer.finish()
    }

    /// Writes each edited document or record as a new one.
    pub fn reserialize(&mut self, mut reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<()> {
        self.start(&mut reader);
        reader.warn_of_lost_content(writer.format)?;
        let (are_records, name) = (reader.gives_records(), reader.options.name.clone());
        #[cfg(feature = "csv")]
        let mut filter = None;
        let input = ValueInput::decoded_by(reader, |reader| match reader.format {
            #[cfg(feature = "csv")]
            Format::Csv | Format::Tsv => {
                let records;
                // An order must be planned on the whole record.
                let list = self.edit.glob.as_ref().filter(|_| !self.edit.reorders);
                (records, filter) = records_and_filter(reader, list);
                records
            }
            _ => reader.annotating().into_iter(),
        });
        // What is left of a removed document. It is written if that turns out to be the only one.
        let (mut count, mut emptied) = (0, None);
        rewrite_values(input, writer, |mut value| {
            let visible = &value;
            #[cfg(feature = "csv")]
            let filtered = filter.as_ref().map(|filter| filter.apply(visible)).transpose()?;
            #[cfg(feature = "csv")]
            let visible = filtered.as_deref().unwrap_or(visible);
            let plan = self.plan(visible, &mut Overridden::default())?;
            let removes_document = plan.removes_document;
            plan.apply(&mut value)?;
            count += 1;
            if removes_document {
                emptied = Some(value);
                return Ok(None);
            }
            Ok(Some(value))
        })?;
        if count == 0 && !are_records {
            let mut value = Value::Null;
            let plan = self.plan(&value, &mut Overridden::default());
            let changes = plan.map_err(|error| named(error, &name))?.changes;
            self.documents = 0;
            if !changes.is_empty() {
                change::apply(&mut value, changes)?;
                writer.write(&value)?;
            }
        }
        emptied.filter(|_| count == 1 && !are_records).map_or(Ok(()), |value| writer.write(&value))
    }

    /// Notes the format of an input, and reads all its records as one array if the edit works across
    /// records.
    fn start(&mut self, reader: &mut Reader<'_>) {
        self.format = reader.format;
        self.warnings = reader.options.warnings.clone();
        self.joins_records = self.edit.spans_records && reader.gives_records();
        reader.options.slurp |= self.joins_records;
    }

    /// Plans for one document and its overridden values, and notes what was found.
    fn plan(&mut self, document: &Value, overridden: &mut Overridden) -> Result<Plan> {
        let mut plan = self.edit.plan_in(self.format, document, overridden)?;
        if let (Some(list), None) = (&self.edit.glob, self.edit.redaction())
            && let Some(warning) = marked_keys::warning(list, Patterns::All, self.format, document)
        {
            self.warnings.warn(warning);
        }
        self.hidden = std::mem::take(&mut plan.hidden);
        let records = document.as_array().filter(|_| self.joins_records);
        self.documents += records.map_or(1, |records| records.len());
        self.findings.add_findings(&plan, &Path::root());
        self.same_numbers.clear();
        if self.format.holds_yaml() {
            let is_same_number = |change: &&change::Change| match change.new_value() {
                Some(new @ Value::Number(_)) => document.get(&change.path) == Some(new),
                _ => false,
            };
            let same = plan.requested.iter().filter(is_same_number);
            self.same_numbers.extend(same.map(|change| change.path.clone()));
        }
        Ok(plan)
    }
}
