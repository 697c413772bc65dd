//! The error type of the library.

use std::{fmt, io};

use crate::{Hint, Path, Setting};

/// A result whose error is treeglob's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and where.
///
/// An error about invalid input gives the position but never quotes the input, which may be secret.
///
/// ```
/// use treeglob::{ErrorKind, Value};
///
/// let error = "{\n  \"a\": tru\n}".parse::<Value>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!((error.line(), error.column()), (Some(2), Some(8)));
/// ```
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    hint: Option<Hint>,
    file: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
    path: Option<Path>,
    source: Option<io::Error>,
}

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed.
    Io,
    /// The input is not valid in its format.
    Syntax,
    /// A pattern or a path is not valid.
    Pattern,
    /// The input or the request exceeds a documented limit.
    Limit,
    /// A node or variable that is required does not exist.
    Missing,
    /// Two values conflict, for example because they have the same path.
    Conflict,
    /// A value is not of the type or shape that is needed.
    Type,
    /// The request cannot be carried out exactly, as when a format cannot hold a value.
    Unsupported,
    /// An argument or option is not valid.
    Usage,
}

impl Error {
    /// Creates an error, for example to return from a closure that you pass to the library.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: message.into(),
            hint: None,
            file: None,
            line: None,
            column: None,
            path: None,
            source: None,
        }))
    }

    /// Returns the broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Returns the cause in words, without the file, position or path.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Returns what a user could do about the error. It is not part of the displayed error.
    pub fn advice(&self) -> Option<&Hint> {
        self.0.hint.as_ref()
    }

    /// Returns the [`advice`](Self::advice) as text, in which settings are flags of the command.
    pub fn hint(&self) -> Option<&str> {
        self.advice().map(Hint::as_str)
    }

    /// Returns the name of the input, if it is known.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// Returns the line, counted from 1, if it is known.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// Returns the column, counted in characters from 1, if it is known.
    pub fn column(&self) -> Option<u64> {
        self.0.column
    }

    /// Returns the path of the node that the error is about, if it is about one.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_ref()
    }

    /// Returns the kind of the underlying I/O error, if there is one.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.0.source.as_ref().map(io::Error::kind)
    }

    /// Sets the name of the input, unless the error already has one.
    #[must_use]
    pub fn in_file(mut self, name: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| name.into());
        self
    }

    /// Sets the advice to a text that names no [`Setting`].
    #[must_use]
    pub fn with_hint(self, hint: impl Into<String>) -> Self {
        self.with_advice(Hint::plain(hint))
    }

    pub(crate) fn with_advice(mut self, hint: Hint) -> Self {
        self.0.hint = Some(hint);
        self
    }

    /// Removes the advice unless it names this setting. It is for callers where other advice would
    /// be wrong.
    pub(crate) fn keeping_only_advice(mut self, setting: Setting) -> Self {
        self.0.hint.take_if(|hint| hint.setting() != Some(setting));
        self
    }

    pub(crate) fn with_path(mut self, path: Path) -> Self {
        self.0.path = Some(path);
        self
    }

    /// Prepends a step to the error's path. A recursive function calls it at each level as the
    /// error returns, so it need not track the path while it succeeds.
    pub(crate) fn below(mut self, step: impl Into<crate::Step>) -> Self {
        self.0.path.get_or_insert_default().prepend(step.into());
        self
    }

    /// Puts the steps of `path` before the error's path.
    pub(crate) fn below_path(self, path: &Path) -> Self {
        path.steps().iter().rev().cloned().fold(self, Self::below)
    }

    /// Puts a record's index before the error's path, if the error is about a node.
    pub(crate) fn in_record(self, index: usize) -> Self {
        if self.0.path.is_some() { self.below(index) } else { self }
    }

    pub(crate) fn at(mut self, line: u64, column: u64) -> Self {
        (self.0.line, self.0.column) = (Some(line), Some(column));
        self
    }

    /// Sets the line and column from a byte offset in `text`.
    pub(crate) fn at_offset(self, text: &[u8], offset: usize) -> Self {
        let place = LineColumn::START.after(&text[..offset.min(text.len())]);
        self.at(place.line, place.column)
    }

    /// Corrects the line and column of an error that was found in a text which starts at `start`. An
    /// error without a position gets that of `start`.
    pub(crate) fn starting_at(self, start: LineColumn) -> Self {
        let own = LineColumn { line: self.0.line.unwrap_or(1), column: self.0.column.unwrap_or(1) };
        let place = own.starting_at(start);
        self.at(place.line, place.column)
    }

    /// Adds `lines` to the line number, for an error that was found in a later part of the input.
    pub(crate) fn after_lines(mut self, lines: u64) -> Self {
        self.0.line = self.0.line.map(|line| line + lines);
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let details = &*self.0;
        match (&details.file, details.line, details.column) {
            (Some(file), Some(line), Some(column)) => write!(f, "{file}:{line}:{column}: ")?,
            (None, Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(file), ..) => write!(f, "{file}: ")?,
            (None, ..) => {}
        }
        if let Some(path) = &details.path {
            write!(f, "{path}: ")?;
        }
        f.write_str(&details.message)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}, {:?})", self.0.kind, self.to_string())
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_ref()?)
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        // A `Read` or `Write` adapter has to wrap our errors in an `io::Error`. Unwrap those.
        source.downcast::<Error>().unwrap_or_else(|source| {
            let text = source.to_string();
            let cause = text.split(" (os error ").next().unwrap_or(&text);
            let mut error = Error::new(ErrorKind::Io, cause);
            error.0.source = Some(source);
            error
        })
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        io::Error::new(error.io_kind().unwrap_or(io::ErrorKind::InvalidData), error)
    }
}

impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// A line and a column in UTF-8 text, both counted from 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineColumn {
    pub line: u64,
    pub column: u64,
}

impl Default for LineColumn {
    fn default() -> Self {
        Self::START
    }
}

impl LineColumn {
    pub const START: Self = Self { line: 1, column: 1 };

    /// Turns a position in a part of a text into one in the whole, if the part starts at `start`.
    pub fn starting_at(self, start: Self) -> Self {
        let column = self.column + if self.line == 1 { start.column - 1 } else { 0 };
        Self { line: start.line + self.line - 1, column }
    }

    /// Returns the position after `text`, if the text starts at this position.
    pub fn after(self, text: &[u8]) -> Self {
        let width = |text| bytecount::num_chars(text) as u64;
        match memchr::memrchr(b'\n', text) {
            Some(last) => Self {
                line: self.line + bytecount::count(text, b'\n') as u64,
                column: 1 + width(&text[last + 1..]),
            },
            None => Self { line: self.line, column: self.column + width(text) },
        }
    }
}
