//! Builds the output of an edit of JSON: a copy of the input, with some spans replaced.

use std::mem;
use std::ops::Range;

use super::spill::Spill;
use crate::Result;
use crate::edit::text::json::needs_space;
use crate::format::json::scan::ReadHook;
use crate::stream::engine::walker::Walker;

pub(super) type PatchingWalker<'a> = Walker<'a, PatchBuffer<'a>>;

/// How many bytes of a document and its patches are held in memory, if it may spill.
const MAX_IN_MEMORY: usize = if cfg!(test) { 100 } else { 4 << 20 };

/// Receives the edited text, in whole documents unless they may spill.
type WriteFn<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Collects the output. The current document is held back until all its patches are known.
pub(super) struct PatchBuffer<'a> {
    write: WriteFn<'a>,
    out: Vec<u8>,
    /// The offset in the input up to which the output has been produced.
    done: u64,
    state: BufferState,
    /// Where the last document ended in the input, if its output is a number or a word.
    word_end: Option<u64>,
    /// The first part of the current document, which the scanner has dropped from its window.
    held: Vec<u8>,
    /// The spans of the input to replace, in order. Each comes with the end of its replacement in
    /// `new_text`.
    patches: Vec<(Range<u64>, usize)>,
    new_text: String,
    may_spill: bool,
    /// What comes before `held` and `patches`, if the document is large.
    spill: Option<Spill>,
    /// Whether the current document must stay in memory.
    is_restored: bool,
}

#[derive(PartialEq)]
enum BufferState {
    BeforeFirst,
    InDocument,
    Between,
}

/// Returns the text of the current document, which is at `span` of the input. Its start may be in
/// `held`. The rest is in `window`, which starts at `offset` of the input.
#[inline]
fn current<'t>(held: &'t mut Vec<u8>, window: &'t [u8], offset: u64, span: Range<u64>) -> &'t [u8] {
    let rest = (span.start + held.len() as u64 - offset) as usize..(span.end - offset) as usize;
    if held.is_empty() {
        return &window[rest];
    }
    held.extend_from_slice(&window[rest]);
    held
}

impl<'a> PatchingWalker<'a> {
    /// Where in the input the value at the cursor starts.
    #[inline]
    pub fn start(&self) -> u64 {
        self.scan.offset() + self.scan.tokens().start(self.scan.token()) as u64
    }

    /// Where in the input the value that was just passed ends.
    #[inline]
    pub fn end(&self) -> u64 {
        self.scan.offset() + self.scan.tokens().end(self.scan.token() - 1) as u64
    }

    /// Starts a document at the cursor.
    #[inline]
    pub fn begin(&mut self) {
        let start = self.scan.tokens().start(self.scan.token());
        let (window, offset, buffer) = self.window();
        buffer.copy(&window[..start], offset);
        buffer.state = BufferState::InDocument;
    }

    /// Returns the original text of the current document. The cursor must have moved past it, and
    /// the buffer must have been [restored](PatchBuffer::restore).
    pub fn text(&mut self, end: u64) -> &str {
        let (window, offset, buffer) = self.window();
        let text = current(&mut buffer.held, window, offset, buffer.done..end);
        simdutf8::basic::from_utf8(text).unwrap_or_default()
    }

    /// Writes the current document with its patches.
    #[inline]
    pub fn finish(&mut self, end: u64) -> Result<()> {
        let (window, offset, buffer) = self.window();
        if buffer.spill.is_some() {
            return buffer.finish_spilled(window, offset, end);
        }
        buffer.finish(window, offset, end);
        Ok(())
    }

    #[inline]
    fn window(&mut self) -> (&[u8], u64, &mut PatchBuffer<'a>) {
        let offset = self.scan.offset();
        let (tokens, buffer) = self.scan.parts();
        (tokens.bytes, offset, buffer)
    }
}

impl<'a> PatchBuffer<'a> {
    /// With `may_spill`, a large document goes to a temporary file.
    pub fn new(write: WriteFn<'a>, may_spill: bool) -> Self {
        let (out, done, word_end, held, patches, new_text) = Default::default();
        let state = BufferState::BeforeFirst;
        Self {
            write,
            out,
            done,
            state,
            word_end,
            held,
            patches,
            new_text,
            may_spill,
            spill: None,
            is_restored: false,
        }
    }

    /// Replaces a span of the current document with `text`. Spans must be given in order.
    #[inline]
    pub fn patch(&mut self, span: Range<u64>, text: &str) {
        self.new_text.push_str(text);
        self.patches.push((span, self.new_text.len()));
    }

    /// Writes the rest of the output. For an input without any document, `instead` can give a text
    /// to write in its place.
    pub fn close(&mut self, instead: Option<String>) -> Result<()> {
        (self.write)(instead.as_ref().map_or(&self.out, |text| text.as_bytes()))
    }

    pub fn forget_patches(&mut self) {
        self.patches.clear();
        self.new_text.clear();
    }

    /// Takes the text of the current document back into memory. Its patches are lost.
    pub fn restore(&mut self) -> Result<()> {
        self.is_restored = true;
        if let Some(spill) = self.spill.take() {
            let later = mem::replace(&mut self.held, spill.into_text()?);
            self.held.extend(later);
        }
        Ok(())
    }

    /// Adds the new bytes of `passed`, which starts at `offset`, to those of the document so far.
    fn hold(&mut self, passed: &[u8], offset: u64) {
        let spilled = self.spill.as_ref().map_or(0, |spill| spill.length);
        let from = (self.done + spilled + self.held.len() as u64 - offset) as usize;
        self.held.extend_from_slice(passed.get(from..).unwrap_or_default());
    }

    /// Moves what is held of the current document to the temporary files. Without any, it stays.
    fn spill(&mut self) -> Result<()> {
        self.spill = self.spill.take().or_else(Spill::new);
        let Some(spill) = &mut self.spill else {
            self.may_spill = false;
            return Ok(());
        };
        spill.push_text(&self.held)?;
        let mut taken = 0;
        for (span, text_end) in &self.patches {
            let text = &self.new_text.as_bytes()[mem::replace(&mut taken, *text_end)..*text_end];
            spill.push_patch(span.start - self.done..span.end - self.done, text)?;
        }
        self.held.clear();
        self.forget_patches();
        Ok(())
    }

    #[cold]
    fn finish_spilled(&mut self, window: &[u8], offset: u64, end: u64) -> Result<()> {
        self.hold(&window[..(end - offset) as usize], offset);
        self.spill()?;
        let Some(spill) = self.spill.take() else { return Ok(()) };
        let mut follows_word = self.word_end == Some(self.done);
        spill.replay(&mut |text| {
            if self.out.len() > MAX_IN_MEMORY / 16 {
                (self.write)(&self.out)?;
                self.out.clear();
            }
            if mem::take(&mut follows_word) && needs_space(text[0]) {
                self.out.push(b' ');
            }
            self.out.extend_from_slice(text);
            Ok(())
        })?;
        self.end_document(end);
        Ok(())
    }

    /// Copies the space between documents, up to the end of `passed`, which starts at `offset`.
    #[inline]
    fn copy(&mut self, passed: &[u8], offset: u64) {
        let space = passed.get((self.done - offset) as usize..).unwrap_or_default();
        self.done += space.len() as u64;
        self.out.extend_from_slice(space);
    }

    #[inline]
    fn finish(&mut self, window: &[u8], offset: u64, end: u64) {
        let (start, out_start) = (self.done, self.out.len());
        let old = current(&mut self.held, window, offset, start..end);
        let (mut copied, mut taken) = (0, 0);
        for (span, text_end) in &self.patches {
            self.out.extend_from_slice(&old[copied..(span.start - start) as usize]);
            self.out.extend_from_slice(&self.new_text.as_bytes()[taken..*text_end]);
            (copied, taken) = ((span.end - start) as usize, *text_end);
        }
        self.out.extend_from_slice(&old[copied..]);
        // Documents need no space between them, unless they have become numbers or words.
        if self.word_end == Some(start) && needs_space(self.out[out_start]) {
            self.out.insert(out_start, b' ');
        }
        self.end_document(end);
    }

    #[inline]
    fn end_document(&mut self, end: u64) {
        self.word_end = self.out.last().is_some_and(u8::is_ascii_alphanumeric).then_some(end);
        (self.done, self.state) = (end, BufferState::Between);
        self.is_restored = false;
        self.held.clear();
        self.forget_patches();
    }
}

impl ReadHook for PatchBuffer<'_> {
    fn before_read(&mut self, passed: &[u8], offset: u64) -> Result<()> {
        if self.state == BufferState::InDocument {
            self.hold(passed, offset);
            let size = self.held.len() + size_of_val(&self.patches[..]) + self.new_text.len();
            if self.may_spill && !self.is_restored && size > MAX_IN_MEMORY {
                self.spill()?;
            }
        } else {
            self.copy(passed, offset);
        }
        if self.state != BufferState::BeforeFirst && !self.out.is_empty() {
            let written = (self.write)(&self.out);
            self.out.clear();
            written?;
        }
        Ok(())
    }
}
