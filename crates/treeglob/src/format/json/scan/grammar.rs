//! JSON's grammar, over tokens.

use super::tokens::Tokens;
use crate::value::MAX_DEPTH;

/// What the grammar wanted at a token that does not fit.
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

/// From just inside a container or just after a child, finds the token at which the next child's
/// value starts, or `None` at the closer.
#[inline(always)]
pub(super) fn next_child(
    tokens: Tokens<'_>,
    mut at: usize,
    closer: u8,
    first: bool,
) -> Result<Option<usize>, UnexpectedToken> {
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

/// A valid scalar, or the opener of a container.
#[derive(Clone, Copy)]
pub(crate) struct ValueStart {
    pub token: usize,
    pub byte: u8,
    /// Whether it is a member, whose key is two tokens before it.
    pub has_key: bool,
}

/// Is told of a value and all in it, in order. `T` is the scanner's [`Tap`](super::Tap).
pub(crate) trait Visitor<T> {
    /// Whether the run should stop before the member whose key is this token, which is in so many
    /// containers.
    #[inline(always)]
    fn stops_at(&mut self, _tokens: Tokens<'_>, _key: usize, _depth: usize) -> bool {
        false
    }

    #[inline(always)]
    fn child(&mut self, _tokens: Tokens<'_>, _child: ValueStart, _tap: &mut T) {}

    #[inline(always)]
    fn close(&mut self, _token: usize, _closer: u8, _tap: &mut T) {}

    /// Says how many tokens are before the window, ahead of each run over it.
    fn window(&mut self, _tokens_before: u64) {}
}

/// Only validates.
impl<T> Visitor<T> for () {}

/// Where a run over tokens is.
pub(super) struct GrammarState<'a> {
    pub at: usize,
    pub depth: usize,
    /// Whether `at` is just inside a container.
    pub first: bool,
    /// The closer that each open container waits for, by its depth.
    pub closers: &'a mut [u8; 1024],
    /// This is only looked at for a token that JSON has no place for, so it costs valid JSON nothing.
    pub allows_nan: bool,
}

impl GrammarState<'_> {
    /// Goes on until the depth is back at `floor` and returns `None`, or until the visitor stops
    /// it and returns that member's value. Either way and when stuck, it can be resumed.
    #[inline(always)]
    pub fn finish<T>(
        &mut self,
        tokens: Tokens<'_>,
        floor: usize,
        visitor: &mut impl Visitor<T>,
        tap: &mut T,
    ) -> Result<Option<usize>, UnexpectedToken> {
        let (mut at, mut depth, mut first) = (self.at, self.depth, self.first);
        let mut closer = self.closers[depth % 1024];
        let outcome = loop {
            let token = match next_child(tokens, at, closer, first) {
                Ok(Some(token)) => token,
                Ok(None) => {
                    visitor.close(at, closer, tap);
                    (at, depth, first) = (at + 1, depth - 1, false);
                    if depth == floor {
                        break Ok(None);
                    }
                    closer = self.closers[depth % 1024];
                    continue;
                }
                Err(stuck) => break Err(stuck),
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
                // Each closer is two after its opener in ASCII.
                (depth, first, closer) = (depth + 1, true, child.byte + 2);
                self.closers[depth % 1024] = closer;
            } else if tokens.is_scalar(token) || self.allows_nan && tokens.is_non_finite(token) {
                first = false;
            } else {
                break Err(UnexpectedToken { token, wanted: Expected::Value });
            }
            visitor.child(tokens, child, tap);
            at = token + 1;
        };
        (self.at, self.depth, self.first) = (at, depth, first);
        outcome
    }
}

/// The cause of an error in words. It never quotes the input, which may be secret.
pub(super) fn cause(wanted: Expected, found: Option<u8>, previous: Option<u8>) -> String {
    let expected = match wanted {
        Expected::CommaOr(b'}') => "',' or '}'",
        Expected::CommaOr(_) => "',' or ']'",
        Expected::Key => "a key in double quotes",
        Expected::Colon => "':' after the key",
        Expected::Value | Expected::LessDepth => "a value",
    };
    let remark = match (found, wanted) {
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
    format!("expected {expected}{remark}")
}
