//! Checks a sequence of tokens against the grammar of JSON.

use std::ops::Range;

use super::tokens::Tokens;
use crate::value::MAX_DEPTH;

/// What the grammar expected in place of an unexpected token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    CommaOr(u8),
    Key,
    Colon,
    Value,
    LessDepth,
}

pub(super) struct UnexpectedToken {
    pub token: usize,
    pub wanted: Expected,
}

/// Finds the token at which the next child's value starts, or returns `None` at the closing
/// bracket. `at` is just inside a container if `first` is set, and otherwise just after a child.
#[inline(always)]
pub(super) fn next_child(
    tokens: Tokens<'_>,
    mut at: usize,
    closer: u8,
    first: bool,
) -> Result<Option<usize>, UnexpectedToken> {
    if closer == b'}' && !first && tokens.is_further_member(at) {
        return Ok(Some(at + 3));
    }
    let byte = tokens.byte(at);
    if byte == closer {
        return Ok(None);
    }
    if !first {
        if byte != b',' {
            return Err(UnexpectedToken { token: at, wanted: Expected::CommaOr(closer) });
        }
        at += 1;
    }
    if closer == b'}' {
        if tokens.byte(at) != b'"' {
            return Err(UnexpectedToken { token: at, wanted: Expected::Key });
        }
        if tokens.byte(at + 1) != b':' {
            return Err(UnexpectedToken { token: at + 1, wanted: Expected::Colon });
        }
        at += 2;
    }
    Ok(Some(at))
}

/// The first token of a value: a valid scalar, or an opening bracket.
#[derive(Clone, Copy)]
pub(crate) struct ValueStart {
    pub token: usize,
    pub byte: u8,
    /// Whether the value belongs to an object member. If so, its key is two tokens before it.
    pub has_key: bool,
}

/// Receives a value and everything in it, in document order. `T` is the scanner's `ReadHook`.
pub(crate) trait Visitor<T> {
    /// Whether the scan should stop at the member whose key is the token `key`. `depth` is the
    /// number of containers around the member.
    #[inline(always)]
    fn stops_at(&mut self, _tokens: Tokens<'_>, _key: usize, _depth: usize) -> bool {
        false
    }

    #[inline(always)]
    fn child(&mut self, _tokens: Tokens<'_>, _child: ValueStart, _hook: &mut T) {}

    #[inline(always)]
    fn close(&mut self, _token: usize, _closer: u8, _hook: &mut T) {}

    /// Called before each pass over the window, with the number of input tokens before the window.
    fn window(&mut self, _tokens_before: u64) {}

    /// Called after each pass over the window, with the tokens that it has validated.
    #[inline(always)]
    fn passed(&mut self, _tokens: Tokens<'_>, _range: Range<usize>, _hook: &mut T) {}
}

/// The empty visitor, for a scan that only validates.
impl<T> Visitor<T> for () {}

/// The position of a scan, saved so that the scan can resume after more input is read.
pub(super) struct GrammarState<'a> {
    pub at: usize,
    pub depth: usize,
    /// Whether `at` is just inside a container.
    pub first: bool,
    /// The closing bracket that each open container needs, indexed by depth.
    pub closers: &'a mut [u8; 1024],
    /// Checked only for a token that is not valid JSON, so the option does not slow valid input.
    pub allows_nan: bool,
}

impl GrammarState<'_> {
    /// Scans until only `floor` containers are open, and returns `None`. If the visitor stops at a
    /// member first, returns the token of that member's value. The scan can be resumed after either
    /// result, and after an error.
    #[inline(always)]
    pub fn finish<T>(
        &mut self,
        tokens: Tokens<'_>,
        floor: usize,
        visitor: &mut impl Visitor<T>,
        hook: &mut T,
    ) -> Result<Option<usize>, UnexpectedToken> {
        let (mut at, mut depth, mut first) = (self.at, self.depth, self.first);
        let mut closer = self.closers[depth % 1024];
        let outcome = loop {
            let token = match next_child(tokens, at, closer, first) {
                Ok(Some(token)) => token,
                Ok(None) => {
                    visitor.close(at, closer, hook);
                    (at, depth, first) = (at + 1, depth - 1, false);
                    if depth == floor {
                        break Ok(None);
                    }
                    closer = self.closers[depth % 1024];
                    continue;
                }
                Err(unexpected) => break Err(unexpected),
            };
            let child = ValueStart { token, byte: tokens.byte(token), has_key: closer == b'}' };
            if child.has_key && visitor.stops_at(tokens, token - 2, depth) {
                break Ok(Some(token));
            }
            if child.byte == b'"' {
                first = false;
            } else if child.byte | 0x20 == b'{' {
                if depth >= MAX_DEPTH {
                    break Err(UnexpectedToken { token, wanted: Expected::LessDepth });
                }
                // In ASCII, each closing bracket is its opening bracket plus two.
                (depth, first, closer) = (depth + 1, true, child.byte + 2);
                self.closers[depth % 1024] = closer;
            } else if tokens.is_scalar(token) || self.allows_nan && tokens.is_non_finite(token) {
                first = false;
            } else {
                break Err(UnexpectedToken { token, wanted: Expected::Value });
            }
            visitor.child(tokens, child, hook);
            at = token + 1;
        };
        (self.at, self.depth, self.first) = (at, depth, first);
        outcome
    }
}

/// Returns the message for a syntax error. It never quotes the input, which may be secret.
pub(super) fn cause(wanted: Expected, found: Option<u8>, previous: Option<u8>) -> String {
    let expected = match wanted {
        Expected::CommaOr(b'}') => "',' or '}'",
        Expected::CommaOr(_) => "',' or ']'",
        Expected::Key => "a key in double quotes",
        Expected::Colon => "':' after the key",
        Expected::Value | Expected::LessDepth => "a value",
    };
    let detail = match (found, wanted) {
        (None, _) => ", but the input ends",
        (Some(b'\n'), _) => ", but the line ends; JSON Lines has one whole record on each line",
        (Some(b'}' | b']'), _) if previous == Some(b',') => "; JSON has no trailing commas",
        (Some(b'/'), _) => "; JSON has no comments",
        (Some(b'-' | b'0'..=b'9'), Expected::Value) => return "invalid number".into(),
        (Some(b'\''), Expected::Value) => "; strings take double quotes",
        (Some(b'a'..=b'z' | b'A'..=b'Z'), Expected::Value) => {
            "; the only bare words are true, false and null"
        }
        _ => "",
    };
    format!("expected {expected}{detail}")
}
