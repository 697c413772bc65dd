//! Runs the library's operations on JSON text for a `str` or `bytes`.

use pyo3::prelude::*;
use treeglob::bindings::Pass;

use crate::error::{Result, warn};
use crate::text::Text;

/// Runs the operation and returns text of the same type, with a line for each document. The last
/// line has a line end only if the input has one.
pub fn rewrite<'py>(py: Python<'py>, pass: &Pass, text: &Text) -> Result<Bound<'py, PyAny>> {
    let mut out = output(py, pass, text)?;
    if !text.ends_line() {
        out.pop();
    }
    Ok(text.same_type(py, &out)?)
}

pub fn output(py: Python<'_>, pass: &Pass, text: &Text) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let outcome = text.without_gil(py, |input| pass.run(input, &mut out))?;
    outcome.warnings.iter().try_for_each(|warning| warn(py, warning))?;
    Ok(out)
}
