//! Reads the lines of an outline and works out the depth of each.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use super::OutlineOptions;
use super::escape::unescape;
use super::line::{LineParts, is_summary, width_of};
use crate::format::encoding::{Decoder, into_text};
use crate::{Error, ErrorKind, Result};

/// One node of an outline. Its `Display` output is its label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OutlineLine {
    pub(super) label: String,
    pub(super) depth: usize,
    number: u64,
    column: u64,
}

impl OutlineLine {
    /// Returns the text after the indentation, with its escapes decoded.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Returns the number of ancestors of this node, which is 0 for a root.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// Returns the line number, counted from 1.
    pub fn number(&self) -> u64 {
        self.number
    }

    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(self.number, self.column)
    }
}

impl fmt::Display for OutlineLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.label)
    }
}

/// Reads an outline, either one node at a time as an iterator, or all at once as trees or as a
/// value.
///
/// ```
/// use treeglob::{OutlineOptions, OutlineReader};
///
/// let text = "tea\n    green\n\ncoffee\n";
/// let mut lines = OutlineReader::new(text.as_bytes(), &OutlineOptions::new())?;
/// let green = lines.nth(1).unwrap()?;
/// assert_eq!((green.label(), green.depth(), green.number()), ("green", 1, 2));
/// # Ok::<(), treeglob::Error>(())
/// ```
pub struct OutlineReader<'a> {
    pub(super) options: OutlineOptions,
    input: BufReader<Box<dyn Read + 'a>>,
    /// Whether the last line ended in CR. If so, an LF that follows is part of that line end.
    after_return: bool,
    number: u64,
    is_done: bool,
    /// The width of a level, if it is fixed.
    unit: Option<usize>,
    /// For the latest node and each of its ancestors, the width of its indentation and whether it
    /// has a branch mark.
    open: Vec<(usize, bool)>,
    nodes: usize,
    has_branches: bool,
    /// The number of the last line that was not empty.
    last_filled: u64,
    /// Lines whose level is known.
    ready: VecDeque<OutlineLine>,
    /// How many lines at the end of `ready` are dropped if the input ends here. They are a possible
    /// summary line of `tree`, and the empty lines before it.
    pending: usize,
    has_root: bool,
}

impl<'a> OutlineReader<'a> {
    /// Makes a reader for text in UTF-8, UTF-16 or UTF-32, with any kind of line end. The reader
    /// buffers the input itself.
    ///
    /// # Errors
    ///
    /// Fails if the first bytes cannot be read, or if [`indent`](OutlineOptions::indent) is empty
    /// or holds anything but spaces and tabs.
    pub fn new(input: impl Read + 'a, options: &OutlineOptions) -> Result<Self> {
        Self::decoded(Box::new(Decoder::new(input)?), options)
    }

    pub(super) fn decoded(input: Box<dyn Read + 'a>, options: &OutlineOptions) -> Result<Self> {
        Ok(Self {
            options: options.clone(),
            input: BufReader::new(input),
            after_return: false,
            number: 0,
            is_done: false,
            unit: options.fixed_indent()?.map(width_of),
            open: Vec::new(),
            nodes: 0,
            has_branches: false,
            last_filled: 0,
            ready: VecDeque::new(),
            pending: 0,
            has_root: false,
        })
    }

    /// The text up to the next LF, CRLF or CR.
    fn next_text(&mut self) -> Result<Option<String>> {
        let mut text = Vec::new();
        loop {
            let bytes = match self.input.fill_buf() {
                Ok([]) if text.is_empty() => return Ok(None),
                Ok([]) => break,
                Ok(bytes) => bytes,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(Error::from(error).at_offset(&text, text.len())),
            };
            let start = usize::from(std::mem::take(&mut self.after_return) && bytes[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &bytes[start..]).map(|end| start + end);
            text.extend(&bytes[start..end.unwrap_or(bytes.len())]);
            self.after_return = end.is_some_and(|end| bytes[end] == b'\r');
            let used = end.map_or(bytes.len(), |end| end + 1);
            self.input.consume(used);
            if end.is_some() {
                break;
            }
        }
        into_text(text).map(Some)
    }

    fn read_line(&mut self) -> Result<()> {
        let Some(text) = self.next_text().map_err(|error| error.after_lines(self.number))? else {
            self.finish();
            return Ok(());
        };
        self.number += 1;
        let Some(parts) = LineParts::of(&text) else { return Ok(()) };
        let column = 1 + text.trim_end().chars().count() - parts.label.chars().count();
        let (number, column) = (self.number, column as u64);
        // `tree` draws an empty directory with no branch, but still prints its summary.
        let ends_drawing = self.has_branches || self.nodes == 1 && self.last_filled + 1 < number;
        let may_be_summary = ends_drawing && !parts.has_branch && is_summary(parts.label);
        let depth = self.open(&parts).map_err(|error| error.at(number, column))?;
        let before = self.ready.len();
        self.add_empty_lines(number, depth);
        self.ready.push_back(OutlineLine { label: unescape(parts.label), depth, number, column });
        self.pending = if may_be_summary { self.ready.len() - before } else { 0 };
        self.has_branches |= parts.has_branch;
        (self.nodes, self.last_filled) = (self.nodes + 1, number);
        Ok(())
    }

    fn finish(&mut self) {
        self.is_done = true;
        match std::mem::take(&mut self.pending) {
            0 => self.add_empty_lines(self.number + 1, self.open.len().saturating_sub(1)),
            count => self.ready.truncate(self.ready.len() - count),
        }
    }

    /// With `keep_empty`, adds a node for each empty line just above the line numbered `before`.
    fn add_empty_lines(&mut self, before: u64, depth: usize) {
        if self.options.keep_empty && self.nodes > 0 {
            let empty = |number| OutlineLine { label: String::new(), depth, number, column: 1 };
            self.ready.extend((self.last_filled + 1..before).map(empty));
        }
    }

    /// Returns the depth of a line, and records it as the latest node.
    fn open(&mut self, parts: &LineParts<'_>) -> Result<usize> {
        let place = (parts.width, parts.has_branch);
        let depth = self.open.partition_point(|open| *open < place);
        if self.open.get(depth).is_some_and(|open| *open != place) {
            let message = "the indent goes back to a level that never opened";
            return Err(Error::new(ErrorKind::Syntax, message));
        }
        if self.unit.is_some_and(|unit| !parts.has_branch && parts.width != depth * unit) {
            let message = format!("expected the line to have {depth} times the fixed indent");
            return Err(Error::new(ErrorKind::Syntax, message));
        }
        self.open.truncate(depth);
        self.open.push(place);
        Ok(depth)
    }

    fn next_line(&mut self) -> Result<Option<OutlineLine>> {
        while self.ready.len() == self.pending && !self.is_done {
            self.read_line()?;
        }
        let Some(line) = self.ready.pop_front() else { return Ok(None) };
        if line.depth == 0
            && std::mem::replace(&mut self.has_root, true)
            && self.options.single_root
        {
            let message = "expected a single root, but this is a second one";
            return Err(line.locate(Error::new(ErrorKind::Conflict, message)));
        }
        Ok(Some(line))
    }
}

impl Iterator for OutlineReader<'_> {
    type Item = Result<OutlineLine>;

    /// Returns the next node in pre-order. The iterator ends after the first error.
    fn next(&mut self) -> Option<Self::Item> {
        let line = self.next_line();
        if line.is_err() {
            self.is_done = true;
            self.ready.clear();
        }
        line.transpose()
    }
}

impl fmt::Debug for OutlineReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OutlineReader").field("line", &self.number).finish_non_exhaustive()
    }
}
