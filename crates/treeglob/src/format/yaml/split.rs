//! Reading an input one document at a time, so that a long or slow stream is never held whole.
//!
//! A line that starts with `---` or `...` ends a document wherever it stands, even in a scalar, so
//! the input can be cut there before it is parsed.

use std::io::{BufRead, BufReader};
use std::ops::Range;

use super::errors::{false_space, repeated_key};
use super::load::AliasBudget;
use super::parse::YamlTrees;
use crate::format::encoding::into_text;
use crate::format::{Bytes, Values};
use crate::{Error, ReadOptions, Result, Value, Warnings};

pub(crate) fn read<'a>(bytes: Bytes<'a>, options: &ReadOptions) -> Result<Values<'a>> {
    let mut pieces = DocumentSplitter { input: BufReader::new(bytes), ahead: Vec::new() };
    let mut loader = Loader {
        lines: 0,
        budget: AliasBudget::default(),
        space_warnings: Some(options.warnings.clone()),
        key_warnings: Some(options.warnings.clone()),
    };
    let batches = std::iter::from_fn(move || match pieces.next().and_then(into_text) {
        Ok(text) if text.is_empty() => None,
        Ok(text) => Some(loader.values(&text)),
        Err(error) => Some(vec![Err(error.after_lines(loader.lines))]),
    });
    Ok(Box::new(batches.flatten()))
}

/// The lines of each document of a text, without the comments at the margin above and below it.
pub(crate) fn documents(text: &str) -> Result<Vec<Range<usize>>> {
    let mut pieces =
        DocumentSplitter { input: BufReader::new(Box::new(text.as_bytes())), ahead: Vec::new() };
    let (mut spans, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let mut span = None::<Range<usize>>;
        for line in pieces.next()?.split_inclusive(|byte| *byte == b'\n') {
            let text = if span.is_some() { line } else { line.trim_ascii_start() };
            if !(text.starts_with(b"#") || text.trim_ascii().is_empty()) {
                span.get_or_insert(at..at).end = at + line.len();
            }
            at += line.len();
        }
        spans.extend(span);
    }
    Ok(spans)
}

/// What is carried from one piece to the next.
struct Loader {
    lines: u64,
    budget: AliasBudget,
    /// Each is taken by the first warning of its kind, since one is enough.
    space_warnings: Option<Warnings>,
    key_warnings: Option<Warnings>,
}

impl Loader {
    /// The documents of a piece, up to the first error.
    fn values(&mut self, text: &str) -> Vec<Result<Value>> {
        let (mut values, is_suspect) = (Vec::new(), text.contains('\u{A0}'));
        for tree in YamlTrees::new(text) {
            let suspect = tree.as_ref().ok().filter(|_| is_suspect);
            if let Some(warning) = suspect.and_then(false_space)
                && let Some(warnings) = self.space_warnings.take()
            {
                warnings.warn(warning.after_lines(self.lines));
            }
            if let Some(warning) = tree.as_ref().ok().and_then(repeated_key)
                && let Some(warnings) = self.key_warnings.take()
            {
                warnings.warn(warning.after_lines(self.lines));
            }
            let value = tree.and_then(|tree| tree.load(&mut self.budget));
            values.push(value.map_err(|error| error.after_lines(self.lines)));
            if values.last().is_some_and(Result::is_err) {
                break;
            }
        }
        self.lines += bytecount::count(text.as_bytes(), b'\n') as u64;
        values
    }
}

struct DocumentSplitter<'a> {
    input: BufReader<Bytes<'a>>,
    /// The first line of the next piece.
    ahead: Vec<u8>,
}

impl DocumentSplitter<'_> {
    /// The next piece, which is empty at the end.
    fn next(&mut self) -> Result<Vec<u8>> {
        let mut piece = std::mem::take(&mut self.ahead);
        let mut has_begun = !piece.is_empty();
        loop {
            let start = piece.len();
            if let Err(error) = self.input.read_until(b'\n', &mut piece) {
                return Err(Error::from(error).at_offset(&piece, piece.len()));
            }
            let line = &piece[start..];
            // Files that were joined may each bring a byte-order mark.
            let line = line.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(line);
            let is_marker = |marker: &[u8]| {
                let rest = line.strip_prefix(marker);
                rest.is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace))
            };
            if line.is_empty() || is_marker(b"...") {
                return Ok(piece);
            }
            if has_begun && is_marker(b"---") {
                self.ahead = piece.split_off(start);
                return Ok(piece);
            }
            // Comments and directives belong to the document after them.
            has_begun |=
                !line.starts_with(b"%") && !matches!(line.trim_ascii_start(), [] | [b'#', ..]);
        }
    }
}
