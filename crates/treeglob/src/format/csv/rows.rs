//! Splits an input into rows and decodes their text.

use std::io::{self, Read};
use std::ops::Range;

use csv_core::ReadFieldResult;
use encoding_rs::WINDOWS_1252;
use wide::u8x16;

use super::row::{CsvDialect, Row};
use super::whole_rows;
use crate::format::line_buffer::FULL_READ;
use crate::{Error, ErrorKind, Result};

/// The longest row, in bytes. Without a limit, a stray quote would pull the rest of the input into
/// memory.
const MAX_ROW: usize = 64 << 20;
const CHUNK: usize = 64 << 10;
/// The most bytes of rows that are [detached](Rows::detach) at once.
const MAX_DETACHED: usize = if cfg!(test) { 60 } else { 2 * CHUNK };

/// The encoding of the input, as far as the rows read so far show it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Charset {
    Ascii,
    Utf8,
    Windows1252,
}

pub(crate) struct Rows<R> {
    input: R,
    pub dialect: CsvDialect,
    pub charset: Charset,
    /// Whether the input is known to be UTF-8, so that Windows-1252 is not tried.
    pub is_utf8: bool,
    /// Whether the last read was short, which suggests that the next one will block.
    pub is_slow: bool,
    parser: csv_core::Reader,
    buffer: Vec<u8>,
    /// The part of the buffer that holds input not yet returned as rows.
    unread: Range<usize>,
    /// Whether returned rows stay in the buffer, so that `restart` can go back to them.
    holds: bool,
    line: u64,
    texts: Vec<u8>,
    /// The length of the row that has just failed, if its end is known.
    failed_length: Option<usize>,
}

impl<R: Read> Rows<R> {
    pub fn new(input: R, dialect: CsvDialect) -> Self {
        let (charset, parser) = (Charset::Ascii, parser(dialect));
        let (buffer, texts) = (Vec::new(), vec![0; CHUNK]);
        Self {
            input,
            dialect,
            charset,
            parser,
            buffer,
            unread: 0..0,
            holds: false,
            line: 1,
            texts,
            is_utf8: false,
            is_slow: false,
            failed_length: None,
        }
    }

    /// Goes back to the first row. This is possible only if no row has been read without `hold`,
    /// which keeps the rows from here on in the buffer.
    pub fn restart(&mut self, dialect: CsvDialect, hold: bool) {
        (self.dialect, self.parser, self.charset) = (dialect, parser(dialect), Charset::Ascii);
        (self.unread.start, self.holds, self.line) = (0, hold, 1);
    }

    /// Whether some input has been read that no row has taken yet.
    pub fn has_unread(&self) -> bool {
        !self.unread.is_empty()
    }

    /// Moves as many whole rows of UTF-8 as are in the buffer to `target`, without splitting them.
    /// Returns whether there were enough to be worth it. They take at most `max_lines`, and
    /// `with_line_ends` is whether their cells may have several lines.
    pub fn detach(
        &mut self,
        target: &mut Rows<io::Empty>,
        max_lines: usize,
        with_line_ends: bool,
    ) -> bool {
        let unread = &self.buffer[self.unread.start..][..self.unread.len().min(MAX_DETACHED)];
        let last_end = memchr::memchr_iter(b'\n', unread).nth(max_lines - 1);
        let unread = last_end.map_or(unread, |at| &unread[..=at]);
        let text = &unread[..whole_rows::length(unread, self.dialect, with_line_ends)];
        let is_ascii = text.is_ascii();
        let is_utf8 =
            || self.charset != Charset::Windows1252 && simdutf8::basic::from_utf8(text).is_ok();
        if text.len() <= unread.len() / 2 || !(is_ascii || is_utf8()) {
            return false;
        }
        target.buffer.clear();
        target.buffer.extend_from_slice(text);
        (target.unread, target.line) = (0..text.len(), self.line);
        self.charset = if is_ascii { self.charset } else { Charset::Utf8 };
        self.advance(text.len());
        true
    }

    /// Reads the next row, even a blank one, into `row`. Returns `false` at the end of the input.
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        row.line = self.line;
        row.cells.clear();
        self.failed_length = None;
        let mut length = match self.byte(0)? {
            None => return Ok(false),
            Some(b'\n' | b'\r') => 1,
            sign if sign == self.dialect.comment => self.line_length()?,
            Some(_) => match self.split_plain(&mut row.cells) {
                Some(length) => length,
                None => self.split(&mut row.cells)?,
            },
        };
        if self.byte(length - 1)? == Some(b'\r') && self.byte(length)? == Some(b'\n') {
            length += 1;
        }
        self.failed_length = Some(length);
        self.decode(length, row)?;
        if self.dialect.padded || memchr::memchr(b'"', row.spelled.as_bytes()).is_some() {
            (0..row.width()).try_for_each(|column| row.check_quotes(column, self.dialect))?;
        }
        self.advance(length);
        Ok(true)
    }

    #[inline]
    fn advance(&mut self, length: usize) {
        self.line += line_ends(&self.buffer[self.unread.start..][..length]);
        self.unread.start += length;
        self.failed_length = None;
    }

    /// The last line of the row for which [`next`](Self::next) has just failed. Returns `None` if
    /// reading cannot go on after that error.
    pub fn last_failed_line(&self) -> Option<u64> {
        let row = &self.buffer[self.unread.start..][..self.failed_length?];
        Some(self.line + line_ends(row.trim_ascii_end()))
    }

    /// Skips the start of the row that has just failed, up to the end of the line `last`.
    pub fn skip_through(&mut self, last: u64) -> Result<()> {
        self.parser = parser(self.dialect);
        while self.line <= last && self.byte(0)?.is_some() {
            let length = self.line_length()?;
            let is_crlf =
                self.byte(length - 1)? == Some(b'\r') && self.byte(length)? == Some(b'\n');
            self.advance(length + usize::from(is_crlf));
        }
        Ok(())
    }

    /// The length of the next line, up to the first byte of its line end.
    fn line_length(&mut self) -> Result<usize> {
        let mut length = 0;
        while let Some(byte) = self.byte(length)? {
            length += 1;
            if matches!(byte, b'\n' | b'\r') {
                break;
            }
        }
        Ok(length)
    }

    /// The byte at an offset from the start of the row.
    #[inline(always)]
    fn byte(&mut self, offset: usize) -> Result<Option<u8>> {
        let is_there = offset < self.unread.len() || self.fill()?;
        Ok(is_there.then(|| self.buffer[self.unread.start + offset]))
    }

    #[inline(never)]
    fn fill(&mut self) -> Result<bool> {
        if self.unread.len() > MAX_ROW {
            let message = "this row is longer than the limit of 64 MiB; is a quote never closed?";
            return Err(Error::new(ErrorKind::Limit, message).at(self.line, 1));
        }
        if !self.holds && self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        self.buffer.resize(self.buffer.len().max(self.unread.end + CHUNK), 0);
        let length = loop {
            match self.input.read(&mut self.buffer[self.unread.end..]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => break read.map_err(|error| Error::from(error).at(self.line, 1))?,
            }
        };
        self.unread.end += length;
        self.is_slow = length < FULL_READ;
        Ok(length > 0)
    }

    /// Like [`split`](Self::split), for a row that is whole in the buffer and has no quotes or padding.
    /// Most rows are so, and this takes a third of the parser's time.
    #[inline]
    fn split_plain(&mut self, cells: &mut Vec<(Range<usize>, Range<usize>)>) -> Option<usize> {
        let unread = &self.buffer[self.unread.clone()];
        let end = memchr::memchr3(b'\n', b'\r', b'"', unread)?;
        if unread[end] == b'"' || self.dialect.padded || end > self.texts.len() {
            return None;
        }
        let mut start = 0;
        let mut add_cell = |end| {
            cells.push((start..end, start..end));
            start = end + 1;
        };
        // Cells are too short for a call of `memchr` each.
        let (chunks, rest) = unread[..end].as_chunks::<16>();
        for (number, chunk) in chunks.iter().enumerate() {
            let separators = u8x16::from(*chunk).simd_eq(u8x16::splat(self.dialect.separator));
            let mut bits = separators.to_bitmask();
            while bits != 0 {
                add_cell(16 * number + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
        let is_separator = |at: &usize| unread[*at] == self.dialect.separator;
        (end - rest.len()..end).filter(is_separator).chain([end]).for_each(add_cell);
        self.texts[..end].copy_from_slice(&unread[..end]);
        Some(end + 1)
    }

    /// Finds the cells of a row, and returns its length up to the first byte of its line end.
    fn split(&mut self, cells: &mut Vec<(Range<usize>, Range<usize>)>) -> Result<usize> {
        let (mut at, mut written) = (0, 0);
        loop {
            let (start, text_start) = (at, written);
            while self.dialect.padded && self.byte(at)? == Some(b' ') {
                at += 1;
            }
            // The parser would skip a line that holds only padding.
            if cells.is_empty() && matches!(self.byte(at)?, Some(b'\n' | b'\r')) {
                cells.push((0..at, 0..0));
                return Ok(at + 1);
            }
            let (is_last, end) = loop {
                if self.byte(at)?.is_none() {
                    break (true, at);
                }
                let input = &self.buffer[self.unread.start + at..self.unread.end];
                let (result, read, wrote) =
                    self.parser.read_field(input, &mut self.texts[written..]);
                (at, written) = (at + read, written + wrote);
                match result {
                    ReadFieldResult::Field { record_end } => break (record_end, at - 1),
                    ReadFieldResult::OutputFull => self.texts.resize(2 * written, 0),
                    _ => {}
                }
            };
            cells.push((start..end, text_start..written));
            if is_last {
                return Ok(at);
            }
        }
    }

    /// Decodes the text of the row. The first row that is not ASCII decides the encoding of all.
    fn decode(&mut self, length: usize, row: &mut Row) -> Result<()> {
        let spelled = &self.buffer[self.unread.start..][..length];
        let texts = &self.texts[..row.cells.last().map_or(0, |(_, text)| text.end)];
        row.spelled.clear();
        row.texts.clear();
        let utf8 = |bytes| simdutf8::compat::from_utf8(bytes);
        match (self.charset, utf8(spelled).and_then(|spelled| Ok((spelled, utf8(texts)?)))) {
            (charset, Ok((spelled, texts)))
                if charset != Charset::Windows1252 || spelled.is_ascii() =>
            {
                if charset == Charset::Ascii && !spelled.is_ascii() {
                    self.charset = Charset::Utf8;
                }
                row.spelled.push_str(spelled);
                row.texts.push_str(texts);
            }
            (charset, Err(error))
                if charset == Charset::Utf8
                    || self.is_utf8
                    || charset == Charset::Ascii && is_mostly_utf8(spelled) =>
            {
                let message = match self.is_utf8 {
                    true => "the text is not valid UTF-8",
                    false => "the text is not valid UTF-8 here, though it is elsewhere",
                };
                let error =
                    Error::new(ErrorKind::Syntax, message).at_offset(spelled, error.valid_up_to());
                return Err(error.after_lines(self.line - 1));
            }
            _ => {
                self.charset = Charset::Windows1252;
                let push = |bytes: &[u8], out: &mut String| {
                    let start = out.len();
                    out.push_str(&WINDOWS_1252.decode_without_bom_handling(bytes).0);
                    start..out.len()
                };
                let mut done = 0;
                for (cell, text) in &mut row.cells {
                    push(&spelled[done..cell.start], &mut row.spelled);
                    done = cell.end;
                    *cell = push(&spelled[cell.clone()], &mut row.spelled);
                    *text = push(&texts[text.clone()], &mut row.texts);
                }
                push(&spelled[done..], &mut row.spelled);
            }
        }
        Ok(())
    }
}

/// Whether the bytes are more likely damaged UTF-8 than Windows-1252, in which bytes seldom form a
/// valid UTF-8 character by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = |text: &str| text.chars().filter(|char| !char.is_ascii()).count();
    let valid: usize = bytes.utf8_chunks().map(|chunk| wide(chunk.valid())).sum();
    valid > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// Counts the line feeds in a row, and a carriage return at its end.
#[inline]
fn line_ends(row: &[u8]) -> u64 {
    bytecount::count(row, b'\n') as u64 + u64::from(row.ends_with(b"\r"))
}

fn parser(dialect: CsvDialect) -> csv_core::Reader {
    let mut parser = csv_core::ReaderBuilder::new()
        .delimiter(dialect.separator)
        .quoting(dialect.has_quotes)
        .build();
    // Feed it an empty line, so that it will not strip a byte-order mark from the first cell.
    parser.read_field(b"\n", &mut [0]);
    parser
}
