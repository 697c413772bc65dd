//! How a shell reads a `.env` file, where that differs from dotenv libraries.

use std::borrow::Cow;

use foldhash::HashSet;

use super::parse::parse;
use super::quoting::is_variable;
use crate::format::pairs::MisreadLine;
use crate::format::pairs::layout::Pair;
use crate::{Error, ErrorKind, ReadOptions};

/// The file's encoding, if it has ASCII bytes inside other characters. A shell may take those for
/// syntax: in Shift_JIS, the second byte of `表` is a backslash.
#[derive(Clone, Copy)]
pub(super) struct ShellEncoding {
    #[cfg(feature = "encoding")]
    multibyte: Option<&'static encoding_rs::Encoding>,
}

#[cfg(feature = "encoding")]
impl ShellEncoding {
    pub fn of(options: &ReadOptions) -> Self {
        const NAMES: [&str; 5] = ["Shift_JIS", "GBK", "gb18030", "Big5", "ISO-2022-JP"];
        let label = options.encoding.as_deref().unwrap_or_default();
        let encoding = encoding_rs::Encoding::for_label(label.as_bytes());
        Self { multibyte: encoding.filter(|it| NAMES.contains(&it.name())) }
    }

    /// Whether the bytes of this text may have syntax that its characters do not have.
    pub fn may_add_syntax(self, text: &str) -> bool {
        self.multibyte.is_some() && !text.is_ascii()
    }

    /// Returns bytes that have the syntax which a shell sees in this text.
    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        self.multibyte.map_or(text.as_bytes().into(), |encoding| encoding.encode(text).0)
    }
}

#[cfg(not(feature = "encoding"))]
impl ShellEncoding {
    pub fn of(_: &ReadOptions) -> Self {
        Self {}
    }

    pub fn may_add_syntax(self, _: &str) -> bool {
        false
    }

    pub fn encode(self, text: &str) -> Cow<'_, [u8]> {
        text.as_bytes().into()
    }
}

/// Whether a value without quotes has `NAME=` after a blank or a `;`.
pub(super) fn has_assignment(value: &str) -> bool {
    let mut later_words = value.split([' ', '\t', ';']).skip(1);
    later_words.any(|word| word.split_once('=').is_some_and(|(name, _)| is_variable(name)))
}

/// Whether a shell expands a variable, a command or a `~` in a value that is spelled like this.
pub(super) fn expands(spelling: &str) -> bool {
    let mut quote = None;
    let mut chars = spelling.chars().peekable();
    while let Some(char) = chars.next() {
        match (quote, char) {
            (None, '"' | '\'') => quote = Some(char),
            (Some(open), _) if open == char => quote = None,
            (Some('\''), _) => {}
            (_, '\\') => _ = chars.next(),
            (_, '`') => return true,
            (_, '$') if chars.peek().is_some_and(|it| !it.is_whitespace() && *it != '"') => {
                return true;
            }
            (None, ':') if chars.peek() == Some(&'~') => return true,
            _ => {}
        }
    }
    spelling.starts_with('~')
}

/// Finds the pairs of the edited text that a shell reads as a part of an earlier line. It leaves
/// out those for which that was so before the edit.
pub(super) fn misread_lines(old: &str, new: &str, encoding: ShellEncoding) -> Vec<MisreadLine> {
    let old_pairs = line_starts(old, encoding);
    let old_keys = HashSet::from_iter(old_pairs.iter().map(|(pair, _)| &pair.path));
    let old_lines = HashSet::from_iter(
        old_pairs.iter().map(|(pair, start)| (&pair.path, &old[pair.spelling.clone()], *start)),
    );
    let misread = |(pair, start): &(Pair, LineStart)| {
        let spelling = &new[pair.spelling.clone()];
        let was = |start| old_lines.contains(&(&pair.path, spelling, start));
        let (cause, is_harmful) = match start {
            LineStart::Free => return None,
            _ if was(*start) => return None,
            LineStart::Quoted => (
                "leaves a quote or a bracket open",
                spelling.contains(['"', '\'']) && !was(LineStart::Free),
            ),
            LineStart::Continued => ("ends in a backslash", !old_keys.contains(&pair.path)),
        };
        let message =
            format!("a shell would not read this as a variable, since an earlier line {cause}");
        let error = Error::new(ErrorKind::Unsupported, message)
            .with_path(pair.document_path())
            .with_hint("put the value of that line in quotes");
        Some(MisreadLine { error, is_harmful })
    };
    line_starts(new, encoding).iter().filter_map(misread).collect()
}

/// The state of a shell at the start of a line.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum LineStart {
    Free,
    /// It is inside quotes, brackets or a here-document.
    Quoted,
    /// The line before ends in a backslash.
    Continued,
}

fn line_starts(text: &str, encoding: ShellEncoding) -> Vec<(Pair, LineStart)> {
    let mut lexer = Lexer::default();
    let mut done = 0;
    let with_start = |pair: Pair| {
        lexer.read(&encoding.encode(&text[done..pair.lines.start]));
        done = pair.lines.start;
        (pair, lexer.line_start())
    };
    parse(text, true).unwrap_or_default().pairs.into_iter().map(with_start).collect()
}

/// Something that a shell has begun to read, and that may go on over several lines.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    Single,
    /// `$'`, in which a backslash escapes the quote.
    DollarSingle,
    Double,
    Backtick,
    Parenthesis,
    /// `${`.
    Brace,
    /// `<<`. Its end is not looked for.
    HereDocument,
}

/// Follows the quotes of a shell.
#[derive(Default)]
struct Lexer {
    open: Vec<Open>,
    /// Whether a word has begun, so that `#` starts no comment.
    is_in_word: bool,
    is_continued: bool,
}

impl Lexer {
    fn line_start(&self) -> LineStart {
        match (self.open.is_empty(), self.is_continued) {
            (false, _) => LineStart::Quoted,
            (true, true) => LineStart::Continued,
            (true, false) => LineStart::Free,
        }
    }

    /// Reads whole lines.
    fn read(&mut self, mut rest: &[u8]) {
        while !rest.is_empty() {
            rest = &rest[self.step(rest)..];
        }
    }

    /// Reads the token at the start of `rest`, and returns its length.
    fn step(&mut self, rest: &[u8]) -> usize {
        let was_in_word = std::mem::replace(&mut self.is_in_word, true);
        self.is_continued = false;
        let innermost = self.open.last().copied();
        match (innermost, rest) {
            (Some(Open::Single | Open::DollarSingle), [b'\'', ..])
            | (Some(Open::Double), [b'"', ..])
            | (Some(Open::Backtick), [b'`', ..])
            | (Some(Open::Parenthesis), [b')', ..])
            | (Some(Open::Brace), [b'}', ..]) => {
                self.open.pop();
                1
            }
            (Some(Open::Single | Open::HereDocument), _) => 1,
            (_, [b'\\', b'\n', ..] | [b'\\', b'\r', b'\n', ..]) => {
                self.is_in_word = was_in_word;
                self.is_continued = true;
                if rest[1] == b'\r' { 3 } else { 2 }
            }
            (_, [b'\\', _, ..]) => 2,
            (Some(Open::DollarSingle | Open::Backtick), _) => 1,
            (_, [b'`', ..]) => self.begin(Open::Backtick, 1),
            (_, [b'$', b'$', ..]) => 2,
            (_, [b'$', b'(', ..]) => self.begin(Open::Parenthesis, 2),
            (_, [b'$', b'{', ..]) => self.begin(Open::Brace, 2),
            (Some(Open::Double), _) => 1,
            (_, [b'$', b'\'', ..]) => self.begin(Open::DollarSingle, 2),
            (_, [b'\'', ..]) => self.begin(Open::Single, 1),
            (_, [b'"', ..]) => self.begin(Open::Double, 1),
            (Some(Open::Brace), _) => 1,
            (_, [b'(', ..]) => self.begin(Open::Parenthesis, 1),
            (None, [b'<', b'<', ..]) => self.begin(Open::HereDocument, 2),
            (_, [b'#', ..]) if !was_in_word => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            _ => {
                self.is_in_word = !b" \t\n;&|<>".contains(&rest[0]);
                1
            }
        }
    }

    /// Notes an opening token, and returns its `length`.
    fn begin(&mut self, open: Open, length: usize) -> usize {
        self.is_in_word = open != Open::Parenthesis;
        self.open.push(open);
        length
    }
}
