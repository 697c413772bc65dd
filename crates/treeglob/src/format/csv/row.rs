//! One row of a table, with both the source text and the decoded text of each cell.

use std::ops::Range;

use crate::{Error, ErrorKind, Result};

/// How the cells of a row are set apart.
#[derive(Clone, Copy)]
pub(crate) struct CsvDialect {
    pub separator: u8,
    /// Whether spaces around a cell are padding to be ignored, as in `a, b`.
    pub padded: bool,
    /// Whether a cell can be in quotes. Otherwise those are plain characters.
    pub has_quotes: bool,
    /// The character that starts a comment line.
    pub comment: Option<u8>,
}

impl CsvDialect {
    /// Whether a row that starts with this text would be a comment.
    #[inline]
    pub fn is_comment(self, text: &str) -> bool {
        self.comment.is_some() && text.bytes().next() == self.comment
    }
}

#[derive(Default)]
pub(crate) struct Row {
    /// The line on which it starts.
    pub line: u64,
    /// The source text of the row, including its line end.
    pub spelled: String,
    /// Holds the decoded text of each cell.
    pub(super) texts: String,
    /// Where each cell lies in `spelled` and in `texts`.
    pub(super) cells: Vec<(Range<usize>, Range<usize>)>,
}

impl Clone for Row {
    fn clone(&self) -> Self {
        let mut row = Self::default();
        row.clone_from(self);
        row
    }

    /// Reuses the buffers, which a derived `Clone` would not do.
    fn clone_from(&mut self, other: &Self) {
        self.line = other.line;
        self.spelled.clone_from(&other.spelled);
        self.texts.clone_from(&other.texts);
        self.cells.clone_from(&other.cells);
    }
}

impl Row {
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The decoded text of a cell, or `""` if the row is too short to have it.
    #[inline]
    pub fn text(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |(_, text)| &self.texts[text.clone()])
    }

    /// The source text of a cell, with its quotes and padding.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |(cell, _)| &self.spelled[cell.clone()])
    }

    pub fn line_end(&self) -> &str {
        // A comment has no cells.
        let end_of_text = || self.spelled.trim_end_matches(['\r', '\n']).len();
        &self.spelled[self.cells.last().map_or_else(end_of_text, |(cell, _)| cell.end)..]
    }

    pub fn filled(&self) -> usize {
        (0..self.width()).filter(|column| self.is_filled(*column)).count()
    }

    /// Whether a cell has content. White space counts as content only in quotes.
    pub fn is_filled(&self, column: usize) -> bool {
        !self.text(column).is_empty() && !self.cell(column).trim_ascii().is_empty()
    }

    /// Whether the row holds no record. A row that starts with `""` and has nothing else but
    /// unquoted empty cells is not blank: it is a record whose cells are all empty.
    pub fn is_blank(&self) -> bool {
        let is_bare = |column| self.cell(column).trim_ascii().is_empty();
        !(0..self.width()).any(|column| self.is_filled(column))
            && (self.width() == 0 || is_bare(0) || !(1..self.width()).all(is_bare))
    }

    /// Gives `error` the position of the start of a cell.
    pub fn place(&self, error: Error, column: usize) -> Error {
        let offset = self.cells.get(column).map_or(0, |(cell, _)| cell.start);
        error.at_offset(self.spelled.as_bytes(), offset).after_lines(self.line - 1)
    }

    /// Checks the quotes of a cell and trims its padding. The parser accepts any quoting, so
    /// without this check an unclosed quote would silently swallow the following rows.
    pub(super) fn check_quotes(&mut self, column: usize, dialect: CsvDialect) -> Result<()> {
        let (span, text) = self.cells[column].clone();
        let cell = &self.spelled[span];
        let cell = if dialect.padded { cell.trim_start_matches(' ') } else { cell };
        let trimmed = cell.trim_end_matches(' ');
        let spaces = cell.len() - trimmed.len();
        let Some(inside) = trimmed.strip_prefix('"').filter(|_| dialect.has_quotes) else {
            self.cells[column].1.end -= if dialect.padded { spaces } else { 0 };
            return Ok(());
        };
        let mut quotes = memchr::memchr_iter(b'"', inside.as_bytes()).peekable();
        let closing = std::iter::from_fn(|| {
            let at = quotes.next()?;
            Some(quotes.next_if_eq(&(at + 1)).is_none().then_some(at))
        });
        let is_simple = || !cell.contains(['\n', '\r', char::from(dialect.separator)]);
        let cause = match closing.flatten().next() {
            Some(at) if at + 1 == inside.len() => {
                self.cells[column].1.end = text.end - spaces;
                return Ok(());
            }
            // In `"Big" Joe` the quotes are part of the text.
            Some(_) if is_simple() => {
                self.cells[column].1 = self.texts.len()..self.texts.len() + cell.len();
                self.texts.push_str(cell);
                return Ok(());
            }
            Some(_) => "this quote is not closed at the end of a cell",
            None => "this quote is never closed",
        };
        let error = Error::new(ErrorKind::Syntax, cause);
        Err(self.place(error, column).with_hint("a quote inside a quoted cell is written twice"))
    }
}
