//! Shares JSON Lines among threads, in blocks of whole lines.

use std::io::{self, Read, Write};
use std::sync::MutexGuard;

use super::parallel::{self, BlockSource, Threads};
use super::pass::{InputPart, Pass};
use crate::Result;
use crate::format::json::scan::ScanInput;
use crate::stream::Summary;

/// How many bytes are read for one block.
const BLOCK_SIZE: usize = if cfg!(test) { 64 } else { 256 << 10 };
/// How many bytes a full pipe holds. A shorter read suggests that the next one will block.
const FULL_READ: usize = if cfg!(test) { 16 } else { 64 << 10 };

/// Splits the input into blocks of whole lines, and counts the lines and records so far.
struct BlockReader<'a> {
    input: &'a mut (dyn Read + Send),
    /// What was read after the last line end.
    rest: Vec<u8>,
    lines: u64,
    records: usize,
    /// Whether the line that has not ended yet is counted in `records`.
    is_in_record: bool,
    /// Whether the last read was short.
    is_slow: bool,
    ended: bool,
}

#[derive(Default)]
struct RecordBlock {
    /// The block is the first `length` of these bytes.
    bytes: Vec<u8>,
    length: usize,
    /// How many lines and records the input has before it.
    lines: u64,
    records: usize,
    /// The I/O error that came after it.
    failure: Option<io::Error>,
}

/// Runs `pass` on each block of an input that has one value on each line. `are_records` says
/// whether these are records or documents.
pub(super) fn run(
    input: &mut (dyn Read + Send),
    out: &mut (dyn Write + Send),
    threads: Threads,
    (are_records, allow_nan): (bool, bool),
    pass: &Pass<'_>,
) -> Result<Summary> {
    let source = BlockReader {
        input,
        rest: Vec::new(),
        lines: 0,
        records: 0,
        is_in_record: false,
        is_slow: false,
        ended: false,
    };
    parallel::run(source, out, threads, &|source, block, mut out| {
        let bytes = &block.bytes[..block.length];
        let is_whole = source.ended || bytes.ends_with(b"\n");
        let rest =
            RestOfLine { source: (!is_whole).then_some(source), failure: block.failure.take() };
        let mut input = bytes.chain(rest);
        let part = InputPart {
            lines: are_records,
            allow_nan,
            first_record: block.records,
            ..InputPart::new(ScanInput::bytes(&mut input), &mut out)
        };
        let outcome = pass(part);
        // After a very long line fails, `source` must stay locked until the output is finished.
        // Otherwise another thread would read on from the middle of that line.
        out.finish(outcome.map_err(|error| error.after_lines(block.lines)));
    })
}

impl BlockSource for BlockReader<'_> {
    type Block = RecordBlock;

    fn read_block(&mut self, block: &mut RecordBlock) {
        block.lines = self.lines;
        block.records = self.records;
        (block.length, block.failure) = self.read_lines(&mut block.bytes);
    }

    fn is_slow(&self) -> bool {
        self.is_slow
    }

    fn has_ended(&self) -> bool {
        self.ended
    }
}

impl BlockReader<'_> {
    /// Reads whole lines into `block`, or else the start of one very long line. Returns their
    /// length in bytes, and the I/O error that came after them, if any.
    fn read_lines(&mut self, block: &mut Vec<u8>) -> (usize, Option<io::Error>) {
        let (mut length, mut failure) = (self.rest.len(), None);
        block.resize(block.len().max(length + BLOCK_SIZE), 0);
        block[..length].copy_from_slice(&self.rest);
        self.rest.clear();
        let mut end = memchr::memrchr(b'\n', &block[..length]).map(|at| at + 1);
        while end.is_none() && length < BLOCK_SIZE && !self.ended {
            let count = self.read(&mut block[length..]).unwrap_or_else(|error| {
                failure = Some(error);
                0
            });
            end = memchr::memrchr(b'\n', &block[length..][..count]).map(|at| length + at + 1);
            length += count;
        }
        let end = end.unwrap_or(length);
        self.rest.extend_from_slice(&block[end..length]);
        let mut start = 0;
        for at in memchr::memchr_iter(b'\n', &block[..end]) {
            self.records += usize::from(!is_blank(&block[start..at]));
            (self.lines, start) = (self.lines + 1, at + 1);
        }
        self.is_in_record = !is_blank(&block[start..end]);
        self.records += usize::from(self.is_in_record);
        (end, failure)
    }

    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let outcome = loop {
            match self.input.read(target) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        let length = *outcome.as_ref().unwrap_or(&0);
        (self.is_slow, self.ended) = (length < FULL_READ, length == 0);
        outcome
    }
}

fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r'))
}

/// What follows a block: the rest of a line too long for it, or the error that ended the input.
struct RestOfLine<'p, 'a> {
    source: Option<MutexGuard<'p, BlockReader<'a>>>,
    failure: Option<io::Error>,
}

impl Read for RestOfLine<'_, '_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let Some(source) = &mut self.source else {
            return self.failure.take().map_or(Ok(0), Err);
        };
        let length = source.read(target)?;
        let line_end = memchr::memchr(b'\n', &target[..length]);
        if !source.is_in_record && !is_blank(&target[..line_end.unwrap_or(length)]) {
            (source.records, source.is_in_record) = (source.records + 1, true);
        }
        let Some(at) = line_end else { return Ok(length) };
        source.rest.extend_from_slice(&target[at + 1..length]);
        source.lines += 1;
        self.source = None;
        Ok(at + 1)
    }
}
