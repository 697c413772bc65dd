//! Filters JSON Lines input: invalid lines are reported and left out.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::mem;

use super::open_record::{OpenRecord, follows_inner_value};
use crate::{Error, ErrorKind, Setting};

/// A reader that yields only the valid records of `input`, and calls `report` for each other line.
pub(crate) struct ValidLines<R, F> {
    input: BufReader<R>,
    allow_nan: bool,
    report: F,
    /// The line that is being read, and its number.
    line: Vec<u8>,
    number: u64,
    /// Valid lines that the caller has yet to read.
    ready: Cursor<Vec<u8>>,
    open: Option<OpenRecord>,
    /// A valid line and its number, held back until the next line shows whether it is a record of
    /// its own or the last value inside an open record that is not indented.
    held: Option<(Vec<u8>, u64)>,
}

impl<R: Read, F: FnMut(Error)> ValidLines<R, F> {
    pub fn new(input: R, allow_nan: bool, report: F) -> Self {
        let input = BufReader::with_capacity(256 << 10, input);
        let ready = Cursor::default();
        let line = Vec::new();
        Self { input, allow_nan, report, line, number: 0, ready, open: None, held: None }
    }

    /// Moves as many whole lines to `target` as are buffered, valid and fit, and returns their length.
    /// Validating many lines at once is several times as fast as one by one.
    fn read_valid_lines(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.open.is_some() || self.held.is_some() {
            return Ok(0);
        }
        let buffer = match self.input.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(0),
            buffer => buffer?,
        };
        let text = &buffer[..buffer.len().min(target.len())];
        let mut valid = &text[..memchr::memrchr(b'\n', text).map_or(0, |end| end + 1)];
        if let Err(error) = super::validate(valid, true, self.allow_nan) {
            let before = error.line().unwrap_or(1) as usize - 1;
            let last_end = memchr::memchr_iter(b'\n', valid).take(before).last();
            valid = &valid[..last_end.map_or(0, |end| end + 1)];
        }
        let length = valid.len();
        target[..length].copy_from_slice(valid);
        self.number += bytecount::count(valid, b'\n') as u64;
        self.input.consume(length);
        Ok(length)
    }

    /// Reads one line, and moves any lines now known to be records into `ready`. Returns `false`
    /// when the input has ended and nothing is left in `ready`.
    fn next_line(&mut self) -> io::Result<bool> {
        let is_end = self.input.read_until(b'\n', &mut self.line)? == 0;
        self.number += 1;
        self.ready.get_mut().clear();
        self.ready.set_position(0);
        let is_blank = self.line.trim_ascii().is_empty();
        if let Some((held, number)) = self.held.take_if(|_| is_end || !is_blank) {
            if follows_inner_value(&self.line) {
                self.report_inner_line(number);
            } else {
                *self.ready.get_mut() = held;
                self.open = None;
            }
        }
        match (super::validate(&self.line, true, self.allow_nan), &self.open) {
            (Err(error), _) => {
                let error = error.keeping_only_advice(Setting::AllowNan);
                (self.report)(error.after_lines(self.number - 1));
                self.note_skipped(is_blank);
            }
            (Ok(()), Some(_)) if is_blank => {}
            (Ok(()), Some(open)) if open.is_deeper(&self.line) => {
                self.report_inner_line(self.number);
                self.note_skipped(is_blank);
            }
            (Ok(()), Some(open)) if open.wants_value => {
                self.held = Some((mem::take(&mut self.line), self.number));
            }
            (Ok(()), _) => {
                self.open = None;
                match self.ready.get_mut() {
                    ready if ready.is_empty() => mem::swap(ready, &mut self.line),
                    ready => ready.append(&mut self.line),
                }
            }
        }
        self.line.clear();
        Ok(!is_end || !self.ready.get_ref().is_empty())
    }

    fn note_skipped(&mut self, is_blank: bool) {
        if !is_blank {
            self.open = OpenRecord::after(self.open.take(), &self.line, self.number);
        }
    }

    fn report_inner_line(&mut self, number: u64) {
        let first = self.open.as_ref().map_or(number, |open| open.first_line);
        let cause = format!("this line is part of the bad record that starts on line {first}");
        (self.report)(Error::new(ErrorKind::Syntax, cause).at(number, 1));
    }
}

impl<R: Read, F: FnMut(Error)> Read for ValidLines<R, F> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let mut length = self.ready.read(target)?;
        while length < target.len() {
            // If there is data to return, do not block on a line that has not arrived yet.
            let would_wait = length > 0 && !self.input.buffer().contains(&b'\n');
            if would_wait {
                break;
            }
            let valid = self.read_valid_lines(&mut target[length..])?;
            length += valid;
            if valid == 0 && !self.next_line()? {
                break;
            }
            length += self.ready.read(&mut target[length..])?;
        }
        Ok(length)
    }
}
