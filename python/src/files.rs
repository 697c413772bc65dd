//! The native parts of `treeglob/stream.py` and `treeglob/_dir.py`.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use treeglob::Value;
use treeglob::bindings::{dir, files};

use crate::arguments::named;
use crate::edit::Edit;
use crate::error::{Result, with_warnings};
use crate::objects::Objects;

#[pyfunction]
pub fn query_file(
    kind: &str,
    source: PathBuf,
    target: PathBuf,
    options: &Bound<'_, PyAny>,
) -> Result<bool> {
    let (py, arguments) = (options.py(), named(options)?);
    with_warnings(py, |warnings| {
        py.detach(|| files::query(kind, &source, &target, arguments, warnings))
    })
}

#[pyfunction]
pub fn edit_file(
    edit: &Edit,
    source: PathBuf,
    target: Option<PathBuf>,
    options: &Bound<'_, PyAny>,
) -> Result<bool> {
    let (py, arguments) = (options.py(), named(options)?);
    with_warnings(py, |warnings| {
        py.detach(|| files::edit(&edit.compiled, &source, target.as_deref(), arguments, warnings))
    })
}

/// Return the entries of a directory as nested dicts, or as a drawing.
#[pyfunction]
pub fn read_dir<'py>(
    path: PathBuf,
    options: &Bound<'py, PyAny>,
    filter: Option<Py<PyAny>>,
    is_drawing: bool,
) -> Result<Bound<'py, PyAny>> {
    let (py, arguments) = (options.py(), named(options)?);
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
