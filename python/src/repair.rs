//! Repairing what was meant as JSON.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use treeglob::Fix;
use treeglob::bindings::formats;

use crate::arguments::named;
use crate::error::Result;
use crate::objects::Objects;
use crate::text::Text;

/// Turn text that a language model or a person meant as JSON into JSON, and return a Repaired.
///
/// Nothing is changed or left out without a Fix that says so. `parse_float` and `encoding` are as in
/// `loads`. With `allow_nan`, `NaN` and the infinities stay floats instead of becoming None.
///
/// >>> repair("Sure! {name: 'Ann', 'tags': [1, None").data
/// {'name': 'Ann', 'tags': [1, None]}
#[pyfunction]
#[pyo3(signature = (text, /, *, parse_float = None, **options))]
pub fn repair<'py>(
    py: Python<'py>,
    text: Text,
    parse_float: Option<Bound<'py, PyAny>>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let arguments = named(options)?.for_text(text.is_str)?;
    let (value, repaired) = text.without_gil(py, |input| {
        let repaired = formats::repair(input, arguments)?;
        repaired.to_value().map(|value| (value, repaired))
    })?;
    let results = py.import("treeglob._results")?;
    let class = results.getattr("Fix")?;
    let fix = |fix: &Fix| class.call1((fix.kind().name(), fix.message(), fix.line(), fix.column()));
    let fixes = PyTuple::new(py, repaired.fixes().iter().map(fix).collect::<PyResult<Vec<_>>>()?)?;
    let data = Objects::from_text(py, parse_float).object(&value)?;
    Ok(results.call_method1("Repaired", (data, repaired.json(), fixes))?)
}
