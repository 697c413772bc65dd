//! The steps in brackets: quoted keys, indexes, regular expressions and conditions.

use super::condition::JOINING;
use super::lexer::{Lexer, Token, TokenKind, skip_spaces};
use super::{steps, variable};
use crate::GlobOptions;
use crate::glob::selector::{ChildKind, Indexes, Selector};
use crate::path::parse::{Cursor, SyntaxError};

const EXPECTED_ITEM: &str = "expected an index, a range or a quoted key here";

impl Lexer<'_> {
    /// Reads a step in brackets, from the `[` to its `]`.
    pub(super) fn bracket(&mut self) -> Result<TokenKind, SyntaxError> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        self.cursor.skip_spaces();
        let mut after_list = self.cursor;
        let kind = if self.cursor.sees("]") {
            TokenKind::Bracket(Selector::Indexes(Indexes::ALL))
        } else if self.cursor.eat("~") {
            TokenKind::Bracket(Selector::Regex(self.regex(None)?))
        } else if self.cursor.sees("?(") || self.cursor.sees("?@") {
            let error = self.cursor.error("a condition has no ? and no @");
            return Err(error.hint("JSONPath's [?(@.id==1)] is [id=1]"));
        } else if let Some(choices) = list(&mut after_list, self.options)? {
            self.cursor = after_list;
            TokenKind::Choice(choices)
        } else {
            let condition = self.condition().map_err(|error| {
                let rest = &self.cursor.text[start..];
                let is_closed = rest.lines().next().is_some_and(|line| line.contains(']'));
                if is_closed || !is_line_end(&self.cursor) { error } else { unclosed(start) }
            })?;
            TokenKind::Bracket(Selector::Condition(condition.into(), ChildKind::Either))
        };
        skip_spaces(&mut self.cursor);
        if self.cursor.eat("]") {
            return Ok(kind);
        }
        let error = self.cursor.error("expected ] here");
        Err(match kind {
            _ if is_line_end(&self.cursor) => unclosed(start),
            TokenKind::Bracket(Selector::Condition(..)) => error.hint(JOINING),
            _ => error,
        })
    }
}

fn is_line_end(cursor: &Cursor<'_>) -> bool {
    matches!(cursor.peek(), None | Some(b'\n' | b'\r'))
}

fn unclosed(start: usize) -> SyntaxError {
    SyntaxError::new(start, "this [ is never closed")
}

pub(super) fn quoted_key(
    cursor: &mut Cursor<'_>,
    options: &GlobOptions,
) -> Result<Selector, SyntaxError> {
    Ok(steps::key(&cursor.quoted(false)?, options))
}

/// Reads a variable that stands for a whole step, as in `[$key]`.
fn variable_step(cursor: &mut Cursor<'_>, options: &GlobOptions) -> Option<Selector> {
    let word = cursor.rest().split([',', ']', ' ', '\t']).next()?;
    let given = variable(word, options)?;
    cursor.at += word.len();
    Some(steps::key_or_index(given, options))
}

/// Reads a comma-separated list of quoted keys, indexes and ranges. Returns `None` if the text is
/// not such a list, and so must be a condition.
fn list(
    cursor: &mut Cursor<'_>,
    options: &GlobOptions,
) -> Result<Option<Vec<Vec<Token>>>, SyntaxError> {
    let mut choices = Vec::new();
    loop {
        cursor.skip_spaces();
        let at = cursor.at;
        let selector = match cursor.peek() {
            Some(b'"' | b'\'') => Some(quoted_key(cursor, options)?),
            Some(b'$') => variable_step(cursor, options),
            _ if cursor.eat("*") => Some(Selector::Indexes(Indexes::ALL)),
            _ => indexes(cursor)?.map(Selector::Indexes),
        };
        cursor.skip_spaces();
        let ends = matches!(cursor.peek(), None | Some(b',' | b']' | b'\n' | b'\r'));
        match selector {
            Some(selector) if ends => {
                choices.push(vec![Token { at, kind: TokenKind::Bracket(selector) }])
            }
            _ if choices.is_empty() => return Ok(None),
            _ => return Err(SyntaxError::new(at, EXPECTED_ITEM)),
        }
        if !cursor.eat(",") {
            return Ok(Some(choices));
        }
    }
}

/// An index, or one end of a range: `2` or `-2`.
#[derive(Clone, Copy)]
enum Bound {
    FromStart(usize),
    FromEnd(usize),
}

/// Reads an index or a range, such as `-1` or `1:3`.
fn indexes(cursor: &mut Cursor<'_>) -> Result<Option<Indexes>, SyntaxError> {
    let first = bound(cursor)?;
    if !cursor.eat(":") {
        return Ok(first.map(|only| match only {
            Bound::FromStart(index) => Indexes::single(index),
            Bound::FromEnd(back) => Indexes { from_end: (back, back + 1), ..Indexes::ALL },
        }));
    }
    let mut range = Indexes::ALL;
    match first {
        Some(Bound::FromStart(index)) => range.index.0 = index,
        Some(Bound::FromEnd(back)) => range.from_end.1 = back + 1,
        None => {}
    }
    match bound(cursor)? {
        Some(Bound::FromStart(index)) => range.index.1 = index,
        Some(Bound::FromEnd(back)) => range.from_end.0 = back + 1,
        None => {}
    }
    Ok(Some(range))
}

fn bound(cursor: &mut Cursor<'_>) -> Result<Option<Bound>, SyntaxError> {
    cursor.skip_spaces();
    let sign = usize::from(cursor.sees("-"));
    let digits = cursor.rest()[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 {
        return Ok(None);
    }
    let size = cursor.rest()[sign..sign + digits].parse::<isize>();
    let size = size.map_err(|_| cursor.error("this index is too large"))? as usize;
    cursor.at += sign + digits;
    cursor.skip_spaces();
    Ok(Some(if sign == 1 && size > 0 { Bound::FromEnd(size) } else { Bound::FromStart(size) }))
}
