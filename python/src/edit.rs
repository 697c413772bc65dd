//! The native parts of the classes `Edit` and `Document`, which `treeglob/_edit.py` and
//! `treeglob/_document.py` wrap.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use treeglob::bindings;

use crate::arguments::{named, named_with};
use crate::error::{Result, with_warnings};
use crate::objects::{Objects, Originals};
use crate::text::Text;

#[pyclass(frozen, module = "treeglob._native")]
pub struct Edit {
    pub compiled: bindings::Edit,
    /// The objects behind the values that the edit brings.
    originals: Originals,
}

#[pymethods]
impl Edit {
    #[new]
    #[pyo3(signature = (kind, documents, /, **options))]
    fn new<'py>(
        py: Python<'py>,
        kind: &str,
        documents: Vec<PyRef<'py, Document>>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Self> {
        let mut objects = Objects::round_trip(py);
        let arguments = named_with(&mut objects, options)?;
        let documents =
            Vec::from_iter(documents.iter().map(|it| it.locked(py, |text| text.clone())));
        Ok(Self {
            compiled: bindings::Edit::new(kind, arguments, &documents)?,
            originals: objects.into(),
        })
    }

    fn apply<'py>(&self, data: &Bound<'py, PyAny>, warns: bool) -> Result<Bound<'py, PyAny>> {
        let mut objects = Objects::continuing(data.py(), &self.originals);
        let value = objects.value(data)?;
        let applied = match warns {
            true => with_warnings(data.py(), |warnings| self.compiled.apply(value, warnings))?,
            false => self.compiled.apply(value, &Default::default())?,
        };
        objects.object(&applied.value)
    }

    #[pyo3(signature = (text, warns, /, **options))]
    fn apply_text<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        warns: bool,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let mut options = self.compiled.text_options(named(options)?.for_text(text.is_str)?)?;
        let mut edit = |warnings: &_| {
            text.without_gil(py, |input| self.compiled.apply_to_text(input, &mut options, warnings))
        };
        let edited = if warns { with_warnings(py, edit)? } else { edit(&Default::default())? };
        Ok(text.same_type(py, &edited)?)
    }
}

#[pyclass(frozen, module = "treeglob._native")]
pub struct Document(Mutex<bindings::Document>);

#[pymethods]
impl Document {
    #[staticmethod]
    #[pyo3(signature = (text, /, **options))]
    fn parse(py: Python<'_>, text: Text, options: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let arguments = named(options)?.for_text(text.is_str)?;
        let document = with_warnings(py, |warnings| {
            text.without_gil(py, |input| {
                bindings::Document::parse(input.into(), arguments, warnings)
            })
        })?;
        Ok(Self(document.into()))
    }

    #[staticmethod]
    #[pyo3(signature = (path, /, **options))]
    fn open(py: Python<'_>, path: PathBuf, options: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let arguments = named(options)?;
        let document = with_warnings(py, |warnings| {
            py.detach(|| bindings::Document::open(&path, arguments, warnings))
        })?;
        Ok(Self(document.into()))
    }

    fn format(&self, py: Python<'_>) -> &'static str {
        self.locked(py, |document| document.format().name())
    }

    fn delimiter(&self, py: Python<'_>) -> Option<String> {
        self.locked(py, |document| document.delimiter().map(String::from))
    }

    fn text(&self, py: Python<'_>) -> Result<String> {
        Ok(self.locked(py, |document| document.text())?)
    }

    fn value<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Objects::from_text(py, None).object(&self.locked(py, |document| document.value())?)
    }

    fn values<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>> {
        Objects::from_text(py, None).object(&self.locked(py, |document| document.values())?)
    }

    fn apply(&self, py: Python<'_>, edit: &Edit) -> Result<bool> {
        with_warnings(py, |warnings| self.locked(py, |it| it.apply(&edit.compiled, warnings)))
    }

    fn save(&self, py: Python<'_>, path: Option<PathBuf>) -> Result<()> {
        with_warnings(py, |warnings| self.locked(py, |it| it.save(path.as_deref(), warnings)))
    }
}

impl Document {
    /// Calls `work` with the GIL released, so that waiting for the lock cannot block its holder.
    fn locked<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut bindings::Document) -> T + Send,
    ) -> T {
        py.detach(|| work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}
