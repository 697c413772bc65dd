//! Converts between UTF-16 and UTF-8.
//!
//! Most of a JSON text is ASCII, even if its strings are not. So both directions first copy a whole
//! block as if it were ASCII, which the compiler does with vector instructions, and then go back to
//! the first character that was not.

/// How many code units are copied at once.
const BLOCK: usize = 32;

/// Returns UTF-8. At a lone surrogate, it returns the text before it as the error.
pub fn to_utf8(mut rest: &[u16]) -> Result<Vec<u8>, Vec<u8>> {
    let mut buffer = vec![0; rest.len() * 3];
    let utf8 = &mut buffer[..];
    let tail = |bits: u32| 0x80 | (bits & 0x3F) as u8;
    let mut written = 0;
    while !rest.is_empty() {
        let ascii = narrow_ascii(rest, &mut utf8[written..]);
        rest = &rest[ascii..];
        written += ascii;
        while let [unit @ 0x80..=0xFFFF, ref after @ ..] = *rest {
            let code = u32::from(unit);
            rest = after;
            written += match (unit, after) {
                (0x800..0xD800 | 0xE000.., _) => {
                    put(utf8, written, [0xE0 | (code >> 12) as u8, tail(code >> 6), tail(code)])
                }
                (..0x800, _) => put(utf8, written, [0xC0 | (code >> 6) as u8, tail(code)]),
                (..0xDC00, [low @ 0xDC00..0xE000, after @ ..]) => {
                    rest = after;
                    let code = 0x10000 + ((code & 0x3FF) << 10 | u32::from(low & 0x3FF));
                    let first = 0xF0 | (code >> 18) as u8;
                    put(utf8, written, [first, tail(code >> 12), tail(code >> 6), tail(code)])
                }
                _ => return Err(utf8[..written].into()),
            };
        }
    }
    buffer.truncate(written);
    Ok(buffer)
}

/// Returns UTF-16. The text must be valid, or else the result has other characters for its bad bytes.
pub fn from_utf8(mut rest: &[u8]) -> Vec<u16> {
    let mut buffer = vec![0; rest.len()];
    let utf16 = &mut buffer[..];
    let bits = |byte: u8| u16::from(byte & 0x3F);
    let mut written = 0;
    while !rest.is_empty() {
        let ascii = widen_ascii(rest, &mut utf16[written..]);
        rest = &rest[ascii..];
        written += ascii;
        while let [first @ 0xE0..0xF0, second, third, ref after @ ..] = *rest {
            rest = after;
            written +=
                put(utf16, written, [u16::from(first) << 12 | bits(second) << 6 | bits(third)]);
        }
        written += match *rest {
            [] | [0..0x80, ..] => 0,
            [first @ 0xC0..0xE0, second, ref after @ ..] => {
                rest = after;
                put(utf16, written, [bits(first) << 6 | bits(second)])
            }
            [first @ 0xF0..=0xFF, second, third, fourth, ref after @ ..] => {
                rest = after;
                let high = u16::from(first & 7) << 8 | bits(second) << 2 | bits(third) >> 4;
                put(utf16, written, [0xD7C0 + high, 0xDC00 | bits(third & 0xF) << 6 | bits(fourth)])
            }
            [_, ref after @ ..] => {
                rest = after;
                put(utf16, written, [char::REPLACEMENT_CHARACTER as u16])
            }
        };
    }
    buffer.truncate(written);
    buffer
}

/// Writes the units of one character, and returns how many they are.
#[inline]
fn put<T: Copy, const N: usize>(buffer: &mut [T], at: usize, units: [T; N]) -> usize {
    buffer[at..at + N].copy_from_slice(&units);
    N
}

/// Copies the ASCII at the start of `from`, and returns its length. It may write more than that.
#[inline]
fn narrow_ascii(from: &[u16], to: &mut [u8]) -> usize {
    let mut length = 0;
    for (block, target) in from.as_chunks::<BLOCK>().0.iter().zip(to.as_chunks_mut::<BLOCK>().0) {
        narrow(block, target);
        if let Some(first) = first_non_ascii(target) {
            return length + first;
        }
        length += BLOCK;
    }
    let ascii = from[length..].iter().take_while(|unit| **unit < 0x80);
    length + ascii.zip(&mut to[length..]).map(|(unit, byte)| *byte = *unit as u8).count()
}

/// Like [`narrow_ascii`], in the other direction.
#[inline]
fn widen_ascii(from: &[u8], to: &mut [u16]) -> usize {
    let mut length = 0;
    for (block, target) in from.as_chunks::<BLOCK>().0.iter().zip(to.as_chunks_mut::<BLOCK>().0) {
        widen(block, target);
        if let Some(first) = first_non_ascii(block) {
            return length + first;
        }
        length += BLOCK;
    }
    let ascii = from[length..].iter().take_while(|byte| byte.is_ascii());
    length + ascii.zip(&mut to[length..]).map(|(byte, unit)| *unit = u16::from(*byte)).count()
}

/// A unit that is not ASCII becomes a byte that is not. This loop and the next are vectorized
/// reliably only as functions of their own.
#[inline(never)]
fn narrow(block: &[u16; BLOCK], target: &mut [u8; BLOCK]) {
    for (unit, byte) in block.iter().zip(target) {
        *byte = (*unit).min(0xFF) as u8;
    }
}

#[inline(never)]
fn widen(block: &[u8; BLOCK], target: &mut [u16; BLOCK]) {
    for (byte, unit) in block.iter().zip(target) {
        *unit = u16::from(*byte);
    }
}

#[inline]
fn first_non_ascii(block: &[u8; BLOCK]) -> Option<usize> {
    let words = block.as_chunks::<8>().0;
    let top_bits = |word: &[u8; 8]| u64::from_le_bytes(*word) & 0x8080_8080_8080_8080;
    if words.iter().fold(0, |all, word| all | top_bits(word)) == 0 {
        return None;
    }
    // This puts the top bits of each word side by side, so that no branch depends on the position.
    let gathered = |word| top_bits(word).wrapping_mul(0x0002_0408_1020_4081) >> 56;
    let bits = words.iter().rev().fold(0, |all, word| all << 8 | gathered(word));
    Some(bits.trailing_zeros() as usize)
}
