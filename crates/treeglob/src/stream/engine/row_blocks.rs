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
            let rows = rows.get_or_insert_with(|| table.row_holder());
            if table.detach_rows(rows) { Ok(()) } else { table.append(text, BLOCK_SIZE) }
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
        if let Some(Err(error)) = self.rows.as_mut().map(|rows| rows.append_to(bytes)) {
            *failure = Some(error);
        }
        (*length, *count) = (bytes.len(), bytecount::count(bytes, b'\n'));
    }

    fn records(&mut self) -> &mut Records {
        &mut self.records
    }
}
