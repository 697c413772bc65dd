//! Edits from a reader to an output.

mod new_text;
mod patch;
mod patch_buffer;
#[cfg(feature = "diff")]
pub(super) mod preview;
mod remove_json;
mod set_tokens;

use std::io::Write;

use super::Summary;
use super::engine::pass::{self, InputPart};
use super::filter::{filter_part, filter_to_json};
use crate::edit::StreamedEdit;
use crate::edit::run::EditRun;
use crate::format::encoding::EncodingWriter;
use crate::ops::filter::Keep;
use crate::{Edit, Format, Gaps, Glob, Reader, Result, Writer};
use patch::Patcher;

/// Copies an input with an edit made in each document or record. All other bytes stay as they are.
///
/// JSON Lines and CSV go record by record, and JSON document by document. Removing from JSON needs
/// constant memory.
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
    let edit = for_format(edit, reader.format == Format::Yaml, &reader);
    checked_and_sampled(edit, reader, |reader| edit_text(edit, reader, &mut out))
}

/// Returns the form of the edit for YAML, or else warns of what its values lose.
fn for_format<'e>(edit: &'e Edit, is_yaml: bool, reader: &Reader<'_>) -> &'e Edit {
    if is_yaml {
        return edit.for_yaml();
    }
    edit.warn_of_losses(&reader.options.warnings);
    edit
}

/// Runs an operation if the edit suits the input, and keeps a sample for the pattern warnings.
fn checked_and_sampled<'r>(
    edit: &Edit,
    reader: Reader<'r>,
    operation: impl FnOnce(Reader<'r>) -> Result<Summary>,
) -> Result<Summary> {
    edit.check_input(&reader)?;
    match &edit.glob {
        Some(glob) => Summary::with_sample(glob, reader, operation),
        None => operation(reader),
    }
}

fn edit_text(edit: &Edit, reader: Reader<'_>, out: &mut (dyn Write + Send)) -> Result<Summary> {
    // Where gaps close, slurped records can be removed one by one.
    let removes_records = reader.format == Format::Jsonl
        && matches!(edit.streamed, Some(StreamedEdit::Remove(_, Gaps::Close)));
    let summary = if streams(edit, &reader) || removes_records {
        let mut out = EncodingWriter::new(&mut *out, reader.encoding);
        if let Some(StreamedEdit::Remove(glob, gaps)) = &edit.streamed {
            pass::run(reader, &mut out, true, &|part| remove_json::remove(glob, *gaps, part))?
        } else {
            let patcher = Patcher::new(edit, &reader, true);
            let summary = pass::run(reader, &mut out, true, &|part| patcher.run(part, None))?;
            patcher.finish(summary)
        }
    } else {
        on_values(edit, reader, |run, reader| run.keeping_layout(reader, out))?
    };
    out.flush()?;
    Ok(summary)
}

/// As [`edit`], but writes new documents, in the writer's format and without the input's layout.
///
/// # Errors
///
/// Fails if reading or writing does, if the input is not valid, if the writer's format cannot hold
/// a value, and where [`Edit::apply`] would.
pub fn edit_to(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    let edit = for_format(edit, [reader.format, writer.format].contains(&Format::Yaml), &reader);
    checked_and_sampled(edit, reader, |reader| reserialize(edit, reader, writer))
}

fn reserialize(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    let copies_tokens = writer.is_json() && pass::can_scan(&reader, writer);
    if let (Some(StreamedEdit::Remove(glob, gaps)), true) = (&edit.streamed, copies_tokens) {
        return filter_to_json(glob, Keep::Others, *gaps, reader, writer);
    }
    if !streams(edit, &reader) || !copies_tokens {
        return on_values(edit, reader, |run, reader| run.reserialize(reader, writer));
    }
    let patcher = Patcher::new(edit, &reader, false);
    let summary = pass::rewrite_json(reader, writer, true, false, |part, framing| {
        let reprint = |batch: InputPart<'_>| {
            filter_part(Glob::root(), Keep::Allowed, Gaps::Close, batch, framing)
        };
        patcher.run(part, Some(&reprint))
    })?;
    Ok(patcher.finish(summary))
}

/// Whether the input is JSON that can be edited one document or record at a time.
fn streams(edit: &Edit, reader: &Reader<'_>) -> bool {
    pass::is_json(reader)
        && !reader.options.slurp
        && !(edit.spans_records && reader.gives_records())
}

/// Runs an edit that builds each document as a value, and gives its warnings.
fn on_values<'r>(
    edit: &Edit,
    reader: Reader<'r>,
    work: impl FnOnce(&mut EditRun<'_>, Reader<'r>) -> Result<()>,
) -> Result<Summary> {
    let (mut run, warnings) = (EditRun::new(edit), reader.options.warnings.clone());
    work(&mut run, reader)?;
    run.findings.notices.into_iter().for_each(|(notice, path)| warnings.warn(notice.warning(path)));
    Ok(Summary { matched: run.findings.matched, documents: run.documents, ..Summary::default() })
}
