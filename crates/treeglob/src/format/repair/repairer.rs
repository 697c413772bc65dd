//! The state of a repair: the position in the input, the JSON written so far, and the fixes.

use std::ops::Range;

use super::lookahead::{self, FENCE};
use super::{Fix, FixKind};

pub(super) struct Repairer<'a> {
    /// The input. It is shortened temporarily while one part of it is repaired on its own.
    pub text: &'a str,
    pub at: usize,
    pub out: String,
    pub fixes: Vec<Fix>,
    /// The containers that are open, outermost first.
    pub open: Vec<OpenContainer>,
    /// Where the last `}` or `]` of the input is.
    pub last_closer: Option<usize>,
    /// The end of the last run of closing brackets that was examined, so that no run is examined
    /// twice.
    pub closers_end: usize,
    pub in_fence: bool,
    /// Whether the latest key was in [doubled quotes](lookahead::QuoteMarks::DOUBLED).
    pub doubles_quotes: bool,
    /// Whether the document has had a quoted string or a key with a colon, which prose rarely has.
    pub looks_like_data: bool,
    /// Whether `NaN` and the infinities stay numbers.
    pub allows_nan: bool,
}

#[derive(Clone, Copy)]
pub(super) struct OpenContainer {
    pub is_object: bool,
    /// The character that closes it in the input. Tuples and sets are arrays that end in `)` or
    /// `}`.
    pub closer: char,
    /// Where its latest child starts in the JSON.
    pub last_child: Option<usize>,
    /// Whether it or a container around it is an array.
    pub in_array: bool,
    pub in_object: bool,
}

impl<'a> Repairer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            at: 0,
            out: String::with_capacity(text.len()),
            fixes: Vec::new(),
            open: Vec::new(),
            last_closer: text.rfind(['}', ']']),
            closers_end: 0,
            in_fence: false,
            doubles_quotes: false,
            looks_like_data: false,
            allows_nan: false,
        }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The position in the input at which `rest` starts. `rest` must be a suffix of the input.
    pub fn offset_of(&self, rest: &str) -> usize {
        self.text.len() - rest.len()
    }

    pub fn is_in_object(&self) -> bool {
        self.open.last().is_some_and(|container| container.is_object)
    }

    /// Whether the input or the current code block ends here.
    pub fn is_at_end(&self) -> bool {
        self.rest().is_empty() || self.rest().starts_with(FENCE)
    }

    pub fn fix(&mut self, kind: FixKind, span: Range<usize>) {
        let fix = Fix::new(kind, span);
        if !self.fixes.last_mut().is_some_and(|last| last.absorb(&fix)) {
            self.fixes.push(fix);
        }
    }

    /// Records a fix that inserts something at the current position.
    pub fn add(&mut self, kind: FixKind) {
        self.fix(kind, self.at..self.at);
    }

    /// Records a fix for the next `length` bytes, and moves past them.
    pub fn pass(&mut self, kind: FixKind, length: usize) {
        self.fix(kind, self.at..self.at + length);
        self.at += length;
    }

    /// Moves past white space and comments.
    pub fn skip_blanks(&mut self) {
        while let Some(next) = self.rest().chars().next() {
            let rest = self.rest();
            match next {
                ' ' | '\t' | '\n' | '\r' => self.at += 1,
                // In JSON that was copied out of a string literal, line ends are escapes.
                '\\' if rest[1..].starts_with(['n', 'r', 't']) => self.pass(FixKind::Space, 2),
                _ if lookahead::is_space(next) => self.pass(FixKind::Space, next.len_utf8()),
                '/' if rest.starts_with("/*") => {
                    let length = rest[2..].find("*/").map_or(rest.len(), |end| end + 4);
                    self.pass(FixKind::Comment, length);
                }
                '>' if self.starts_line() => self.pass(FixKind::Prose, 1),
                '`' if self.in_fence && self.is_in_object() => {
                    match lookahead::after_split_block(rest) {
                        Some(after) => self.pass(FixKind::Fence, rest.len() - after.len()),
                        None => break,
                    }
                }
                '#' if self.out.ends_with(':') && !rest[1..].starts_with(lookahead::is_space) => {
                    break;
                }
                _ if lookahead::starts_comment(rest) => {
                    self.pass(FixKind::Comment, rest.find(['\n', '\r']).unwrap_or(rest.len()));
                }
                _ => break,
            }
        }
    }

    /// The input before the current position, without trailing spaces and tabs.
    pub fn before(&self) -> &'a str {
        self.text[..self.at].trim_end_matches([' ', '\t', '\u{FEFF}'])
    }

    pub fn starts_line(&self) -> bool {
        let before = self.before();
        before.is_empty() || before.ends_with(['\n', '\r'])
    }
}
