//! Reading what follows the operator of a condition: a scalar or a regular expression.

use std::sync::Arc;

use foldhash::HashMap;

use super::condition::Scope;
use super::lexer::{Lexer, is_space, skip_spaces};
use super::{lookahead, variable};
use crate::glob::condition::Scalar;
use crate::glob::selector::Regex;
use crate::path::parse::SyntaxError;

/// How many bytes one compiled regular expression may take.
const MAX_REGEX_SIZE: usize = 2 << 20;
/// How many different regular expressions a list may have.
const MAX_REGEXES: usize = 1000;

/// The regular expressions of a list, each compiled once.
#[derive(Default)]
pub(super) struct Regexes(HashMap<String, Regex>);

impl<'a> Lexer<'a> {
    /// Whether a quote follows any spaces. If so, the cursor moves to it.
    fn reaches_quote(&mut self) -> bool {
        let mut ahead = self.cursor;
        skip_spaces(&mut ahead);
        let is_quote = matches!(ahead.peek(), Some(b'"' | b'\''));
        self.cursor = if is_quote { ahead } else { self.cursor };
        is_quote
    }

    /// Reads the value of a comparison, with or without quotes.
    pub(super) fn scalar(&mut self, scope: Scope) -> Result<Scalar, SyntaxError> {
        if self.reaches_quote() {
            return self.cursor.quoted(false).map(Scalar::string);
        }
        let cursor = &mut self.cursor;
        let mut text = String::new();
        // The length of the text up to its last escaped character. Trimming must not cut into that.
        let mut escaped = 0;
        let mut open = 0_usize;
        while !lookahead::ends_value(*cursor) {
            match cursor.peek() {
                None | Some(b']' | b'\n' | b'\r') => break,
                Some(b')') if open == 0 && scope.in_parentheses => break,
                Some(b'[') => return Err(cursor.error("a value with a [ needs quotes")),
                Some(b'\\') => {
                    text.push(cursor.escaped_char()?);
                    escaped = text.len();
                    continue;
                }
                Some(b'(') => open += 1,
                Some(b')') => open = open.saturating_sub(1),
                _ => {}
            }
            text.extend(cursor.next_char().filter(|next| !text.is_empty() || !is_space(*next)));
        }
        text.truncate(text.trim_end_matches(is_space).len().max(escaped));
        if text.is_empty() {
            let error = cursor.error("expected a value here");
            return Err(error.hint(r#"the empty string is written """#));
        }
        if escaped > 0 {
            return Ok(Scalar::string(text));
        }
        if let Some(given) = variable(&text, self.options) {
            return Ok(Scalar::unquoted(given.into()));
        }
        self.unquoted_values.push(text.clone());
        Ok(Scalar::unquoted(text))
    }

    /// Reads and compiles a regular expression. `scope` is that of the condition, or `None` in
    /// `[~REGEX]`, which tests keys.
    pub(super) fn regex(&mut self, scope: Option<Scope>) -> Result<Regex, SyntaxError> {
        let is_quoted = self.reaches_quote();
        let start = self.cursor.text.len() - self.cursor.rest().trim_start_matches(is_space).len();
        let text = if is_quoted {
            self.cursor.quoted(true)?
        } else {
            let text = self.bare_regex(scope)?;
            // Note likely mistakes for a warning. In a regular expression, `||` is an empty
            // alternative, which matches everything.
            if scope.is_some() && (text.contains("||") || lookahead::seems_joined(text)) {
                self.unquoted_values.push(text.into());
            }
            variable(text, self.options).map_or_else(|| text.into(), regex::escape)
        };
        if let Some(known) = self.regexes.0.get(&text) {
            return Ok(known.clone());
        }
        if self.regexes.0.len() == MAX_REGEXES {
            let cause = format!("a list has at most {MAX_REGEXES} regular expressions");
            return Err(SyntaxError::new(start, cause));
        }
        let mut builder = regex::RegexBuilder::new(&text);
        builder.case_insensitive(self.options.ignore_case).size_limit(MAX_REGEX_SIZE);
        let compiled = builder.build().map_err(|error| {
            let report = error.to_string();
            let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
            SyntaxError::new(start, format!("not a usable regular expression: {cause}"))
        })?;
        Ok(self.regexes.0.entry(text).or_insert(Regex(Arc::new(compiled))).clone())
    }

    /// Reads an unquoted regular expression. It ends where an unquoted value would, but not inside
    /// one of its own character classes or groups.
    fn bare_regex(&mut self, scope: Option<Scope>) -> Result<&'a str, SyntaxError> {
        let cursor = &mut self.cursor;
        let start = cursor.at;
        let mut classes = 0_usize;
        let mut groups = 0_usize;
        loop {
            let outside = scope.filter(|_| classes == 0 && groups == 0);
            match cursor.peek() {
                None | Some(b'\n' | b'\r') => break,
                Some(b']') if classes == 0 => break,
                Some(b')') if outside.is_some_and(|scope| scope.in_parentheses) => break,
                _ if outside.is_some() && lookahead::ends_value(*cursor) => break,
                _ => {}
            }
            match cursor.next_char() {
                Some('\\') => _ = cursor.next_char(),
                Some('[') => classes += 1,
                Some(']') => classes -= 1,
                Some('(') if classes == 0 => groups += 1,
                Some(')') if classes == 0 => groups = groups.saturating_sub(1),
                _ => {}
            }
        }
        match cursor.text[start..cursor.at].trim_matches(is_space) {
            "" => Err(cursor.error("expected a regular expression here")),
            text => Ok(text),
        }
    }
}
