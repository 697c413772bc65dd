//! Reading an input one document at a time, so that a long or slow stream is never held whole.
//!
//! A line that starts with `---` or `...` ends a document wherever it stands, even in a scalar, so
//! the input can be cut there before it is parsed.

use std::io::{BufRead, BufReader};

use super::load::Budget;
use super::parse::Documents;
use crate::format::encoding::into_text;
use crate::format::{Bytes, Values};
use crate::{Error, Result, Value};

pub(crate) fn read(bytes: Bytes<'_>) -> Result<Values<'_>> {
    let mut pieces = Pieces { input: BufReader::new(bytes), ahead: Vec::new() };
    let (mut lines, mut budget) = (0, Budget::default());
    let batches = std::iter::from_fn(move || {
        let before = lines;
        let values = match pieces.next().and_then(into_text) {
            Ok(text) if text.is_empty() => return None,
            Ok(text) => {
                lines += bytecount::count(text.as_bytes(), b'\n') as u64;
                values(&text, &mut budget)
            }
            Err(error) => vec![Err(error)],
        };
        Some(values.into_iter().map(move |value| value.map_err(|error| error.after_lines(before))))
    });
    Ok(Box::new(batches.flatten()))
}

/// The documents of a piece, up to the first error.
fn values(text: &str, budget: &mut Budget) -> Vec<Result<Value>> {
    let mut values = Vec::new();
    for tree in Documents::new(text) {
        values.push(tree.and_then(|tree| tree.load(budget)));
        if values.last().is_some_and(Result::is_err) {
            break;
        }
    }
    values
}

struct Pieces<'a> {
    input: BufReader<Bytes<'a>>,
    /// The first line of the next piece.
    ahead: Vec<u8>,
}

impl Pieces<'_> {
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
