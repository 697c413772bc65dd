//! Finds the comments that belong to each entry of a list, in the text between the entries.

use std::ops::Range;

/// How a format writes comments.
pub(crate) struct CommentMarks {
    /// The marks that start a comment which ends with its line.
    pub line: &'static [&'static str],
    /// The marks around any other comment.
    pub block: Option<(&'static str, &'static str)>,
}

pub(crate) const HASH_COMMENTS: &CommentMarks = &CommentMarks { line: &["#"], block: None };

impl CommentMarks {
    /// Given the end of a line, returns that of the comment lines directly below it. If more text
    /// follows those directly, they are about that text, and do not count.
    pub fn end_of_those_below(&self, text: &str, line_end: usize) -> usize {
        let mut lines = text[line_end..].split_inclusive('\n');
        let (mut end, mut next) = (line_end, line_end + lines.next().map_or(0, str::len));
        for line in lines.take_while(|line| !line.trim().is_empty()) {
            if !self.line.iter().any(|mark| line.trim_start().starts_with(mark)) {
                return line_end;
            }
            end = next + line.trim_end_matches(['\r', '\n']).len();
            next += line.len();
        }
        end
    }
}

/// Comments that apply to the whole file, and work only where they are.
const DIRECTIVES: [&str; 5] =
    ["#!", "#:schema", "#cloud-config", "# yaml-language-server", "# -*-"];

/// An entry, with what goes along when it moves.
pub(super) struct Entry {
    /// The start of the comment lines directly above it, or else that of `blanks`.
    pub above: usize,
    /// The start of the spaces before `body`.
    pub blanks: usize,
    /// The entry itself, with any comments that are closer to it than a comma is.
    pub body: Range<usize>,
    /// The comments at the end of its line, after its comma. The range may be empty.
    pub after: Range<usize>,
    pub starts_line: bool,
    pub ends_line: bool,
    /// Whether `after` ends in a comment that only a line end can close.
    pub needs_line_end: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token {
    LineEnd,
    LineComment,
    BlockComment,
    Comma,
    Other,
}

type Tokens = [(Token, Range<usize>)];

/// Returns the entries with these spans. No comment outside `bounds` is taken.
pub(super) fn with_comments(
    text: &str,
    bounds: Range<usize>,
    spans: &[Range<usize>],
    marks: &CommentMarks,
) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::with_capacity(spans.len());
    let mut tokens = Vec::new();
    for index in 0..=spans.len() {
        let start = index.checked_sub(1).map_or(bounds.start, |before| spans[before].end);
        let end = spans.get(index).map_or(bounds.end, |next| next.start).max(start);
        tokenize(text, start..end, marks, &mut tokens);
        let used = match entries.last_mut() {
            Some(previous) => add_line_rest(previous, text, &tokens, index == spans.len()),
            None => 0,
        };
        let floor = entries.last().map_or(bounds.start, |previous| previous.after.end);
        entries.extend(
            spans
                .get(index)
                .map(|span| with_comments_before(text, span.clone(), &tokens[used..], floor)),
        );
    }
    entries
}

/// Adds what follows an entry on its line. Returns how many of the tokens that has used.
fn add_line_rest(entry: &mut Entry, text: &str, tokens: &Tokens, is_last: bool) -> usize {
    let is_on_line = |(token, _): &&(Token, _)| !matches!(token, Token::LineEnd | Token::Other);
    let line = &tokens[..tokens.iter().take_while(is_on_line).count()];
    let end = line.last().map_or(entry.body.end, |(_, span)| span.end);
    entry.ends_line = matches!(
        text[end..].trim_start_matches([' ', '\t']).bytes().next(),
        None | Some(b'\r' | b'\n')
    );
    let comma = line.iter().position(|(token, _)| *token == Token::Comma);
    let attached = comma.unwrap_or(if is_last && !entry.ends_line { line.len() } else { 0 });
    entry.body.end = line[..attached].last().map_or(entry.body.end, |(_, span)| span.end);
    let start = comma.map_or(entry.body.end, |comma| line[comma].1.end);
    if !entry.ends_line {
        entry.after = start..start;
        return comma.map_or(attached, |comma| comma + 1);
    }
    entry.after = start..end;
    entry.needs_line_end = matches!(line.last(), Some((Token::LineComment, _)));
    line.len()
}

/// Creates an entry with the comments before it, which are among `tokens`.
fn with_comments_before(
    text: &str,
    mut body: Range<usize>,
    mut tokens: &Tokens,
    floor: usize,
) -> Entry {
    let before_blanks =
        |at: usize| text[..at].trim_end_matches([' ', '\t']).len().max(floor.min(at));
    let starts_line =
        |at: usize| matches!(text.as_bytes()[..before_blanks(at)], [] | [.., b'\r' | b'\n']);
    while let [rest @ .., (Token::BlockComment, span)] = tokens {
        (body.start, tokens) = (span.start, rest);
    }
    let blanks = before_blanks(body.start);
    let mut above = blanks;
    while let [rest @ .., (Token::LineComment | Token::BlockComment, span), (Token::LineEnd, _)] =
        tokens
        && starts_line(span.start)
        && !DIRECTIVES.iter().any(|start| text[span.clone()].starts_with(start))
    {
        (above, tokens) = (before_blanks(span.start), rest);
    }
    let (starts_line, after) = (starts_line(body.start), body.end..body.end);
    Entry { above, blanks, body, after, starts_line, ends_line: false, needs_line_end: false }
}

/// Replaces `tokens` with those of a gap. Spaces and tabs are left out.
fn tokenize(
    text: &str,
    gap: Range<usize>,
    marks: &CommentMarks,
    tokens: &mut Vec<(Token, Range<usize>)>,
) {
    tokens.clear();
    let mut rest = &text[gap.clone()];
    loop {
        rest = rest.trim_start_matches([' ', '\t']);
        let Some(first) = rest.chars().next() else { return };
        let block = marks.block.and_then(|(open, close)| {
            Some(open.len() + rest.strip_prefix(open)?.find(close)? + close.len())
        });
        let (token, length) = match (first, block) {
            (_, Some(length)) => (Token::BlockComment, length),
            ('\r' | '\n', _) => (Token::LineEnd, if rest.starts_with("\r\n") { 2 } else { 1 }),
            (',', _) => (Token::Comma, 1),
            _ if marks.line.iter().any(|mark| rest.starts_with(mark)) => {
                (Token::LineComment, rest.find(['\r', '\n']).unwrap_or(rest.len()))
            }
            _ => (Token::Other, first.len_utf8()),
        };
        let start = gap.end - rest.len();
        tokens.push((token, start..start + length));
        rest = &rest[length..];
    }
}
