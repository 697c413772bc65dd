//! Edits in which whole documents or records can go and come: one that sees all of them as one
//! array, and a removal by `select`.
//!
//! Each is first edited where it stands. Then whole ones go and come.

use std::ops::Range;

use super::{Revision, json, line_end, whole};
use crate::edit::change::{Action, Change};
use crate::edit::overridden::Overridden;
use crate::edit::run::EditRun;
use crate::{Format, Path, ReadOptions, Result, Step, Value};

/// What happens at one document, or at the end of the text.
#[derive(Clone, Default)]
struct DocumentChange {
    put_before: Vec<Value>,
    is_gone: bool,
}

pub(crate) fn rewrite(
    text: &str,
    format: Format,
    options: &ReadOptions,
    run: &mut EditRun<'_>,
) -> Result<Option<String>> {
    let documents = whole::read(text, format, options)?;
    let mut overridden = Overridden::default();
    for (index, found) in
        Overridden::of_documents(text, format, &documents)?.into_iter().enumerate()
    {
        overridden.add_below(index, found);
    }
    let (revisions, turns) = shared_out(run.revise(documents.into(), overridden, format)?);
    with_turns(text, format, options, revisions, turns)
}

/// Edits each document on its own, and leaves out those that `remove` takes out whole.
pub(crate) fn rewrite_each(
    text: &str,
    format: Format,
    options: &ReadOptions,
    run: &mut EditRun<'_>,
) -> Result<Option<String>> {
    let mut revisions = whole::revisions(text, format, options, run)?;
    let mut turns = vec![DocumentChange::default(); revisions.len() + 1];
    let may_go = revisions.len() > 1 || format.holds_records();
    for (revision, turn) in revisions.iter_mut().zip(&mut turns) {
        if may_go && revision.removes_document {
            turn.is_gone = true;
            *revision = Revision::new(std::mem::take(&mut revision.before), Vec::new());
        }
    }
    with_turns(text, format, options, revisions, turns)
}

fn with_turns(
    text: &str,
    format: Format,
    options: &ReadOptions,
    revisions: Vec<Revision>,
    turns: Vec<DocumentChange>,
) -> Result<Option<String>> {
    let edited = whole::revised(text, format, options, revisions)?;
    if turns.iter().all(|turn| !turn.is_gone && turn.put_before.is_empty()) {
        return Ok(edited);
    }
    let text = edited.as_deref().unwrap_or(text);
    match format {
        Format::Json | Format::Jsonl => with_json_turns(text, &turns, options.allow_nan).map(Some),
        #[cfg(feature = "yaml")]
        Format::Yaml => {
            let new = with_yaml_turns(text, &turns)?;
            let mut old = whole::read(text, format, &whole::quiet(options))?.into_iter();
            let meant = turns.into_iter().flat_map(|DocumentChange { put_before, is_gone }| {
                put_before.into_iter().chain(old.next().filter(|_| !is_gone))
            });
            whole::read_back(new, &meant.collect::<Vec<_>>(), format, options).map(Some)
        }
        _ => Err(whole::refusal("would have another number of documents")),
    }
}

/// A revision for each element of the array, and a turn for each and for the end.
fn shared_out(mut all: Revision) -> (Vec<Revision>, Vec<DocumentChange>) {
    let documents = all.before.as_array_mut().map(std::mem::take).unwrap_or_default();
    let count = documents.len();
    let mut revisions: Vec<_> =
        documents.into_iter().map(|before| Revision::new(before, Vec::new())).collect();
    let mut turns = vec![DocumentChange::default(); count + 1];
    for Change { path, action } in all.changes {
        match (split(&path), action) {
            (None, Action::Set(mut new)) => {
                turns.iter_mut().for_each(|turn| turn.is_gone = true);
                turns[count].put_before = match new.as_array_mut() {
                    Some(array) => std::mem::take(array).into_iter().collect(),
                    None => vec![new],
                };
            }
            (Some((at, path)), Action::Insert(new)) if path.is_empty() => {
                turns[at].put_before.push(new);
            }
            (Some((at, path)), Action::Remove) if path.is_empty() => turns[at].is_gone = true,
            (Some((at, path)), action) => revisions[at].changes.push(Change { path, action }),
            (None, _) => {}
        }
    }
    all.copied.iter().filter_map(split).for_each(|(at, path)| revisions[at].copied.push(path));
    all.moved.iter().filter_map(split).for_each(|(at, path)| revisions[at].moved.push(path));
    for (step, overridden) in all.overridden.below {
        // The text of a document that goes is not edited first.
        if let Some(at) = step.as_index().filter(|at| !turns[*at].is_gone) {
            revisions[at].overridden = overridden;
        }
    }
    (revisions, turns)
}

/// The index of a document, and the path within it.
fn split(path: &Path) -> Option<(usize, Path)> {
    let [Step::Index(index), rest @ ..] = path.steps() else { return None };
    Some((*index, rest.iter().cloned().collect()))
}

/// A document that goes takes its line along, and a new one is spaced as its neighbour is.
fn with_json_turns(text: &str, turns: &[DocumentChange], allow_nan: bool) -> Result<String> {
    let (mut out, mut copied, mut model, end) = (String::new(), 0, "", line_end(text));
    let mut spans = json::documents(text);
    for DocumentChange { put_before, is_gone } in turns {
        let span = spans.next().map_or(text.len()..text.len(), |span| with_line(text, span));
        out.push_str(&text[copied..span.start]);
        copied = span.end;
        let old = &text[span];
        model = if old.is_empty() { model } else { old };
        if !put_before.is_empty() {
            end_line(&mut out, end);
        }
        json::spell_lines(put_before, model, end, allow_nan, &mut out)?;
        match is_gone {
            false => out.push_str(old),
            // Its neighbours must not run into each other.
            true if !old.is_empty() => end_line(&mut out, end),
            true => {}
        }
    }
    Ok(out)
}

/// A span with the blanks and the line end after it, and those before it if it starts its line.
fn with_line(text: &str, span: Range<usize>) -> Range<usize> {
    let before = text[..span.start].trim_end_matches([' ', '\t']);
    let starts_line = before.is_empty() || before.ends_with('\n');
    let after = text[span.end..].trim_start_matches([' ', '\t', '\r']);
    let end = text.len() - after.strip_prefix('\n').unwrap_or(after).len();
    (if starts_line { before.len() } else { span.start })..end
}

/// A document that goes takes its `---` along. The comment lines above and below it stay.
#[cfg(feature = "yaml")]
fn with_yaml_turns(text: &str, turns: &[DocumentChange]) -> Result<String> {
    let (mut out, mut copied, mut is_first, end) = (String::new(), 0, true, line_end(text));
    let mut spans = crate::format::yaml::split::documents(text)?.into_iter();
    for DocumentChange { put_before, is_gone } in turns {
        let span = spans.next().unwrap_or(text.len()..text.len());
        out.push_str(&text[copied..span.start]);
        copied = span.end;
        let mut put = |document: &str, needs_marker: bool| {
            end_line(&mut out, end);
            let is_later = !std::mem::take(&mut is_first);
            out.extend(["---", end].into_iter().filter(|_| is_later && needs_marker));
            out.push_str(document);
        };
        for new in put_before {
            put(&Format::Yaml.print(new)?.replace('\n', end), true);
        }
        if !is_gone && !span.is_empty() {
            let old = &text[span];
            put(old, !put_before.is_empty() && !old.starts_with("---"));
        }
    }
    Ok(out)
}

fn end_line(text: &mut String, line_end: &str) {
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        text.push_str(line_end);
    }
}
