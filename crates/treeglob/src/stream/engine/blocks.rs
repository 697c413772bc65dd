//! Shares JSON and JSON Lines among threads, in blocks that a [`Cutter`] chooses.
//!
//! Each thread runs the whole operation on its block. Until the end of a block is found, its thread
//! keeps the input to itself and streams through it. So memory is bounded even where nothing can be
//! cut, and a slow input is answered as it arrives.

use std::io::{self, Read, Write};
use std::mem;
use std::sync::{Mutex, MutexGuard};

use super::lock;
use super::parallel::{self, BlockOutput, BlockSource, Threads};
use super::pass::{InputPart, Pass};
use crate::error::LineColumn;
use crate::format::json::scan::{Cut, InputContext, LoadedBytes, ScanInput};
use crate::format::line_buffer::FULL_READ;
use crate::stream::Summary;
use crate::{Error, Result};

/// How many bytes are read for one block, few enough to stay in the CPU cache with their tokens.
pub(super) const BLOCK_SIZE: usize = if cfg!(test) { 160 } else { 256 << 10 };

/// Finds the places at which an input can be cut into blocks.
pub(super) trait Cutter: Send {
    /// Looks at the next bytes of the input. If a block can end in them, returns the
    /// offset in `text` of the last such place, and how the next block starts there.
    fn last_cut(&mut self, text: &[u8]) -> Option<(usize, BlockStart)>;
}

/// What comes before a block.
#[derive(Default)]
pub(super) struct BlockStart {
    /// How many records or documents have ended.
    pub records: usize,
    /// Inside a document, a text that opens the containers around the block, such as `{"a":[{`.
    pub prefix: Vec<u8>,
    /// See [`InputContext::skipped_children`].
    pub skipped_children: Vec<usize>,
}

/// Reads the input, and remembers how the next block starts.
struct BlockReader<'a> {
    input: &'a mut (dyn Read + Send),
    cutter: &'a mut dyn Cutter,
    next: BlockStart,
    /// What was read after the last cut.
    rest: Vec<u8>,
    /// Whether the last read was short.
    is_slow: bool,
    has_ended: bool,
}

#[derive(Default)]
struct Block {
    start: BlockStart,
    /// The first `length` of these bytes are the prefix and the text of the block.
    bytes: Vec<u8>,
    length: usize,
    /// `None` if the block goes on after those bytes.
    end: Option<BlockEnd>,
}

/// What a scanner gets at the end of a block: no more bytes, a [`Cut`], or an error from the input.
type BlockEnd = io::Result<usize>;

/// Runs `pass` on each block of the input. `lines` and `allow_nan` are those of each [`InputPart`].
pub(super) fn run(
    input: &mut (dyn Read + Send),
    cutter: &mut dyn Cutter,
    out: &mut (dyn Write + Send),
    threads: Threads,
    (lines, allow_nan): (bool, bool),
    pass: &Pass<'_>,
) -> Result<Summary> {
    let source = BlockReader {
        input,
        cutter,
        next: BlockStart::default(),
        rest: Vec::new(),
        is_slow: false,
        has_ended: false,
    };
    let runner = BlockRunner { lines, allow_nan, pass, place: Mutex::default() };
    parallel::run(source, out, threads, &|source, block, out| runner.block(source, block, out))
}

struct BlockRunner<'a> {
    lines: bool,
    allow_nan: bool,
    pass: &'a Pass<'a>,
    /// The line and column at which the block starts whose turn it is.
    place: Mutex<LineColumn>,
}

impl BlockRunner<'_> {
    fn block(
        &self,
        source: MutexGuard<'_, BlockReader<'_>>,
        block: &mut Block,
        mut out: BlockOutput<'_, '_>,
    ) {
        let Block { start, bytes, length, end } = block;
        let is_all = end.is_some();
        out.is_live = !is_all;
        let mut rest = RestOfBlock {
            source: (!is_all).then_some(source),
            end: end.take(),
            extent: LineColumn::START.after(&bytes[start.prefix.len()..*length]),
        };
        // Reading on may block for ever, which must not delay the error of an earlier block.
        if !is_all && !out.wait_for_turn() {
            return out.finish(Ok(Summary::default()));
        }
        let outcome = self.prefix_alone(start).and_then(|(repeated, repeated_results)| {
            out.skip(repeated);
            let loaded = LoadedBytes { buffer: bytes, length: *length, is_all, tokens: None };
            let summary = self.pass(start, Some(loaded), &mut rest, &mut out)?;
            Ok(Summary { results: summary.results - repeated_results, ..summary })
        });
        out.wait_for_turn();
        let place = self.advance(rest.extent);
        // After a block fails before its end, `rest` must keep the source locked until the output is
        // finished. Otherwise another thread would read on from the middle of that block.
        out.finish(outcome.map_err(|error| locate(error, &start.prefix, place)));
    }

    /// Returns how many bytes and results the pass gives for a block's prefix. The earlier blocks
    /// have given those already.
    fn prefix_alone(&self, start: &BlockStart) -> Result<(usize, u64)> {
        if start.prefix.is_empty() {
            return Ok((0, 0));
        }
        let cut =
            RestOfBlock { source: None, end: Some(Err(Cut::error())), extent: LineColumn::START };
        let mut text = Vec::new();
        let summary = self.pass(start, None, &mut start.prefix.as_slice().chain(cut), &mut text)?;
        Ok((text.len(), summary.results))
    }

    fn pass(
        &self,
        start: &BlockStart,
        loaded: Option<LoadedBytes<'_>>,
        rest: &mut dyn Read,
        out: &mut dyn Write,
    ) -> Result<Summary> {
        let context = InputContext {
            follows_documents: start.records > 0,
            prefix_length: start.prefix.len(),
            skipped_children: &start.skipped_children,
        };
        (self.pass)(InputPart {
            lines: self.lines,
            allow_nan: self.allow_nan,
            first_record: start.records,
            ..InputPart::new(ScanInput { loaded, rest: Box::new(rest), context }, out)
        })
    }

    /// Moves `place` past a block that would end at `extent` if it started the input. Returns where
    /// the block starts.
    fn advance(&self, extent: LineColumn) -> LineColumn {
        let mut place = lock(&self.place);
        let end = extent.starting_at(*place);
        mem::replace(&mut place, end)
    }
}

/// Turns a position in a block with this prefix into one in the input.
fn locate(error: Error, prefix: &[u8], start: LineColumn) -> Error {
    let (Some(line), Some(column)) = (error.line(), error.column()) else { return error };
    let added = if line == 1 { bytecount::num_chars(prefix) as u64 } else { 0 };
    error.at(line, column.saturating_sub(added).max(1)).starting_at(start)
}

impl BlockSource for BlockReader<'_> {
    type Block = Block;

    fn read_block(&mut self, block: &mut Block) {
        block.start = mem::take(&mut self.next);
        let prefix = &block.start.prefix;
        block.length = prefix.len() + self.rest.len();
        block.bytes.resize(block.bytes.len().max(block.length + BLOCK_SIZE + BLOCK_SIZE / 4), 0);
        block.bytes[..prefix.len()].copy_from_slice(prefix);
        block.bytes[prefix.len()..block.length].copy_from_slice(&self.rest);
        let mut has_text = !self.rest.trim_ascii().is_empty();
        self.rest.clear();
        let limit = block.length + BLOCK_SIZE + BLOCK_SIZE / 4;
        let mut read_size = BLOCK_SIZE;
        // Text that has arrived does not wait for a slow input, because it may have an error.
        while block.end.is_none() && block.length < limit && !(self.is_slow && has_text) {
            let room = &mut block.bytes[..limit.min(block.length + read_size)];
            (block.length, block.end) = self.read(room, block.length);
            has_text = true;
            read_size = BLOCK_SIZE / 16;
        }
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }

    fn has_ended(&self) -> bool {
        self.has_ended
    }
}

impl BlockReader<'_> {
    /// Reads once, into `buffer` after its first `filled` bytes. Returns how many bytes of the buffer
    /// belong to the current block, and the end of the block if that has been reached.
    fn read(&mut self, buffer: &mut [u8], filled: usize) -> (usize, Option<BlockEnd>) {
        let target = &mut buffer[filled..];
        let outcome = loop {
            match self.input.read(target) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        let count = *outcome.as_ref().unwrap_or(&0);
        self.is_slow = count < FULL_READ.min(target.len());
        self.has_ended = count == 0;
        if self.has_ended {
            return (filled, Some(outcome));
        }
        let text = &target[..count];
        let Some((cut, next)) = self.cutter.last_cut(text) else {
            return (filled + count, None);
        };
        self.rest.extend_from_slice(&text[cut..]);
        let end = if next.prefix.is_empty() { Ok(0) } else { Err(Cut::error()) };
        self.next = next;
        (filled + cut, Some(end))
    }
}

/// What follows the bytes of a block that are in memory.
struct RestOfBlock<'p, 'a> {
    /// The input, until the end of the block has been read from it.
    source: Option<MutexGuard<'p, BlockReader<'a>>>,
    end: Option<BlockEnd>,
    /// Where the block's text so far would end if it started the input.
    extent: LineColumn,
}

impl Read for RestOfBlock<'_, '_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if let Some(source) = &mut self.source {
            let length;
            (length, self.end) = source.read(target, 0);
            self.source.take_if(|_| self.end.is_some());
            if length > 0 {
                self.extent = self.extent.after(&target[..length]);
                return Ok(length);
            }
        }
        self.end.take().unwrap_or(Ok(0))
    }
}
