//! Lets a pass that prints JSON Lines write a table.
//!
//! Each thread turns the lines of its part into rows, and sends them on in *frames*. The frames reach
//! the [`Writer`] in order. A line that gives no row yet, as one with a new column, is sent as it is,
//! and is written as a value. So columns are added in the same order with any number of threads.

use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex};

use super::lock;
use super::pass::{self, InputPart, Pass, Split};
use super::walker::Walker;
use crate::format::csv::from_json::{RowFormat, RowPrinter};
use crate::format::json::output::Output;
use crate::format::json::print::JsonLayout;
use crate::format::json::scan::ScanInput;
use crate::format::json::{parse, to_string};
use crate::format::{InputFacts, named};
use crate::stream::Summary;
use crate::{Error, Glob, Reader, Result, Writer};

/// The latest format of the rows, once there is one.
type SharedFormat = Mutex<Option<Arc<RowFormat>>>;

/// A frame is one record. It starts with two numbers: its length after them, and how many cells its row
/// has. That is 0 for a record in JSON.
const HEAD: usize = 2 * size_of::<usize>();

/// Writes the records that `pass` prints. Without a pass, it writes those of the input.
pub(crate) fn run(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    split: Split<'_>,
    pass: Option<&Pass<'_>>,
) -> Result<Summary> {
    let (name, options) = (reader.options.name.clone(), reader.options.clone());
    writer.note_input(&InputFacts { format: reader.format, options, text: None });
    let format = &SharedFormat::default();
    let mut frames = FrameReader { writer, format, pending: Vec::new(), records: 0, failure: None };
    let outcome = pass::run(reader, &mut frames, split, &|part| {
        let Some(pass) = pass else { return write_frames(part, format) };
        // What is left in it is the start of a record that the next part has whole.
        let mut lines = LineConverter { out: part.out, format, pending: Vec::new() };
        pass(InputPart { input: part.input, out: &mut lines, ..part })
    });
    let located = frames.failure.map(|error| match pass {
        None => error.in_record(frames.records),
        Some(_) => {
            error.with_hint(format!("the path starts at row {} of the output", frames.records + 1))
        }
    });
    located.map_or(outcome, |error| Err(named(error, &name)))
}

/// Writes a frame for each record of a part.
fn write_frames(part: InputPart<'_>, format: &SharedFormat) -> Result<Summary> {
    let mut rows = lock(format).clone().map(RowPrinter::new);
    let mut row = Vec::new();
    part.print(Glob::root(), JsonLayout::Compact, |Walker { scan, .. }, _, _| {
        let bookmark = scan.pin();
        row.clear();
        if let Some(rows) = &mut rows
            && rows.print(scan, &mut row)?
        {
            scan.release(bookmark);
            put_frame(&row, rows.format.width(), &mut scan.hook.out);
            return Ok(true);
        }
        scan.back_to(bookmark);
        let record = to_string(&scan.value()?, JsonLayout::Compact, true)?;
        put_frame(record.as_bytes(), 0, &mut scan.hook.out);
        let known = rows.as_ref().map_or(0, |rows| rows.format.width());
        if let Some(latest) = lock(format).as_ref().filter(|latest| latest.width() > known) {
            rows = Some(RowPrinter::new(latest.clone()));
        }
        Ok(true)
    })
}

#[inline]
fn put_frame(content: &[u8], width: usize, out: &mut Output<'_>) {
    out.put([content.len(), width].map(usize::to_ne_bytes).as_flattened());
    out.put(content);
}

/// Takes JSON Lines, and writes frames.
struct LineConverter<'a> {
    out: &'a mut dyn Write,
    format: &'a SharedFormat,
    /// The start of a line that has not ended.
    pending: Vec<u8>,
}

impl Write for LineConverter<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let Some(last) = memchr::memrchr(b'\n', text) else {
            self.pending.extend_from_slice(text);
            return Ok(text.len());
        };
        let lines = ScanInput::bytes(self.pending.as_slice().chain(&text[..=last]));
        let part = InputPart { lines: true, allow_nan: true, ..InputPart::new(lines, self.out) };
        write_frames(part, self.format).map_err(io::Error::other)?;
        self.pending.clear();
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
            let [length, width] = [0, 1].map(|at| usize::from_ne_bytes(head.as_chunks().0[at]));
            let Some((content, rest)) = rest.split_at_checked(length) else { break };
            match self.writer.table_encoder().filter(|_| width > 0) {
                Some(table) => table.push_rows(content, width)?,
                None => self.writer.write_alone(&parse(content, true)?)?,
            }
            self.records += 1;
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
