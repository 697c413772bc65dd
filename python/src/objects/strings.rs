//! Strings, which in Python and in JSON may hold a lone surrogate, and in Rust may not.
//!
//! The library has a form of its own for one, and JSON's escapes are the way into and out of it.

use std::borrow::Cow;

use pyo3::prelude::*;
use pyo3::types::PyString;
use treeglob::Value;

use crate::error::Result;

/// The noncharacter with which that form starts.
const MARK: &str = "\u{FDD0}";

pub fn to_string<'a>(text: &'a Bound<'_, PyString>) -> Result<Cow<'a, str>> {
    if let Ok(text) = text.to_str() {
        return Ok(text.into());
    }
    let json: String = text.py().import("json")?.call_method1("dumps", (text,))?.extract()?;
    Ok(json.parse::<Value>()?.as_str().unwrap_or_default().to_owned().into())
}

pub fn to_str<'py>(py: Python<'py>, text: &str) -> PyResult<Bound<'py, PyAny>> {
    if text.is_ascii() || !text.contains(MARK) {
        return Ok(PyString::new(py, text).into_any());
    }
    py.import("json")?.call_method1("loads", (Value::from(text).to_string(),))
}
