//! Finds where tokens start and validates the contents of strings, using one bit mask for each
//! block of 64 bytes.
//!
//! The method is that of Langdale and Lemire, "Parsing Gigabytes of JSON per Second".

use super::masks::{ByteClasses, MaskJob, StringFinder, Strings};
use crate::value::text::Escaped;

/// A token is stored as the position of its first byte. This bit is also set if the token is a
/// string that contains an escape.
pub(super) const ESCAPED: u32 = 1 << 31;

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
        /// Room for tokens is made for this many blocks at a time.
        const BATCH: usize = 64;
        let (bytes, mut count, mut base) = (self.bytes, self.count, self.from);
        let blocks = bytes[base..base + (self.to - base).next_multiple_of(64)].as_chunks::<64>().0;
        let line_ends = if self.lines { u64::MAX } else { 0 };
        let mut finder = StringFinder::default();
        // 1 if the last block ended inside a number or a word.
        let mut in_scalar = 0_u64;
        'batches: for batch in blocks.chunks(BATCH) {
            if self.tokens.len() < count + 64 * batch.len() {
                self.tokens.resize(count + 64 * batch.len(), 0);
            }
            let tokens = self.tokens.as_mut_slice();
            for block in batch {
                let classes = classify(block);
                let Strings { quotes, escapes, inside: strings } =
                    finder.next(&classes, &prefix_xor);
                let scalars = !(classes.punctuation | classes.space | quotes | strings);
                let marks = (classes.punctuation | classes.newline & line_ends) & !strings;
                let starts = marks | quotes & strings | scalars & !(scalars << 1 | in_scalar);
                in_scalar = scalars >> 63;

                if let Some(out) = tokens[count..].first_chunk_mut() {
                    positions(starts, base as u32, out);
                }
                let mut special = (escapes | classes.control) & strings;
                while special != 0 {
                    let offset = special.trailing_zeros() as usize;
                    let earlier = !special & (special - 1);
                    let token = count + (starts & earlier).count_ones() as usize - 1;
                    if let Some(string_error) = string_error(&bytes[base + offset..]) {
                        (self.string_error, count) =
                            (Some((base + offset, string_error)), token + 1);
                        break 'batches;
                    }
                    tokens[token] |= ESCAPED;
                    special &= special - 1;
                }
                count += starts.count_ones() as usize;
                base += 64;
            }
        }
        (self.count, self.in_string) = (count, finder.in_string != 0);
    }
}

/// Checks the control character or the escape at the start of `text`.
#[inline]
fn string_error(text: &[u8]) -> Option<StringError> {
    match text {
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
