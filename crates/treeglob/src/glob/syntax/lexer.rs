//! The text of a pattern as pieces, and the expansion of its braces.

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
    /// Where it starts in the list.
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
    /// Braces, or a list in brackets.
    Choice(Vec<Vec<Token>>),
}

/// One pattern of a list.
pub(super) struct WrittenPattern<'a> {
    pub start: usize,
    pub text: &'a str,
    pub deny: bool,
    pub pieces: Vec<Token>,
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
    /// The values without quotes or escapes in the conditions of the current pattern.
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

    pub fn value(mut self) -> Result<Vec<Token>, SyntaxError> {
        self.mode = LexMode::Value;
        self.sequence(0).map(|(pieces, _)| pieces)
    }

    fn is_for_value(&self) -> bool {
        matches!(self.mode, LexMode::Value)
    }

    /// The next pattern of the list.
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
        let (pieces, end) = if is_root {
            self.cursor = after_dot;
            (vec![Token { at: start, kind: TokenKind::Delimiter }], start + 1)
        } else {
            self.sequence(0)?
        };
        Ok(Some(WrittenPattern { start, text: &self.cursor.text[start..end], deny, pieces }))
    }

    /// Passes over white space and comment lines.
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

    /// Reads a pattern or a path, or one alternative inside `depth` of its braces. Also gives
    /// where its text ends.
    pub fn sequence(&mut self, depth: usize) -> Result<(Vec<Token>, usize), SyntaxError> {
        let mut pieces: Vec<Token> = Vec::new();
        let mut open_parentheses = 0_usize;
        while !self.ends_sequence(depth, open_parentheses) {
            let at = self.cursor.at;
            let kind = self.piece(depth, pieces.last())?;
            match kind {
                TokenKind::Char('(') => open_parentheses += 1,
                TokenKind::Char(')') => open_parentheses = open_parentheses.saturating_sub(1),
                _ => {}
            }
            pieces.push(Token { at, kind });
        }
        let mut end = self.cursor.at;
        while let Some(space) = pieces.pop_if(|last| !self.is_for_value() && last.is_space()) {
            end = space.at;
        }
        Ok((pieces, end))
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

    /// Moves to the `(` of `select(`, if that is at the cursor and is no key.
    fn eat_select(&mut self) -> bool {
        let mut after = self.cursor;
        let is_step = after.eat("select")
            && after.sees("(")
            && (matches!(self.mode, LexMode::Pattern) || !lookahead::is_end_of_key(after));
        self.cursor = if is_step { after } else { self.cursor };
        is_step
    }

    fn piece(&mut self, depth: usize, before: Option<&Token>) -> Result<TokenKind, SyntaxError> {
        let after_space =
            before.is_some_and(Token::is_space) && matches!(self.mode, LexMode::Pattern);
        let in_pattern = !self.is_for_value();
        let starts_step = before.is_none_or(|before| matches!(before.kind, TokenKind::Delimiter));
        if in_pattern && starts_step && self.eat_select() {
            return Ok(TokenKind::Select(Selector::Select(
                self.condition_in_parentheses()?.into(),
            )));
        }
        let cursor = &mut self.cursor;
        if in_pattern && cursor.eat(cursor.delimiter) {
            return Ok(TokenKind::Delimiter);
        }
        if in_pattern && cursor.eat("**") {
            return Ok(TokenKind::DoubleStar);
        }
        // A deny that silently became part of a key would let secrets through, so slips are errors.
        match cursor.peek() {
            Some(b'\\') => return cursor.escaped_char().map(TokenKind::Escaped),
            Some(b'{') => return self.braces(depth + 1),
            Some(b'[') if in_pattern => return self.bracket(),
            Some(closer @ (b']' | b'}')) if in_pattern => {
                let closer = char::from(closer);
                let mistake = cursor.mistake(format!("this {closer} closes nothing"));
                return Err(mistake.hint(format!("in a key it is written \\{closer}")));
            }
            Some(b'!') if in_pattern && after_space => {
                let mistake = cursor.mistake("expected a comma before this deny");
                return Err(mistake.hint(r"a ! in a key is written \!"));
            }
            Some(b'!') if in_pattern && before.is_some_and(Token::is_invisible) => {
                let mistake = cursor.mistake("an invisible character stands before this deny");
                return Err(mistake.hint(r"a ! in a key is written \!"));
            }
            Some(b'#') if in_pattern && after_space && self.options.comments => {
                let mistake = cursor.mistake("a comment needs a line of its own");
                return Err(mistake.hint(r"a # in a key is written \#"));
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
            return Err(self.cursor.mistake(format!("braces nest at most {MAX_NESTING} deep")));
        }
        self.cursor.at += 1;
        let inside = self.cursor.rest().bytes().take(48).position(|byte| byte == b'}');
        if let Some(texts) = inside.and_then(|length| range(&self.cursor.rest()[..length])) {
            self.cursor.at += inside.unwrap_or_default() + 1;
            let piece = |char| Token { at: start, kind: TokenKind::Char(char) };
            return Ok(TokenKind::Choice(
                texts.iter().map(|text| text.chars().map(piece).collect()).collect(),
            ));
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

    /// Whether it looks like a space or like nothing, though a printed path has it in a bare key.
    fn is_invisible(&self) -> bool {
        matches!(self.kind, TokenKind::Char(char) if char.is_whitespace())
            || matches!(self.kind, TokenKind::Char('\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}'))
    }
}

/// White space within a line. Pasted and joined lists have no-break spaces and byte-order marks,
/// which no printed path has outside quotes.
pub(super) fn is_space(char: char) -> bool {
    matches!(char, ' ' | '\t' | '\u{B}' | '\u{C}' | '\u{85}' | '\u{A0}' | '\u{FEFF}')
}

pub(super) fn skip_spaces(cursor: &mut Cursor<'_>) {
    cursor.at = cursor.text.len() - cursor.rest().trim_start_matches(is_space).len();
}

/// The texts of `1..3`, `01..10` or `a..e`: at most one more than a list may have.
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
            Some(
                span(from.parse().ok()?, to.parse().ok()?)
                    .map(|at| format!("{at:0width$}"))
                    .collect(),
            )
        }
    }
}

/// How many alternatives the pieces expand to, and how many pieces the longest has. A condition
/// counts with all its parts.
pub(super) fn measure(pieces: &[Token]) -> (usize, usize) {
    pieces.iter().fold((1, 0), |(count, longest), piece| {
        let choices = match &piece.kind {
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

/// Each alternative, as pieces among which there is no choice.
pub(super) fn expand(pieces: &[Token]) -> Vec<Vec<&Token>> {
    let mut alternatives = vec![Vec::new()];
    for piece in pieces {
        let tails = match &piece.kind {
            TokenKind::Choice(choices) => {
                choices.iter().flat_map(|choice| expand(choice)).collect()
            }
            _ => vec![vec![piece]],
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
