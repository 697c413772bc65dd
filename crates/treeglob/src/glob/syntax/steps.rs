//! Grouping the tokens of one alternative into steps.

use super::lexer::{Token, TokenKind};
use super::variable;
use crate::GlobOptions;
use crate::glob::selector::Selector;
use crate::glob::wildcard::{Wildcard, WildcardPart};
use crate::path::parse::{SyntaxError, index_spelled};
use crate::value::text::fold_case;

/// Builds the steps of one alternative. `start` is the offset of its pattern, for errors.
pub(super) fn build(
    tokens: &[&Token],
    start: usize,
    options: &GlobOptions,
) -> Result<Vec<Selector>, SyntaxError> {
    let delimiter = options.delimiter.as_str();
    let mut rest = match tokens {
        [] => return Err(SyntaxError::new(start, "expected a pattern here")),
        [Token { kind: TokenKind::Delimiter, .. }] => return Ok(Vec::new()),
        _ => tokens,
    };
    let mut steps = Vec::new();
    while let [first, tail @ ..] = rest {
        let delimited = matches!(first.kind, TokenKind::Delimiter);
        rest = if delimited { tail } else { rest };
        let in_key = |token: &&&Token| {
            !matches!(
                token.kind,
                TokenKind::Delimiter | TokenKind::Bracket(_) | TokenKind::Select(_)
            )
        };
        let (key, after) = rest.split_at(rest.iter().take_while(in_key).count());
        match (key, after) {
            ([], [Token { kind: TokenKind::Bracket(selector), .. }, after @ ..]) => {
                steps.push(selector.clone());
                rest = after;
            }
            ([], [Token { kind: TokenKind::Select(selector), at }, after @ ..]) => {
                if !delimited && !steps.is_empty() {
                    let cause = format!("expected {delimiter} before select");
                    return Err(SyntaxError::new(*at, cause));
                }
                steps.push(selector.clone());
                rest = after;
            }
            ([], []) => {
                let cause = format!("expected a step after this {delimiter}");
                return Err(SyntaxError::new(first.at, cause));
            }
            ([], [second, ..]) => {
                let hint = format!("any depth is written **, as in **{delimiter}name");
                return Err(SyntaxError::new(second.at, "expected a step here").hint(hint));
            }
            _ if !delimited && !steps.is_empty() => {
                let error = SyntaxError::new(first.at, format!("expected {delimiter} or [ here"));
                let has_pipe = key.iter().any(|token| matches!(token.kind, TokenKind::Char('|')));
                return Err(match first.kind {
                    _ if has_pipe => {
                        error.hint("a pattern has no pipe: jq's .users[] | .name is users[].name")
                    }
                    TokenKind::Question => error
                        .hint("what is missing is never an error, so jq's .users[]? is users[]"),
                    _ => error,
                });
            }
            _ => {
                steps.push(bare(key, options)?);
                rest = after;
            }
        }
    }
    steps.dedup_by(|a, b| *a == Selector::Deep && *b == Selector::Deep);
    Ok(steps)
}

/// Builds a step that is not in brackets: a key, digits, a wildcard or a variable.
fn bare(key: &[&Token], options: &GlobOptions) -> Result<Selector, SyntaxError> {
    match (&key[0].kind, key.len()) {
        (TokenKind::DoubleStar, 1) => return Ok(Selector::Deep),
        (TokenKind::Star, 1) if options.keys_only => return Ok(Selector::AnyKey),
        (TokenKind::Star, 1) => return Ok(Selector::Any),
        (TokenKind::Char('!'), _) => {
            let error = SyntaxError::new(key[0].at, "a deny starts at the beginning of a pattern");
            return Err(error.hint(r"write it as in a.*, !a.b; a ! in a key is written \!"));
        }
        (TokenKind::Char('"' | '\''), _) => return Err(SyntaxError::quoted_key(key[0].at)),
        _ => {}
    }
    if let Some(deep) = key.iter().find(|token| matches!(token.kind, TokenKind::DoubleStar)) {
        let delimiter = options.delimiter.as_str();
        let hint = format!("any depth is written **{delimiter}name, and a part of a key *name");
        return Err(SyntaxError::new(deep.at, "** is a step of its own").hint(hint));
    }
    let wildcard = wildcard(key, options);
    let Some(text) = wildcard.as_literal() else {
        return Ok(Selector::Wildcard(wildcard.into()));
    };
    let unescaped =
        |token: &&Token| if let TokenKind::Char(char) = token.kind { Some(char) } else { None };
    Ok(match key.iter().map(unescaped).collect::<Option<String>>() {
        Some(word) => key_or_index(variable(&word, options).unwrap_or(&word), options),
        None => Selector::Key(text.into()),
    })
}

/// The step for a key.
pub(in crate::glob) fn key(text: &str, options: &GlobOptions) -> Selector {
    Selector::Key(match options.ignore_case {
        true => fold_case(text).collect::<String>().into(),
        false => text.into(),
    })
}

/// The step for a key. If the text is a number such as `7`, the step also matches that index.
pub(super) fn key_or_index(text: &str, options: &GlobOptions) -> Selector {
    index_spelled(text).map_or_else(|| key(text, options), Selector::Digits)
}

/// Rewrites `**` and `select(…).**` to end in `*.**`, so that they never match the root. Other
/// patterns are returned unchanged.
pub(in crate::glob) fn below_root(mut steps: Vec<Selector>) -> Vec<Selector> {
    if let [before @ .., Selector::Deep] = &steps[..]
        && before.iter().all(Selector::is_select)
    {
        steps.insert(before.len(), Selector::Any);
    }
    steps
}

pub(super) fn wildcard(tokens: &[&Token], options: &GlobOptions) -> Wildcard {
    let part = |token: &&Token| match token.kind {
        TokenKind::Char(char) | TokenKind::Escaped(char) if options.ignore_case => {
            WildcardPart::Char(fold_case(char.encode_utf8(&mut [0; 4])).next().unwrap_or(char))
        }
        TokenKind::Char(char) | TokenKind::Escaped(char) => WildcardPart::Char(char),
        TokenKind::Question => WildcardPart::One,
        _ => WildcardPart::Many,
    };
    let mut parts: Vec<WildcardPart> = tokens.iter().map(part).collect();
    parts.dedup_by(|a, b| *a == WildcardPart::Many && *b == WildcardPart::Many);
    Wildcard(parts)
}
