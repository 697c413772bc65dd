//! Finds the pairs of a `.env` file.
//!
//! The rules are those of python-dotenv. Three more come from the shell: `\$` and `` \` `` are
//! escapes in double quotes, single quotes may end in a backslash, and quoted parts are joined.

use crate::format::pairs::layout::{Pair, PairFile};
use crate::format::text_lines::TextLine;
use crate::format::untyped::{leaf, syntax_error};
use crate::{Result, Value};

pub(super) fn parse(text: &str, strings: bool) -> Result<PairFile> {
    let mut parser = Parser { text, at: 0, strings, file: PairFile::default() };
    while parser.at < text.len() {
        let start = parser.at;
        parser.skip_while(is_blank);
        if parser.rest().starts_with(|char| !matches!(char, '#' | '\r' | '\n')) {
            parser.pair(start)?;
        } else {
            parser.end_line()?;
        }
    }
    Ok(parser.file.finish())
}

struct Parser<'t> {
    text: &'t str,
    at: usize,
    strings: bool,
    file: PairFile,
}

fn is_blank(char: char) -> bool {
    char.is_whitespace() && !matches!(char, '\r' | '\n')
}

/// Whether a value is written like the `1 B=2` of `export A=1 B=2`.
fn has_second_variable(spelling: &str) -> bool {
    let Some((first, rest)) = spelling.split_once(is_blank) else { return false };
    let next = rest.trim_start().split_once('=');
    !first.contains(['"', '\'', '`', '(', '\\'])
        && next.is_some_and(|(name, _)| super::quoting::is_variable(name))
}

impl<'t> Parser<'t> {
    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn skip_while(&mut self, test: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let length = rest.find(|char| !test(char)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn fail<T>(&self, message: &str) -> Result<T> {
        Err(syntax_error(message, self.text, self.at))
    }

    /// Passes over blanks, a comment and the line end.
    fn end_line(&mut self) -> Result<()> {
        self.skip_while(is_blank);
        let line = TextLine::at(self.text, self.at);
        if line.text.starts_with('#') {
            self.file.comments.push(line.start..line.end());
        } else if !line.text.is_empty() {
            return self.fail("expected the end of the line after the quotes");
        }
        self.at = line.next;
        Ok(())
    }

    /// Reads a pair whose line begins at `start`.
    fn pair(&mut self, start: usize) -> Result<()> {
        let is_exported = self.rest().strip_prefix("export").is_some_and(|rest| {
            rest.starts_with(is_blank)
                && rest.trim_start_matches(is_blank).starts_with(|char| !"=#\r\n".contains(char))
        });
        if is_exported {
            self.at += "export".len();
            self.skip_while(is_blank);
        }
        let key_start = self.at;
        let name = self.skip_while(|char| !char.is_whitespace() && !matches!(char, '=' | '#'));
        if name.is_empty() {
            return self.fail("expected a key");
        }
        let name = name.strip_prefix('\'').and_then(|it| it.strip_suffix('\'')).unwrap_or(name);
        let key = key_start..self.at;
        let is_spaced = !self.skip_while(is_blank).is_empty();
        let (value_start, mut value) = match self.rest().chars().next() {
            Some('=') => self.value(is_spaced)?,
            // A key alone has no value. Anything else without `=` is more likely a mistake.
            None | Some('#' | '\r' | '\n') if super::quoting::is_key(name) => {
                self.at = key.end;
                (key.end, Value::Null)
            }
            _ => return self.fail("expected `=` after the key"),
        };
        let spelling = value_start..self.at;
        if is_exported && has_second_variable(&self.text[spelling.clone()]) {
            let message = "a shell reads several variables on this line, and dotenv libraries one";
            let error = syntax_error(message, self.text, value_start);
            return Err(error.with_hint("give each its own line, or put the value in quotes"));
        }
        self.end_line()?;
        // In a file with CRLF, a line end between quotes is one character. The last line may have
        // no line end, and then the line before it shows the kind.
        let has_line_end = self.text[..self.at].ends_with(['\r', '\n']);
        if self.text[..if has_line_end { self.at } else { start }].ends_with("\r\n")
            && let Value::String(text) = &mut value
            && self.text[spelling.clone()].contains("\r\n")
        {
            *text = text.replace("\r\n", "\n");
        }
        self.file.pairs.push(Pair {
            path: vec![name.into()],
            value,
            lines: start..self.at,
            key,
            spelling,
            header: None,
            is_overridden: false,
            is_open: false,
        });
        Ok(())
    }

    /// Reads the `=` and the value, and returns the value with its offset. `is_spaced` says whether
    /// a blank comes before the `=`.
    fn value(&mut self, is_spaced: bool) -> Result<(usize, Value)> {
        self.at += 1;
        let after_sign = self.at;
        self.skip_while(is_blank);
        let start = self.at;
        if self.rest().starts_with(['"', '\'']) {
            return Ok((start, self.quoted_word()?.into()));
        }
        let line = TextLine::at(self.text, after_sign).text;
        let mut hashes = line.match_indices('#').map(|(at, _)| at);
        let end = hashes.find(|at| line[..*at].ends_with(is_blank)).unwrap_or(line.len());
        let text = line[..end].trim();
        let start = match text {
            "" if !is_spaced || end < line.len() => after_sign,
            _ => start,
        };
        self.at = start + text.len();
        Ok((start, leaf(text, self.strings)))
    }

    /// Reads a value that starts with a quote. As in a shell, parts without a blank between them are
    /// joined, so `'it'\''s'` is one value.
    fn quoted_word(&mut self) -> Result<String> {
        let mut word = String::new();
        loop {
            let mut chars = self.rest().chars();
            match (chars.next(), chars.next()) {
                (Some(quote @ ('"' | '\'')), _) => self.quoted(quote, &mut word)?,
                (Some('\\'), Some(quote @ ('"' | '\''))) => {
                    word.push(quote);
                    self.at += 2;
                }
                _ => return Ok(word),
            }
        }
    }

    fn quoted(&mut self, quote: char, word: &mut String) -> Result<()> {
        let inside = &self.rest()[1..];
        let mut chars = inside.char_indices().peekable();
        while let Some((at, char)) = chars.next() {
            if char == quote {
                self.at += at + 2;
                return Ok(());
            }
            let escape = chars.peek().filter(|_| char == '\\');
            match escape.and_then(|(at, _)| escaped(quote, &inside[*at..])) {
                Some(escaped) => {
                    word.push(escaped);
                    chars.next();
                }
                None => word.push(char),
            }
        }
        self.fail("this quote is not closed")
    }
}

/// Returns what a backslash and the first character of `rest` stand for, if they are an escape.
fn escaped(quote: char, rest: &str) -> Option<char> {
    let ends_line = |rest: &str| {
        rest.trim_start_matches(is_blank).chars().next().is_none_or(|it| matches!(it, '\r' | '\n'))
    };
    match (quote, rest.chars().next()?) {
        ('\'', '\'') if ends_line(&rest[1..]) => None,
        (_, char @ ('\\' | '\'')) | ('"', char @ ('"' | '$' | '`')) => Some(char),
        ('"', 'n') => Some('\n'),
        ('"', 'r') => Some('\r'),
        ('"', 't') => Some('\t'),
        ('"', 'a') => Some('\u{7}'),
        ('"', 'b') => Some('\u{8}'),
        ('"', 'v') => Some('\u{B}'),
        ('"', 'f') => Some('\u{C}'),
        _ => None,
    }
}
