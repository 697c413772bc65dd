//! Text that is passed as `str` or `bytes`, and whose results are returned in the same type.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyString};
use treeglob::bindings::Pass;

use crate::error::{Result, with_warnings};

/// The GIL is released only for text of at least this size. Smaller text takes a few microseconds,
/// while getting the GIL back from a busy thread can take five milliseconds. `hashlib` uses the
/// same threshold.
const WORTH_RELEASING: usize = 2048;

pub struct Text {
    bytes: PyBackedBytes,
    pub is_str: bool,
}

impl FromPyObject<'_, '_> for Text {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(text) = object.cast::<PyString>() {
            // `to_str` would cache a UTF-8 copy of a large text in the caller's object. A lone
            // surrogate is passed through, so that the reader reports it with its position.
            let encoded = text.encode_utf8().or_else(|_| -> PyResult<_> {
                Ok(text.call_method1("encode", ("utf-8", "surrogatepass"))?.cast_into()?)
            })?;
            return Ok(Self { bytes: encoded.into(), is_str: true });
        }
        let Ok(bytes) = object.extract() else {
            let found = object.get_type().name()?;
            return Err(PyTypeError::new_err(format!("expected str or bytes, not {found}")));
        };
        Ok(Self { bytes, is_str: false })
    }
}

impl Text {
    /// Calls `work` on the bytes, with the GIL released if the text is large.
    pub fn without_gil<T: Send>(&self, py: Python<'_>, work: impl FnOnce(&[u8]) -> T + Send) -> T {
        let bytes = &*self.bytes;
        if bytes.len() < WORTH_RELEASING { work(bytes) } else { py.detach(|| work(bytes)) }
    }

    /// Runs a pass over JSON text, and returns text of the same type with a line for each result.
    pub fn through<'py>(&self, py: Python<'py>, pass: &Pass) -> Result<Bound<'py, PyAny>> {
        let lines =
            with_warnings(py, |warnings| self.without_gil(py, |text| pass.lines(text, warnings)))?;
        Ok(self.same_type(py, &lines)?)
    }

    /// Converts UTF-8 to `str` or `bytes`, whichever this text was.
    pub fn same_type<'py>(&self, py: Python<'py>, utf8: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        match self.is_str {
            // A log may have the lone surrogates that were passed through.
            true => PyString::from_bytes(py, utf8).map(Bound::into_any).or_else(|_| {
                PyBytes::new(py, utf8).call_method1("decode", ("utf-8", "surrogatepass"))
            }),
            false => Ok(PyBytes::new(py, utf8).into_any()),
        }
    }
}
