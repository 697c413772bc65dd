//! Converts between Python objects and the library's values.
//!
//! Neither direction recurses, so the stack size of the calling thread does not matter.

mod containers;
mod dates;
mod sample;
mod strings;
mod to_object;
mod to_value;
mod walk;

use foldhash::HashMap;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

pub use sample::sample;
pub use strings::{to_str, to_string};
pub use walk::Walk;

/// What the values of one call are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// They are converted back to objects, so a `Decimal`, a date, a `UUID` or an integer key must
    /// survive the round trip.
    Objects,
    /// They are written as text, or were read from it.
    Text,
    /// Like `Text`, but a circular reference becomes a marker instead of an error. If
    /// `arrays_hold_children` is set, the marker for a list is itself put in a list.
    Drawing { arrays_hold_children: bool },
}

/// Converts the arguments and the results of one call.
pub struct Objects<'py> {
    py: Python<'py>,
    purpose: Purpose,
    /// The date and UUID objects in the arguments. The value of each carries its index in this
    /// list, because two `datetime`s in different zones can have the same text.
    originals: Vec<Bound<'py, PyAny>>,
    /// The keys in the arguments that look like integers, and whether each was an `int`.
    digit_keys: HashMap<String, bool>,
    /// The caller's function that converts the text of a number with a fraction or an exponent.
    parse_float: Option<Bound<'py, PyAny>>,
    /// In a drawing, the caller's marker for a circular reference.
    pub circular: Option<String>,
}

/// What a later call needs to convert the values of an earlier one back to objects.
pub struct Originals {
    objects: Vec<Py<PyAny>>,
    digit_keys: HashMap<String, bool>,
}

impl From<Objects<'_>> for Originals {
    fn from(Objects { originals, digit_keys, .. }: Objects<'_>) -> Self {
        Self { objects: originals.into_iter().map(Bound::unbind).collect(), digit_keys }
    }
}

impl<'py> Objects<'py> {
    pub fn new(py: Python<'py>, purpose: Purpose) -> Self {
        let (originals, digit_keys) = Default::default();
        Self { py, purpose, originals, digit_keys, parse_float: None, circular: None }
    }

    pub fn round_trip(py: Python<'py>) -> Self {
        Self::new(py, Purpose::Objects)
    }

    /// Like [`round_trip`](Self::round_trip), for results that may hold values of an earlier call.
    pub fn continuing(py: Python<'py>, earlier: &Originals) -> Self {
        let originals = earlier.objects.iter().map(|object| object.bind(py).clone()).collect();
        Self { originals, digit_keys: earlier.digit_keys.clone(), ..Self::round_trip(py) }
    }

    pub fn from_text(py: Python<'py>, parse_float: Option<Bound<'py, PyAny>>) -> Self {
        Self { parse_float, ..Self::new(py, Purpose::Text) }
    }
}

fn decimal(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    DECIMAL.import(py, "decimal", "Decimal")
}

/// The most digits in an integer. Converting to or from a Python `int` takes quadratic time.
const MAX_DIGITS: usize = 100_000;

fn too_many_digits() -> String {
    format!("an integer has too many digits: the limit is {MAX_DIGITS}")
}
