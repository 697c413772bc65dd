//! Parsing a condition. The *connectives* are `and` and `or`.
//!
//! ```text
//! CONDITION = ALL { ("or" | "||") ALL }
//! ALL       = TERM { ("and" | "&&") TERM }
//! TERM      = "(" CONDITION ")" | "not(" CONDITION ")" | "has(" PATH ")" | PATH OP VALUE
//! ```

use super::lexer::{self, LexMode, Lexer, Token, TokenKind, skip_spaces};
use super::lookahead::{self, Connective, Group};
use super::{bracket, steps};
use crate::glob::condition::{Check, Condition, Operator, Test};
use crate::glob::selector::Selector;
use crate::path::parse::SyntaxError;

/// How deep conditions may nest, counting both parentheses and conditions inside paths.
pub(super) const MAX_NESTING: usize = 32;

/// The context of a term, which decides what ends its path and its value.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub in_parentheses: bool,
    pub after_connective: bool,
}

impl Lexer<'_> {
    /// Reads the condition inside brackets.
    pub(super) fn condition(&mut self) -> Result<Condition, SyntaxError> {
        self.nested(|lexer| lexer.any(Scope { in_parentheses: false, after_connective: false }))
    }

    /// Reads from a `(` to its `)`.
    pub(super) fn condition_in_parentheses(&mut self) -> Result<Condition, SyntaxError> {
        let scope = Scope { in_parentheses: true, after_connective: false };
        self.parenthesized(|lexer| lexer.nested(|lexer| lexer.any(scope)))
    }

    /// Calls `read` one level of nesting deeper, and enforces [`MAX_NESTING`].
    fn nested(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<Condition, SyntaxError>,
    ) -> Result<Condition, SyntaxError> {
        if self.open_conditions == MAX_NESTING {
            return Err(self.cursor.error(format!("conditions nest at most {MAX_NESTING} deep")));
        }
        self.open_conditions += 1;
        let condition = read(self);
        self.open_conditions -= 1;
        condition
    }

    fn parenthesized<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, SyntaxError>,
    ) -> Result<T, SyntaxError> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let inside = read(self)?;
        skip_spaces(&mut self.cursor);
        match self.cursor.peek() {
            _ if self.cursor.eat(")") => Ok(inside),
            None | Some(b']' | b'\n' | b'\r') => {
                Err(SyntaxError::new(start, "this ( is never closed")
                    .hint(r"in a key it is written \("))
            }
            _ => Err(self.cursor.error("expected ) here").hint(JOINING)),
        }
    }

    /// Reads terms joined by `or`: CONDITION in the grammar.
    fn any(&mut self, scope: Scope) -> Result<Condition, SyntaxError> {
        let mut parts = vec![self.all(scope)?];
        while self.eat_connective(Connective::Or) {
            parts.push(self.all(Scope { after_connective: true, ..scope })?);
        }
        Ok(joined(parts, Condition::Any))
    }

    /// Reads terms joined by `and`: ALL in the grammar.
    fn all(&mut self, scope: Scope) -> Result<Condition, SyntaxError> {
        let mut parts = vec![self.term(scope)?];
        while self.eat_connective(Connective::And) {
            parts.push(self.term(Scope { after_connective: true, ..scope })?);
        }
        Ok(joined(parts, Condition::All))
    }

    fn eat_connective(&mut self, wanted: Connective) -> bool {
        let found = lookahead::connective(self.cursor).filter(|(found, _)| *found == wanted);
        found.map(|(_, after)| self.cursor = after).is_some()
    }

    fn term(&mut self, scope: Scope) -> Result<Condition, SyntaxError> {
        skip_spaces(&mut self.cursor);
        if let Some(has) = lookahead::negated_has(self.cursor) {
            self.cursor = has;
            return Ok(Condition::Not(self.term(scope)?.into()));
        }
        let Some((group, opener)) = lookahead::group(self.cursor) else {
            return self.comparison(scope);
        };
        self.cursor = opener;
        match group {
            Group::Plain => self.condition_in_parentheses(),
            Group::Not => Ok(Condition::Not(self.condition_in_parentheses()?.into())),
            Group::Has => {
                let scope = Scope { in_parentheses: true, after_connective: false };
                let paths = self.parenthesized(|lexer| lexer.paths(scope))?;
                Ok(self.checks(paths, &Test::Has))
            }
        }
    }

    /// Reads `PATH OP VALUE`.
    fn comparison(&mut self, scope: Scope) -> Result<Condition, SyntaxError> {
        let start = self.cursor.at;
        let paths = self.paths(scope)?;
        let path = self.cursor.text[start..self.cursor.at].trim_end();
        let operator = Operator::SIGNS.iter().find(|(sign, _)| self.cursor.eat(sign));
        let test = match operator {
            Some((_, operator)) => Test::Compare(*operator, self.scalar(scope)?),
            None if self.cursor.eat("~") => Test::Regex(self.regex(Some(scope))?),
            None => {
                let path = if path.len() <= 40 { path } else { "PATH" };
                let mut hint = format!("to test that it is there, write has({path})");
                if !scope.in_parentheses && !scope.after_connective {
                    hint += r#"; brackets can also hold an index or a quoted key: [0], ["a b"]"#;
                }
                let error = self.cursor.error("expected one of = != < <= > >= ~ here");
                return Err(error.hint(hint));
            }
        };
        Ok(self.checks(paths, &test))
    }

    /// Builds a condition that passes if the test passes for any of the paths.
    fn checks(&self, paths: Vec<Vec<Selector>>, test: &Test) -> Condition {
        let ignore_case = self.options.ignore_case;
        let check = |path| Condition::Check(Check { path, test: test.clone(), ignore_case });
        joined(paths.into_iter().map(check).collect(), Condition::Any)
    }

    /// Reads a path, and gives the steps of each of its alternatives.
    fn paths(&mut self, scope: Scope) -> Result<Vec<Vec<Selector>>, SyntaxError> {
        skip_spaces(&mut self.cursor);
        let start = self.cursor.at;
        let mut tokens = Vec::new();
        if matches!(self.cursor.peek(), Some(b'"' | b'\'')) {
            let key = bracket::quoted_key(&mut self.cursor, self.options)?;
            tokens.push(Token { at: start, kind: TokenKind::Bracket(key) });
        }
        let outer = std::mem::replace(&mut self.mode, LexMode::Path(scope));
        let rest = self.sequence(0);
        self.mode = outer;
        let (rest, end) = rest?;
        tokens.extend(rest);
        match &self.cursor.text[start..end] {
            "." => return Ok(vec![Vec::new()]),
            "" if self.cursor.sees("!") => {
                return Err(self.cursor.error("expected a key here").hint(NEGATING));
            }
            "" => return Err(self.cursor.error("expected a key here")),
            _ => {}
        }
        self.size
            .add_path(&tokens)
            .map_err(|error| SyntaxError::new(start, error.message().to_owned()))?;
        let build =
            |tokens: Vec<_>| steps::build(&tokens, start, self.options).map(steps::below_root);
        lexer::expand(&tokens).into_iter().map(build).collect()
    }
}

pub(super) const JOINING: &str = "conditions are joined as in: a=1 and not(b=2 or has(c))";
const NEGATING: &str = "a condition is negated as in: not(a=1), not(has(a))";

fn joined(mut parts: Vec<Condition>, join: fn(Vec<Condition>) -> Condition) -> Condition {
    if parts.len() == 1 { parts.swap_remove(0) } else { join(parts) }
}
