//! Edits from a reader to an output.

mod log;
mod new_text;
mod patch;
mod patch_buffer;
#[cfg(feature = "diff")]
pub(super) mod preview;
pub(super) mod redact;
mod remove_json;
mod rename_tokens;
mod set_tokens;
mod spill;
mod stages;

use std::io::Write;
use std::mem;

use super::engine::pass::{self, CutRule, InputPart, Split};
use super::filter::{filter_part, filter_to_json};
use super::{ConvertOptions, Summary, convert};
use crate::edit::StreamedEdit;
use crate::edit::redact::Redaction;
use crate::edit::run::EditRun;
use crate::format::encoding::EncodingWriter;
use crate::format::named;
use crate::ops::filter::Keep;
use crate::{
    Edit, Error, ErrorKind, Format, Gaps, Glob, Reader, Result, Setting, Warnings, Writer,
};
use patch::Patcher;

/// Copies an input with an edit made in each document or record. All other bytes stay as they are.
///
/// JSON Lines and CSV go record by record, JSON document by document, and a log object by object.
/// Removing from JSON and redacting it need constant memory. So do renaming a key and replacing by
/// scalars, for which a document of more than 4 MiB waits in a temporary file.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, and where
/// [`Document::apply`](crate::Document::apply) would. The output for earlier records may have been
/// written by then.
///
/// # Examples
///
/// ```
/// use treeglob::{Edit, Glob, ReadOptions, Reader, stream};
///
/// let log = "{\"ip\": \"10.0.0.1\", \"ms\": 1.50}\n{\"ms\": 7}\n";
/// let (reader, mut out) = (Reader::new(log.as_bytes(), &ReadOptions::new())?, Vec::new());
/// let summary = stream::edit(&Edit::set(&Glob::new("**.ip")?, "-"), reader, &mut out)?;
/// assert!(summary.matched());
/// assert_eq!(out, b"{\"ip\": \"-\", \"ms\": 1.50}\n{\"ms\": 7}\n");
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn edit(edit: &Edit, reader: Reader<'_>, mut out: impl Write + Send) -> Result<Summary> {
    stages::run(edit, reader, None, |edit, reader| edit_once(edit, reader, &mut out))
}

fn edit_once(edit: &Edit, reader: Reader<'_>, out: &mut (dyn Write + Send)) -> Result<Summary> {
    warn_of_lost_expansion(edit, reader.format, &reader);
    let edit = for_format(edit, reader.format.holds_yaml(), &reader);
    checked_and_sampled(edit, reader, &mut |reader| edit_text(edit, reader, out))
}

fn warn_of_lost_expansion(edit: &Edit, output: Format, reader: &Reader<'_>) {
    if let Some(lost) = edit.lost_expansion.as_ref().filter(|_| output == Format::Env) {
        reader.options.warnings.warn(lost.warning());
    }
}

/// Returns the form of the edit for YAML, or else warns of what its values lose.
fn for_format<'e>(edit: &'e Edit, is_yaml: bool, reader: &Reader<'_>) -> &'e Edit {
    if is_yaml {
        return edit.for_yaml();
    }
    edit.warn_of_losses(&reader.options.warnings);
    edit
}

/// Runs an operation if the edit suits the input, keeps a sample for the pattern warnings, and gives
/// the edit's own warnings.
fn checked_and_sampled<'r>(
    edit: &Edit,
    mut reader: Reader<'r>,
    operation: &mut dyn FnMut(Reader<'r>) -> Result<Summary>,
) -> Result<Summary> {
    edit.check_input(&reader)?;
    let warnings = reader.options.warnings.clone();
    let embedded = reader.options.embedded;
    // The sample is read as the patterns see the input.
    reader.options.embedded |=
        edit.enters_strings || edit.redaction().is_some_and(|it| !it.is_exact());
    let mut operation = |mut reader: Reader<'r>| {
        reader.options.embedded = embedded;
        operation(reader)
    };
    let mut summary = match edit.redaction().map(Redaction::matched_list).or(edit.glob.as_ref()) {
        Some(glob) => Summary::with_sample(glob, reader, operation)?,
        None => operation(reader)?,
    };
    let notices = mem::take(&mut summary.notices);
    notices.into_iter().for_each(|(notice, path)| warnings.warn(notice.warning(path)));
    summary.redacted_by = edit.redaction().map(Redaction::allows).unwrap_or_default();
    Ok(summary)
}

fn edit_text(edit: &Edit, mut reader: Reader<'_>, out: &mut (dyn Write + Send)) -> Result<Summary> {
    if mem::take(&mut reader.options.embedded) {
        return edit_text(&edit.clone().embedded(), reader, out);
    }
    // Where gaps close, slurped records can be removed one by one.
    let removes_records = reader.format == Format::Jsonl
        && matches!(edit.on_tokens(), Some(StreamedEdit::Remove(_, Gaps::Close)));
    let is_log = reader.format == Format::Log && !reader.options.slurp;
    if !(is_log || streams(edit, &reader) || removes_records) {
        let may_be_log = edit.redaction().is_some() && reader.is_format_guessed();
        let summary = on_values(edit, |run| run.keeping_layout(reader, out)).map_err(|error| {
            let offers_log =
                may_be_log && error.kind() == ErrorKind::Syntax && error.hint().is_none();
            if offers_log {
                error.with_advice(Setting::LogInput.hint("reads any text"))
            } else {
                error
            }
        })?;
        return Ok(out.flush().map(|()| summary)?);
    }
    let name = reader.options.name.clone();
    let mut encoded = EncodingWriter::new(&mut *out, reader.encoding.clone());
    let summary = match (edit.redaction(), edit.on_tokens()) {
        (Some(redaction), _) => redact::run(redaction, edit.enters_strings, reader, &mut encoded),
        _ if is_log => log::edit(edit, reader, &mut encoded),
        (_, Some(StreamedEdit::Remove(glob, gaps))) => {
            let split = Split::InsideDocuments(CutRule::for_copy(glob, Keep::Others));
            pass::run(reader, &mut encoded, split, &|part| remove_json::remove(glob, *gaps, part))
        }
        _ => {
            let patcher = Patcher::new(edit, &reader, true);
            pass::run(reader, &mut encoded, true, &|part| patcher.run(part, None))
        }
    };
    let summary = summary.map_err(|error| named(error, &name))?;
    encoded.finish()?;
    Ok(out.flush().map(|()| summary)?)
}

/// As [`edit`], but writes new documents, in the writer's format and without the input's layout.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, if the writer's format cannot hold
/// a value, and where [`Edit::apply`] would.
pub fn edit_to(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    stages::run(edit, reader, Some(writer.format), |edit, reader| {
        edit_once_to(edit, reader, writer)
    })
}

fn edit_once_to(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    warn_of_lost_expansion(edit, writer.format, &reader);
    let edit = for_format(edit, reader.format.holds_yaml() || writer.format.holds_yaml(), &reader);
    checked_and_sampled(edit, reader, &mut |reader| reserialize(edit, reader, writer))
}

fn reserialize(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    if reader.format == Format::Log && reader.is_in_place {
        let message = "new documents in the place of a log would lose its other text";
        return Err(named(Error::new(ErrorKind::Usage, message), &reader.options.name));
    }
    if edit.redaction().is_some()
        && matches!(reader.format, Format::Yaml | Format::Csv | Format::Tsv)
    {
        return redact_then_convert(edit, reader, writer);
    }
    let copies_tokens =
        writer.is_json() && pass::is_json(&reader) && pass::can_scan(&reader, writer);
    if let (Some(StreamedEdit::Remove(glob, gaps)), true) = (edit.on_tokens(), copies_tokens) {
        return filter_to_json(glob, Keep::Others, *gaps, reader, writer);
    }
    if !streams(edit, &reader) || !copies_tokens {
        return on_values(edit, |run| run.reserialize(reader, writer));
    }
    let patcher = Patcher::new(edit, &reader, false);
    pass::rewrite_json(reader, writer, true, false, None, |part, framing| {
        let reprint = |batch: InputPart<'_>| {
            filter_part(Glob::root(), Keep::Allowed, Gaps::Close, batch, framing)
        };
        patcher.run(part, Some(&reprint))
    })
}

/// Redacts the text in memory, and then converts it. Only the text shows that one value is a copy of
/// another, as the alias of an anchor is, or the column of a repeated header.
fn redact_then_convert(
    edit: &Edit,
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
) -> Result<Summary> {
    let options = reader.options.clone().format(Some(reader.format)).warnings(Warnings::default());
    let mut text = Vec::new();
    let summary = edit_text(edit, reader, &mut text)?;
    convert(Reader::new(&text[..], &options)?, writer, &ConvertOptions::new())?;
    Ok(summary)
}

/// Whether the input is JSON that can be edited one document or record at a time.
fn streams(edit: &Edit, reader: &Reader<'_>) -> bool {
    // Only the removal on tokens can leave a whole record out.
    let may_drop =
        matches!(&edit.streamed, Some(StreamedEdit::Remove(glob, _)) if glob.program().has_select);
    let needs_all = reader.options.slurp
        || edit.spans_records && reader.gives_records()
        || edit.enters_strings && may_drop;
    pass::is_json(reader) && !needs_all
}

/// Runs an edit that builds each document as a value.
fn on_values(edit: &Edit, work: impl FnOnce(&mut EditRun<'_>) -> Result<()>) -> Result<Summary> {
    let mut run = EditRun::new(edit);
    work(&mut run)?;
    Ok(Summary::of_edit(run.findings, run.documents))
}
