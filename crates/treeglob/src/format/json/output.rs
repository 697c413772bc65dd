//! A buffer for output that is written in many small pieces.

use std::cell::Cell;
use std::io::{self, Write};
use std::mem;
use std::ops::Range;

use crate::Result;

/// Short spans are copied as one block of this size, which is quicker than an exact copy.
const BLOCK: usize = 32;
/// How many bytes are buffered for a sink.
const CAPACITY: usize = 128 << 10;

thread_local! {
    /// The buffer of the last output to a sink on this thread. A thread has an output for each block
    /// of the input, and fresh memory costs more than the text that is copied into it.
    static SPARE: Cell<Vec<u8>> = Cell::default();
}

/// Buffered output. Writing never fails: an error from the sink is stored, and reported by the next
/// call of `check`, `pass_on` or `before_read`.
///
/// The output for a document stays in the buffer until the document is known to be valid or the
/// buffer is full, so a small invalid document prints nothing.
pub(crate) struct Output<'w> {
    /// The buffer. All of it is initialised, but only the first `length` bytes are output.
    bytes: Vec<u8>,
    length: usize,
    /// How much of the output is for complete documents.
    complete: usize,
    capacity: usize,
    sink: Option<&'w mut dyn Write>,
    failure: Option<io::Error>,
}

impl<'w> Output<'w> {
    pub fn new(sink: &'w mut dyn Write) -> Self {
        let bytes = SPARE.try_with(Cell::take).unwrap_or_default();
        Self { bytes, length: 0, complete: 0, capacity: CAPACITY, sink: Some(sink), failure: None }
    }

    pub fn in_memory() -> Self {
        let (bytes, capacity) = (Vec::new(), usize::MAX);
        Self { bytes, length: 0, complete: 0, capacity, sink: None, failure: None }
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.length);
        mem::take(&mut self.bytes)
    }

    #[inline(always)]
    pub fn push(&mut self, byte: u8) {
        match self.bytes.get_mut(self.length) {
            Some(place) => {
                *place = byte;
                self.length += 1;
            }
            None => self.put_past_end(&[byte]),
        }
    }

    #[inline(always)]
    pub fn put(&mut self, text: &[u8]) {
        match self.bytes.get_mut(self.length..self.length + text.len()) {
            Some(place) => {
                place.copy_from_slice(text);
                self.length += text.len();
            }
            None => self.put_past_end(text),
        }
    }

    /// Writes a span of `source`, quickly if the span is short and `source` goes on after it.
    #[inline(always)]
    pub fn put_span(&mut self, source: &[u8], span: Range<usize>) {
        let from = source.get(span.start..span.start + BLOCK);
        match (from, self.bytes.get_mut(self.length..self.length + BLOCK)) {
            (Some(from), Some(place)) if span.end - span.start <= BLOCK => {
                place.copy_from_slice(from);
                self.length += span.end - span.start;
            }
            _ => self.put(&source[span]),
        }
    }

    #[cold]
    fn put_past_end(&mut self, text: &[u8]) {
        if self.length + text.len() > self.capacity {
            self.complete = self.length;
            self.send_complete();
            if text.len() > self.capacity {
                return send(&mut self.sink, &mut self.failure, text);
            }
        }
        let end = self.length + text.len();
        if end > self.bytes.len() {
            self.bytes.resize((2 * end).max(256).min(self.capacity), 0);
        }
        self.bytes[self.length..end].copy_from_slice(text);
        self.length = end;
    }

    /// Marks all output so far as belonging to complete documents, which allows it to be sent.
    #[inline]
    pub fn commit(&mut self) {
        self.complete = self.length;
    }

    fn send_complete(&mut self) {
        if self.sink.is_some() && self.complete > 0 {
            send(&mut self.sink, &mut self.failure, &self.bytes[..self.complete]);
            self.bytes.copy_within(self.complete..self.length, 0);
            self.length -= mem::take(&mut self.complete);
        }
    }

    /// Sends the output of complete documents to the sink, and reports any error from the sink.
    pub fn pass_on(&mut self) -> Result<()> {
        self.send_complete();
        self.check()
    }

    /// Sends the output of complete documents and flushes the sink. Called before each read of the
    /// input, because the read may block.
    pub fn before_read(&mut self) -> Result<()> {
        self.pass_on()?;
        Ok(self.sink.as_mut().map_or(Ok(()), |sink| sink.flush())?)
    }

    /// Returns the stored error from the sink, if there is one.
    pub fn check(&mut self) -> Result<()> {
        match self.failure.take() {
            // Some output was lost, so writing more would leave a hole in it.
            Some(failure) => {
                self.sink = None;
                Err(failure.into())
            }
            None => Ok(()),
        }
    }
}

impl Drop for Output<'_> {
    fn drop(&mut self) {
        if self.sink.is_some() {
            // This fails while the thread is exiting, when the buffer is of no more use anyway.
            _ = SPARE.try_with(|spare| spare.set(mem::take(&mut self.bytes)));
        }
    }
}

fn send(sink: &mut Option<&mut dyn Write>, failure: &mut Option<io::Error>, bytes: &[u8]) {
    if let (Some(sink), None) = (sink, &failure) {
        *failure = sink.write_all(bytes).err();
    }
}
