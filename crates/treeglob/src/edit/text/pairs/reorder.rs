//! Moves pairs and sections into a new order. A pair stays in its section.

use std::ops::Range;

use foldhash::HashMap;

use crate::edit::order::Order;
use crate::edit::text::reorder::arrangement::Arrangement;
use crate::edit::text::reorder::entries::{CommentMarks, HASH_COMMENTS};
use crate::edit::text::reorder::moves::Moves;
use crate::format::pairs::Syntax;
use crate::format::pairs::layout::Pair;
use crate::{ErrorKind, Format, Path, Result, Value};

pub(super) fn children(
    syntax: &dyn Syntax,
    text: &str,
    root: &Value,
    order: &Order,
) -> Result<String> {
    let file = syntax.parse(text)?;
    let marks = match syntax.format() {
        Format::Properties => &CommentMarks { line: &["#", "!"], block: None },
        Format::Ini => &CommentMarks { line: &["#", ";"], block: None },
        _ => HASH_COMMENTS,
    };
    let mut moves = Moves::new(text, marks);
    let mut sections =
        Vec::from_iter(file.headers.iter().map(|header| trimmed(text, &header.line)));
    let mut first_section = 0;
    for pairs in file.pairs.chunk_by(|a, b| a.header == b.header) {
        let paths = Vec::from_iter(pairs.iter().map(Pair::document_path));
        let ranks = Arrangement::by_paths(root, order, paths.iter().map(Path::steps)).0;
        if syntax.format() == Format::Env {
            check_references(text, pairs, &ranks)?;
        }
        let spans = Vec::from_iter(pairs.iter().map(|pair| trimmed(text, &pair.lines)));
        let last = spans[spans.len() - 1].end;
        let end = pairs[0].header.map_or(&mut first_section, |header| &mut sections[header].end);
        moves.sort(std::mem::replace(end, last)..last, &spans, &ranks);
    }
    sections.iter_mut().for_each(|it| it.end = marks.end_of_those_below(text, it.end));
    let paths = Vec::from_iter(file.headers.iter().map(|header| Path::root().join(&*header.name)));
    let ranks = Arrangement::by_paths(root, order, paths.iter().map(Path::steps)).0;
    moves.sort(
        first_section..sections.last().map_or(first_section, |last| last.end),
        &sections,
        &ranks,
    );
    Ok(moves.finish())
}

/// Whole lines, without the first indentation and the last line end.
fn trimmed(text: &str, lines: &Range<usize>) -> Range<usize> {
    let whole = &text[lines.clone()];
    let inside = whole.strip_suffix('\n').unwrap_or(whole);
    let inside = inside.strip_suffix('\r').unwrap_or(inside);
    let indentation = inside.len() - inside.trim_start_matches([' ', '\t']).len();
    lines.start + indentation..lines.start + inside.len()
}

/// Fails if a line that uses `$NAME` would pass a line that sets that name. A shell, like most readers
/// of `.env` files, expands the name to what it holds at that point.
fn check_references(text: &str, pairs: &[Pair], ranks: &[usize]) -> Result<()> {
    let mut by_name = HashMap::<&str, Vec<usize>>::default();
    for (index, pair) in pairs.iter().enumerate() {
        by_name.entry(&pair.path[0]).or_default().push(index);
    }
    for (index, pair) in pairs.iter().enumerate() {
        let spelling = &text[pair.spelling.clone()];
        let references = spelling.split('$').skip(1).filter(|_| !spelling.starts_with('\''));
        let names = references.filter_map(|rest| {
            rest.trim_start_matches('{').split(|it: char| !it.is_alphanumeric() && it != '_').next()
        });
        for (name, settings) in names.filter_map(|name| by_name.get_key_value(name)) {
            // The lines that set one name keep their order.
            let before = settings.partition_point(|other| *other < index);
            if before != settings.partition_point(|other| ranks[*other] < ranks[index]) {
                let message = format!(
                    "the sort is refused: this value uses ${name}, so it must stay on its side of the line that sets it"
                );
                return Err(pair.error(ErrorKind::Conflict, &message, text));
            }
        }
    }
    Ok(())
}
