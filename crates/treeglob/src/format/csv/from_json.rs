//! Writes the rows of a table straight from the tokens of JSON. It knows only the columns that the
//! [encoder](super::write) had when it began, and leaves any unusual record to that encoder.

use std::ops::Range;
use std::sync::Arc;

use super::columns::Columns;
use super::row::CsvDialect;
use super::write::push_cell;
use super::{CsvOptions, cell};
use crate::Result;
use crate::format::json::scan::{ReadHook, Scanner, Tokens, ValueStart, Visitor};

/// What is needed to write rows on any thread. Columns are only ever added at the end, so such a row
/// is the start of the row that the finished table needs.
pub(crate) struct RowFormat {
    pub(super) columns: Columns,
    pub(super) dialect: CsvDialect,
    pub(super) options: CsvOptions,
}

impl RowFormat {
    pub fn width(&self) -> usize {
        self.columns.paths.len()
    }
}

pub(crate) struct RowPrinter {
    pub format: Arc<RowFormat>,
    /// For each open container, its node in the tree of columns and how many children it has had.
    open: Vec<(usize, usize)>,
    /// For each node in the tree of columns, the number of the last record that had it.
    seen: Vec<u64>,
    record: u64,
    /// The cells of the record, each after a separator unless it is in the first column.
    texts: Vec<u8>,
    cells: Vec<Range<usize>>,
    is_filled: bool,
    is_unusual: bool,
}

impl RowPrinter {
    pub fn new(format: Arc<RowFormat>) -> Self {
        Self {
            open: Vec::new(),
            seen: vec![0; format.columns.nodes.len()],
            record: 0,
            texts: Vec::new(),
            cells: vec![0..0; format.width()],
            is_filled: false,
            is_unusual: false,
            format,
        }
    }

    /// Moves past the record at the cursor, and appends its row. Returns `false` instead if the record
    /// needs a new column, repeats a key, has only empty cells, or has a value that no cell can hold.
    pub fn print(
        &mut self,
        scan: &mut Scanner<'_, impl ReadHook>,
        out: &mut Vec<u8>,
    ) -> Result<bool> {
        self.record += 1;
        self.open.clear();
        self.texts.clear();
        self.cells.fill(0..0);
        (self.is_filled, self.is_unusual) = (false, false);
        scan.visit(self)?;
        if self.is_unusual || !self.is_filled {
            return Ok(false);
        }
        // Mostly the cells are in order, and so are copied at once.
        let mut run = 0..0;
        for (column, cell) in self.cells.iter().enumerate() {
            if cell.start != run.end || cell.is_empty() {
                out.extend_from_slice(&self.texts[run.clone()]);
                run.start = cell.start;
            }
            run.end = cell.end;
            if cell.is_empty() && column > 0 {
                out.push(self.format.dialect.separator);
            }
        }
        out.extend_from_slice(&self.texts[run]);
        out.push(b'\n');
        Ok(true)
    }

    #[inline(always)]
    fn add(&mut self, tokens: Tokens<'_>, child: ValueStart) -> Option<()> {
        let node = match self.open.last_mut() {
            None => 0,
            Some((parent, count)) => {
                let (parent, position) = (&self.format.columns.nodes[*parent], *count);
                *count += 1;
                match child.has_key {
                    true if tokens.is_escaped(child.token - 2) => {
                        parent.member(position, tokens.string(child.token - 2).as_bytes())?
                    }
                    true => parent.member(position, tokens.inside(child.token - 2))?,
                    false => *parent.indexes.get(&position)?,
                }
            }
        };
        if std::mem::replace(&mut self.seen[node], self.record) == self.record {
            return None;
        }
        match child.byte {
            b'{' | b'[' => self.open.push((node, 0)),
            b'"' if tokens.is_escaped(child.token) => {
                self.set(node, cell::checked(&tokens.string(child.token)).ok()?)?
            }
            b'"' => self.set_unescaped(node, tokens.inside(child.token))?,
            b'n' => self.set(node, "")?,
            // `NaN` and `Infinity` end in those letters.
            _ => match &tokens.bytes[tokens.span(child.token)] {
                [.., b'N' | b'y'] => return None,
                spelling => self.set_unescaped(node, spelling)?,
            },
        }
        Some(())
    }

    /// Sets a cell to text that has no quote and no control character. Most such text needs no more
    /// than a copy.
    #[inline(always)]
    fn set_unescaped(&mut self, node: usize, text: &[u8]) -> Option<()> {
        let CsvDialect { separator, comment, .. } = self.format.dialect;
        let starts_plainly =
            text.first().is_some_and(|first| first.is_ascii_alphanumeric() || *first == b'/');
        // 0xEF may start a lone surrogate. Without an early exit, the test is vectorized.
        let has_special =
            text.iter().fold(false, |found, byte| found | (*byte == separator) | (*byte == 0xEF));
        if !starts_plainly || has_special || comment.is_some() {
            return self.set(node, cell::checked(simdutf8::basic::from_utf8(text).ok()?).ok()?);
        }
        let (column, start) = (self.format.columns.nodes[node].column?, self.texts.len());
        if column > 0 {
            self.texts.push(separator);
        }
        self.texts.extend_from_slice(text);
        self.cells[column] = start..self.texts.len();
        self.is_filled = true;
        Some(())
    }

    fn set(&mut self, node: usize, text: &str) -> Option<()> {
        let RowFormat { columns, dialect, options } = &*self.format;
        let (column, start) = (columns.nodes[node].column?, self.texts.len());
        self.is_filled |= !text.trim_ascii_start().is_empty();
        push_cell(&cell::guarded(text, options), column, false, *dialect, &mut self.texts).ok()?;
        self.cells[column] = start..self.texts.len();
        Some(())
    }
}

impl<T> Visitor<T> for RowPrinter {
    #[inline(always)]
    fn child(&mut self, tokens: Tokens<'_>, child: ValueStart, _: &mut T) {
        self.is_unusual = self.is_unusual || self.add(tokens, child).is_none();
    }

    #[inline(always)]
    fn close(&mut self, _: usize, closer: u8, _: &mut T) {
        if let Some((node, 0)) = self.open.pop().filter(|_| !self.is_unusual) {
            self.is_unusual =
                node == 0 || self.set(node, if closer == b'}' { "{}" } else { "[]" }).is_none();
        }
    }
}
