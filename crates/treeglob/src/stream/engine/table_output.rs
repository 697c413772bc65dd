//! Lets a pass that prints JSON Lines write a table.
//!
//! Each thread turns the lines of its part into rows, and sends them on in *frames*. The frames reach
//! the [`Writer`] in order. A line that gives no row yet, as one with a new column, is sent as it is,
//! and is written as a value. So columns are added in the same order with any number of threads.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};

use super::lock;
use super::pass::{self, InputPart, Pass, Split};
use crate::format::csv::from_json::{RowFormat, RowPrinter};
use crate::format::json::parse;
use crate::format::json::scan::{ChildCursor, Scanner};
use crate::format::{InputFacts, named};
use crate::stream::Summary;
use crate::{Error, Reader, Result, Writer};

/// The latest format of the rows, once there is one.
type SharedFormat = Mutex<Option<Arc<RowFormat>>>;

/// A frame starts with three numbers: its length after them, how many records it has, and how many
/// cells each row has. That is 0 for a record in JSON.
const HEAD: usize = 3 * size_of::<usize>();

pub(super) fn run(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    split: Split<'_>,
    pass: &Pass<'_>,
) -> Result<Summary> {
    let (name, options) = (reader.options.name.clone(), reader.options.clone());
    writer.note_input(&InputFacts { format: reader.format, options, text: None });
    let format = &SharedFormat::default();
    let mut frames = FrameReader { writer, format, pending: Vec::new(), records: 0, failure: None };
    let outcome = pass::run(reader, &mut frames, split, &|part| {
        // What is left in it is the start of a record that the next part has whole.
        let mut lines =
            LineConverter { out: part.out, format, pending: Vec::new(), frames: Vec::new() };
        pass(InputPart { input: part.input, out: &mut lines, ..part })
    });
    frames.failure.map_or(outcome, |error| Err(named(error, &name)))
}

/// Takes JSON Lines, and writes frames.
struct LineConverter<'a> {
    out: &'a mut dyn Write,
    format: &'a SharedFormat,
    /// The start of a line that has not ended.
    pending: Vec<u8>,
    frames: Vec<u8>,
}

impl LineConverter<'_> {
    /// Appends the frames for whole lines.
    fn convert(&mut self, lines: &[u8]) -> Result<()> {
        let format = lock(self.format).clone();
        let mut printer = format.as_deref().map(RowPrinter::new);
        let width = format.as_ref().map_or(0, |format| format.width());
        let mut scan = Scanner::new(lines, true, ()).allow_nan(true);
        let (mut documents, mut start) = (ChildCursor::documents(), 0);
        let (mut frame, mut count) = (begin_frame(&mut self.frames), 0);
        for end in memchr::memchr_iter(b'\n', lines) {
            let is_row = match &mut printer {
                Some(printer) => {
                    scan.next(&mut documents)? && printer.print(&mut scan, &mut self.frames)?
                }
                None => false,
            };
            count += usize::from(is_row);
            if !is_row {
                end_frame(&mut self.frames, frame, std::mem::take(&mut count), width);
                frame = begin_frame(&mut self.frames);
                self.frames.extend_from_slice(&lines[start..end]);
                end_frame(&mut self.frames, frame, 1, 0);
                frame = begin_frame(&mut self.frames);
            }
            start = end + 1;
        }
        end_frame(&mut self.frames, frame, count, width);
        Ok(())
    }
}

fn begin_frame(frames: &mut Vec<u8>) -> usize {
    frames.extend([0; HEAD]);
    frames.len() - HEAD
}

fn end_frame(frames: &mut Vec<u8>, start: usize, records: usize, width: usize) {
    if records == 0 {
        return frames.truncate(start);
    }
    let head = [frames.len() - start - HEAD, records, width].map(usize::to_ne_bytes);
    frames[start..start + HEAD].copy_from_slice(head.as_flattened());
}

impl Write for LineConverter<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let Some(last) = memchr::memrchr(b'\n', text) else {
            self.pending.extend_from_slice(text);
            return Ok(text.len());
        };
        let mut lines = std::mem::take(&mut self.pending);
        let converted = if lines.is_empty() {
            self.convert(&text[..=last])
        } else {
            lines.extend_from_slice(&text[..=last]);
            self.convert(&lines)
        };
        converted.map_err(io::Error::other)?;
        self.out.write_all(&self.frames)?;
        self.frames.clear();
        Ok(last + 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Takes frames, and gives their content to the writer.
struct FrameReader<'a, 'w> {
    writer: &'a mut Writer<'w>,
    format: &'a SharedFormat,
    /// The start of a frame that has not ended.
    pending: Vec<u8>,
    records: usize,
    /// The writer's error. It is kept here, because the pass would give it a position in the input.
    failure: Option<Error>,
}

impl FrameReader<'_, '_> {
    /// Writes the whole frames at the start of `text`, and returns the rest.
    fn take<'t>(&mut self, mut text: &'t [u8]) -> Result<&'t [u8]> {
        while let Some((head, rest)) = text.split_first_chunk::<HEAD>() {
            let [length, records, width] =
                [0, 1, 2].map(|at| usize::from_ne_bytes(head.as_chunks().0[at]));
            let Some((content, rest)) = rest.split_at_checked(length) else { break };
            match self.writer.table_encoder().filter(|_| width > 0) {
                Some(table) => table.push_rows(content, width)?,
                None => self
                    .writer
                    .write_alone(&parse(content, true)?)
                    .map_err(|it| it.in_record(self.records))?,
            }
            self.records += records;
            text = rest;
        }
        let mut format = lock(self.format);
        let known = format.as_ref().map_or(0, |format| format.width());
        if let Some(table) = self.writer.table_encoder().filter(|table| table.width() > known) {
            *format = table.row_format().map(Arc::new);
        }
        Ok(text)
    }
}

impl Write for FrameReader<'_, '_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let mut pending = std::mem::take(&mut self.pending);
        pending.extend_from_slice(text);
        match self.take(&pending).map(<[u8]>::len) {
            Ok(rest) => _ = pending.drain(..pending.len() - rest),
            Err(error) => self.failure = Some(error),
        }
        self.pending = pending;
        if self.failure.is_some() {
            Err(io::Error::other("the table cannot be written"))
        } else {
            Ok(text.len())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
