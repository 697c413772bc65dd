//! The window: the part of the input that is in memory, indexed up to its last complete token.

use std::cell::Cell;
use std::io::{self, Read};
use std::mem;

use super::index::{ESCAPED, IndexJob, StringError};
use super::input::{Cut, LoadedBytes, ScanInput, TokenList};
use super::simd::Simd;
use super::tokens::{LONGEST_WORD, STOP, Tokens, ends_scalar};
use crate::error::LineColumn;
use crate::format::encoding::not_utf8;
use crate::{Error, ErrorKind, Result, Setting};

/// How many bytes are read at a time, few enough to stay in the CPU cache with their tokens.
const CHUNK: usize = 64 << 10;
/// Fewer bytes are not dropped from the window, so a small input is never moved.
const MIN_DROPPED: usize = if cfg!(test) { 1 } else { CHUNK / 4 };
/// Spare bytes after the input, so that indexing and copying can always work in whole blocks.
const PADDING: usize = 128;
/// How many tokens past the last real one point at [`STOP`].
const STOPS: usize = 5;
/// The most tokens for which the memory is kept for the next window.
const MAX_SPARE_TOKENS: usize = 1 << 19;
/// The most input that can be held at once. A position must fit in the 31 bits of a token.
pub(crate) const MAX_HELD: usize = 1 << 30;

thread_local! {
    /// The buffers of the last window on this thread. Allocating them is most of the cost of
    /// scanning a small input, so they are reused.
    static SPARE: Cell<(Vec<u8>, Vec<u32>)> = Cell::default();
}

pub(super) struct Window<'r> {
    input: Box<dyn Read + 'r>,
    /// Where `bytes` goes back to, if it came with the input.
    lender: Option<&'r mut Vec<u8>>,
    /// Whether the input has no more bytes to make room for.
    is_all_loaded: bool,
    simd: Simd,
    pub lines: bool,
    bytes: Vec<u8>,
    /// How many of `bytes` are input.
    filled: usize,
    /// Where the indexed bytes end. The byte there is replaced by [`STOP`] and saved in `hidden`.
    pub limit: usize,
    hidden: u8,
    /// The position of each token in `bytes`.
    starts: Vec<u32>,
    /// How many tokens there are.
    pub count: usize,
    /// How many tokens and bytes have been dropped from the front.
    pub tokens_before: u64,
    pub bytes_before: u64,
    /// The line and column of the first byte.
    place: LineColumn,
    ended: bool,
    /// Whether the input has ended with a [`Cut`].
    is_cut: bool,
    /// An error after the last token, and its position. It is reported when the scanner gets there.
    failure: Option<(Error, usize)>,
}

impl<'r> Window<'r> {
    pub fn new(input: ScanInput<'r>, lines: bool) -> Self {
        let (bytes, starts) = SPARE.try_with(Cell::take).unwrap_or_default();
        let mut window = Self {
            input: input.rest,
            lender: None,
            is_all_loaded: false,
            simd: Simd::chosen(),
            lines,
            bytes,
            filled: 0,
            limit: 0,
            hidden: 0,
            starts,
            count: 0,
            tokens_before: 0,
            bytes_before: 0,
            place: LineColumn::START,
            ended: false,
            is_cut: false,
            failure: None,
        };
        if let Some(LoadedBytes { buffer, length, is_all, tokens }) = input.loaded {
            mem::swap(&mut window.bytes, buffer);
            window.lender = Some(buffer);
            window.filled = length;
            window.is_all_loaded = is_all;
            if let Some(TokenList { starts, count }) = tokens {
                (window.starts, window.count, window.limit) = (starts, count, length);
            }
        }
        window.bytes.resize(window.bytes.len().max(window.filled + 4096), 0);
        if window.filled > MAX_HELD {
            window.fail(too_large(), 0);
        } else if window.filled > window.limit {
            window.index();
        }
        window.seal();
        window
    }

    #[inline(always)]
    pub fn tokens(&self) -> Tokens<'_> {
        Tokens { bytes: &self.bytes, starts: &self.starts }
    }

    /// Takes the tokens out of a window whose input was all loaded, and has been read to its end.
    pub fn into_tokens(mut self) -> TokenList {
        TokenList { starts: mem::take(&mut self.starts), count: self.count }
    }

    /// Makes a syntax error with the general hint for invalid input.
    pub fn syntax_error(&self, cause: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, cause).with_advice(match self.lines {
            true => Setting::SkipInvalid.hint("reports the bad lines and leaves them out"),
            false => Setting::Repair.hint("mends broken JSON, and reports each fix"),
        })
    }

    /// Gives `error` the line and column of the byte `at` of the window.
    pub fn locate(&self, error: Error, at: usize) -> Error {
        let place = self.place.after(&self.bytes[..at]);
        error.at(place.line, place.column)
    }

    /// Drops the tokens before `keep`, unless they are few or that would copy more bytes than it
    /// frees. Returns the number of tokens dropped.
    fn drop_before(&mut self, keep: usize) -> usize {
        let first = self.tokens().start(keep);
        if first < MIN_DROPPED || first < self.filled - first || self.is_all_loaded {
            return 0;
        }
        self.place = self.place.after(&self.bytes[..first]);
        self.tokens_before += keep as u64;
        self.bytes_before += first as u64;
        self.bytes.copy_within(first..=self.filled, 0);
        self.starts.copy_within(keep..self.count + STOPS, 0);
        self.count -= keep;
        self.starts[..self.count + STOPS].iter_mut().for_each(|start| *start -= first as u32);
        self.filled -= first;
        self.limit -= first;
        keep
    }

    /// Whether all tokens before a [`Cut`] have been indexed.
    pub fn is_at_cut(&self) -> bool {
        self.is_cut && self.failure.is_none()
    }

    /// Reads more input, which may not complete any token. May drop tokens before `keep`, and
    /// returns how many it dropped, or `None` at the end of the input.
    pub fn advance(&mut self, keep: usize) -> Result<Option<usize>> {
        if self.ended {
            return self.failure.take().map_or(Ok(None), |(error, at)| Err(self.locate(error, at)));
        }
        let dropped = self.drop_before(keep);
        self.extend();
        Ok(Some(dropped))
    }

    /// Reads once from the input and indexes the new bytes.
    fn extend(&mut self) {
        self.bytes[self.limit] = self.hidden;
        let old = self.filled;
        match self.read() {
            Ok(()) if self.ended || self.may_end_token(old) => self.index(),
            Ok(()) => {}
            Err(error) => self.fail(error, self.filled),
        }
        self.seal();
    }

    fn read(&mut self) -> Result<()> {
        if self.filled > MAX_HELD {
            return Err(too_large());
        }
        // Reads start small and grow, so that a small input does not pay for zeroing a large
        // buffer.
        let wanted =
            (self.bytes_before as usize + self.filled).saturating_mul(8).clamp(2048, CHUNK);
        if self.bytes.len() < self.filled + wanted + PADDING {
            self.bytes.resize(self.filled + wanted + PADDING, 0);
        }
        let room = (self.bytes.len() - self.filled - PADDING).min(CHUNK);
        let length = loop {
            match self.input.read(&mut self.bytes[self.filled..][..room]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if Cut::is(&error) => {
                    self.is_cut = true;
                    break 0;
                }
                result => break result?,
            }
        };
        self.filled += length;
        self.ended = length == 0;
        Ok(())
    }

    /// Whether the bytes from `new` on may end the unfinished token. A long token is indexed only
    /// when they may, because indexing it again after every read would take quadratic time.
    fn may_end_token(&self, new: usize) -> bool {
        let fresh = &self.bytes[new..self.filled];
        if new - self.limit < 1024 {
            return true;
        }
        if self.hidden != b'"' {
            return !fresh.iter().all(is_numeric);
        }
        memchr::memchr2_iter(b'"', b'\n', fresh).any(|at| {
            let backslashes =
                self.bytes[..new + at].iter().rev().take_while(|byte| **byte == b'\\');
            fresh[at] == b'\n' || backslashes.count() % 2 == 0
        })
    }

    /// Indexes the bytes from `limit` on. A last token that may be incomplete is left for later.
    fn index(&mut self) {
        let (from, to, old_count) = (self.limit, self.filled, self.count);
        self.bytes[to..to + PADDING].fill(b' ');
        let mut job = IndexJob {
            bytes: &self.bytes,
            from,
            to,
            lines: self.lines,
            tokens: &mut self.starts,
            count: old_count,
            in_string: false,
            string_error: None,
        };
        self.simd.run(&mut job);
        let IndexJob { count, in_string, string_error, .. } = job;
        (self.count, self.limit) = (count, to);

        let mut problem = None;
        if count > old_count {
            let last = self.tokens().start(count - 1);
            let tail = &self.bytes[last..to];
            let growing = || {
                tail.len() <= LONGEST_WORD && !tail.iter().any(|byte| ends_scalar(*byte))
                    || tail.iter().all(is_numeric)
            };
            problem = match string_error {
                Some((at, StringError::Control)) if matches!(self.bytes[at], b'\n' | b'\r') => {
                    Some((at, "the line ends inside a string"))
                }
                Some((at, StringError::Control)) => {
                    Some((at, "a control character in a string must be escaped"))
                }
                Some((at, StringError::Escape)) if self.is_bad_escape(at) => {
                    Some((at, "invalid escape in a string"))
                }
                _ if self.ended && (in_string || string_error.is_some()) => {
                    Some((to, "the input ends inside a string"))
                }
                _ => None,
            };
            if in_string || string_error.is_some() || !self.ended && growing() {
                (self.count, self.limit) = (count - 1, last);
            }
        }
        if let Some(at) = self.first_bad_utf8(from) {
            self.fail(not_utf8(), at);
        } else if let Some((at, cause)) = problem {
            self.fail(self.syntax_error(cause), at);
        }
    }

    /// Whether the escape at `at` is really invalid, rather than cut off by the end of the window.
    fn is_bad_escape(&self, at: usize) -> bool {
        match &self.bytes[at + 1..self.filled] {
            [] => false,
            [b'u', digits @ ..] => !digits.iter().take(4).all(u8::is_ascii_hexdigit),
            _ => true,
        }
    }

    /// Returns the position of the first invalid UTF-8 from `from` on, and removes the token that
    /// contains it and all later ones.
    fn first_bad_utf8(&mut self, from: usize) -> Option<usize> {
        let text = &self.bytes[from..self.limit];
        simdutf8::basic::from_utf8(text).err()?;
        let at = from + str::from_utf8(text).err()?.valid_up_to();
        let token = self.starts[..self.count]
            .partition_point(|start| (start & !ESCAPED) as usize <= at)
            - 1;
        (self.count, self.limit) = (token, self.tokens().start(token));
        Some(at)
    }

    fn fail(&mut self, error: Error, at: usize) {
        (self.failure, self.ended) = (Some((error, at)), true);
    }

    /// Puts the [`STOP`] sentinels after the last token.
    fn seal(&mut self) {
        self.hidden = mem::replace(&mut self.bytes[self.limit], STOP);
        self.starts.resize(self.starts.len().max(self.count + STOPS), 0);
        self.starts[self.count..][..STOPS].fill(self.limit as u32);
    }
}

pub(crate) fn too_large() -> Error {
    Error::new(ErrorKind::Limit, "more than 1 GiB would have to be held in memory")
}

fn is_numeric(byte: &u8) -> bool {
    matches!(byte, b'0'..=b'9' | b'-' | b'+' | b'.' | b'e' | b'E')
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        if let Some(lender) = self.lender.take() {
            self.bytes[self.limit] = self.hidden;
            mem::swap(&mut self.bytes, lender);
            // A buffer that has grown to hold a large node must not stay with every thread.
            if lender.len() > 32 * CHUNK && !self.is_all_loaded {
                *lender = Vec::new();
            }
        }
        if self.bytes.len() <= 4 * CHUNK && self.starts.len() <= MAX_SPARE_TOKENS {
            let memory = (mem::take(&mut self.bytes), mem::take(&mut self.starts));
            // This fails while the thread is exiting, when the buffers are of no more use anyway.
            _ = SPARE.try_with(|spare| spare.set(memory));
        }
    }
}
