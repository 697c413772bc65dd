//! The inputs of commands that read several kinds of file.

use std::path::Path;

use treeglob::{
    Annotations, Delimiter, Error, ErrorKind, Format, Hint, Reader, Result, Setting, Value,
};

use crate::args::CommonArgs;

/// Opens an auxiliary file: one that says what to do with the input, such as a shape or a file of
/// variables. `--slurp` and `--skip-invalid` do not apply to it.
fn open_auxiliary(path: &Path, common: &CommonArgs) -> Result<Reader<'static>> {
    let format = common.from.filter(|_| Format::of_file(path).is_none());
    let options = common.read_options().format(format).annotations(Annotations::Meaning);
    common.open_with(path, options.slurp(false).skip_invalid(false))
}

/// Reads the one document of an auxiliary file, or its records as an array.
pub fn read_auxiliary(path: &Path, common: &CommonArgs) -> Result<Value> {
    open_auxiliary(path, common)?.into_value().map_err(|error| {
        match error.advice().and_then(Hint::setting) {
            Some(Setting::Slurp) => error.with_hint("put them into one array"),
            _ => error,
        }
    })
}

/// Reads all documents of an auxiliary file. Records count as one document, an array.
pub fn read_auxiliary_all(path: &Path, common: &CommonArgs) -> Result<Vec<Value>> {
    let reader = open_auxiliary(path, common)?;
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
    /// Formats a failure in this value as its path in the whole input, followed by its message.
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
pub fn values<'a>(
    reader: Reader<'a>,
    common: &CommonArgs,
) -> Result<impl Iterator<Item = Result<(ValuePosition, Value)>> + use<'a>> {
    let are_records = gives_records(&reader, common);
    let name = reader.name().unwrap_or_default().to_owned();
    let mut values = reader.into_iter().enumerate().peekable();
    if !are_records && values.peek().is_none() {
        let error = Error::new(ErrorKind::Missing, "expected a document, but there is none");
        return Err(error.in_file(name));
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
