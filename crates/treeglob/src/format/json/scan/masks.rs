//! The bit masks that describe a block of 64 bytes, with one bit for each byte.

/// The classes of the bytes of a block. A job pays only for the masks that it reads.
pub(super) struct ByteClasses {
    pub quote: u64,
    pub backslash: u64,
    pub space: u64,
    pub newline: u64,
    /// `{ } [ ] , :`, and also 0x0C and 0x1A, which the grammar then refuses.
    pub punctuation: u64,
    pub control: u64,
    pub opener: u64,
    pub closer: u64,
    pub comma: u64,
}

/// Work on masks, which is compiled once for each instruction set.
pub(super) trait MaskJob {
    /// The closures are the steps that differ between instruction sets. `positions` writes the
    /// position of each set bit, added to a base.
    fn run(
        &mut self,
        classify: impl Fn(&[u8; 64]) -> ByteClasses,
        prefix_xor: impl Fn(u64) -> u64,
        positions: impl Fn(u64, u32, &mut [u32; 64]),
    );
}

/// Where the strings of a block are.
pub(super) struct Strings {
    /// The quotes that are not escaped.
    pub quotes: u64,
    /// The backslashes that start an escape.
    pub escapes: u64,
    /// The bytes in strings, including each opening quote but not the closing one.
    pub inside: u64,
}

/// Finds the strings in one block after another.
#[derive(Clone, Copy, Default)]
pub(super) struct StringFinder {
    /// All ones if the last block ended inside a string, and otherwise 0.
    pub in_string: u64,
    /// 1 if the last block ended with a backslash that starts an escape, and otherwise 0.
    pub in_escape: u64,
}

impl StringFinder {
    #[inline(always)]
    pub fn next(&mut self, classes: &ByteClasses, prefix_xor: impl Fn(u64) -> u64) -> Strings {
        const ODD: u64 = 0xAAAA_AAAA_AAAA_AAAA;
        let mut quotes = classes.quote;
        let mut escapes = 0;
        if classes.backslash | self.in_escape != 0 {
            // In a run of backslashes, every second one starts an escape.
            let possible = classes.backslash & !self.in_escape;
            let ends = ((possible << 1 | ODD).wrapping_sub(possible)) ^ ODD;
            quotes &= !(ends ^ (classes.backslash | self.in_escape));
            escapes = ends & classes.backslash;
            self.in_escape = escapes >> 63;
        }
        let inside = prefix_xor(quotes) ^ self.in_string;
        self.in_string = (inside as i64 >> 63) as u64;
        Strings { quotes, escapes, inside }
    }
}
