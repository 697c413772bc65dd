//! The class `Glob`.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use treeglob::bindings::{FirstCalls, GlobSettings, Goal, Pass, options};
use treeglob::{Delimiter, Error, ErrorKind, GlobOptions, Path, Value};

use crate::arguments::{named, read, strings};
use crate::error::{Result, warn};
use crate::objects::{Objects, Walk, sample, to_str, to_string};
use crate::text::Text;

/// A compiled list of allowing and denying patterns.
///
/// `patterns` is one string, or several that make one list. `delimiter` stands between steps.
/// With `ignore_case`, letter case does not count. With `keys_only`, `*` matches no indexes. With
/// `comments`, a line that starts with `#` is left out. `types` and `value` narrow what the allowing
/// patterns match. `variables` maps names to texts, and `$NAME` then stands for that text as a whole
/// step or a whole unquoted value.
///
/// If `patterns` is a Glob, the new one equals it, and there can be no other arguments.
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
    settings: GlobSettings,
    inspected: FirstCalls,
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
    #[pyo3(signature = (patterns, **options))]
    fn new(patterns: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> Result<Self> {
        let options = read(options, options::matching)?;
        let settings = GlobSettings::from(options.clone());
        if let Ok(glob) = patterns.cast::<Self>() {
            if settings != GlobOptions::new().into() {
                return Err(Error::new(ErrorKind::Usage, "a Glob has its options already").into());
            }
            return Ok(glob.get().with_list(glob.get().compiled.clone()));
        }
        // Each string gets its own line, so that a comment ends where its string ends.
        let compiled = treeglob::Glob::with_options(&strings(patterns)?.join("\n"), &options)?;
        Ok(Self { compiled, settings, inspected: FirstCalls::default() })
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
    #[pyo3(signature = (data, /, **options))]
    fn filter<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let gaps = read(options, options::gaps)?;
        self.walk(data, |walk| walk.document(data, Goal::Filter, gaps))
    }

    /// Return a copy of `data` without the allowed nodes. A node is kept if something below it is
    /// not allowed.
    #[pyo3(signature = (data, /, **options))]
    fn remove<'py>(
        &self,
        data: &Bound<'py, PyAny>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        let gaps = read(options, options::gaps)?;
        self.walk(data, |walk| walk.document(data, Goal::Remove, gaps))
    }

    /// Return a list with a copy of each selected node, without anything that is denied below it.
    #[pyo3(signature = (data, /))]
    fn get<'py>(&self, data: &Bound<'py, PyAny>) -> Result<Bound<'py, PyList>> {
        let found = PyList::empty(data.py());
        self.walk(data, |walk| walk.select(data, |_, node| Ok(found.append(node)?)))?;
        Ok(found)
    }

    /// Return a dict from the path of each selected node to what `get` gives for it.
    #[pyo3(signature = (data, /))]
    fn find<'py>(&self, data: &Bound<'py, PyAny>) -> Result<Bound<'py, PyDict>> {
        let found = PyDict::new(data.py());
        let delimiter: Delimiter = self.settings.delimiter.parse()?;
        let add = |walk: &Walk<'py>, node| {
            let path = to_str(data.py(), &walk.path().to_string_with(&delimiter))?;
            Ok(found.set_item(path, node)?)
        };
        self.walk(data, |walk| walk.select(data, add))?;
        Ok(found)
    }

    /// Filter JSON text, and return text of the same type with a line for each document.
    ///
    /// Numbers keep their spelling. The last line has a line end only if the text has one.
    /// A document that `select` rejects gives no line.
    /// `gaps` is as in `filter`. With `allow_nan`, the text may have `NaN`, `Infinity` and `-Infinity`.
    #[pyo3(signature = (text, /, **options))]
    fn filter_json<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        text.through(py, &Pass::filter(&self.compiled, named(options)?)?)
    }

    /// As `filter_json`, but return what `remove` leaves.
    #[pyo3(signature = (text, /, **options))]
    fn remove_json<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Bound<'py, PyAny>> {
        text.through(py, &Pass::remove(&self.compiled, named(options)?)?)
    }

    /// Return a list with the JSON text of each node that `get` would give.
    ///
    /// With `raw`, a string comes without its quotes and escapes. `allow_nan` is as in
    /// `filter_json`.
    #[pyo3(signature = (text, /, **options))]
    fn get_json<'py>(
        &self,
        py: Python<'py>,
        text: Text,
        options: Option<&Bound<'py, PyDict>>,
    ) -> Result<Vec<Bound<'py, PyAny>>> {
        let pass = Pass::get(&self.compiled, named(options)?)?;
        let mut out = Vec::new();
        let outcome = text.without_gil(py, |input| pass.run(input, &mut out))?;
        outcome.warnings.iter().try_for_each(|warning| warn(py, warning))?;
        let results = pass.results(&out, |result| text.same_type(py, result));
        Ok(results.into_iter().collect::<PyResult<_>>()?)
    }

    /// Return the list without its redundant patterns, one pattern on each line. It allows the same
    /// nodes.
    fn normalize(&self) -> Result<Self> {
        Ok(self.with_list(self.compiled.normalize()?))
    }

    /// Return one Glob that allows just what this one or any of the others allows.
    #[pyo3(signature = (*others))]
    fn union(&self, others: Vec<PyRef<'_, Self>>) -> Result<Self> {
        let others = others.iter().map(|other| &other.compiled);
        Ok(self.with_list(treeglob::Glob::union([&self.compiled].into_iter().chain(others))?))
    }

    /// Return whether the node at a path, as `find` spells it, is allowed.
    #[pyo3(signature = (path, /))]
    fn allows(&self, path: &Bound<'_, PyString>) -> Result<bool> {
        Ok(self.compiled.decide_str(&to_string(path)?)?.is_allowed())
    }

    /// Return the pattern that decides whether a path is allowed, or None if no pattern covers it.
    #[pyo3(signature = (path, /))]
    fn deciding_pattern(&self, path: &Bound<'_, PyString>) -> Result<Option<String>> {
        Ok(self.compiled.decide_str(&to_string(path)?)?.pattern().map(String::from))
    }

    /// Return a regular expression for the paths, as `find` spells them, that the patterns match.
    fn to_regex(&self) -> Result<String> {
        Ok(self.compiled.to_regex()?)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let call = (py.get_type::<Self>(), (self.patterns(),), not_default(py, &self.settings)?);
        (py.import("copyreg")?.getattr("__newobj_ex__")?, call).into_pyobject(py)
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = format!("treeglob.Glob({}", PyString::new(py, self.patterns()).repr()?);
        for (name, setting) in not_default(py, &self.settings)? {
            text += &format!(", {name}={}", setting.repr()?);
        }
        Ok(text + ")")
    }
}

impl Glob {
    /// Runs a walk over `data`, and then warns of the patterns that seem to be mistyped.
    fn walk<'py, T>(
        &self,
        data: &Bound<'py, PyAny>,
        work: impl FnOnce(&mut Walk<'py>) -> Result<T>,
    ) -> Result<T> {
        let mut walk = Walk::new(data.py(), &self.compiled);
        let outcome = work(&mut walk)?;
        if self.inspected.admit() && walk.may_warn() {
            for warning in self.compiled.warnings(&sample(data)?) {
                warn(data.py(), &warning)?;
            }
        }
        Ok(outcome)
    }

    /// Returns a `Glob` with the same settings, for a list that was computed from this one.
    fn with_list(&self, compiled: treeglob::Glob) -> Self {
        Self { compiled, settings: self.settings.clone(), inspected: FirstCalls::default() }
    }
}

/// The keyword arguments for the settings that differ from their defaults.
fn not_default<'py>(py: Python<'py>, settings: &GlobSettings) -> PyResult<Bound<'py, PyDict>> {
    let GlobSettings { delimiter, ignore_case, keys_only, comments, types, value, variables } =
        settings;
    let arguments = PyDict::new(py);
    if delimiter != "." {
        arguments.set_item("delimiter", delimiter)?;
    }
    let flags = [("ignore_case", ignore_case), ("keys_only", keys_only), ("comments", comments)];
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

/// Escape untrusted text so that, inside a pattern, it matches only that exact text.
///
/// >>> Glob("users." + escape("*")).get({"users": {"ann": 1, "*": 2}})
/// [2]
#[pyfunction]
#[pyo3(signature = (text, /))]
pub fn escape(text: &Bound<'_, PyString>) -> Result<String> {
    Ok(treeglob::Glob::escape(&to_string(text)?))
}

/// Return the keys and indexes of a path, as `find` spells it with that `delimiter`.
///
/// >>> steps('users[0]["first.name"]')
/// ['users', 0, 'first.name']
#[pyfunction]
#[pyo3(signature = (path, /, **options))]
pub fn steps<'py>(
    path: &Bound<'py, PyString>,
    options: Option<&Bound<'py, PyDict>>,
) -> Result<Bound<'py, PyAny>> {
    let steps = Path::parse_with(&to_string(path)?, &read(options, options::delimiter)?)?;
    Objects::from_text(path.py(), None).object(&Value::from_iter(steps))
}
