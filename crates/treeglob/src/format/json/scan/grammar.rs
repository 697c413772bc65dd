//! Checks a sequence of tokens against the grammar of JSON.

use std::ops::Range;

use super::tokens::{PlainMember, Tokens, is_plain_scalar};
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

impl ValueStart {
    #[inline(always)]
    pub fn is_container(self) -> bool {
        self.byte | 0x20 == b'{'
    }
}

/// Receives a value and everything in it, in document order. `T` is the scanner's `ReadHook`.
pub(crate) trait Visitor<T> {
    /// Whether the scan should stop at a member. `key` returns its key, or `None` if that has an
    /// escape. `depth` is the number of containers around the member.
    #[inline(always)]
    fn stops_at<'k>(&mut self, _key: impl FnOnce() -> Option<&'k [u8]>, _depth: usize) -> bool {
        false
    }

    #[inline(always)]
    fn child(&mut self, _tokens: Tokens<'_>, _child: ValueStart, _hook: &mut T) {}

    #[inline(always)]
    fn close(&mut self, _token: usize, _closer: u8, _hook: &mut T) {}

    /// Called before each pass over the window, with the number of input tokens before the window.
    fn window(&mut self, _tokens_before: u64) {}

    /// Called after each pass over the window, with the tokens that it has validated. The bracket that
    /// ends the scan is not among them.
    #[inline(always)]
    fn passed(&mut self, _tokens: Tokens<'_>, _range: Range<usize>, _hook: &mut T) {}
}

/// The empty visitor, for a scan that only validates.
impl<T> Visitor<T> for () {}

/// Wraps a visitor, and stops the scanner at each key that has an escape or passes `stops_at`.
pub(crate) struct FastScan<F, V> {
    pub stops_at: F,
    /// The scan never stops at a member that is nested deeper than this.
    pub deepest: usize,
    pub visitor: V,
}

impl<T, F: Fn(&[u8]) -> bool, V: Visitor<T>> Visitor<T> for FastScan<F, V> {
    #[inline(always)]
    fn stops_at<'k>(&mut self, key: impl FnOnce() -> Option<&'k [u8]>, depth: usize) -> bool {
        if depth > self.deepest {
            return false;
        }
        let Some(key) = key() else { return true };
        (self.stops_at)(key)
    }

    #[inline(always)]
    fn child(&mut self, tokens: Tokens<'_>, child: ValueStart, hook: &mut T) {
        self.visitor.child(tokens, child, hook);
    }

    #[inline(always)]
    fn close(&mut self, token: usize, closer: u8, hook: &mut T) {
        self.visitor.close(token, closer, hook);
    }

    #[inline(always)]
    fn passed(&mut self, tokens: Tokens<'_>, range: Range<usize>, hook: &mut T) {
        self.visitor.passed(tokens, range, hook);
    }
}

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
        let outcome = 'scan: loop {
            let token = 'next: {
                // Most members have a plain key and a scalar, and need only this short loop.
                if closer == b'}' && !first {
                    for PlainMember { key, value } in tokens.plain_members(at) {
                        let child = ValueStart { token: at + 3, byte: value[0], has_key: true };
                        if visitor.stops_at(|| Some(key), depth) {
                            break 'scan Ok(Some(child.token));
                        }
                        if child.byte != b'"' && (child.is_container() || !is_plain_scalar(value)) {
                            break 'next child.token;
                        }
                        visitor.child(tokens, child, hook);
                        at += 4;
                    }
                }
                match next_child(tokens, at, closer, first) {
                    Ok(Some(token)) => {
                        let key = || tokens.unescaped_inside(token - 2);
                        if closer == b'}' && visitor.stops_at(key, depth) {
                            break 'scan Ok(Some(token));
                        }
                        token
                    }
                    Ok(None) => {
                        visitor.close(at, closer, hook);
                        (at, depth, first) = (at + 1, depth - 1, false);
                        if depth == floor {
                            break 'scan Ok(None);
                        }
                        closer = self.closers[depth % 1024];
                        continue 'scan;
                    }
                    Err(unexpected) => break 'scan Err(unexpected),
                }
            };
            let child = ValueStart { token, byte: tokens.byte(token), has_key: closer == b'}' };
            if child.byte == b'"' {
                first = false;
            } else if child.is_container() {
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
