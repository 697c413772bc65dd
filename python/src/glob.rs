//! The class `Glob`.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyMapping, PyString, PyTuple};
use treeglob::{Delimiter, GlobOptions, Type, Value};

use crate::arguments::{Strings, parse};
use crate::error::{Result, warn};
use crate::objects::{Objects, to_str, to_string};
use crate::pass::{Operation, Pass};
use crate::text::Text;

/// A compiled list of allowing and denying patterns.
///
/// `patterns` is one string, or several that make one list. `delimiter` stands between steps.
/// With `keys_only`, `*` matches no indexes. With `comments`, a line that starts with `#` is left
/// out. `types` and `value` narrow what the allowing patterns match. `variables` maps names to
/// texts, and `$NAME` then stands for that text as a whole step or a whole unquoted value.
///
/// In its first calls, a Glob gives a UserWarning for a pattern that matches nothing if the data
/// shows a likely reason, such as a key in another letter case.
///
/// A Glob never changes. Threads can share it, and it can be hashed and pickled.
///
/// >>> Glob("*, !**.password").filter({"name": "Ann", "auth": {"password": "p1"}})
/// {'name': 'Ann', 'auth': {}}
#[pyclass(frozen, eq, hash, module = "treeglob")]
pub struct Glob {
    pub compiled: treeglob::Glob,
    settings: Settings,
    /// How many calls have checked their data for a reason to warn.
    inspected: AtomicUsize,
}

/// Only this many calls check for warnings, so that later calls do not pay for the check.
const MOST_INSPECTED: usize = 32;

#[derive(PartialEq, Hash)]
struct Settings {
    delimiter: String,
    ignore_case: bool,
    keys_only: bool,
    comments: bool,
    types: Vec<Type>,
    value: Option<String>,
    variables: BTreeMap<String, String>,
}

impl PartialEq for Glob {
    fn eq(&self, other: &Self) -> bool {
        self.patterns() == other.patterns() && self.settings == other.settings
    }
}

impl std::hash::Hash for Glob {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (self.patterns(), &self.settings).hash(state);
    }
}

#[pymethods]
impl Glob {
    #[new]
    #[pyo3(signature = (
        patterns, *, delimiter = ".", ignore_case = false, keys_only = false, comments = false,
        types = None, value = None, variables = None,
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keyword arguments")]
    fn new(
        patterns: Strings,
        delimiter: &str,
        ignore_case: bool,
        keys_only: bool,
        comments: bool,
        types: Option<Strings>,
        value: Option<String>,
        variables: Option<Bound<'_, PyMapping>>,
    ) -> Result<Self> {
        let pairs = variables.map(|all| all.items()?.extract::<Vec<(String, String)>>());
        let pairs = pairs.transpose()?.unwrap_or_default();
        let types = types.unwrap_or_default().0;
        let types = types.iter().map(|name| parse("types", name)).collect::<Result<Vec<_>>>()?;
        let options = GlobOptions::new()
            .delimiter(parse("delimiter", delimiter)?)
            .ignore_case(ignore_case)
            .keys_only(keys_only)
            .comments(comments)
            .types(types.clone())
            .value(value.clone())
            .variables(pairs.clone());
        let compiled = treeglob::Glob::with_options(&patterns.into_list(), &options)?;
        let delimiter = delimiter.to_owned();
        let variables = pairs.into_iter().collect();
        let settings =
            Settings { delimiter, ignore_case, keys_only, comments, types, value, variables };
        Ok(Self { compiled, settings, inspected: 0.into() })
    }

    /// The list as it was given.
    #[getter]
    fn patterns(&self) -> &str {
        self.compiled.as_str()
    }

    /// Return a copy of `data` with only the allowed nodes and the containers that lead to them.
    ///
    /// By default, the remaining elements of a list move up. With `gaps="null"`, a dropped element
    /// becomes None if a later one is kept, so that indexes stay the same.
    #[pyo3(signature = (data, /, *, gaps = "close"))]
    fn filter<'py>(&self, data: &Bound<'py, PyAny>, gaps: &str) -> Result<Bound<'py, PyAny>> {
        let (mut objects, gaps) = (Objects::round_trip(data.py()), parse("gaps", gaps)?);
        let document = objects.value(data)?;
        let kept = self.compiled.filter_with_gaps(&document, gaps);
        self.warn_of_unmatched(data.py(), &document)?;
        objects.object(&kept)
    }

    /// Return a copy of `data` without the allowed nodes. A node is kept if something below it is
    /// not allowed.
    #[pyo3(signature = (data, /, *, gaps = "close"))]
    fn remove<'py>(&self, data: &Bound<'py, PyAny>, gaps: &str) -> Result<Bound<'py, PyAny>> {
        let (mut objects, gaps) = (Objects::round_trip(data.py()), parse("gaps", gaps)?);
        let document = objects.value(data)?;
        let left = self.compiled.remove_with_gaps(&document, gaps);
        self.warn_of_unmatched(data.py(), &document)?;
        objects.object(&left)
    }

    /// Return a list with a copy of each selected node, without anything that is denied below it.
    #[pyo3(signature = (data, /))]
    fn get<'py>(&self, data: &Bound<'py, PyAny>) -> Result<Bound<'py, PyAny>> {
        let mut objects = Objects::round_trip(data.py());
        let document = objects.value(data)?;
        let results: Value = self.compiled.get(&document).map(|(_, node)| node).collect();
        self.warn_of_unmatched(data.py(), &document)?;
        objects.object(&results)
    }

    /// Return a dict from the path of each selected node to what `get` gives for it.
    #[pyo3(signature = (data, /))]
    fn find<'py>(&self, data: &Bound<'py, PyAny>) -> Result<Bound<'py, PyDict>> {
        let (mut objects, found) = (Objects::round_trip(data.py()), PyDict::new(data.py()));
        let delimiter: Delimiter = self.settings.delimiter.parse()?;
        let document = objects.value(data)?;
        for (path, node) in self.compiled.get(&document) {
            let path = to_str(data.py(), &path.to_string_with(&delimiter))?;
            found.set_item(path, objects.object(&node)?)?;
        }
        self.warn_of_unmatched(data.py(), &document)?;
        Ok(found)
    }

    /// Filter JSON text, and return text of the same type with a line for each document.
    ///
    /// Numbers keep their spelling. The last line has a line end only if the text has one.
    /// A document that `select` rejects gives no line.
    /// With `allow_nan`, the text may have `NaN`, `Infinity` and `-Infinity`.
    #[pyo3(signature = (text, /, *, gaps = "close", allow_nan = false))]
    fn filter_json<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        gaps: &str,
        allow_nan: bool,
    ) -> Result<Bound<'py, PyAny>> {
        let operation = Operation::Filter(self.compiled.clone(), parse("gaps", gaps)?);
        Pass::new(operation, allow_nan).rewrite(py, &text)
    }

    /// As `filter_json`, but return what `remove` leaves.
    #[pyo3(signature = (text, /, *, gaps = "close", allow_nan = false))]
    fn remove_json<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        gaps: &str,
        allow_nan: bool,
    ) -> Result<Bound<'py, PyAny>> {
        let operation = Operation::Remove(self.compiled.clone(), parse("gaps", gaps)?);
        Pass::new(operation, allow_nan).rewrite(py, &text)
    }

    /// Return a list with the JSON text of each node that `get` would give.
    ///
    /// With `raw`, a string comes without its quotes and escapes.
    #[pyo3(signature = (text, /, *, raw = false, allow_nan = false))]
    fn get_json<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        raw: bool,
        allow_nan: bool,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let pass = Pass::new(Operation::Get { glob: self.compiled.clone(), raw }, allow_nan);
        let results = pass.results(&pass.output(py, &text)?, |result| text.same_type(py, result));
        Ok(results.into_iter().collect::<PyResult<_>>()?)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let call = (py.get_type::<Self>(), (self.patterns(),), self.settings.not_default(py)?);
        (py.import("copyreg")?.getattr("__newobj_ex__")?, call).into_pyobject(py)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = format!("treeglob.Glob({}", PyString::new(py, self.patterns()).repr()?);
        for (name, setting) in self.settings.not_default(py)? {
            text += &format!(", {name}={}", setting.repr()?);
        }
        Ok(text + ")")
    }
}

impl Glob {
    fn warn_of_unmatched(&self, py: Python<'_>, document: &Value) -> PyResult<()> {
        let count = |count: usize| (count < MOST_INSPECTED).then_some(count + 1);
        if self.inspected.fetch_update(Relaxed, Relaxed, count).is_err() {
            return Ok(());
        }
        self.compiled.warnings(document).iter().try_for_each(|warning| warn(py, warning))
    }
}

impl Settings {
    /// The keyword arguments for the settings that differ from their defaults.
    fn not_default<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let Self { delimiter, ignore_case, keys_only, comments, types, value, variables } = self;
        let arguments = PyDict::new(py);
        if delimiter != "." {
            arguments.set_item("delimiter", delimiter)?;
        }
        let flags =
            [("ignore_case", ignore_case), ("keys_only", keys_only), ("comments", comments)];
        for (name, _) in flags.into_iter().filter(|(_, is_on)| **is_on) {
            arguments.set_item(name, true)?;
        }
        if !types.is_empty() {
            arguments.set_item("types", PyTuple::new(py, types.iter().map(|each| each.name()))?)?;
        }
        if let Some(value) = value {
            arguments.set_item("value", value)?;
        }
        if !variables.is_empty() {
            arguments.set_item("variables", variables)?;
        }
        Ok(arguments)
    }
}

/// Escape untrusted text so that, inside a pattern, it matches only that exact text.
///
/// >>> Glob("users." + escape("*")).get({"users": {"ann": 1, "*": 2}})
/// [2]
#[pyfunction]
#[pyo3(signature = (text, /))]
pub fn escape(text: &Bound<'_, PyString>) -> Result<String> {
    Ok(treeglob::Glob::escape(&to_string(text)?))
}
