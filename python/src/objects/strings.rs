//! Converts strings, which may hold a lone surrogate in Python and in JSON, but not in Rust.
//!
//! The library has its own encoding for a lone surrogate. The only way into and out of it is a JSON
//! escape, so such strings are converted through JSON.

use std::borrow::Cow;

use pyo3::prelude::*;
use pyo3::types::PyString;
use treeglob::Value;

use crate::error::Result;

/// The noncharacter that starts the library's encoding of a lone surrogate.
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
