//! Converts the library's errors to the exceptions of `treeglob/_errors.py`, and to warnings.

use std::ffi::CString;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use treeglob::{Error, ErrorKind, Path, Setting};

/// The argument that stands for a setting in Python, if there is one.
fn argument(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::AllowNan => "allow_nan=True",
        Setting::CloseGaps => r#"gaps="close""#,
        Setting::CsvSeparator => "separator=",
        Setting::FlatHeaders => "flat=True",
        Setting::IgnoreCase => "ignore_case=True",
        Setting::InputFormat => "format=",
        Setting::JsonInput => r#"format="json""#,
        Setting::JsoncInput => r#"format="jsonc""#,
        Setting::LogInput => r#"format="log""#,
        Setting::Overwrite => "overwrite=True",
        Setting::PatternVariables => "variables=",
        Setting::Repair => "treeglob.repair",
        Setting::Slurp => "slurp=True",
        Setting::TomlInput => r#"format="toml""#,
        _ => return None,
    })
}

/// An exception to raise. `?` converts both library errors and Python errors to this.
pub enum Raise {
    Library(Error),
    /// The name of the exception class, the message, and the path of the node concerned.
    At(&'static str, String, Path),
    Python(PyErr),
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
            Raise::At(class, cause, path) => exception(class, cause, Some(&path), (None, None)),
            Raise::Library(error) => {
                let class = match error.kind() {
                    ErrorKind::Pattern => "PatternError",
                    // All input is in memory, so an I/O error can only mean corrupt compressed
                    // data.
                    ErrorKind::Syntax | ErrorKind::Io => "ParseError",
                    _ => "Error",
                };
                exception(class, with_hint(&error), error.path(), (error.line(), error.column()))
            }
        }
    }
}

/// The message and the hint. A hint about a setting that has no Python argument is left out.
fn with_hint(error: &Error) -> String {
    match error.advice().and_then(|hint| hint.reworded(argument)) {
        Some(hint) => format!("{}\nhint: {hint}", error.message()),
        None => error.message().to_owned(),
    }
}

fn exception(
    class: &str,
    cause: String,
    path: Option<&Path>,
    (line, column): (Option<u64>, Option<u64>),
) -> PyErr {
    Python::attach(|py| {
        let arguments = (cause, path.map(Path::to_string), line, column);
        let made = py.import("treeglob._errors").and_then(|all| all.call_method1(class, arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// Issues a `UserWarning` that points at the caller's line.
pub fn warn(py: Python<'_>, warning: &Error) -> PyResult<()> {
    let hint = warning.advice().and_then(|hint| hint.reworded(argument));
    let text = hint.map_or_else(|| warning.to_string(), |hint| format!("{warning}\nhint: {hint}"));
    let text = CString::new(text.replace('\0', "\\u0000"))?;
    PyErr::warn(py, &py.get_type::<PyUserWarning>(), &text, 1)
}
