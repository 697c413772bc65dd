//! Writes records as a Markdown table. The widths of the columns are known only after the last record,
//! so until then the rows are kept in a [`Spool`].

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};

use unicode_width::UnicodeWidthStr;

use super::columns::{Columns, header_of};
use super::spool::Spool;
use crate::format::Encoder;
use crate::value::text::is_unsafe;
use crate::{Result, Value, WriteOptions};

/// Some readers of Markdown need three dashes under a header.
const MIN_WIDTH: usize = 3;

pub(super) struct MarkdownEncoder {
    options: WriteOptions,
    columns: Columns,
    widths: Vec<usize>,
    /// A line for each row, with a tab after each cell. An escaped cell holds neither.
    spool: Spool,
    line: String,
}

impl MarkdownEncoder {
    pub fn new(options: &WriteOptions) -> Self {
        Self {
            options: options.clone(),
            columns: Columns::new(),
            widths: Vec::new(),
            spool: Spool::new(),
            line: String::new(),
        }
    }

    /// Makes `line` the row with these cells, and widens the columns for them.
    fn set_line<'t>(&mut self, cells: impl Iterator<Item = &'t str>) {
        self.line.clear();
        self.widths.resize(self.columns.paths.len(), MIN_WIDTH);
        for (cell, width) in cells.zip(&mut self.widths) {
            let start = self.line.len();
            push_escaped(cell, &mut self.line);
            *width = self.line[start..].width().max(*width);
            self.line.push('\t');
        }
    }
}

impl Encoder for MarkdownEncoder {
    fn use_keys_as_headers(&mut self) {
        self.options.csv.flat = true;
    }

    fn write(&mut self, record: &Value, _: &mut dyn Write) -> Result<()> {
        let texts = self.columns.cell_texts(record)?;
        self.set_line(texts.into_iter().map(Option::unwrap_or_default));
        self.line.push('\n');
        self.spool.push(&self.line)
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<()> {
        let WriteOptions { delimiter, csv, .. } = &self.options;
        let headers = self.columns.paths.iter().map(|path| header_of(path, delimiter, csv));
        let headers = headers.collect::<Result<Vec<_>>>()?;
        if headers.is_empty() {
            return Ok(());
        }
        self.set_line(headers.iter().map(String::as_str));
        write_row(&self.line, &self.widths, ' ', out)?;
        write_row("", &self.widths, '-', out)?;
        BufReader::new(self.spool.replay()?)
            .lines()
            .try_for_each(|line| write_row(&line?, &self.widths, ' ', out))
    }
}

fn write_row(line: &str, widths: &[usize], filler: char, out: &mut dyn Write) -> Result<()> {
    let mut row = String::from("|");
    for (cell, width) in line.split('\t').chain(std::iter::repeat("")).zip(widths) {
        row.extend([" ", cell]);
        row.extend(std::iter::repeat_n(filler, width - cell.width()));
        row.push_str(" |");
    }
    row.push('\n');
    Ok(out.write_all(row.as_bytes())?)
}

/// Appends text so that it cannot end its cell, start HTML or a link, or control a terminal.
fn push_escaped(text: &str, out: &mut String) {
    // An e-mail address between `<` and `>` is a link, and can start with nearly anything.
    let may_have_address = text.contains('@');
    let mut chars = text.chars().peekable();
    while let Some(char) = chars.next() {
        let next = chars.peek().copied();
        let is_markup = match char {
            '|' => true,
            // A line break becomes `<br>`, and so starts with punctuation too.
            '\\' => next.is_some_and(|next| next.is_ascii_punctuation() || is_unsafe(next)),
            '<' => next.is_some_and(|next| {
                next.is_ascii_alphabetic() || "/!?".contains(next) || may_have_address
            }),
            ']' => next == Some('('),
            _ => false,
        };
        match char {
            '\r' if next == Some('\n') => {}
            '\n' => out.push_str("<br>"),
            '\t' => out.push_str(r"\t"),
            _ if is_unsafe(char) => _ = write!(out, r"\u{:04x}", u32::from(char)),
            _ => out.extend(is_markup.then_some('\\').into_iter().chain([char])),
        }
    }
}
