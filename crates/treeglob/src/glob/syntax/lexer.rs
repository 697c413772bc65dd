//! Splitting the text of a pattern into tokens, and expanding its braces.

use super::condition::Scope;
use super::value::Regexes;
use super::{ExpandedSize, MAX_ALTERNATIVES, lookahead};
use crate::GlobOptions;
use crate::glob::condition::Condition;
use crate::glob::selector::Selector;
use crate::path::parse::{Cursor, SyntaxError};

const MAX_NESTING: usize = 64;

#[derive(Debug)]
pub(super) struct Token {
    /// The byte offset of the token in the list.
    pub at: usize,
    pub kind: TokenKind,
}

#[derive(Debug)]
pub(super) enum TokenKind {
    Char(char),
    /// A character after a backslash.
    Escaped(char),
    Star,
    DoubleStar,
    Question,
    Delimiter,
    Bracket(Selector),
    /// `select(…)`, which needs a delimiter before it as a key does.
    Select(Selector),
    /// Braces, or a list in brackets, with the tokens of each alternative.
    Choice(Vec<Vec<Token>>),
}

/// One pattern of a list, as tokens.
pub(super) struct WrittenPattern<'a> {
    pub start: usize,
    pub text: &'a str,
    pub deny: bool,
    pub tokens: Vec<Token>,
}

/// What kind of text is being read, which decides what ends it and what is special in it.
#[derive(Clone, Copy)]
pub(super) enum LexMode {
    Pattern,
    /// A glob for values, in which only `*`, `?` and braces are special.
    Value,
    /// The path of a condition.
    Path(Scope),
}

pub(super) struct Lexer<'a> {
    pub cursor: Cursor<'a>,
    pub options: &'a GlobOptions,
    pub mode: LexMode,
    pub regexes: Regexes,
    pub size: ExpandedSize,
    pub open_conditions: usize,
    open_braces: usize,
    /// The values in the current pattern's conditions that have no quotes or escapes, for warnings.
    pub unquoted_values: Vec<String>,
}

impl<'a> Lexer<'a> {
    pub fn new(cursor: Cursor<'a>, options: &'a GlobOptions) -> Self {
        Self {
            cursor,
            options,
            mode: LexMode::Pattern,
            regexes: Regexes::default(),
            size: ExpandedSize::default(),
            open_conditions: 0,
            open_braces: 0,
            unquoted_values: Vec::new(),
        }
    }

    /// Reads the whole text as the glob of [`GlobOptions::value`].
    pub fn value(mut self) -> Result<Vec<Token>, SyntaxError> {
        self.mode = LexMode::Value;
        self.sequence(0).map(|(tokens, _)| tokens)
    }

    fn is_for_value(&self) -> bool {
        matches!(self.mode, LexMode::Value)
    }

    /// Reads the next pattern, or returns `None` at the end of the list.
    pub fn pattern(&mut self) -> Result<Option<WrittenPattern<'a>>, SyntaxError> {
        self.skip_blanks();
        while self.cursor.eat(",") {
            self.skip_blanks();
        }
        if self.cursor.peek().is_none() {
            return Ok(None);
        }
        let deny = self.cursor.eat("!");
        skip_spaces(&mut self.cursor);
        let start = self.cursor.at;
        let mut after_dot = self.cursor;
        let is_root = after_dot.eat(".") && {
            skip_spaces(&mut after_dot);
            matches!(after_dot.peek(), None | Some(b',' | b'\n' | b'\r'))
        };
        let (tokens, end) = if is_root {
            self.cursor = after_dot;
            (vec![Token { at: start, kind: TokenKind::Delimiter }], start + 1)
        } else {
            self.sequence(0)?
        };
        Ok(Some(WrittenPattern { start, text: &self.cursor.text[start..end], deny, tokens }))
    }

    /// Skips white space and comment lines.
    fn skip_blanks(&mut self) {
        let mut line_start = self.cursor.at == 0;
        while let Some(next) = self.cursor.rest().chars().next() {
            if next == '#' && line_start && self.options.comments {
                let rest = self.cursor.rest();
                self.cursor.at += rest.find(['\n', '\r']).unwrap_or(rest.len());
            } else if matches!(next, '\n' | '\r') || is_space(next) {
                line_start |= !is_space(next);
                self.cursor.at += next.len_utf8();
            } else {
                break;
            }
        }
    }

    /// Reads a pattern, the path of a condition, or one alternative in braces. `depth` is the
    /// number of enclosing braces. Returns the tokens, and the offset at which their text ends.
    pub fn sequence(&mut self, depth: usize) -> Result<(Vec<Token>, usize), SyntaxError> {
        let mut tokens: Vec<Token> = Vec::new();
        let mut open_parentheses = 0_usize;
        while !self.ends_sequence(depth, open_parentheses) {
            let at = self.cursor.at;
            let kind = self.token(depth, tokens.last())?;
            match kind {
                TokenKind::Char('(') => open_parentheses += 1,
                TokenKind::Char(')') => open_parentheses = open_parentheses.saturating_sub(1),
                _ => {}
            }
            tokens.push(Token { at, kind });
        }
        let mut end = self.cursor.at;
        while let Some(space) = tokens.pop_if(|last| !self.is_for_value() && last.is_space()) {
            end = space.at;
        }
        Ok((tokens, end))
    }

    fn ends_sequence(&self, depth: usize, open_parentheses: usize) -> bool {
        let Some(next) = self.cursor.peek() else { return true };
        match self.mode {
            _ if depth > 0 && matches!(next, b',' | b'}') => true,
            LexMode::Value => false,
            LexMode::Pattern => matches!(next, b',' | b'\n' | b'\r'),
            LexMode::Path(_) if self.cursor.sees(self.cursor.delimiter) => false,
            LexMode::Path(scope) => {
                b"=!<>~]\n\r".contains(&next)
                    || next == b')' && scope.in_parentheses && open_parentheses == 0
                    || scope.after_connective && lookahead::ends_key(self.cursor)
            }
        }
    }

    /// If a `select(` step starts at the cursor, moves to its `(` and returns true. In a condition,
    /// `select(x)=1` is not such a step: it tests the key `select(x)`.
    fn eat_select(&mut self) -> bool {
        let mut after = self.cursor;
        let is_step = after.eat("select")
            && after.sees("(")
            && (matches!(self.mode, LexMode::Pattern) || !lookahead::is_end_of_key(after));
        self.cursor = if is_step { after } else { self.cursor };
        is_step
    }

    /// Reads one token. `before` is the previous token.
    fn token(&mut self, depth: usize, before: Option<&Token>) -> Result<TokenKind, SyntaxError> {
        let after_space =
            before.is_some_and(Token::is_space) && matches!(self.mode, LexMode::Pattern);
        let in_pattern = !self.is_for_value();
        let starts_step = before.is_none_or(|before| matches!(before.kind, TokenKind::Delimiter));
        if in_pattern && starts_step && self.eat_select() {
            let condition = self.condition_in_parentheses()?;
            return Ok(TokenKind::Select(Selector::Select(condition.into())));
        }
        let cursor = &mut self.cursor;
        if in_pattern && cursor.eat(cursor.delimiter) {
            return Ok(TokenKind::Delimiter);
        }
        if in_pattern && cursor.eat("**") {
            return Ok(TokenKind::DoubleStar);
        }
        // If a typing mistake made a deny part of a key, the deny would silently stop hiding data.
        // So the likely mistakes are errors.
        match cursor.peek() {
            Some(b'\\') => return cursor.escaped_char().map(TokenKind::Escaped),
            Some(b'{') => return self.braces(depth + 1),
            Some(b'[') if in_pattern => return self.bracket(),
            Some(closer @ (b']' | b'}')) if in_pattern => {
                let closer = char::from(closer);
                let error = cursor.error(format!("this {closer} closes nothing"));
                return Err(error.hint(format!("in a key it is written \\{closer}")));
            }
            Some(b'!') if in_pattern && after_space => {
                let error = cursor.error("expected a comma before this deny");
                return Err(error.hint(r"a ! in a key is written \!"));
            }
            Some(b'!') if in_pattern && before.is_some_and(Token::is_invisible) => {
                let error = cursor.error("an invisible character stands before this deny");
                return Err(error.hint(r"a ! in a key is written \!"));
            }
            Some(b'#') if in_pattern && after_space && self.options.comments => {
                let error = cursor.error("a comment needs a line of its own");
                return Err(error.hint(r"a # in a key is written \#"));
            }
            _ => {}
        }
        Ok(match cursor.next_char() {
            Some('*') => TokenKind::Star,
            Some('?') => TokenKind::Question,
            next => TokenKind::Char(next.unwrap_or_default()),
        })
    }

    fn braces(&mut self, depth: usize) -> Result<TokenKind, SyntaxError> {
        let start = self.cursor.at;
        if self.open_braces == MAX_NESTING {
            return Err(self.cursor.error(format!("braces nest at most {MAX_NESTING} deep")));
        }
        self.cursor.at += 1;
        let inside = self.cursor.rest().bytes().take(48).position(|byte| byte == b'}');
        if let Some(texts) = inside.and_then(|length| range(&self.cursor.rest()[..length])) {
            self.cursor.at += inside.unwrap_or_default() + 1;
            let token = |char| Token { at: start, kind: TokenKind::Char(char) };
            let choices = texts.iter().map(|text| text.chars().map(token).collect());
            return Ok(TokenKind::Choice(choices.collect()));
        }
        let mut alternatives = Vec::new();
        loop {
            if !self.is_for_value() {
                self.skip_blanks();
            }
            self.open_braces += 1;
            alternatives.push(self.sequence(depth)?.0);
            self.open_braces -= 1;
            if !self.is_for_value() {
                self.skip_blanks();
            }
            if self.cursor.eat("}") {
                return Ok(TokenKind::Choice(alternatives));
            }
            let is_in_path = matches!(self.mode, LexMode::Path(_));
            if self.cursor.peek().is_none() || is_in_path && !self.cursor.sees(",") {
                return Err(SyntaxError::new(start, "this { is never closed")
                    .hint(r"in a key it is written \{"));
            }
            // Without a comma, it is a line end that separates the alternatives.
            self.cursor.eat(",");
        }
    }
}

impl Token {
    fn is_space(&self) -> bool {
        matches!(self.kind, TokenKind::Char(char) if is_space(char))
    }

    /// Whether this is a character that looks like a space or is invisible, but is allowed in an
    /// unquoted key.
    fn is_invisible(&self) -> bool {
        matches!(self.kind, TokenKind::Char(char) if char.is_whitespace())
            || matches!(self.kind, TokenKind::Char('\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}'))
    }
}

/// Whether this is white space within a line. It includes the no-break space and the byte-order
/// mark, which get into lists by pasting or by joining files. A printed path has these only inside
/// quotes.
pub(super) fn is_space(char: char) -> bool {
    matches!(char, ' ' | '\t' | '\u{B}' | '\u{C}' | '\u{85}' | '\u{A0}' | '\u{FEFF}')
}

pub(super) fn skip_spaces(cursor: &mut Cursor<'_>) {
    cursor.at = cursor.text.len() - cursor.rest().trim_start_matches(is_space).len();
}

/// Expands a range in braces, such as `1..3`, `01..10` or `a..e`. It stops at one more than
/// [`MAX_ALTERNATIVES`], which is enough for the caller to report the limit.
fn range(inside: &str) -> Option<Vec<String>> {
    fn span(from: i64, to: i64) -> impl Iterator<Item = i64> {
        let next = move |at: &i64| (*at != to).then(|| if to > from { at + 1 } else { at - 1 });
        std::iter::successors(Some(from), next).take(MAX_ALTERNATIVES + 1)
    }
    let (from, to) = inside.split_once("..")?;
    match (from.as_bytes(), to.as_bytes()) {
        (&[a @ b'a'..=b'z'], &[b @ b'a'..=b'z']) | (&[a @ b'A'..=b'Z'], &[b @ b'A'..=b'Z']) => {
            Some(span(a.into(), b.into()).map(|letter| char::from(letter as u8).into()).collect())
        }
        _ => {
            let padded = [from, to].iter().any(|end| end.len() > 1 && end.starts_with('0'));
            let width = if padded { from.len().max(to.len()) } else { 0 };
            let numbers = span(from.parse().ok()?, to.parse().ok()?);
            Some(numbers.map(|at| format!("{at:0width$}")).collect())
        }
    }
}

/// Returns the number of alternatives that the tokens expand to, and the number of tokens in the
/// longest. A condition counts as its [size](Condition::size).
pub(super) fn measure(tokens: &[Token]) -> (usize, usize) {
    tokens.iter().fold((1, 0), |(count, longest), token| {
        let choices = match &token.kind {
            TokenKind::Choice(choices) => choices,
            TokenKind::Bracket(step) | TokenKind::Select(step) => {
                return (count, longest + step.condition().map_or(1, Condition::size));
            }
            _ => return (count, longest + 1),
        };
        let add = |sum: (usize, usize), one: (usize, usize)| {
            (sum.0.saturating_add(one.0), sum.1.max(one.1))
        };
        let (ways, length) = choices.iter().map(|choice| measure(choice)).fold((0, 0), add);
        (count.saturating_mul(ways), longest + length)
    })
}

/// Expands every [`TokenKind::Choice`], and returns the tokens of each alternative.
pub(super) fn expand(tokens: &[Token]) -> Vec<Vec<&Token>> {
    let mut alternatives = vec![Vec::new()];
    for token in tokens {
        let tails = match &token.kind {
            TokenKind::Choice(choices) => {
                choices.iter().flat_map(|choice| expand(choice)).collect()
            }
            _ => vec![vec![token]],
        };
        if let [tail] = tails.as_slice() {
            alternatives.iter_mut().for_each(|head| head.extend(tail));
        } else {
            let joined = |head: &Vec<_>| {
                tails.iter().map(|tail| [&head[..], tail].concat()).collect::<Vec<_>>()
            };
            alternatives = alternatives.iter().flat_map(joined).collect();
        }
    }
    alternatives
}
