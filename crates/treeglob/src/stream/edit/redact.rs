//! Redacts logs, JSON Lines and JSON as they stream by.
//!
//! JSON Lines, and input that was only guessed to be JSON, may turn out to be a log. From its first
//! faulty record on, it is read as one.

use std::io::{Read, Write};
use std::mem;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use memchr::memmem::Finder;

use crate::edit::redact::Redaction;
use crate::edit::redact::log::BlockRedactor;
use crate::edit::redact::tokens::{ReplacingCopier, TokenRedactor};
use crate::edit::redact::walk::Redactor;
use crate::edit::replacements::apply;
use crate::format::encoding::BYTE_ORDER_MARK;
use crate::format::json::scan::{ScanInput, log_hint};
use crate::format::line_buffer::{LineBuffer, line_ranges};
use crate::format::log::documents::{JsonDocuments, JsonEnd};
use crate::format::log::lexer::{Boundary, LogLexer};
use crate::format::log::parser::{NodeParser, Progress};
use crate::stream::Summary;
use crate::stream::engine::log_blocks;
use crate::stream::engine::pass::{self, InputPart};
use crate::{ErrorKind, Format, Glob, Reader, Result, Type};

pub(super) fn run(
    redaction: &Redaction,
    embedded: bool,
    mut reader: Reader<'_>,
    out: &mut (dyn Write + Send),
) -> Result<Summary> {
    let redactor = || Redactor::new(redaction, embedded);
    let is_strict = match reader.format {
        Format::Log => false,
        _ if redaction.is_exact() => true,
        Format::Json => !reader.is_format_guessed() || reader.peek_first_byte()? == Some(b'['),
        _ => false,
    };
    if is_strict {
        // A record may go on over several lines.
        reader.format = Format::Json;
        return pass::run(reader, out, true, &|part| redact_strict(redactor(), part));
    }
    let Reader { bytes, format, options, is_in_place, .. } = reader;
    let mut buffer = LineBuffer::new(bytes);
    let mut summary = Summary::default();
    if format == Format::Json {
        let end;
        (summary, end) = redact_documents(redactor(), &mut buffer, out)?;
        if let JsonEnd::Input = end {
            return Ok(summary);
        }
    }

    // Whether a block that has finished is known to be part of a log.
    let is_log = AtomicBool::new(format != Format::Jsonl);
    summary.add(log_blocks::run(buffer, out, &options, &|block, result| {
        if !is_log.load(Relaxed) && !block.follows_broken && !has_mark(block.text()) {
            match redact_objects(redactor(), block.scan_input(), result.text) {
                Some(summary) => return Ok(summary),
                None => result.text.clear(),
            }
        }
        let text = block.text();
        let mut redactor = BlockRedactor::new(redactor(), block, is_in_place);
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

/// Redacts JSON in which a fault is an error.
fn redact_strict(redactor: Redactor<'_>, part: InputPart<'_>) -> Result<Summary> {
    let mut tokens = TokenRedactor::new(redactor);
    let mut follows_document = part.first_record > 0;
    let walked = part.walk(
        Glob::root(),
        ReplacingCopier::new,
        |it| &mut it.out,
        |walker, _, _| {
            tokens.document(&mut walker.scan)?;
            follows_document = true;
            Ok(true)
        },
    );
    match walked {
        Ok(summary) => Ok(Summary::of_edit(tokens.redactor.finish(), summary.documents)),
        Err(error) if follows_document && error.kind() == ErrorKind::Syntax => {
            Err(error.with_advice(log_hint(false)))
        }
        Err(error) => Err(error),
    }
}

/// Does what [`edit`](super::edit) does to a short text of JSON objects, in half the time, because it
/// needs no [`Reader`] and keeps nothing for the warnings about patterns. Returns `false`, with `out`
/// in any state, for other edits, texts or options.
#[cfg(feature = "bindings")]
pub(crate) fn redact_short_text(
    edit: &crate::Edit,
    text: &[u8],
    options: &crate::ReadOptions,
    out: &mut Vec<u8>,
) -> bool {
    let Some(redaction) = edit.redaction().filter(|_| edit.later.is_empty()) else { return false };
    let is_plain =
        matches!(options.format, None | Some(Format::Json | Format::Jsonl | Format::Log))
            && options.encoding.as_deref().is_none_or(|label| label == "utf-8")
            && !(options.slurp || options.embedded || options.skip_invalid);
    if !is_plain || !text.starts_with(b"{") || has_mark(text) {
        return false;
    }
    let redactor = Redactor::new(redaction, edit.enters_strings);
    redact_objects(redactor, ScanInput::bytes(text), out).is_some_and(|it| it.notices.is_empty())
}

/// Whether the text has a byte-order mark. The scanner ignores one before a record, but in a log
/// it is text.
fn has_mark(text: &[u8]) -> bool {
    static MARK: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(BYTE_ORDER_MARK));
    MARK.find(text).is_some()
}

/// Redacts a text without a [mark](has_mark) with the scanner, which needs a fifth fewer instructions
/// than the parser for logs. Returns `None` unless each line is blank or a valid object, and so means
/// the same in JSON Lines and in a log.
fn redact_objects<'a>(
    redactor: Redactor<'_>,
    input: ScanInput<'a>,
    out: &'a mut Vec<u8>,
) -> Option<Summary> {
    let mut tokens = TokenRedactor::new(redactor);
    let mut are_objects = true;
    let part = InputPart { lines: true, ..InputPart::new(input, out) };
    let walked = part.walk(
        Glob::root(),
        ReplacingCopier::new,
        |it| &mut it.out,
        |walker, _, _| {
            are_objects = walker.scan.value_type() == Type::Object;
            tokens.document(&mut walker.scan).map(|()| are_objects)
        },
    );
    let findings = tokens.redactor.finish();
    walked.ok().filter(|_| are_objects).map(|it| Summary::of_edit(findings, it.documents))
}

/// Redacts JSON documents up to the end of the input or the first fault.
fn redact_documents(
    mut redactor: Redactor<'_>,
    buffer: &mut LineBuffer<impl Read>,
    out: &mut dyn Write,
) -> Result<(Summary, JsonEnd)> {
    let mut documents = JsonDocuments::default();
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
        if let Some(end) = end {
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
