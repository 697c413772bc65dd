//! Follows the nesting of JSON text, several times as fast as the scanner, by looking only at its
//! quotes, brackets and commas.
//!
//! Nothing is validated here. The results are exact as long as the text so far is the start of valid
//! JSON, and mean nothing after that. So whoever uses them must have the same text scanned too.

use super::masks::{ByteClasses, MaskJob, StringFinder};
use super::simd::Simd;
use crate::value::MAX_DEPTH;

/// A container that has been opened and not closed.
#[derive(Clone, Copy, Default)]
pub(crate) struct OpenContainer {
    /// The offset of its opening bracket in the input.
    pub start: u64,
    /// How many children its parent has before it.
    pub index: u64,
}

/// A line end between two documents.
#[derive(Clone, Copy)]
pub(crate) struct DocumentBreak {
    /// The offset in the input just after the line end.
    pub end: u64,
    /// How many documents come before it.
    pub documents: usize,
}

/// The nesting at the end of the text that has been added so far.
pub(crate) struct Nesting {
    simd: Simd,
    strings: StringFinder,
    /// Outermost first. Only the first `depth` are open.
    containers: Box<[OpenContainer; 1024]>,
    depth: usize,
    /// How many commas the innermost open container has.
    commas: u64,
    /// How many bytes have been added.
    pub length: u64,
    /// How many documents have ended.
    pub documents: usize,
    pub last_break: Option<DocumentBreak>,
    /// Whether the text has had something that this cannot follow: a document that is no container,
    /// a bracket too many, or too deep nesting. The other fields then mean nothing.
    pub is_lost: bool,
}

impl Nesting {
    pub fn new() -> Self {
        Self {
            simd: Simd::chosen(),
            strings: StringFinder::default(),
            containers: Box::new([OpenContainer::default(); 1024]),
            depth: 0,
            commas: 0,
            length: 0,
            documents: 0,
            last_break: None,
            is_lost: false,
        }
    }

    /// The open containers, outermost first.
    pub fn open(&self) -> &[OpenContainer] {
        &self.containers[..self.depth]
    }

    /// Follows the next bytes of the input.
    pub fn add(&mut self, text: &[u8]) {
        if !self.is_lost {
            self.simd.run(&mut NestingJob { nesting: self, text });
        }
        self.length += text.len() as u64;
    }

    /// Looks at `text[start..end]`, which lies between documents. Returns whether it is blank.
    #[inline]
    fn pass_gap(&mut self, text: &[u8], start: usize, end: usize) -> bool {
        for (at, byte) in (start..end).zip(&text[start..end]) {
            match byte {
                b'\n' => {
                    let end = self.length + at as u64 + 1;
                    self.last_break = Some(DocumentBreak { end, documents: self.documents });
                }
                b' ' | b'\t' | b'\r' => {}
                _ => return false,
            }
        }
        true
    }
}

struct NestingJob<'a> {
    nesting: &'a mut Nesting,
    text: &'a [u8],
}

impl MaskJob for NestingJob<'_> {
    #[inline(always)]
    fn run(
        &mut self,
        classify: impl Fn(&[u8; 64]) -> ByteClasses,
        prefix_xor: impl Fn(u64) -> u64,
        _: impl Fn(u64, u32, &mut [u32; 64]),
    ) {
        let Self { nesting, text } = self;
        let Nesting { mut strings, mut depth, mut commas, length, .. } = **nesting;
        let (blocks, tail) = text.as_chunks::<64>();
        let mut padded = [b' '; 64];
        padded[..tail.len()].copy_from_slice(tail);
        let mut gap_start = 0;
        let mut escapes = 0;
        for number in 0..text.len().div_ceil(64) {
            let classes = classify(blocks.get(number).unwrap_or(&padded));
            let found = strings.next(&classes, &prefix_xor);
            escapes = found.escapes;
            let mut brackets = (classes.opener | classes.closer) & !found.inside;
            let mut later_commas = classes.comma & !found.inside;
            while brackets != 0 {
                let offset = brackets.trailing_zeros();
                let at = 64 * number + offset as usize;
                let is_opener = classes.opener >> offset & 1 == 1;
                let before = !brackets & (brackets - 1);
                commas += u64::from((later_commas & before).count_ones());
                later_commas &= !before;
                brackets &= brackets - 1;
                if depth == 0 && !(is_opener && nesting.pass_gap(text, gap_start, at))
                    || depth > MAX_DEPTH
                {
                    nesting.is_lost = true;
                    return;
                }
                // Whether a bracket opens or closes is hard to predict, so both take the same steps.
                // For a closing bracket this writes to an entry that is not in use.
                nesting.containers[depth % 1024] =
                    OpenContainer { start: length + at as u64, index: commas };
                depth = depth + 2 * usize::from(is_opener) - 1;
                commas = nesting.containers[depth % 1024].index * u64::from(!is_opener);
                if depth == 0 {
                    nesting.documents += 1;
                    gap_start = at + 1;
                }
            }
            commas += u64::from(later_commas.count_ones());
        }
        if !tail.is_empty() {
            strings.in_escape = escapes >> (tail.len() - 1) & 1;
        }
        nesting.is_lost = depth == 0 && !nesting.pass_gap(text, gap_start, text.len());
        nesting.strings = strings;
        nesting.depth = depth;
        nesting.commas = commas;
    }
}
