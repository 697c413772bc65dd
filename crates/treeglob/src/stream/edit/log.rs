//! Edits each object of a log as a JSON document, and copies all other bytes.

use std::borrow::Cow;
use std::io::Write;
use std::slice;

use super::patch::Patcher;
use super::remove_json;
use crate::edit::StreamedEdit;
use crate::edit::run::EditRun;
use crate::edit::text::editor::FormatEditor;
use crate::edit::text::json::{self, Json};
use crate::format::json::parse;
use crate::format::json::scan::ScanInput;
use crate::format::line_buffer::LineBuffer;
use crate::format::log::blocks::LogProblem;
use crate::format::log::lexer::Piece;
use crate::format::log::stray;
use crate::stream::Summary;
use crate::stream::engine::log_blocks;
use crate::stream::engine::pass::InputPart;
use crate::{Edit, Format, Reader, Result};

pub(super) fn edit(
    edit: &Edit,
    reader: Reader<'_>,
    out: &mut (dyn Write + Send),
) -> Result<Summary> {
    let patcher = Patcher::new(edit, &reader, true);
    log_blocks::run(LineBuffer::new(reader.bytes), out, &reader.options, &|block, result| {
        let mut summary = Summary::default();
        block.pieces(|piece| {
            match piece {
                Piece::Text(range) => result.text.extend_from_slice(&block.text()[range]),
                Piece::LoneBrace(offset) => result.problems.push((LogProblem::LoneBrace, offset)),
                Piece::Object(object) => {
                    let edited = edit_object(edit, &patcher, object.spelled(), result.text);
                    let start = object.span().start;
                    summary.add(edited.map_err(|error| error.starting_at(block.place_of(start)))?);
                }
                Piece::Broken(readable, _) => {
                    let error = block.error(LogProblem::Broken, readable.span().start);
                    return Err(error.with_hint("redact goes on, and hides what it cannot read"));
                }
                // The edit has stopped at the start of that object.
                Piece::BrokenLine(_) => {}
            }
            Ok(())
        })?;
        Ok(summary)
    })
}

/// Appends the edited object to `out`. After an error, `out` is as it was.
fn edit_object(
    edit: &Edit,
    patcher: &Patcher<'_>,
    object: &[u8],
    out: &mut Vec<u8>,
) -> Result<Summary> {
    let start = out.len();
    let json = stray::disguised(object);
    let outcome = edit_json(edit, patcher, &json, out);
    if outcome.is_err() {
        out.truncate(start);
    } else if matches!(json, Cow::Owned(_)) {
        let edited = out.split_off(start);
        out.extend(stray::restored(&edited));
    }
    outcome
}

fn edit_json(
    edit: &Edit,
    patcher: &Patcher<'_>,
    json: &[u8],
    out: &mut dyn Write,
) -> Result<Summary> {
    if edit.enters_strings {
        return edit_as_value(edit, &String::from_utf8_lossy(json), out);
    }
    // It does not count as the first, since the only document of an input is never removed whole.
    let part = InputPart {
        allow_nan: true,
        first_record: 1,
        ..InputPart::new(ScanInput::bytes(json), out)
    };
    match edit.on_tokens() {
        Some(StreamedEdit::Remove(glob, gaps)) => remove_json::remove(glob, *gaps, part),
        _ => patcher.run(part, None),
    }
}

fn edit_as_value(edit: &Edit, text: &str, out: &mut dyn Write) -> Result<Summary> {
    let editor = &Json(Format::Json);
    let before = parse(text.as_bytes(), true)?;
    let overridden = editor.overridden(text, slice::from_ref(&before))?.pop().unwrap_or_default();
    let mut run = EditRun::new(edit);
    let (revision, is_removed) = run.revise(editor, before, overridden)?;
    if !is_removed {
        out.write_all(json::rewrite(text, &[revision], false, true)?.as_bytes())?;
    }
    Ok(Summary::of_edit(run.findings, 1))
}
