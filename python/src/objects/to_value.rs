//! Converts a Python object to a value.

use std::vec;

use num_bigint::BigInt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyFloat, PyInt, PyString, PyType};
use treeglob::bindings::{MAX_DEPTH, marks};
use treeglob::{Map, Number, Path, Step, Value};

use super::containers::{Children, Container};
use super::{MAX_DIGITS, Objects, Purpose, dates, decimal, to_string, too_many_digits};
use crate::error::{Raise, Result, circular_reference};

/// Signals such as Ctrl-C are checked each time this many containers have been converted.
pub const SIGNAL_INTERVAL: usize = 4096;

type Object<'py> = Bound<'py, PyAny>;

/// A container that is being converted.
struct Open<'py> {
    original: Object<'py>,
    content: Content<'py>,
}

enum Content<'py> {
    Elements { rest: vec::IntoIter<Object<'py>>, done: Vec<Value> },
    Members { rest: vec::IntoIter<(Object<'py>, Object<'py>)>, done: Map, key: String },
}

impl<'py> From<Children<'py>> for Content<'py> {
    fn from(children: Children<'py>) -> Self {
        match children {
            Children::Elements(rest) => {
                Self::Elements { done: Vec::with_capacity(rest.len()), rest }
            }
            Children::Members(rest) => Self::Members { rest, done: Map::new(), key: String::new() },
        }
    }
}

impl Content<'_> {
    /// The step to the child that is being converted.
    fn step(&self) -> Step {
        match self {
            Self::Elements { done, .. } => done.len().into(),
            Self::Members { key, .. } => key.as_str().into(),
        }
    }
}

fn path(open: &[Open<'_>]) -> Path {
    open.iter().map(|each| each.content.step()).collect()
}

/// An error about the current node. [`Raise::below`] adds the path later.
fn node_error(class: &'static str, cause: impl Into<String>) -> Raise {
    Raise::At(class, cause.into(), Path::root())
}

pub fn key_clash(key: &str) -> Raise {
    let cause = "this key is there both as an int and as a str";
    Raise::At("ObjectError", cause.into(), Path::root().join(key))
}

/// The limit also stops a mapping that generates new children without end.
pub fn too_deep(path: Path) -> Raise {
    Raise::At("Error", format!("nested too deep: the limit is {MAX_DEPTH} levels"), path)
}

impl<'py> Objects<'py> {
    pub fn value(&mut self, root: &Object<'py>) -> Result<Value> {
        self.upper_levels(root, usize::MAX)
    }

    /// Converts an object, but leaves the containers empty that are `levels` below it.
    pub fn upper_levels(&mut self, root: &Object<'py>, levels: usize) -> Result<Value> {
        let (mut open, mut object, mut containers) = (Vec::new(), root.clone(), 0);
        loop {
            let mut finished = match Container::of(&object)? {
                None => Some(self.scalar(&object).map_err(|error| error.below(path(&open)))?),
                Some(Container::Array) if open.len() == levels => Some(Vec::<Value>::new().into()),
                Some(Container::Object) if open.len() == levels => Some(Map::new().into()),
                Some(container) => {
                    let content = Content::from(Children::of(&object, container)?);
                    containers += 1;
                    if containers % SIGNAL_INTERVAL == 0 {
                        self.py.check_signals()?;
                    }
                    self.enter(Open { original: object, content }, &mut open)?
                }
            };
            object = loop {
                let Some(Open { content, .. }) = open.last_mut() else {
                    return Ok(finished.unwrap_or_default());
                };
                match self.advance(content, finished.take()) {
                    Ok(Some(child)) => break child,
                    Ok(None) => {}
                    Err(error) => return Err(error.below(path(&open[..open.len() - 1]))),
                }
                finished = open.pop().map(|closed| match closed.content {
                    Content::Elements { done, .. } => Value::Array(done.into()),
                    Content::Members { done, .. } => Value::Object(done),
                });
            };
        }
    }

    /// Pushes a container onto `open` and returns `None`. If it is already open, the reference is
    /// circular: that is an error, except in a drawing, where a marker is returned.
    fn enter(&self, container: Open<'py>, open: &mut Vec<Open<'py>>) -> Result<Option<Value>> {
        let Some(depth) = open.iter().position(|each| each.original.is(&container.original)) else {
            if open.len() == MAX_DEPTH {
                return Err(too_deep(path(open)));
            }
            open.push(container);
            return Ok(None);
        };
        let target = path(&open[..depth]);
        let Purpose::Drawing { arrays_hold_children } = self.purpose else {
            return Err(Raise::Circular { at: path(open), target });
        };
        let default = || format!("<{}>", circular_reference(&target));
        let mark = Value::from(self.circular.clone().unwrap_or_else(default));
        let is_list = matches!(container.content, Content::Elements { .. });
        Ok(Some(if is_list && arrays_hold_children { vec![mark].into() } else { mark }))
    }

    /// Adds the finished child, if any, to the container, and returns its next child to convert.
    fn advance(
        &mut self,
        content: &mut Content<'py>,
        finished: Option<Value>,
    ) -> Result<Option<Object<'py>>> {
        match content {
            Content::Elements { rest, done } => {
                done.extend(finished);
                Ok(rest.next())
            }
            Content::Members { rest, done, key } => {
                if finished.and_then(|child| done.insert(&key, child)).is_some() {
                    return Err(key_clash(key));
                }
                rest.next().map(|(name, child)| self.key(&name, key).map(|()| child)).transpose()
            }
        }
    }

    pub(super) fn key(&mut self, object: &Object<'py>, key: &mut String) -> Result<()> {
        key.clear();
        let is_int = if let Ok(text) = object.cast::<PyString>() {
            key.push_str(&to_string(text)?);
            false
        } else if object.is_instance_of::<PyInt>() && !object.is_instance_of::<PyBool>() {
            key.push_str(integer(object)?.as_str());
            true
        } else {
            let found = object.get_type().name()?;
            let cause = format!("a key must be a str or an int, not {found}");
            return Err(node_error("ObjectError", cause));
        };
        let looks_like_int = key.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        if looks_like_int
            && self.purpose == Purpose::Objects
            && *self.digit_keys.entry(key.clone()).or_insert(is_int) != is_int
        {
            return Err(key_clash(key));
        }
        Ok(())
    }

    /// Converts an object that is no container.
    pub(super) fn scalar(&mut self, object: &Object<'py>) -> Result<Value> {
        Ok(if let Ok(text) = object.cast::<PyString>() {
            Value::String(to_string(text)?.into_owned())
        } else if object.is_none() {
            Value::Null
        } else if let Ok(truth) = object.cast::<PyBool>() {
            Value::Bool(truth.is_true())
        } else if object.is_instance_of::<PyInt>() {
            Value::Number(integer(object)?)
        } else if let Ok(float) = object.cast::<PyFloat>() {
            Value::Number(float.value().into())
        } else {
            self.scalar_beyond_json(object)?
        })
    }

    /// Converts a `Decimal`, a date or a `UUID`. Any other object is refused, because it might hold
    /// something that a list denies.
    fn scalar_beyond_json(&mut self, object: &Object<'py>) -> Result<Value> {
        static UUID: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let text: String = if object.is_instance(decimal(self.py)?)? {
            return Ok(Value::Number(self.decimal(object)?));
        } else if dates::is_date(object) {
            dates::spell(object)?
        } else if object.is_instance(UUID.import(self.py, "uuid", "UUID")?)? {
            object.str()?.extract()?
        } else {
            let found = object.get_type().name()?;
            let cause = format!("an object of type {found} is not data; convert it first");
            return Err(node_error("ObjectError", cause));
        };
        if self.purpose == Purpose::Objects {
            static CLEAN: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
            let clean = CLEAN.import(self.py, "treeglob._leaves", "without_attributes")?;
            self.originals.push(clean.call1((object,))?);
            return Ok(marks::labelled(&text, self.originals.len() - 1));
        }
        Ok(if dates::fits_toml(&text) { Value::DateTime(text) } else { Value::String(text) })
    }

    /// Converts a `Decimal`. For a round trip it is written with a capital `E`, which no `float`
    /// has, so that it can be recognised on the way back.
    fn decimal(&self, object: &Object<'py>) -> Result<Number> {
        let mut text = decimal(self.py)?.call_method1("__str__", (object,))?.extract::<String>()?;
        if !object.call_method0("is_finite")?.is_truthy()? {
            return Ok(text.parse().unwrap_or(f64::NAN).into());
        }
        text.make_ascii_uppercase();
        if self.purpose == Purpose::Objects && !text.contains('E') {
            text.push_str(marks::EXACT);
        }
        Ok(text.parse()?)
    }
}

fn integer(object: &Object<'_>) -> Result<Number> {
    if let Ok(small) = object.extract::<i64>() {
        return Ok(small.into());
    }
    // Python's own `str` refuses an integer of more than 4,300 digits.
    let big: BigInt = object.extract()?;
    let digits = (big.bits() <= 4 * MAX_DIGITS as u64).then(|| big.to_string());
    match digits.filter(|digits| digits.trim_start_matches('-').len() <= MAX_DIGITS) {
        Some(digits) => Ok(digits.parse()?),
        None => Err(node_error("Error", too_many_digits())),
    }
}
