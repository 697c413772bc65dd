//! Classifies 64 bytes at a time with the processor's vector instructions.
//!
//! This is the only module with `unsafe` code. Every instruction set must give the same masks.
#![allow(unsafe_code)]

use std::sync::LazyLock;

use super::index;
use super::masks::{ByteClasses, MaskJob};

#[cfg(test)]
thread_local! {
    pub(crate) static SIMD_UNDER_TEST: std::cell::Cell<Option<Simd>> = Default::default();
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Simd(InstructionSet);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InstructionSet {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Simd {
    /// Each instruction set that can run here, slowest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut sets = vec![Self(InstructionSet::Portable)];
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
            }
            if has!("avx2", "bmi1", "bmi2", "pclmulqdq", "popcnt") {
                sets.push(Self(InstructionSet::Avx2));
                if has!("avx512f", "avx512bw", "avx512vbmi2") {
                    sets.push(Self(InstructionSet::Avx512));
                }
            }
        }
        sets
    }

    /// The fastest instruction set, or the one that `TREEGLOB_SIMD` names if it can run here.
    pub fn chosen() -> Self {
        static CHOSEN: LazyLock<Simd> = LazyLock::new(|| {
            let sets = Simd::available();
            let wanted = std::env::var("TREEGLOB_SIMD").unwrap_or_default();
            let named =
                sets.iter().find(|simd| format!("{:?}", simd.0).eq_ignore_ascii_case(&wanted));
            *named.or(sets.last()).unwrap_or(&Simd(InstructionSet::Portable))
        });
        #[cfg(test)]
        if let Some(simd) = SIMD_UNDER_TEST.get() {
            return simd;
        }
        *CHOSEN
    }

    pub(super) fn run(self, job: &mut impl MaskJob) {
        match self.0 {
            InstructionSet::Portable => {
                job.run(portable::classify, portable::prefix_xor, index::positions)
            }
            // SAFETY: only `available` makes this variant, after detecting the needed features.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx2 => unsafe { x86::avx2(job) },
            // SAFETY: only `available` makes this variant, after detecting the needed features.
            #[cfg(target_arch = "x86_64")]
            InstructionSet::Avx512 => unsafe { x86::avx512(job) },
        }
    }
}

/// Returns a mask with a bit set for each byte that is not an ASCII digit.
#[inline(always)]
pub(super) fn non_digits(bytes: &[u8; 32]) -> u32 {
    let bits = |half: &[u8; 16]| {
        let digit = wide::u8x16::from(*half) - wide::u8x16::splat(b'0');
        u32::from(digit.min(wide::u8x16::splat(9)).simd_eq(digit).to_bitmask() as u16)
    };
    let halves = bytes.as_chunks().0;
    !(bits(&halves[0]) | bits(&halves[1]) << 16)
}

/// Sixteen bytes at a time, with what the target always has: SSE2, NEON or WebAssembly's SIMD.
mod portable {
    use wide::u8x16;

    use super::ByteClasses;

    #[inline(always)]
    pub fn classify(block: &[u8; 64]) -> ByteClasses {
        let lanes: [u8x16; 4] = std::array::from_fn(|lane| u8x16::from(block.as_chunks().0[lane]));
        macro_rules! mask {
            ($bytes:ident => $test:expr) => {{
                let bits = |$bytes: u8x16| u64::from($test.to_bitmask() as u16);
                bits(lanes[0]) | bits(lanes[1]) << 16 | bits(lanes[2]) << 32 | bits(lanes[3]) << 48
            }};
        }
        let is = |bytes: u8x16, byte: u8| bytes.simd_eq(u8x16::splat(byte));
        let folded = |bytes: u8x16, byte: u8| is(bytes | u8x16::splat(0x20), byte);
        ByteClasses {
            quote: mask!(b => is(b, b'"')),
            backslash: mask!(b => is(b, b'\\')),
            space: mask!(b => is(b, b' ') | is(b, b'\n') | is(b, b'\r') | is(b, b'\t')),
            newline: mask!(b => is(b, b'\n')),
            punctuation: mask!(b => folded(b, b'{') | folded(b, b'}') | folded(b, b',') | folded(b, b':')),
            control: mask!(b => is(b & u8x16::splat(0xE0), 0)),
            opener: mask!(b => folded(b, b'{')),
            closer: mask!(b => folded(b, b'}')),
            comma: mask!(b => is(b, b',')),
        }
    }

    #[inline(always)]
    pub fn prefix_xor(bits: u64) -> u64 {
        [1, 2, 4, 8, 16, 32].iter().fold(bits, |bits, shift| bits ^ bits << shift)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{ByteClasses, MaskJob};

    /// For each byte, the numbers of its set bits, from the lowest. Each number takes eight bits.
    static SET_BITS: [i64; 256] = {
        let mut table = [0; 256];
        let mut byte = 1_usize;
        while byte < 256 {
            table[byte] = table[byte & (byte - 1)] << 8 | byte.trailing_zeros() as i64;
            byte += 1;
        }
        table
    };

    /// Builds a shuffle table, indexed by the low four bits of a byte. Looking up a byte gives the
    /// same byte back only if it is one of `bytes`.
    #[target_feature(enable = "sse2")]
    fn table(bytes: &[u8]) -> __m128i {
        let mut table = [0x80; 16];
        bytes.iter().for_each(|byte| table[usize::from(byte & 15)] = *byte);
        let table = u128::from_le_bytes(table);
        _mm_set_epi64x((table >> 64) as i64, table as i64)
    }

    #[inline]
    #[target_feature(enable = "pclmulqdq")]
    fn prefix_xor(bits: u64) -> u64 {
        _mm_cvtsi128_si64(_mm_clmulepi64_si128(
            _mm_set_epi64x(0, bits as i64),
            _mm_set1_epi8(-1),
            0,
        )) as u64
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq,popcnt")]
    pub fn avx2(job: &mut impl MaskJob) {
        let spaces = _mm256_broadcastsi128_si256(table(b" \t\n\r"));
        let punctuation = _mm256_broadcastsi128_si256(table(b"{},:"));
        let splat = |byte: u8| _mm256_set1_epi8(byte as i8);
        let classify = |block: &[u8; 64]| {
            let start = block.as_ptr().cast::<__m256i>();
            // SAFETY: the two unaligned loads read the block's 64 bytes and no others.
            let halves = unsafe { [_mm256_loadu_si256(start), _mm256_loadu_si256(start.add(1))] };
            macro_rules! equal {
                ($bytes:ident => $a:expr, $b:expr) => {{
                    let bits =
                        |$bytes| u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8($a, $b)) as u32);
                    bits(halves[0]) | bits(halves[1]) << 32
                }};
            }
            ByteClasses {
                quote: equal!(b => b, splat(b'"')),
                backslash: equal!(b => b, splat(b'\\')),
                space: equal!(b => b, _mm256_shuffle_epi8(spaces, b)),
                newline: equal!(b => b, splat(b'\n')),
                punctuation: equal!(b => _mm256_or_si256(b, splat(0x20)), _mm256_shuffle_epi8(punctuation, b)),
                control: equal!(b => b, _mm256_min_epu8(b, splat(0x1F))),
                opener: equal!(b => _mm256_or_si256(b, splat(0x20)), splat(b'{')),
                closer: equal!(b => _mm256_or_si256(b, splat(0x20)), splat(b'}')),
                comma: equal!(b => b, splat(b',')),
            }
        };
        // A table lookup for each eight bits needs no branch, which would be hard to predict.
        let positions = |bits: u64, base: u32, out: &mut [u32; 64]| {
            let mut count = 0;
            let mut first = _mm256_set1_epi32(base as i32);
            for byte in bits.to_le_bytes() {
                let offsets = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(SET_BITS[usize::from(byte)]));
                let positions = _mm256_add_epi32(offsets, first);
                first = _mm256_add_epi32(first, _mm256_set1_epi32(8));
                let out = &mut out[count..count + 8];
                // SAFETY: the unaligned store writes the 32 bytes of `out` and no others.
                unsafe { _mm256_storeu_si256(out.as_mut_ptr().cast(), positions) }
                count += byte.count_ones() as usize;
            }
        };
        job.run(classify, |bits| prefix_xor(bits), positions);
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,pclmulqdq,popcnt,avx512f,avx512bw,avx512vbmi2")]
    pub fn avx512(job: &mut impl MaskJob) {
        let spaces = _mm512_broadcast_i32x4(table(b" \t\n\r"));
        let punctuation = _mm512_broadcast_i32x4(table(b"{},:"));
        let splat = |byte: u8| _mm512_set1_epi8(byte as i8);
        // SAFETY: the unaligned load reads the block's 64 bytes and no others.
        let load = |block: &[u8; 64]| unsafe { _mm512_loadu_si512(block.as_ptr().cast()) };
        let classify = |block: &[u8; 64]| {
            let bytes = load(block);
            let folded = _mm512_or_si512(bytes, splat(0x20));
            ByteClasses {
                quote: _mm512_cmpeq_epi8_mask(bytes, splat(b'"')),
                backslash: _mm512_cmpeq_epi8_mask(bytes, splat(b'\\')),
                space: _mm512_cmpeq_epi8_mask(bytes, _mm512_shuffle_epi8(spaces, bytes)),
                newline: _mm512_cmpeq_epi8_mask(bytes, splat(b'\n')),
                punctuation: _mm512_cmpeq_epi8_mask(
                    folded,
                    _mm512_shuffle_epi8(punctuation, bytes),
                ),
                control: _mm512_cmplt_epu8_mask(bytes, splat(0x20)),
                opener: _mm512_cmpeq_epi8_mask(folded, splat(b'{')),
                closer: _mm512_cmpeq_epi8_mask(folded, splat(b'}')),
                comma: _mm512_cmpeq_epi8_mask(bytes, splat(b',')),
            }
        };
        let offsets = load(&std::array::from_fn(|offset| offset as u8));
        let positions = |bits: u64, base: u32, out: &mut [u32; 64]| {
            // The zeroing form of this instruction has a false dependency on Zen 4, which would
            // make each block wait for the result of the one before.
            let packed = _mm512_mask_compress_epi8(offsets, bits, offsets);
            let base = _mm512_set1_epi32(base as i32);
            let store = |out: &mut [u32; 16], offsets: __m128i| {
                let positions = _mm512_add_epi32(_mm512_cvtepu8_epi32(offsets), base);
                // SAFETY: the unaligned store writes the 64 bytes of `out` and no others.
                unsafe { _mm512_storeu_si512(out.as_mut_ptr().cast(), positions) }
            };
            let quarters = out.as_chunks_mut().0;
            store(&mut quarters[0], _mm512_castsi512_si128(packed));
            if bits.count_ones() > 16 {
                store(&mut quarters[1], _mm512_extracti32x4_epi32::<1>(packed));
                store(&mut quarters[2], _mm512_extracti32x4_epi32::<2>(packed));
                store(&mut quarters[3], _mm512_extracti32x4_epi32::<3>(packed));
            }
        };
        job.run(classify, |bits| prefix_xor(bits), positions);
    }
}
