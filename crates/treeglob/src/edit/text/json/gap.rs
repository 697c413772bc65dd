//! Gaps. A gap is the text between two children of a container, or between a child and a bracket.
//! It holds whitespace, comments, and at most one comma.

use crate::format::jsonc::lex;

#[derive(Clone, Copy, PartialEq, Eq)]
enum GapPart<'t> {
    Space(&'t str),
    LineEnd(&'t str),
    Comment(&'t str),
    Comma,
}

use GapPart::{Comma, Comment, LineEnd, Space};

fn parts(mut gap: &str) -> impl Iterator<Item = GapPart<'_>> {
    std::iter::from_fn(move || {
        let bytes = gap.as_bytes();
        let length = match bytes {
            [] => return None,
            [b'\r', b'\n', ..] => 2,
            [b'/', ..] => lex::comment_end(bytes, 0)?,
            [b' ' | b'\t', ..] => gap.len() - gap.trim_start_matches([' ', '\t']).len(),
            _ => 1,
        };
        let text = &gap[..length];
        gap = &gap[length..];
        Some(match bytes[0] {
            b',' => Comma,
            b'/' => Comment(text),
            b'\r' | b'\n' => LineEnd(text),
            _ => Space(text),
        })
    })
}

impl<'t> GapPart<'t> {
    fn text(self) -> &'t str {
        match self {
            Space(text) | LineEnd(text) | Comment(text) => text,
            Comma => ",",
        }
    }

    fn is_line_end(&self) -> bool {
        matches!(self, LineEnd(_))
    }
}

pub(super) fn has_comment(gap: &str) -> bool {
    gap.contains('/')
}

pub(super) fn has_comma(gap: &str) -> bool {
    parts(gap).any(|part| part == Comma)
}

pub(super) fn has_line_end(gap: &str) -> bool {
    parts(gap).any(|part| part.is_line_end())
}

/// Whether the comma is on a later line than the child before it.
pub(super) fn is_comma_first(gap: &str) -> bool {
    parts(gap).skip_while(|part| !part.is_line_end()).any(|part| part == Comma)
}

/// The indentation of the line on which a gap ends, if that line starts in the gap.
pub(super) fn indent(gap: &str) -> Option<&str> {
    let (mut indent, mut is_fresh) = (None, false);
    for part in parts(gap) {
        match part {
            LineEnd(_) => indent = Some(""),
            Space(space) if is_fresh => indent = Some(space),
            _ => {}
        }
        is_fresh = part.is_line_end();
    }
    indent
}

/// Splits a gap after what belongs to the child before it: the comma, and the comments on its line.
pub(super) fn split(gap: &str) -> (&str, &str) {
    let (mut at, mut end, mut same_line) = (0, 0, true);
    for part in parts(gap) {
        at += part.text().len();
        match part {
            Comma => end = at,
            Comment(_) if same_line => end = at,
            LineEnd(_) => same_line = false,
            _ => {}
        }
    }
    gap.split_at(end)
}

pub(super) fn up_to_last_comment(gap: &str) -> &str {
    let (mut at, mut end) = (0, 0);
    for part in parts(gap) {
        at += part.text().len();
        if matches!(part, Comment(_)) {
            end = at;
        }
    }
    &gap[..end]
}

/// Whether the gap ends in a `//` comment, so that a line end must follow it.
pub(super) fn ends_in_line_comment(gap: &str) -> bool {
    matches!(parts(gap).last(), Some(Comment(text)) if text.starts_with("//"))
}

/// Returns the comments at the end of the line of the child between two gaps, if that child starts
/// a line. These are the comments that [`merge`] drops when the child is removed.
pub(super) fn line_comment<'t>(before: &str, after: &'t str) -> &'t str {
    let last = parts(before).filter(|part| !matches!(part, Space(_))).last();
    let (mut at, mut start) = (0, None);
    for part in parts(after).take_while(|_| last.is_some_and(|last| last.is_line_end())) {
        match part {
            LineEnd(_) => return up_to_last_comment(&after[start.unwrap_or(at)..at]),
            Comment(text) if text.contains(['\n', '\r']) => break,
            Comment(_) => start = start.or(Some(at)),
            _ => {}
        }
        at += part.text().len();
    }
    ""
}

/// Returns the one gap that is left when the children between these gaps are removed. `is_first`
/// and `is_last` say whether those children include the first and the last of the container.
///
/// A child that has its lines to itself is removed with them, and with a comment at the end of the
/// last. Every other comment and blank line stays.
pub(super) fn merge(gaps: &[&str], is_first: bool, is_last: bool) -> String {
    let [first, rest @ ..] = gaps else { return String::new() };
    let mut left: Vec<GapPart<'_>> = parts(first).collect();
    if !rest.last().is_some_and(|last| has_comma(last)) {
        if is_comma_first(first) && !has_comment(first) {
            left.clear();
        }
        drop_comma(&mut left);
    }
    for (at, gap) in rest.iter().enumerate() {
        let closes = is_last && at + 1 == rest.len();
        let line_start = left.len() - usize::from(matches!(left.last(), Some(Space(_))));
        let starts_line = left[..line_start].last().is_some_and(GapPart::is_line_end);
        let is_plain = !has_comment(gap);
        if is_plain && !closes && (is_comma_first(gap) || is_first && !starts_line) {
            continue;
        }
        let mut right: Vec<GapPart<'_>> = parts(gap).collect();
        drop_comma(&mut right);
        let spans_lines = |part: &GapPart<'_>| part.text().contains(['\n', '\r']);
        let line_end = right.iter().position(spans_lines).filter(|at| right[*at].is_line_end());
        let (kept, skipped) = match line_end {
            Some(line_end) if starts_line => (line_start, line_end + 1),
            None if starts_line && closes && is_plain && !follows_comment(&left, line_start) => {
                (line_start - 1, 0)
            }
            None if starts_line || is_first && !closes => {
                (left.len(), usize::from(matches!(right.first(), Some(Space(_)))))
            }
            _ => (line_start, 0),
        };
        left.truncate(kept);
        left.extend(&right[skipped..]);
    }
    if is_first && is_last && !left.iter().any(|part| matches!(part, Comment(_))) {
        left.clear();
    }
    left.into_iter().map(GapPart::text).collect()
}

fn follows_comment(gap: &[GapPart<'_>], line_start: usize) -> bool {
    matches!(gap[..line_start], [.., Comment(_), LineEnd(_)])
}

/// Removes the comma, and any space between it and the child before it.
fn drop_comma(gap: &mut Vec<GapPart<'_>>) {
    match gap.iter().position(|part| *part == Comma) {
        Some(1) if matches!(gap[0], Space(_)) => _ = gap.drain(..2),
        Some(at) => _ = gap.remove(at),
        None => {}
    }
}
