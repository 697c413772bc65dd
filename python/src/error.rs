//! The library's errors as the exceptions and warnings of `treeglob/_errors.py`.

use std::ffi::CString;

use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use treeglob::{Error, ErrorKind, Path};

/// The command's flags in the library's hints, and what stands for each in Python.
const FLAGS: &[(&str, &str)] = &[
    ("--gaps close", "gaps=\"close\""),
    ("--overwrite", "overwrite=True"),
    ("--slurp", "slurp=True"),
    ("--from", "format="),
    ("--csv-separator", "separator="),
    ("--flat", "flat=True"),
];

/// An exception to raise. `?` makes one of an error of the library or of Python.
pub enum Raise {
    Library(Error),
    /// The name of the class, the cause, and the node that it is about.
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
                    // All input is in memory, so what fails to be read is broken compressed data.
                    ErrorKind::Syntax | ErrorKind::Io => "ParseError",
                    _ => "Error",
                };
                exception(class, advised(&error), error.path(), (error.line(), error.column()))
            }
        }
    }
}

/// The cause and the hint, unless that is about a flag for which Python has no argument.
fn advised(error: &Error) -> String {
    let translate = |hint: &str| {
        FLAGS.iter().fold(hint.to_owned(), |hint, (flag, argument)| hint.replace(flag, argument))
    };
    match error.hint().map(translate).filter(|hint| !hint.contains("--")) {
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

/// Reports what was passed over or mended, at the line of the caller.
pub fn warn(py: Python<'_>, warning: &Error) -> PyResult<()> {
    let text = CString::new(warning.to_string().replace('\0', "\\u0000"))?;
    PyErr::warn(py, &py.get_type::<PyUserWarning>(), &text, 1)
}
