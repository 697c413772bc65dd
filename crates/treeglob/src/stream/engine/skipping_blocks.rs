//! Blocks of JSON Lines from which each thread leaves the invalid lines out itself.

use std::io::Read;
use std::mem;

use super::line_cutter::count_records;
use super::parallel::BlockSource;
use super::record_blocks::{RecordBlock, Records};
use crate::format::json::line_filter::{CheckedLines, LineFilter, invalid_lines};
use crate::format::json::scan::{ScanInput, Scanner};
use crate::format::line_buffer::LineBuffer;

pub(super) struct LineSource<R> {
    buffer: LineBuffer<R>,
    allow_nan: bool,
    has_failed: bool,
}

#[derive(Default)]
pub(super) struct LineBlock {
    /// Until the block is revised, this has all of its lines.
    records: Records,
    first_line: u64,
    is_last: bool,
    allow_nan: bool,
    /// The offsets of the invalid lines.
    invalid: Vec<usize>,
    /// The memory for the lines that are kept.
    spare: Vec<u8>,
}

impl<R: Read> LineSource<R> {
    pub fn new(input: R, allow_nan: bool) -> Self {
        Self { buffer: LineBuffer::new(input), allow_nan, has_failed: false }
    }
}

impl<R: Read + Send> BlockSource for LineSource<R> {
    type Block = LineBlock;

    fn read_block(&mut self, block: &mut LineBlock) {
        let Self { buffer, allow_nan, has_failed } = self;
        block.records.failure = buffer.read_more().err();
        *has_failed = block.records.failure.is_some();
        block.first_line = buffer.place.line;
        block.is_last = buffer.has_ended;
        block.allow_nan = *allow_nan;
        block.records.length = buffer.lines().len();
        buffer.take(block.records.length, &mut block.records.bytes);
    }

    fn is_slow(&self) -> bool {
        self.buffer.is_slow
    }

    fn has_ended(&self) -> bool {
        self.has_failed || self.buffer.has_ended
    }
}

impl RecordBlock for LineBlock {
    type State = LineFilter;

    fn decode(&mut self) {
        let Records { bytes, length, count, tokens, .. } = &mut self.records;
        let input = ScanInput::loaded(bytes, *length, None);
        let mut scanner = Scanner::with_input(input, true, ()).allow_nan(self.allow_nan);
        if let Ok(records) = scanner.skip_documents() {
            (*count, *tokens) = (records, Some(scanner.into_tokens()));
            self.invalid.clear();
        } else {
            drop(scanner);
            self.invalid = invalid_lines(&bytes[..*length], self.allow_nan);
        }
    }

    fn revise(&mut self, filter: &mut LineFilter) {
        let Self { records, first_line, is_last, invalid, spare, .. } = self;
        if records.tokens.is_some() && filter.is_between_records() {
            return;
        }
        let text = &records.bytes[..records.length];
        spare.clear();
        let lines = CheckedLines { text, first_line: *first_line, invalid, are_last: *is_last };
        filter.filter(lines, spare);
        (records.length, records.count, records.tokens) = (spare.len(), count_records(spare), None);
        mem::swap(&mut records.bytes, spare);
    }

    fn records(&mut self) -> &mut Records {
        &mut self.records
    }
}
