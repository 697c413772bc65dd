//! Blocks of CSV or TSV, whose rows each thread turns into records itself.

use super::parallel::BlockSource;
use super::record_blocks::{RecordBlock, Records};
use crate::format::csv::to_json::{DetachedRows, JsonRecords};

/// About how many bytes of JSON a block has if its rows cannot be detached.
const BLOCK_SIZE: usize = if cfg!(test) { 100 } else { 128 << 10 };

pub(super) struct RowSource<'a> {
    table: JsonRecords<'a>,
    has_ended: bool,
}

#[derive(Default)]
pub(super) struct RowBlock {
    /// At first, this has only the records that come before `rows`.
    records: Records,
    rows: Option<DetachedRows>,
}

impl<'a> RowSource<'a> {
    pub fn new(table: JsonRecords<'a>) -> Self {
        Self { table, has_ended: false }
    }
}

impl BlockSource for RowSource<'_> {
    type Block = RowBlock;

    fn read_block(&mut self, RowBlock { records, rows }: &mut RowBlock) {
        let (table, text) = (&mut self.table, &mut records.bytes);
        text.clear();
        // The first row makes the table read more input.
        let outcome = table.append(text, 1).and_then(|()| {
            *rows = table.detach_rows();
            if rows.is_some() { Ok(()) } else { table.append(text, BLOCK_SIZE) }
        });
        records.failure = outcome.err();
        self.has_ended = records.failure.is_some() || text.is_empty();
    }

    fn is_slow(&self) -> bool {
        self.table.is_slow()
    }

    fn has_ended(&self) -> bool {
        self.has_ended
    }
}

impl RecordBlock for RowBlock {
    type State = ();

    fn decode(&mut self) {
        let Records { bytes, length, count, failure, .. } = &mut self.records;
        if let Some(rows) = self.rows.take() {
            *failure = rows.append_to(bytes).err();
        }
        (*length, *count) = (bytes.len(), bytecount::count(bytes, b'\n'));
    }

    fn records(&mut self) -> &mut Records {
        &mut self.records
    }
}
