//! A parser for the JSON in logs, which lists where each node is.
//!
//! It differs from the scanner in what a log needs. It goes line by line and never looks ahead, it
//! keeps the nodes that came before a fault, and it takes `NaN`, the infinities and any byte in a
//! string.

use super::nodes::{NodeRef, NodeSpan};
use crate::format::json::scan::ends_scalar;
use crate::format::jsonc::lex::is_space;
use crate::value::{MAX_DEPTH, number};

const WORDS: [&[u8]; 6] = [b"true", b"false", b"null", b"NaN", b"Infinity", b"-Infinity"];

/// How far a call of [`NodeParser::feed`] has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The value has ended, at [`NodeParser::readable_end`].
    Complete,
    /// The text has ended, and the value may go on.
    Unfinished,
    /// The text is no JSON after [`NodeParser::readable_end`], or is nested too deeply.
    Fault,
}

/// Which token may come next.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Next {
    #[default]
    Value,
    ValueOrCloser,
    Key,
    KeyOrCloser,
    Colon,
    CommaOrCloser,
}

/// Parses one value. Offsets refer to the text that is fed, which must be smaller than 4 GiB.
#[derive(Default)]
pub(crate) struct NodeParser {
    nodes: Vec<NodeSpan>,
    /// The containers that have not been closed, by their index in `nodes`.
    open: Vec<usize>,
    next: Next,
    /// The last key, with its quotes, and whether it has an escape.
    key: (u32, u32, bool),
    readable_end: usize,
}

impl NodeParser {
    /// Starts on a new value.
    pub fn reset(&mut self) {
        self.nodes.clear();
        self.open.clear();
        self.next = Next::Value;
        self.key = (0, 0, false);
        self.readable_end = 0;
    }

    /// Where the last token that was understood ends.
    pub fn readable_end(&self) -> usize {
        self.readable_end
    }

    /// Where the text starts that is not known to be JSON. A string without a colon behind it may
    /// be no key, but the text between two unrelated quotes.
    pub fn unread_start(&self) -> usize {
        if self.next == Next::Colon { self.key.0 as usize } else { self.readable_end }
    }

    /// Where the last key starts, if no value has been read since.
    pub fn key_without_value(&self) -> Option<usize> {
        let follows_nodes = self.nodes.last().is_some_and(|last| last.start < self.key.0);
        follows_nodes.then_some(self.key.0 as usize)
    }

    /// How many containers are open.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn has_started(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// Parses `text` from the offset `at` on. Its end is the end of any token, too.
    pub fn feed(&mut self, text: &[u8], mut at: usize) -> Progress {
        let mut in_object = self.is_in_object(text);
        while let Some(&byte) = text.get(at) {
            let end = match (byte, self.next) {
                (b'"', Next::Key | Next::KeyOrCloser) => {
                    let Some((end, has_escape)) = closed_string_end(text, at) else { break };
                    self.key = (at as u32, end as u32, has_escape);
                    self.next = Next::Colon;
                    end
                }
                (b':', Next::Colon) => {
                    self.next = Next::Value;
                    at + 1
                }
                (b',', Next::CommaOrCloser) => {
                    self.next = if in_object { Next::Key } else { Next::Value };
                    at + 1
                }
                (b'}' | b']', Next::CommaOrCloser | Next::KeyOrCloser | Next::ValueOrCloser)
                    if in_object == (byte == b'}') =>
                {
                    self.close(at + 1);
                    in_object = self.is_in_object(text);
                    at + 1
                }
                (b'{' | b'[', Next::Value | Next::ValueOrCloser) if self.open.len() < MAX_DEPTH => {
                    self.open.push(self.nodes.len());
                    self.add(at, at + 1, in_object, false);
                    in_object = byte == b'{';
                    self.next = if in_object { Next::KeyOrCloser } else { Next::ValueOrCloser };
                    at + 1
                }
                _ if is_space(byte) => {
                    at += 1;
                    continue;
                }
                (_, Next::Value | Next::ValueOrCloser) => {
                    let Some((end, has_escape)) = scalar_end(text, at) else { break };
                    self.add(at, end, in_object, has_escape);
                    self.next = Next::CommaOrCloser;
                    end
                }
                _ => break,
            };
            at = end;
            self.readable_end = end;
            if self.open.is_empty() {
                return Progress::Complete;
            }
        }
        if at < text.len() { Progress::Fault } else { Progress::Unfinished }
    }

    /// Returns the value that has been read from `text`, which must [have
    /// started](Self::has_started). Containers that are still open end at the last token.
    pub fn finish<'t>(&'t mut self, text: &'t [u8]) -> NodeRef<'t> {
        while let Some(&node) = self.open.last() {
            self.nodes[node].is_cut_off = true;
            self.close(self.readable_end);
        }
        NodeRef::root(text, &self.nodes)
    }

    fn is_in_object(&self, text: &[u8]) -> bool {
        self.open.last().is_some_and(|node| text[self.nodes[*node].start as usize] == b'{')
    }

    #[inline]
    fn add(&mut self, start: usize, end: usize, has_key: bool, has_escape: bool) {
        let (key_start, key_end, key_has_escape) = if has_key { self.key } else { (0, 0, false) };
        self.nodes.push(NodeSpan {
            key_start,
            key_end,
            start: start as u32,
            end: end as u32,
            size: 1,
            key_has_escape,
            has_escape,
            is_cut_off: false,
        });
    }

    #[inline]
    fn close(&mut self, end: usize) {
        let Some(node) = self.open.pop() else { return };
        self.nodes[node].size = (self.nodes.len() - node) as u32;
        self.nodes[node].end = end as u32;
        self.next = Next::CommaOrCloser;
    }
}

/// Returns the end of the scalar at `start`, and whether it is a string with a backslash.
#[inline]
fn scalar_end(text: &[u8], start: usize) -> Option<(usize, bool)> {
    let rest = &text[start..];
    if rest[0] == b'"' {
        return closed_string_end(text, start);
    }
    let word = || WORDS.iter().find(|word| rest.starts_with(word)).map(|word| word.len());
    let length = number::length(rest).or_else(word)?;
    let is_whole = rest.get(length).is_none_or(|next| ends_scalar(*next));
    is_whole.then_some((start + length, false))
}

/// Returns the end of the string whose opening quote is at `start`, and whether it has a backslash.
#[inline]
fn closed_string_end(text: &[u8], start: usize) -> Option<(usize, bool)> {
    let mut at = start + 1;
    let mut has_escape = false;
    loop {
        at += quote_or_backslash(text.get(at..)?)?;
        if text[at] == b'"' {
            return Some((at + 1, has_escape));
        }
        has_escape = true;
        at += 2;
    }
}

/// Most strings are so short that a call of `memchr2` would take longer than their search.
#[inline(always)]
fn quote_or_backslash(text: &[u8]) -> Option<usize> {
    if let Some(head) = text.first_chunk::<16>() {
        let head = wide::u8x16::new(*head);
        let found =
            head.simd_eq(wide::u8x16::splat(b'"')) | head.simd_eq(wide::u8x16::splat(b'\\'));
        if found.to_bitmask() != 0 {
            return Some(found.to_bitmask().trailing_zeros() as usize);
        }
    }
    memchr::memchr2(b'"', b'\\', text)
}
