//! The third pass: reading the new text back, as the next program will.
//!
//! CSV has no types, so what must come back is the text of each filled cell, under its path.

use std::hash::BuildHasher;
use std::io::Read;

use foldhash::quality::FixedState;

use crate::edit::text::editor::refusal;
use crate::edit::text::read_back;
use crate::format::csv::cell;
use crate::format::csv::row::Row;
use crate::format::csv::table::Table;
use crate::{CsvOptions, Format, Path, ReadOptions, Result};

/// A hash of records in order, which does not depend on the order of the columns.
#[derive(Default)]
pub(super) struct Digest {
    /// The hash of each column's path.
    columns: Vec<u64>,
    records: usize,
    hash: u64,
}

impl Digest {
    pub fn records(&self) -> usize {
        self.records
    }

    pub fn add_record(&mut self, paths: &[Path], texts: &[Option<&str>]) {
        self.add(paths, texts.iter().map(|text| text.unwrap_or_default()));
    }

    pub fn add_row(&mut self, paths: &[Path], row: &Row, options: &CsvOptions) {
        self.add(paths, (0..row.width()).map(|at| cell::unguarded(row.text(at), options)));
    }

    /// Adds one record to the hash. `paths` may have grown since the last record.
    fn add<'t>(&mut self, paths: &[Path], texts: impl Iterator<Item = &'t str>) {
        let hasher = FixedState::default();
        let new = paths[self.columns.len()..].iter().map(|path| hasher.hash_one(path));
        self.columns.extend(new);
        // In a table without a header, a column is known by its position.
        let columns = self.columns.iter().copied().chain(0..);
        let filled = columns.zip(texts).filter(|(_, text)| !text.is_empty());
        let sum = filled.fold(0, |sum: u64, cell| sum.wrapping_add(hasher.hash_one(cell)));
        (self.hash, self.records) = (hasher.hash_one((self.hash, sum)), self.records + 1);
    }

    /// Fails unless the text has these records.
    pub fn check(&self, text: impl Read, format: Format, options: &ReadOptions) -> Result<()> {
        let found = read_back::quietly(format, options, |options| Self::of(text, format, options))?;
        let is_same = (found.records, found.hash) == (self.records, self.hash);
        if is_same { Ok(()) } else { Err(refusal(read_back::DIFFERS)) }
    }

    fn of(text: impl Read, format: Format, options: &ReadOptions) -> Result<Self> {
        let (mut table, mut digest) = (Table::open(text, format, options)?, Self::default());
        while table.next_row()? {
            if !table.row.is_blank() {
                digest.add_row(&table.columns.paths, &table.row, &options.csv);
            }
        }
        Ok(digest)
    }
}
