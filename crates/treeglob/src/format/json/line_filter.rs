//! Decides which lines of JSON Lines are records, and reports the others.

use super::open_record::{OpenRecord, follows_inner_value};
use crate::format::line_buffer::line_ranges;
use crate::{Error, ErrorKind, Setting, Warnings};

/// Whole lines of the input.
pub(crate) struct CheckedLines<'t> {
    pub text: &'t [u8],
    /// The number of the first line.
    pub first_line: u64,
    /// What [`invalid_lines`] returns for the text.
    pub invalid: &'t [usize],
    /// Whether the input ends here.
    pub are_last: bool,
}

/// Returns the offset of each line that is not valid JSON. This is most of the work of skipping, and
/// it needs to know nothing of earlier lines.
pub(crate) fn invalid_lines(text: &[u8], allow_nan: bool) -> Vec<usize> {
    let (mut offsets, mut start) = (Vec::new(), 0);
    // The scanner reads far ahead, in vain if the next line is invalid too. So after an invalid line it
    // gets one line, and then twice as many bytes each time.
    let mut size = 0;
    while start < text.len() {
        let last = line_ranges(text, text.len().min(start + size)).next();
        let end = last.map_or(text.len(), |line| line.end);
        let Err(error) = super::validate(&text[start..end], true, allow_nan) else {
            (start, size) = (end, 2 * (end - start));
            continue;
        };
        let lines = line_ranges(text, start).take(error.line().unwrap_or(1) as usize);
        let Some(line) = lines.last() else { break };
        offsets.push(line.start);
        (start, size) = (line.end, 0);
    }
    offsets
}

/// Takes the lines of an input in order, and keeps those that are records.
pub(crate) struct LineFilter {
    allow_nan: bool,
    warnings: Warnings,
    open: Option<OpenRecord>,
    /// A valid line and its number, held back until the next line shows whether it is a record of
    /// its own or the last value inside an open record that is not indented.
    held: Option<(Vec<u8>, u64)>,
}

impl LineFilter {
    pub fn new(allow_nan: bool, warnings: Warnings) -> Self {
        Self { allow_nan, warnings, open: None, held: None }
    }

    /// Whether the next line is a record if it is valid.
    pub fn is_between_records(&self) -> bool {
        self.open.is_none() && self.held.is_none()
    }

    /// Appends the lines that are now known to be records, or blank, to `kept`.
    pub fn filter(&mut self, lines: CheckedLines<'_>, kept: &mut Vec<u8>) {
        let CheckedLines { text, first_line: mut number, mut invalid, are_last } = lines;
        let mut start = 0;
        loop {
            if self.is_between_records() {
                let valid = &text[start..invalid.first().copied().unwrap_or(text.len())];
                kept.extend_from_slice(valid);
                number += bytecount::count(valid, b'\n') as u64;
                start += valid.len();
            }
            let Some(line) = line_ranges(text, start).next() else { break };
            invalid = invalid.strip_prefix(&[start]).unwrap_or(invalid);
            start = line.end;
            self.line(&text[line], number, kept);
            number += 1;
        }
        if let Some((held, _)) = self.held.take_if(|_| are_last) {
            kept.extend(held);
        }
    }

    fn line(&mut self, line: &[u8], number: u64, kept: &mut Vec<u8>) {
        let is_blank = line.trim_ascii().is_empty();
        if let Some((held, number)) = self.held.take_if(|_| !is_blank) {
            if follows_inner_value(line) {
                self.report_inner_line(number);
            } else {
                kept.extend(held);
                self.open = None;
            }
        }
        match (super::validate(line, true, self.allow_nan), &self.open) {
            (Err(error), _) => {
                let error = error.keeping_only_advice(Setting::AllowNan);
                self.warnings.warn(error.after_lines(number - 1));
            }
            (Ok(()), Some(_)) if is_blank => {}
            (Ok(()), Some(open)) if open.is_deeper(line) => self.report_inner_line(number),
            (Ok(()), Some(open)) if open.wants_value => {
                self.held = Some((line.to_vec(), number));
                return;
            }
            (Ok(()), _) => {
                self.open = None;
                return kept.extend_from_slice(line);
            }
        }
        if !is_blank {
            self.open = OpenRecord::after(self.open.take(), line, number);
        }
    }

    fn report_inner_line(&self, number: u64) {
        let first = self.open.as_ref().map_or(number, |open| open.first_line);
        let cause = format!("this line is part of the bad record that starts on line {first}");
        self.warnings.warn(Error::new(ErrorKind::Syntax, cause).at(number, 1));
    }
}
