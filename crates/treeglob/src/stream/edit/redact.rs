//! Redacts logs, JSON Lines and JSON as they stream by.
//!
//! JSON Lines, and input that was only guessed to be JSON, may turn out to be a log. From its first
//! faulty record on, it is read as one.

use std::io::{Read, Write};
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::edit::redact::Redaction;
use crate::edit::redact::log::BlockRedactor;
use crate::edit::redact::walk::Redactor;
use crate::edit::replacements::apply;
use crate::format::log::documents::{JsonDocuments, JsonEnd};
use crate::format::log::lexer::{Boundary, LogLexer};
use crate::format::log::line_buffer::{LineBuffer, line_ranges};
use crate::format::log::parser::{NodeParser, Progress};
use crate::stream::Summary;
use crate::stream::engine::log_blocks;
use crate::{Format, Reader, Result};

pub(super) fn run(
    redaction: &Redaction,
    embedded: bool,
    reader: Reader<'_>,
    out: &mut (dyn Write + Send),
) -> Result<Summary> {
    let may_be_log = reader.is_format_guessed() && !redaction.is_exact();
    let Reader { bytes, format, options, is_in_place, .. } = reader;
    let mut buffer = LineBuffer::new(bytes);
    let mut summary = Summary::default();
    if format == Format::Json || format == Format::Jsonl && redaction.is_exact() {
        let documents = JsonDocuments::new(may_be_log, options.allow_nan);
        let end;
        (summary, end) =
            redact_json(documents, Redactor::new(redaction, embedded), &mut buffer, out)?;
        if let JsonEnd::Input = end {
            return Ok(summary);
        }
    }

    // Whether a block that has finished is known to be part of a log.
    let is_log = AtomicBool::new(format != Format::Jsonl);
    summary.add(log_blocks::run(buffer, out, &options, &|block, result| {
        let mut redactor =
            BlockRedactor::new(Redactor::new(redaction, embedded), block, is_in_place);
        let text = block.text();
        let mut start = Boundary { offset: 0, follows_broken: block.follows_broken };
        if !is_log.load(Relaxed) {
            start = redact_records(text, start, &mut redactor, &mut || {
                result.wait_for_turn();
                is_log.load(Relaxed)
            });
        }
        let outcome = LogLexer::all_pieces(text, start, &mut |piece| redactor.piece(piece));
        result.problems = mem::take(&mut redactor.problems);
        let documents = redactor.documents;
        let findings = redactor.finish(result.text);
        if start.offset < text.len() && !is_log.load(Relaxed) {
            result.wait_for_turn();
            is_log.store(true, Relaxed);
        }
        outcome.map(|()| Summary::of_edit(findings, documents))
    })?);
    Ok(summary)
}

/// Redacts JSON documents up to the end of the input or the first fault.
fn redact_json(
    mut documents: JsonDocuments,
    mut redactor: Redactor<'_>,
    buffer: &mut LineBuffer<impl Read>,
    out: &mut dyn Write,
) -> Result<(Summary, JsonEnd)> {
    let mut count = 0;
    let mut new = Vec::new();
    let mut old = Vec::new();
    loop {
        buffer.read_more()?;
        let (length, end) = documents.read(buffer, |root| {
            redactor.document(root);
            count += 1;
        });
        if length > 0 {
            buffer.take(length, &mut old);
            new.clear();
            apply(&old, 0..length, &mem::take(&mut redactor.replacements), &mut new);
            out.write_all(&new).and_then(|()| out.flush())?;
        }
        if let Some(end) = end? {
            return Ok((Summary::of_edit(redactor.finish(), count), end));
        }
    }
}

/// Redacts the records of JSON Lines at the start of a block, and returns where the log starts.
///
/// `follows_fault` waits for the earlier blocks, and says whether one had a faulty record. It is
/// asked only about the rare line that means something else in a log, such as an array.
fn redact_records(
    text: &[u8],
    mut start: Boundary,
    redactor: &mut BlockRedactor<'_>,
    follows_fault: &mut dyn FnMut() -> bool,
) -> Boundary {
    let mut parser = NodeParser::default();
    for line in line_ranges(text, 0) {
        parser.reset();
        let progress = parser.feed(&text[..line.end], line.start);
        if parser.has_started() || progress == Progress::Fault {
            let is_record = progress == Progress::Complete
                && text[parser.readable_end()..line.end].trim_ascii().is_empty();
            if !is_record {
                start.follows_broken = start.follows_broken && follows_fault();
                return start;
            }
            let record = parser.finish(text);
            let is_same_in_log =
                record.first_byte() == b'{' && (!start.follows_broken || text[line.start] == b'{');
            if !is_same_in_log && follows_fault() {
                return start;
            }
            redactor.object(record);
            start.follows_broken = false;
        }
        start.offset = line.end;
    }
    start
}
