//! Finds where tokens start and validates the contents of strings, using one bit mask for each
//! block of 64 bytes.
//!
//! The method is that of Langdale and Lemire, "Parsing Gigabytes of JSON per Second".

use super::masks::{ByteClasses, MaskJob, StringFinder, Strings};
use crate::value::text::Escaped;

/// A token is stored as the position of its first byte. This bit is also set if the token is a
/// string that contains an escape.
pub(super) const ESCAPED: u32 = 1 << 31;

/// How many blocks get their masks before their tokens are listed. The steps for one block depend on
/// each other, so the processor overlaps more of them in two short loops than in one long one.
const BATCH: usize = 64;

#[derive(Clone, Copy, Default)]
struct BlockMasks {
    /// The bytes at which a token starts.
    starts: u64,
    /// The escapes and control characters in strings.
    special: u64,
}

/// What is wrong inside a string: an unescaped control character, or an invalid escape.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StringError {
    Control,
    Escape,
}

/// The input and the results of indexing `bytes[from..to]`. `from` must not be inside a token.
pub(super) struct IndexJob<'a> {
    /// Must be padded with spaces from `to` to the end of the last block.
    pub bytes: &'a [u8],
    pub from: usize,
    pub to: usize,
    /// Whether a line end is a token, as in JSON Lines.
    pub lines: bool,
    pub tokens: &'a mut Vec<u32>,
    /// How many of `tokens` are in use. Indexing adds to it.
    pub count: usize,
    /// Result: whether the bytes end inside a string.
    pub in_string: bool,
    /// Result: the first error inside a string, and its position. Indexing stops there.
    pub string_error: Option<(usize, StringError)>,
}

impl MaskJob for IndexJob<'_> {
    #[inline(always)]
    fn run(
        &mut self,
        classify: impl Fn(&[u8; 64]) -> ByteClasses,
        prefix_xor: impl Fn(u64) -> u64,
        positions: impl Fn(u64, u32, &mut [u32; 64]),
    ) {
        let blocks = &self.bytes[self.from..][..(self.to - self.from).next_multiple_of(64)];
        let line_ends = if self.lines { u64::MAX } else { 0 };
        let mut finder = StringFinder::default();
        // 1 if the last block ended inside a number or a word.
        let mut in_scalar = 0_u64;
        let mut masks = [BlockMasks::default(); BATCH];
        for (number, batch) in blocks.as_chunks::<64>().0.chunks(BATCH).enumerate() {
            for (block, masks) in batch.iter().zip(&mut masks) {
                let classes = classify(block);
                let Strings { quotes, escapes, inside: strings } =
                    finder.next(&classes, &prefix_xor);
                let scalars = !(classes.punctuation | classes.space | quotes | strings);
                let marks = (classes.punctuation | classes.newline & line_ends) & !strings;
                masks.starts = marks | quotes & strings | scalars & !(scalars << 1 | in_scalar);
                masks.special = (escapes | classes.control) & strings;
                in_scalar = scalars >> 63;
            }
            self.add_tokens(&masks[..batch.len()], self.from + 64 * BATCH * number, &positions);
            if self.string_error.is_some() {
                break;
            }
        }
        self.in_string = finder.in_string != 0;
    }
}

impl IndexJob<'_> {
    /// Lists the tokens of some blocks, the first of which is at `base`, and checks their strings.
    #[inline(always)]
    fn add_tokens(
        &mut self,
        masks: &[BlockMasks],
        mut base: usize,
        positions: impl Fn(u64, u32, &mut [u32; 64]),
    ) {
        let mut count = self.count;
        if self.tokens.len() < count + 64 * masks.len() {
            self.tokens.resize(count + 64 * masks.len(), 0);
        }
        let tokens = self.tokens.as_mut_slice();
        for &BlockMasks { starts: bits, mut special } in masks {
            if let Some(out) = tokens[count..].first_chunk_mut() {
                positions(bits, base as u32, out);
            }
            while special != 0 {
                let at = base + special.trailing_zeros() as usize;
                let earlier = !special & (special - 1);
                let token = count + (bits & earlier).count_ones() as usize - 1;
                if let Some(error) = string_error(&self.bytes[at..]) {
                    (self.string_error, self.count) = (Some((at, error)), token + 1);
                    return;
                }
                tokens[token] |= ESCAPED;
                special &= special - 1;
            }
            count += bits.count_ones() as usize;
            base += 64;
        }
        self.count = count;
    }
}

/// Checks the control character or the escape at the start of `text`.
#[inline(always)]
fn string_error(text: &[u8]) -> Option<StringError> {
    match text {
        [b'\\', b'"' | b'/' | b'\\' | b'n' | b'r' | b't', ..] => None,
        [b'\\', ..] => Escaped::read(text).is_none().then_some(StringError::Escape),
        _ => Some(StringError::Control),
    }
}

/// Writes the position of each set bit. Writing eight at a time, needed or not, saves branches.
#[inline(always)]
pub(super) fn positions(mut bits: u64, base: u32, out: &mut [u32; 64]) {
    for eight in out.as_chunks_mut::<8>().0 {
        for position in eight {
            *position = base + bits.trailing_zeros();
            bits &= bits.wrapping_sub(1);
        }
        if bits == 0 {
            break;
        }
    }
}
