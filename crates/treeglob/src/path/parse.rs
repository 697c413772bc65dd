//! Parsing paths. The parser of patterns also uses the [`Cursor`] and the [`SyntaxError`].

use std::borrow::Cow;

use super::{Delimiter, Step};
use crate::value::text::Escaped;
use crate::{Error, ErrorKind};

const BACKSLASH: &str = r"a backslash is written \\";

/// A step as it was written. Unlike a [`Step`], it can leave open whether it is a key or an index.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WrittenStep<'a> {
    Key(Cow<'a, str>),
    /// Digits without brackets, as in `a.0`, which can mean a key or an index.
    Digits(usize),
    Index(usize),
}

impl WrittenStep<'_> {
    pub fn into_owned(self) -> WrittenStep<'static> {
        match self {
            Self::Key(key) => WrittenStep::Key(key.into_owned().into()),
            Self::Digits(number) => WrittenStep::Digits(number),
            Self::Index(index) => WrittenStep::Index(index),
        }
    }
}

impl From<WrittenStep<'_>> for Step {
    fn from(written: WrittenStep<'_>) -> Self {
        match written {
            WrittenStep::Key(key) => Self::Key(key.into_owned()),
            WrittenStep::Digits(number) => Self::Key(number.to_string()),
            WrittenStep::Index(index) => Self::Index(index),
        }
    }
}

/// Where a path is written, which decides what ends it and which characters are special.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PathContext {
    /// A path on its own.
    Path,
    /// The start of a `path = value` line. Without `indexes`, `[0]` is part of a key.
    Line { indexes: bool },
    /// A key of a flat object, or a column header. These are often ordinary names, so text with a
    /// leading delimiter is not a path, and a backslash before a letter or digit is kept.
    FlatKey { indexes: bool },
}

impl PathContext {
    fn ends_at(self, byte: u8) -> bool {
        matches!(self, Self::Line { .. }) && byte == b'='
    }

    fn has_indexes(self) -> bool {
        !matches!(self, Self::Line { indexes: false } | Self::FlatKey { indexes: false })
    }
}

/// A mistake in a path or a pattern, at a byte offset.
#[derive(Debug)]
pub(crate) struct SyntaxError {
    pub at: usize,
    pub cause: Cow<'static, str>,
    pub hint: Option<Cow<'static, str>>,
}

impl SyntaxError {
    pub fn new(at: usize, cause: impl Into<Cow<'static, str>>) -> Self {
        Self { at, cause: cause.into(), hint: None }
    }

    /// The error for `a."b.c"`. Other languages accept it, but here the quotes would become part of
    /// the key.
    pub fn quoted_key(at: usize) -> Self {
        Self::new(at, "a quoted key goes in brackets").hint(r#"write it as in a["b.c"]"#)
    }

    pub fn hint(self, hint: impl Into<Cow<'static, str>>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Converts this to an [`Error`] whose message shows the line of `text`, with a `^` under the
    /// mistake.
    pub fn shown_in(self, text: &str) -> Error {
        const CONTEXT: usize = 60;
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let (before, after) = text.split_at(self.at);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let hidden = before.chars().count().saturating_sub(CONTEXT);
        let before: String = before.chars().skip(hidden).map(visible).collect();
        let after = after.lines().next().unwrap_or_default();
        let after: String = after.chars().take(CONTEXT).map(visible).collect();
        let pad = " ".repeat(before.chars().count());
        let message = format!("{}\n  {before}{after}\n  {pad}^", self.cause);
        let error = Error::new(ErrorKind::Pattern, message).at_offset(text.as_bytes(), self.at);
        match self.hint {
            Some(hint) => error.with_hint(hint),
            None => error,
        }
    }
}

/// Parses an index in its canonical form: `7`, but not `007` or `+7`.
pub(crate) fn index_spelled(text: &str) -> Option<usize> {
    let plain = text.bytes().all(|byte| byte.is_ascii_digit());
    if plain && (text == "0" || !text.starts_with('0')) { text.parse().ok() } else { None }
}

/// Parses the whole text as one path.
pub(crate) fn whole<'a>(
    text: &'a str,
    delimiter: &'a Delimiter,
    context: PathContext,
) -> crate::Result<Vec<WrittenStep<'a>>> {
    Cursor::new(text, delimiter).path(context).map_err(|error| error.shown_in(text))
}

/// Parses a key of a flat object, or a column header. Text that is not a valid path becomes a
/// single key.
pub(crate) fn flat_key<'a>(
    text: &'a str,
    delimiter: &'a Delimiter,
    indexes: bool,
) -> Vec<WrittenStep<'a>> {
    let steps = Cursor::new(text, delimiter).path(PathContext::FlatKey { indexes });
    steps.unwrap_or_else(|_| vec![WrittenStep::Key(text.into())])
}

/// A position in the text of a path or a pattern. To look ahead, copy it.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
    pub delimiter: &'a str,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, delimiter: &'a Delimiter) -> Self {
        Self { text, at: 0, delimiter: delimiter.as_str() }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Whether the rest of the text starts with `expected`.
    #[inline]
    pub fn sees(&self, expected: &str) -> bool {
        let rest = &self.text.as_bytes()[self.at..];
        rest.len() >= expected.len() && expected.bytes().zip(rest).all(|(a, b)| a == *b)
    }

    /// Moves past `expected` if it comes next, and returns whether it did.
    #[inline]
    pub fn eat(&mut self, expected: &str) -> bool {
        let found = self.sees(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    pub fn next_char(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|next| self.at += next.len_utf8())
    }

    pub fn skip_spaces(&mut self) {
        while matches!(self.peek(), Some(b' ' | b'\t')) {
            self.at += 1;
        }
    }

    pub fn error(&self, cause: impl Into<Cow<'static, str>>) -> SyntaxError {
        SyntaxError::new(self.at, cause)
    }

    /// Reads a path, up to the end that the context defines.
    pub fn path(&mut self, context: PathContext) -> Result<Vec<WrittenStep<'a>>, SyntaxError> {
        let mut steps = Vec::new();
        if !self.root(context) {
            while let Some(step) = self.step(context, steps.is_empty())? {
                steps.push(step);
            }
        }
        Ok(steps)
    }

    /// If the path is just `.`, moves past it and returns true.
    pub fn root(&mut self, context: PathContext) -> bool {
        let mut after = *self;
        let found = after.eat(".") && after.at_end(context);
        if found {
            *self = after;
        }
        found
    }

    /// Reads the next step, or returns `None` at the end of the path.
    pub fn step(
        &mut self,
        context: PathContext,
        first: bool,
    ) -> Result<Option<WrittenStep<'a>>, SyntaxError> {
        let flat = matches!(context, PathContext::FlatKey { .. });
        if !first && self.at_end(context) {
            return Ok(None);
        }
        let delimited = !(first && flat) && self.eat(self.delimiter);
        if self.at_bracket(context) && !(delimited && flat) {
            return self.bracket().map(Some);
        }
        if !first && !delimited {
            return Err(self.error(format!("expected {} or [ here", self.delimiter)));
        }
        if !flat && matches!(self.peek(), Some(b'"' | b'\'')) {
            return Err(SyntaxError::quoted_key(self.at));
        }
        self.bare(context).map(Some)
    }

    /// Whether the path ends here. If it ends with spaces and an `=`, the cursor moves to the `=`.
    fn at_end(&mut self, context: PathContext) -> bool {
        let mut after = *self;
        after.skip_spaces();
        if after.peek().is_some_and(|byte| context.ends_at(byte)) && !self.sees(self.delimiter) {
            *self = after;
            return true;
        }
        self.peek().is_none()
    }

    fn at_bracket(&self, context: PathContext) -> bool {
        self.peek() == Some(b'[') && (context.has_indexes() || self.sees("[\"") || self.sees("['"))
    }

    fn bracket(&mut self) -> Result<WrittenStep<'a>, SyntaxError> {
        self.at += 1;
        let step = if matches!(self.peek(), Some(b'"' | b'\'')) {
            WrittenStep::Key(self.quoted(false)?.into())
        } else {
            let digits = self.rest().bytes().take_while(u8::is_ascii_digit).count();
            let index = index_spelled(&self.rest()[..digits]);
            let index = index.ok_or_else(|| self.error("expected an index or a quoted key"))?;
            self.at += digits;
            WrittenStep::Index(index)
        };
        if self.eat("]") { Ok(step) } else { Err(self.error("expected ] here")) }
    }

    /// Reads a step that is not in brackets.
    fn bare(&mut self, context: PathContext) -> Result<WrittenStep<'a>, SyntaxError> {
        let (start, mut run) = (self.at, self.at);
        let mut unescaped = String::new();
        let delimiter = self.delimiter.as_bytes()[0];
        while let Some(byte) = self.peek() {
            if (byte.is_ascii_alphanumeric() || byte == b'_') && byte != delimiter {
                self.at += 1;
            } else if self.sees(self.delimiter) || self.at_bracket(context) || context.ends_at(byte)
            {
                break;
            } else if byte == b'\\' && self.at_escape(context) {
                unescaped.push_str(&self.text[run..self.at]);
                unescaped.push(self.escaped_char()?);
                run = self.at;
            } else {
                self.at += 1;
            }
        }
        let mut tail = &self.text[run..self.at];
        if self.peek().is_some_and(|byte| context.ends_at(byte)) {
            tail = tail.trim_ascii_end();
        }
        if run != start {
            return Ok(WrittenStep::Key((unescaped + tail).into()));
        }
        if tail.is_empty() {
            return Err(SyntaxError::new(start, "expected a key here"));
        }
        Ok(index_spelled(tail).map_or(WrittenStep::Key(tail.into()), WrittenStep::Digits))
    }

    fn at_escape(&self, context: PathContext) -> bool {
        !matches!(context, PathContext::FlatKey { .. })
            || self.rest()[1..].starts_with(|next: char| !next.is_alphanumeric())
    }

    /// Reads a backslash and the character that it escapes.
    pub fn escaped_char(&mut self) -> Result<char, SyntaxError> {
        let start = self.at;
        self.at += 1;
        let plain = self.next_char().filter(|next| !matches!(next, '\n' | '\r'));
        plain.ok_or_else(|| {
            SyntaxError::new(start, "nothing follows this backslash").hint(BACKSLASH)
        })
    }

    /// Reads a string in single or double quotes, with JSON's escapes. If `regex` is true, `\b` and
    /// the escapes that JSON does not have are kept, for the regular expression to interpret.
    pub fn quoted(&mut self, regex: bool) -> Result<String, SyntaxError> {
        let start = self.at;
        let quote = self.next_char();
        let mut text = String::new();
        loop {
            if self.eat("\\'") {
                text.push('\'');
            } else if self.peek() == Some(b'\\') {
                match Escaped::read(self.rest().as_bytes()) {
                    Some((escaped, length)) if !(regex && self.sees("\\b")) => {
                        escaped.push_to(&mut text);
                        self.at += length;
                    }
                    _ if regex => text.extend(self.next_char()),
                    _ => return Err(self.error("not a JSON escape").hint(BACKSLASH)),
                }
            } else {
                match self.next_char() {
                    None | Some('\n') => {
                        return Err(SyntaxError::new(start, "this quote is never closed"));
                    }
                    next if next == quote => return Ok(text),
                    Some(next) => text.push(next),
                }
            }
        }
    }
}
