//! Converts the library's errors to the exceptions of `treeglob/_errors.py`, and to warnings.

use std::error::Error as _;
use std::io;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use treeglob::bindings::{CollectedWarnings, Naming, hint, kind_name};
use treeglob::{Error, ErrorKind, Path};

/// An exception to raise. `?` converts both library errors and Python errors to this.
pub enum Raise {
    Library(Error),
    /// The name of the exception class, the message, and the path of the node concerned.
    At(&'static str, String, Path),
    /// The container at `target` is found again at `at`, inside itself.
    Circular {
        at: Path,
        target: Path,
    },
    Python(PyErr),
}

impl Raise {
    /// Moves an error about a part of the data to the place of that part.
    pub fn below(self, base: Path) -> Self {
        let moved = |path: Path| base.clone().into_iter().chain(path).collect();
        match self {
            Self::At(class, cause, path) => Self::At(class, cause, moved(path)),
            Self::Circular { at, target } => {
                Self::Circular { at: moved(at), target: moved(target) }
            }
            other => other,
        }
    }
}

/// Describes a circular reference.
pub fn circular_reference(target: &Path) -> String {
    match target.is_empty() {
        true => "circular reference to the root".into(),
        false => format!("circular reference to {target}"),
    }
}

pub type Result<T> = std::result::Result<T, Raise>;

impl From<Error> for Raise {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<PyErr> for Raise {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Raise> for PyErr {
    fn from(raise: Raise) -> Self {
        match raise {
            Raise::Python(error) => error,
            Raise::At(class, cause, path) => exception(class, cause, Some(&path), None),
            Raise::Circular { at, target } => {
                exception("ObjectError", circular_reference(&target), Some(&at), None)
            }
            Raise::Library(error) => {
                if let Some(raised) = os_error(&error) {
                    return raised;
                }
                let class = match error.kind() {
                    ErrorKind::Pattern => "PatternError",
                    // Any other I/O error means corrupt compressed data.
                    ErrorKind::Syntax | ErrorKind::Io => "ParseError",
                    ErrorKind::Usage => "UsageError",
                    _ => "Error",
                };
                exception(class, with_hint(&error), error.path(), Some(&error))
            }
        }
    }
}

/// Returns the exception for a file that cannot be read or written.
fn os_error(error: &Error) -> Option<PyErr> {
    use io::ErrorKind::{InvalidData, InvalidInput, Other, UnexpectedEof};

    let file = error.file().filter(|_| error.kind() == ErrorKind::Io)?.to_owned();
    let cause = error.source().and_then(|source| source.downcast_ref::<io::Error>());
    match (cause.and_then(io::Error::raw_os_error), error.io_kind()) {
        (Some(number), _) => Some(PyOSError::new_err((number, error.message().to_owned(), file))),
        (_, Some(InvalidData | InvalidInput | Other | UnexpectedEof)) => None,
        (_, kind) => Some(io::Error::new(kind.unwrap_or(Other), error.to_string()).into()),
    }
}

fn with_hint(error: &Error) -> String {
    match hint(error, Naming::Snake) {
        Some(hint) => format!("{}\nhint: {hint}", error.message()),
        None => error.message().to_owned(),
    }
}

fn exception(class: &str, cause: String, path: Option<&Path>, place: Option<&Error>) -> PyErr {
    Python::attach(|py| {
        let line = place.and_then(Error::line);
        let column = place.and_then(Error::column);
        // The package's own errors are about an object's type, or else about its size.
        let own_kind = if class == "ObjectError" { ErrorKind::Type } else { ErrorKind::Limit };
        let kind = kind_name(place.map_or(own_kind, Error::kind));
        let arguments =
            (cause, path.map(Path::to_string), line, column, place.and_then(Error::file), kind);
        let made = py.import("treeglob._errors").and_then(|all| all.call_method1(class, arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Issues a `UserWarning` that points at the caller's line.
pub fn warn(py: Python<'_>, warning: &Error) -> PyResult<()> {
    let hint = hint(warning, Naming::Snake);
    let text = hint.map_or_else(|| warning.to_string(), |hint| format!("{warning}\nhint: {hint}"));
    py.import("treeglob._errors")?.call_method1("warn", (text.replace('\0', "\\u0000"),)).map(drop)
}

/// Calls `work`, and then issues the warnings that it has collected, even if it failed.
pub fn with_warnings<T>(
    py: Python<'_>,
    work: impl FnOnce(&CollectedWarnings) -> treeglob::Result<T>,
) -> Result<T> {
    let warnings = CollectedWarnings::default();
    let outcome = work(&warnings);
    warnings.take().iter().try_for_each(|warning| warn(py, warning))?;
    Ok(outcome?)
}
