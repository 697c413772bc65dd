//! Splits the lines of a log into text, objects and broken objects.
//!
//! An object starts at a `{` that has a `"` behind it, after any white space. It may span lines,
//! but never goes on in a line whose first character is `{`.

use std::ops::Range;

use super::nodes::NodeRef;
use super::parser::{NodeParser, Progress};
use crate::Result;
use crate::format::jsonc::lex::{is_space, string_end};
use crate::format::line_buffer::{line_ranges, without_line_end};

/// A part of a log. One after another, the pieces cover all of its text.
pub(crate) enum Piece<'t> {
    /// Text without an object. It has no line end, except as its last byte.
    Text(Range<usize>),
    Object(NodeRef<'t>),
    /// What can be read of a broken object, and the rest of it in that line, which may be empty.
    Broken(NodeRef<'t>, Range<usize>),
    /// A later line of a broken object, with its line end.
    BrokenLine(Range<usize>),
    /// The offset of a `{` that ends its line but starts no object. It is also part of a `Text`.
    LoneBrace(usize),
}

/// A place in a log from which a new lexer gives the same pieces as one that has read up to there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Boundary {
    pub offset: usize,
    /// Whether the line there may still belong to a broken object.
    pub follows_broken: bool,
}

#[derive(Default)]
pub(crate) struct LogLexer {
    parser: NodeParser,
    /// Where the object starts that the last line has left open.
    open: Option<usize>,
    /// The latest boundary.
    pub boundary: Boundary,
}

impl LogLexer {
    pub fn restart_at(&mut self, boundary: Boundary) {
        self.open = None;
        self.boundary = boundary;
    }

    /// Calls `each` with every piece of `text` from `start` on.
    pub fn all_pieces(
        text: &[u8],
        start: Boundary,
        each: &mut impl FnMut(Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut lexer = Self { boundary: start, ..Self::default() };
        line_ranges(text, start.offset).try_for_each(|line| lexer.line(text, line, each))?;
        lexer.end(text, each)
    }

    /// Calls `each` with the pieces that end in the next line of `text`. The range has the line end.
    pub fn line(
        &mut self,
        text: &[u8],
        line: Range<usize>,
        each: &mut impl FnMut(Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        let text = &text[..line.end];
        let is_blank = || text[line.start..].iter().all(|byte| is_space(*byte));
        if let Some(start) = self.open {
            match text[line.start..].iter().find(|byte| !is_space(**byte)) {
                None => return Ok(()),
                Some(first) if *first != b'"' && self.parser.readable_end() == start + 1 => {}
                _ if text[line.start] == b'{' => {}
                _ => match self.parser.feed(text, line.start) {
                    Progress::Unfinished => return Ok(()),
                    Progress::Complete => {
                        let offset = self.parser.readable_end();
                        each(Piece::Object(self.parser.finish(text)))?;
                        self.restart_at(Boundary { offset, follows_broken: false });
                        return self.rest_of_line(text, offset, each);
                    }
                    Progress::Fault if belongs_to_broken(&text[line.start..]) => {
                        return self.break_off(text, each);
                    }
                    // The line starts afresh, so forget what has been read from it.
                    Progress::Fault => {
                        self.parser.reset();
                        self.parser.feed(&text[..line.start], start);
                    }
                },
            }
            self.end(&text[..line.start], each)?;
        } else if self.boundary.follows_broken && belongs_to_broken(&text[line.start..]) {
            self.boundary.offset = line.end;
            return each(if is_blank() { Piece::Text(line) } else { Piece::BrokenLine(line) });
        }
        self.restart_at(Boundary { offset: line.start, follows_broken: false });
        self.rest_of_line(text, line.start, each)
    }

    /// Gives up the object that is still open at the end of `text`, if there is one.
    fn end(&mut self, text: &[u8], each: &mut impl FnMut(Piece<'_>) -> Result<()>) -> Result<()> {
        let Some(start) = self.open.take() else { return Ok(()) };
        let end = self.parser.readable_end();
        if end == start + 1 {
            each(Piece::LoneBrace(start))?;
            return text_lines(text, start, each);
        }
        let rest = self.parser.unread_start()..end;
        each(Piece::Broken(self.parser.finish(text), rest))?;
        text_lines(text, end, each)
    }

    /// Lexes from `done`, which is outside any object, to the end of `text`.
    fn rest_of_line(
        &mut self,
        text: &[u8],
        mut done: usize,
        each: &mut impl FnMut(Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        while let Some(start) = object_start(text, done) {
            if done < start {
                each(Piece::Text(done..start))?;
            }
            self.parser.reset();
            match self.parser.feed(text, start) {
                Progress::Complete => {
                    done = self.parser.readable_end();
                    each(Piece::Object(self.parser.finish(text)))?;
                }
                Progress::Unfinished => {
                    self.open = Some(start);
                    return Ok(());
                }
                Progress::Fault => return self.break_off(text, each),
            }
        }
        self.boundary.offset = text.len();
        if done < text.len() { each(Piece::Text(done..text.len())) } else { Ok(()) }
    }

    /// Ends an object that has a fault in the last line of `text`.
    fn break_off(
        &mut self,
        text: &[u8],
        each: &mut impl FnMut(Piece<'_>) -> Result<()>,
    ) -> Result<()> {
        let rest = self.parser.unread_start()..without_line_end(text).len();
        // Ruby prints a hash on one line, as `{"key"=>1}`. The lines after it are no part of it.
        let fault = text[self.parser.readable_end()..].trim_ascii();
        let is_ruby_hash = fault.starts_with(b"=>") && fault.ends_with(b"}");
        self.restart_at(Boundary { offset: text.len(), follows_broken: !is_ruby_hash });
        each(Piece::Broken(self.parser.finish(text), rest.clone()))?;
        text_lines(text, rest.end, each)
    }
}

fn text_lines(
    text: &[u8],
    start: usize,
    each: &mut impl FnMut(Piece<'_>) -> Result<()>,
) -> Result<()> {
    line_ranges(text, start).try_for_each(|line| each(Piece::Text(line)))
}

/// Finds the first `{` from the offset `from` on that has a `"` or nothing behind it, apart from
/// white space.
#[inline]
pub(crate) fn object_start(line: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'{', &line[from..]).map(|at| from + at).find(|at| {
        line[at + 1..].iter().find(|byte| !is_space(**byte)).is_none_or(|next| *next == b'"')
    })
}

/// Whether a line that follows a broken object is a part of it: it is indented or blank, closes a
/// container, or starts like a further member.
fn belongs_to_broken(line: &[u8]) -> bool {
    match line[0] {
        b'"' => line[string_end(line, 0)..].trim_ascii_start().starts_with(b":"),
        first => is_space(first) || matches!(first, b'}' | b']' | b','),
    }
}

/// Whether the line at `start` is sure to start afresh, whatever state the lines before it leave.
pub(super) fn surely_starts_afresh(text: &[u8], start: usize) -> bool {
    let first = text[start];
    let may_follow_any_token = is_space(first) || b"\",:]}".contains(&first);
    let may_be_value = || matches!(text[..start].trim_ascii_end(), [] | [.., b':' | b',' | b'[']);
    first == b'{' || !may_follow_any_token && !may_be_value()
}
