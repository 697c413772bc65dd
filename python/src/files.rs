//! The native parts of `treeglob/stream.py` and `treeglob/_dir.py`.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use treeglob::Value;
use treeglob::bindings::{dir, files};

use crate::arguments::named;
use crate::edit::Edit;
use crate::error::{Result, with_warnings};
use crate::objects::Objects;

#[pyfunction]
#[pyo3(signature = (kind, source, target, /, **options))]
pub fn query_file(
    py: Python<'_>,
    kind: &str,
    source: PathBuf,
    target: PathBuf,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<bool> {
    let arguments = named(options)?;
    with_warnings(py, |warnings| {
        py.detach(|| files::query(kind, &source, &target, arguments, warnings))
    })
}

#[pyfunction]
#[pyo3(signature = (edit, source, target, /, **options))]
pub fn edit_file(
    py: Python<'_>,
    edit: &Edit,
    source: PathBuf,
    target: Option<PathBuf>,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<bool> {
    let arguments = named(options)?;
    with_warnings(py, |warnings| {
        py.detach(|| files::edit(&edit.compiled, &source, target.as_deref(), arguments, warnings))
    })
}

/// Return the Paths of the data files below a folder, without hidden ones and those that git ignores.
///
/// `globs` are as in a .gitignore file: they choose other files, or with `!` leave some out. With
/// `redacting`, `.env` and `*.log` files are chosen wherever they are, and there is a warning if
/// other files are left out. Links are not followed.
#[pyfunction]
#[pyo3(signature = (folder, /, **options))]
pub fn data_files(
    py: Python<'_>,
    folder: PathBuf,
    options: Option<&Bound<'_, PyDict>>,
) -> Result<Vec<PathBuf>> {
    let arguments = named(options)?;
    with_warnings(py, |warnings| py.detach(|| dir::data_files(&folder, arguments, warnings)))
}

/// Return the entries of a directory as nested dicts, or as a drawing.
#[pyfunction]
#[pyo3(signature = (path, filter, is_drawing, /, **options))]
pub fn read_dir<'py>(
    py: Python<'py>,
    path: PathBuf,
    filter: Option<Py<PyAny>>,
    is_drawing: bool,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let arguments = named(options)?;
    // After the filter has raised, it is not called again, and the walk enters nothing more.
    let mut raised = None;
    let test = filter.as_ref().map(|filter| {
        |entry: Value| {
            raised.is_none() && passes(filter, &entry).map_err(|it| raised = Some(it)) == Ok(true)
        }
    });
    let tree = with_warnings(py, |warnings| {
        py.detach(|| match is_drawing {
            true => dir::draw(&path, arguments, test, warnings).map(Value::from),
            false => dir::read(&path, arguments, test, warnings),
        })
    });
    raised.map_or(Ok(()), Err)?;
    Objects::from_text(py, None).object(&tree?)
}

fn passes(filter: &Py<PyAny>, entry: &Value) -> PyResult<bool> {
    Python::attach(|py| {
        let answer = filter.bind(py).call1((Objects::from_text(py, None).object(entry)?,))?;
        if answer.hasattr("__await__")? {
            return Err(PyTypeError::new_err("filter must not be async: its answer is needed now"));
        }
        answer.is_truthy()
    })
}
