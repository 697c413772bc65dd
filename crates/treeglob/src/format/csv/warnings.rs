//! Warnings about a table that is probably meant to be read with another option.

use super::CsvOptions;
use super::row::Row;
use crate::value::number::is_number;
use crate::{Error, ErrorKind, Hint, Setting};

/// The hint for a first row that may be a comment.
pub(super) fn comment_hint(row: &Row, options: &CsvOptions) -> Option<Hint> {
    let may_be_comment = options.comment.is_none() && row.spelled.starts_with('#');
    may_be_comment.then(|| Setting::CsvComment.hint("passes such lines over"))
}

/// A warning if the first row looks like a comment, or like a record where it is the header.
pub(super) fn doubtful_first_row(header: &Row, options: &CsvOptions) -> Option<Error> {
    let mut filled = (0..header.width()).filter(|column| header.is_filled(*column)).peekable();
    let (message, hint) = match comment_hint(header, options) {
        Some(hint) if options.no_header => ("the first row starts with #, like a comment", hint),
        None if options.no_header => return None,
        Some(hint) => ("the header starts with #, like a comment", hint),
        None if filled.peek().is_some() && filled.all(|at| is_number(header.text(at).trim())) => {
            ("the header is all numbers", Setting::NoHeader.hint("reads each row as an array"))
        }
        None => return None,
    };
    Some(header.place(Error::new(ErrorKind::Syntax, message), 0).with_advice(hint))
}

/// A warning if a cell has several lines. Much TSV has no quoting, and then those are rows.
pub(super) fn cell_of_several_lines(row: &Row) -> Option<Error> {
    memchr::memchr(b'"', row.spelled.as_bytes())?;
    let column = (0..row.width()).find(|column| row.cell(*column).contains(['\n', '\r']))?;
    let warning = Error::new(ErrorKind::Syntax, "this quoted cell spans several lines");
    Some(row.place(warning, column).with_advice(no_quotes_hint()))
}

pub(super) fn no_quotes_hint() -> Hint {
    Setting::NoQuotes.hint("takes quotes for plain characters")
}
