//! The inputs of commands that read several kinds of file.

use std::path::Path;

use treeglob::{Delimiter, Error, ErrorKind, Format, Hint, Reader, Result, Setting, Value};

use crate::args::CommonArgs;

/// Opens a file that says what to do, such as a shape. `--slurp` is not meant for it.
fn open_guide(path: &Path, common: &CommonArgs) -> Result<Reader<'static>> {
    let format = common.from.filter(|_| Format::of_file(path).is_none());
    common.open_with(path, common.read_options().format(format).slurp(false).skip_invalid(false))
}

/// The one document of such a file, or its records as an array.
pub fn guide(path: &Path, common: &CommonArgs) -> Result<Value> {
    open_guide(path, common)?.into_value().map_err(|error| {
        match error.advice().and_then(Hint::setting) {
            Some(Setting::Slurp) => error.with_hint("put them into one array"),
            _ => error,
        }
    })
}

/// The same, where the file may have any number of documents.
pub fn guides(path: &Path, common: &CommonArgs) -> Result<Vec<Value>> {
    let reader = open_guide(path, common)?;
    match reader.format().holds_records() {
        true => Ok(vec![reader.into_value()?]),
        false => reader.into_iter().collect(),
    }
}

pub fn gives_records(reader: &Reader<'_>, common: &CommonArgs) -> bool {
    reader.format().holds_records() && !common.slurp
}

/// Which of an input's values is meant.
#[derive(Clone, Copy)]
pub enum ValuePosition {
    Only,
    Record(usize),
    Document(usize),
}

impl ValuePosition {
    /// A failure in this value, as its path in the input and its cause.
    pub fn describe(self, failure: &Error, delimiter: &Delimiter) -> String {
        let (document, record) = match self {
            Self::Only => (String::new(), None),
            Self::Record(index) => (String::new(), Some(index.into())),
            Self::Document(index) => (format!("document {}: ", index + 1), None),
        };
        let steps = record.into_iter().chain(failure.path().cloned().unwrap_or_default());
        let path = steps.collect::<treeglob::Path>().to_string_with(delimiter);
        format!("{document}{path}: {}", failure.message())
    }
}

/// Each document or record that is to be tested. An input without a document is an error, since
/// passing it would hide that the command before this one has failed.
pub fn subjects<'a>(
    reader: Reader<'a>,
    common: &CommonArgs,
) -> Result<impl Iterator<Item = Result<(ValuePosition, Value)>> + use<'a>> {
    let are_records = gives_records(&reader, common);
    let name = reader.name().unwrap_or_default().to_owned();
    let mut values = reader.into_iter().enumerate().peekable();
    if !are_records && values.peek().is_none() {
        return Err(
            Error::new(ErrorKind::Missing, "expected a document, but there is none").in_file(name)
        );
    }
    Ok(std::iter::from_fn(move || {
        let (index, value) = values.next()?;
        let position = match index {
            _ if are_records => ValuePosition::Record(index),
            0 if values.peek().is_none() => ValuePosition::Only,
            _ => ValuePosition::Document(index),
        };
        Some(value.map(|value| (position, value)))
    }))
}
