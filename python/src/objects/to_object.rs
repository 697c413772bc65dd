//! Converts a value to new Python objects.

use foldhash::HashMap;
use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use treeglob::bindings::marks;
use treeglob::{Path, Step, Value};

use super::{MAX_DIGITS, Objects, Purpose, dates, decimal, to_str, too_many_digits};
use crate::error::{Raise, Result};

type Object<'py> = Bound<'py, PyAny>;

/// A container that is being filled, and how many children it has been given.
struct Open<'v, 'py> {
    value: &'v Value,
    object: Object<'py>,
    filled: usize,
}

impl<'v> Open<'v, '_> {
    fn child(&self, index: usize) -> Option<(Option<&'v str>, &'v Value)> {
        match self.value {
            Value::Object(map) => map.get_index(index).map(|(key, child)| (Some(key), child)),
            other => Some((None, other.as_array()?.get(index)?)),
        }
    }

    fn last_step(&self) -> Step {
        let index = self.filled - 1;
        self.child(index).and_then(|(key, _)| key).map_or(index.into(), Step::from)
    }
}

impl<'py> Objects<'py> {
    pub fn object(&self, root: &Value) -> Result<Object<'py>> {
        let too_long = |path| Raise::At("Error", too_many_digits(), path);
        let result = self.shallow(root)?.ok_or_else(|| too_long(Path::root()))?;
        if root.is_leaf() {
            return Ok(result);
        }
        let mut open = vec![Open { value: root, object: result.clone(), filled: 0 }];
        // Records repeat their keys, so share one `str` for each key, as `json.loads` does.
        let mut keys: HashMap<&str, Object<'py>> = HashMap::default();
        while let Some(parent) = open.last_mut() {
            let Some((key, value)) = parent.child(parent.filled) else {
                open.pop();
                continue;
            };
            parent.filled += 1;
            let Some(object) = self.shallow(value)? else {
                return Err(too_long(open.iter().map(Open::last_step).collect()));
            };
            match key {
                Some(key) => {
                    if !keys.contains_key(key) {
                        keys.insert(key, self.key_object(key)?);
                    }
                    parent.object.set_item(&keys[key], &object)?;
                }
                None => parent.object.cast::<PyList>().map_err(PyErr::from)?.append(&object)?,
            }
            if !value.is_leaf() {
                open.push(Open { value, object, filled: 0 });
            }
        }
        Ok(result)
    }

    pub(super) fn key_object(&self, key: &str) -> PyResult<Object<'py>> {
        let was_int = self.digit_keys.get(key) == Some(&true);
        let int = if was_int { self.number(key)? } else { None };
        int.map_or_else(|| to_str(self.py, key), Ok)
    }

    /// Converts a scalar, or makes an empty dict or list for a container. Returns `None` for an
    /// integer with too many digits.
    fn shallow(&self, value: &Value) -> PyResult<Option<Object<'py>>> {
        let py = self.py;
        Ok(Some(match value {
            Value::Number(number) => return self.number(number.as_str()),
            Value::Bool(truth) => truth.into_bound_py_any(py)?,
            Value::Array(_) => PyList::empty(py).into_any(),
            Value::Object(_) => PyDict::new(py).into_any(),
            Value::DateTime(text) => {
                let original = marks::label(value).and_then(|index| self.originals.get(index));
                let date = original.cloned().or_else(|| dates::parse(py, text));
                date.map_or_else(|| to_str(py, text), Ok)?
            }
            other => match other.as_str() {
                Some(text) => to_str(py, text)?,
                None => py.None().into_bound(py),
            },
        }))
    }

    fn number(&self, text: &str) -> PyResult<Option<Object<'py>>> {
        let (py, digits) = (self.py, text.trim_start_matches('-'));
        Ok(Some(if let Ok(small) = text.parse::<i64>() {
            small.into_bound_py_any(py)?
        } else if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let big = (digits.len() <= MAX_DIGITS).then(|| text.parse::<BigInt>().ok()).flatten();
            return big.map(|big| big.into_bound_py_any(py)).transpose();
        } else if self.purpose == Purpose::Objects && text.contains('E') {
            decimal(py)?.call1((text,))?
        } else if let Some(parse_float) = &self.parse_float {
            parse_float.call1((text,))?
        } else {
            text.parse::<f64>()?.into_bound_py_any(py)?
        }))
    }
}
