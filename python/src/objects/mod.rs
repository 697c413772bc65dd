//! Python's objects as values, and values as Python's objects.
//!
//! Neither way recurses, so the size of the calling thread's stack does not matter.

mod dates;
mod strings;
mod to_object;
mod to_value;

use foldhash::HashMap;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

pub use strings::{to_str, to_string};

/// What the values of one call are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// They come back as objects, in which a `Decimal`, a date, a `UUID` or an integer key must be
    /// what it was.
    Objects,
    /// They are written as text, or were read from it.
    Text,
    /// As `Text`, and an object inside itself is marked. If the drawing's arrays hold children,
    /// the mark for a list is a list.
    Drawing { arrays_hold_children: bool },
}

/// Converts the arguments and the results of one call.
pub struct Objects<'py> {
    py: Python<'py>,
    purpose: Purpose,
    /// The dates and UUIDs that came in. Each value has its index here as a label, since two
    /// `datetime`s in different zones can have the same text.
    originals: Vec<Bound<'py, PyAny>>,
    /// The keys that came in and look like integers, and whether they were.
    digit_keys: HashMap<String, bool>,
    /// What makes an object of a number's spelling, if that has a fraction or an exponent.
    parse_float: Option<Bound<'py, PyAny>>,
}

impl<'py> Objects<'py> {
    pub fn new(py: Python<'py>, purpose: Purpose) -> Self {
        let (originals, digit_keys) = Default::default();
        Self { py, purpose, originals, digit_keys, parse_float: None }
    }

    pub fn round_trip(py: Python<'py>) -> Self {
        Self::new(py, Purpose::Objects)
    }

    pub fn from_text(py: Python<'py>, parse_float: Option<Bound<'py, PyAny>>) -> Self {
        Self { parse_float, ..Self::new(py, Purpose::Text) }
    }
}

fn decimal(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    DECIMAL.import(py, "decimal", "Decimal")
}

/// Converting between digits and a Python integer takes quadratic time.
const MAX_DIGITS: usize = 100_000;

fn too_many_digits() -> String {
    format!("an integer has too many digits: the limit is {MAX_DIGITS}")
}
