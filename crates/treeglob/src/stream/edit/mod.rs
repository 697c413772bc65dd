//! Edits from a reader to an output.

mod new_text;
mod patch;
mod patch_buffer;
#[cfg(feature = "diff")]
pub(super) mod preview;
pub(super) mod remove_json;
mod remove_records;
mod set_tokens;

use std::io::Write;
use std::sync::{Mutex, PoisonError};

use super::engine::pass::{self, InputPart, Pass};
use super::filter::{filter_part, filter_to_json};
use super::{Summary, remove_keeping_layout};
use crate::edit::StreamedEdit;
use crate::edit::run::EditRun;
use crate::format::encoding::EncodingWriter;
use crate::ops::filter::Keep;
use crate::{
    Edit, Error, ErrorKind, Format, Gaps, Glob, Path, Reader, Result, Setting, Warnings, Writer,
};
use patch::Patcher;
use remove_records::weed;
use set_tokens::TokenSetter;

/// Copies an input with an edit made in each document or record. Only the bytes that must change do.
///
/// JSON Lines and CSV go record by record, and JSON document by document. Removing from JSON needs
/// constant memory.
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
    with_evidence(edit, reader, |reader| keeping_layout(edit, reader, &mut out))
}

fn with_evidence<'r>(
    edit: &Edit,
    reader: Reader<'r>,
    operation: impl FnOnce(Reader<'r>) -> Result<Summary>,
) -> Result<Summary> {
    match &edit.glob {
        Some(glob) => Summary::with_evidence(glob, reader, operation),
        None => operation(reader),
    }
}

fn keeping_layout(
    edit: &Edit,
    reader: Reader<'_>,
    mut out: &mut (dyn Write + Send),
) -> Result<Summary> {
    let summary = match &edit.shortcut {
        Some(StreamedEdit::Remove(glob, Gaps::Close))
            if reader.format == Format::Jsonl && reader.options.slurp =>
        {
            let mut out = EncodingWriter::new(&mut out, reader.encoding);
            pass::run(reader, &mut out, false, &|part| weed(glob, part))?
        }
        _ if !streams(edit, &reader) => {
            let (mut run, warnings) = (EditRun::new(edit), reader.options.warnings.clone());
            run.keeping_layout(reader, &mut out)?;
            conclude(run, &warnings)
        }
        Some(StreamedEdit::Remove(glob, gaps)) => {
            remove_keeping_layout(glob, *gaps, reader, &mut out)?
        }
        _ => {
            let (job, mut out) = (
                JsonEditJob::new(edit, &reader, true),
                EncodingWriter::new(&mut out, reader.encoding),
            );
            let summary = pass::run(reader, &mut out, true, &|part| job.part(part, None))?;
            job.finish(summary)
        }
    };
    out.flush()?;
    Ok(summary)
}

/// As [`edit`], but writes new documents, in the writer's format and without the input's layout.
pub fn edit_to(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    with_evidence(edit, reader, |reader| reserialize(edit, reader, writer))
}

fn reserialize(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<Summary> {
    let copies_tokens = writer.is_json() && pass::can_scan(&reader, writer);
    if let (Some(StreamedEdit::Remove(glob, gaps)), true) = (&edit.shortcut, copies_tokens) {
        return filter_to_json(glob, Keep::Others, *gaps, reader, writer);
    }
    if !streams(edit, &reader) || !copies_tokens {
        let (mut run, warnings) = (EditRun::new(edit), reader.options.warnings.clone());
        run.reserialize(reader, writer)?;
        return Ok(conclude(run, &warnings));
    }
    let job = JsonEditJob::new(edit, &reader, false);
    let summary = pass::rewrite_json(reader, writer, true, false, |part, framing| {
        let reprint = |piece: InputPart<'_>| {
            filter_part(Glob::root(), Keep::Allowed, Gaps::Close, piece, framing)
        };
        job.part(part, Some(&reprint))
    })?;
    Ok(job.finish(summary))
}

fn streams(edit: &Edit, reader: &Reader<'_>) -> bool {
    pass::is_json(reader)
        && !reader.options.slurp
        && !(edit.spans_records && reader.gives_records())
}

fn conclude(run: EditRun<'_>, warnings: &Warnings) -> Summary {
    run.spared.into_iter().for_each(|path| tell_of_spared(path, warnings));
    run.unmoved.into_iter().for_each(|path| tell_of_unmoved(path, warnings));
    run.retyped.into_iter().for_each(|path| tell_of_retyped(path, warnings));
    Summary { matched: run.matched, documents: run.documents, ..Summary::default() }
}

fn tell_of_spared(path: Path, warnings: &Warnings) {
    let message = "left as it is, because it is denied or holds a denied node";
    warnings.warn(Error::new(ErrorKind::Conflict, message).with_path(path));
}

fn tell_of_unmoved(path: Path, warnings: &Warnings) {
    let message = "this key is repeated, and a match in a value that is overridden was not moved";
    warnings.warn(Error::new(ErrorKind::Conflict, message).with_path(path));
}

fn tell_of_retyped(path: Path, warnings: &Warnings) {
    let warning = Error::new(ErrorKind::Type, "a string is replaced by a number or a boolean");
    let hint = Setting::StringValue.hint("keeps it a string");
    warnings.warn(warning.with_path(path).with_advice(hint));
}

/// An edit of one input of JSON, whose parts may be on several threads.
struct JsonEditJob<'e> {
    edit: &'e Edit,
    patcher: Patcher<'e>,
    warnings: Warnings,
    spared: Earliest,
    unmoved: Earliest,
    retyped: Earliest,
}

/// Of the paths that the parts report, the one that comes first in the input.
#[derive(Default)]
struct Earliest(Mutex<Option<(usize, Path)>>);

impl Earliest {
    fn offer(&self, first_record: usize, path: Option<Path>) {
        let Some(path) = path else { return };
        let mut earliest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        *earliest = earliest.take().into_iter().chain([(first_record, path)]).min();
    }

    fn into_path(self) -> Option<Path> {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).map(|(_, path)| path)
    }
}

impl<'e> JsonEditJob<'e> {
    fn new(edit: &'e Edit, reader: &Reader<'_>, keeps_layout: bool) -> Self {
        let spotter = match &edit.shortcut {
            Some(StreamedEdit::Replace(replace, tails)) => {
                TokenSetter::new(replace, tails.as_deref(), reader.gives_records())
            }
            _ => None,
        };
        let glob = edit.glob.as_ref().unwrap_or_else(|| Glob::root()).clone();
        let (patcher, warnings) =
            (Patcher { glob, spotter, keeps_layout }, reader.options.warnings.clone());
        Self {
            edit,
            patcher,
            warnings,
            spared: Earliest::default(),
            unmoved: Earliest::default(),
            retyped: Earliest::default(),
        }
    }

    fn part(&self, part: InputPart<'_>, reprint: Option<&Pass<'_>>) -> Result<Summary> {
        let (mut run, first_record) = (EditRun::new(self.edit), part.first_record);
        let summary = self.patcher.run(&mut run, part, reprint)?;
        self.spared.offer(first_record, run.spared);
        self.unmoved.offer(first_record, run.unmoved);
        self.retyped.offer(first_record, run.retyped);
        Ok(Summary { matched: run.matched, ..summary })
    }

    fn finish(self, summary: Summary) -> Summary {
        self.spared.into_path().into_iter().for_each(|path| tell_of_spared(path, &self.warnings));
        self.unmoved.into_path().into_iter().for_each(|path| tell_of_unmoved(path, &self.warnings));
        self.retyped.into_path().into_iter().for_each(|path| tell_of_retyped(path, &self.warnings));
        summary
    }
}
