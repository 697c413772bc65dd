//! Converts a Python object to a value.

use std::vec;

use num_bigint::BigInt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple, PyType};
use treeglob::{Map, Number, Path, Step, Value};

use super::{MAX_DIGITS, Objects, Purpose, dates, decimal, to_string, too_many_digits};
use crate::error::{Raise, Result};

/// The same limit as the library has for text. It also stops a mapping that generates new children
/// without end.
const MAX_DEPTH: usize = 1000;
/// Signals such as Ctrl-C are checked each time this many containers have been converted.
const SIGNAL_INTERVAL: usize = 4096;

type Object<'py> = Bound<'py, PyAny>;

/// A container that is being converted. It has a copy of the children, because other code may run
/// meanwhile and change the original.
struct Open<'py> {
    original: Object<'py>,
    content: Content<'py>,
}

enum Content<'py> {
    Elements { rest: vec::IntoIter<Object<'py>>, done: Vec<Value> },
    Members { rest: vec::IntoIter<(Object<'py>, Object<'py>)>, done: Map, key: String },
}

enum Node<'py> {
    Scalar(Value),
    Container(Content<'py>),
}

impl<'py> Content<'py> {
    fn elements(all: impl Iterator<Item = Object<'py>>) -> Node<'py> {
        let rest = Vec::from_iter(all).into_iter();
        Node::Container(Self::Elements { done: Vec::with_capacity(rest.len()), rest })
    }

    fn members(all: Vec<(Object<'py>, Object<'py>)>) -> Node<'py> {
        Node::Container(Self::Members { rest: all.into_iter(), done: Map::new(), key: "".into() })
    }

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

/// An error about the current node. [`located`] adds the path later.
fn node_error(class: &'static str, cause: impl Into<String>) -> Raise {
    Raise::At(class, cause.into(), Path::root())
}

fn key_clash(key: &str) -> Raise {
    let cause = "this key is there both as an int and as a str";
    Raise::At("ObjectError", cause.into(), Path::root().join(key))
}

fn located(error: Raise, open: &[Open<'_>]) -> Raise {
    match error {
        Raise::At(class, cause, below) => {
            Raise::At(class, cause, path(open).into_iter().chain(below).collect())
        }
        other => other,
    }
}

impl<'py> Objects<'py> {
    pub fn value(&mut self, root: &Object<'py>) -> Result<Value> {
        let (mut open, mut object, mut containers) = (Vec::new(), root.clone(), 0);
        loop {
            let mut finished = match self.node(&object).map_err(|error| located(error, &open))? {
                Node::Scalar(value) => Some(value),
                Node::Container(content) => {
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
                    Err(error) => return Err(located(error, &open[..open.len() - 1])),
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
                let cause = format!("nested too deep: the limit is {MAX_DEPTH} levels");
                return Err(Raise::At("Error", cause, path(open)));
            }
            open.push(container);
            return Ok(None);
        };
        let target = if depth == 0 { "the root".into() } else { path(&open[..depth]).to_string() };
        let Purpose::Drawing { arrays_hold_children } = self.purpose else {
            let cause = format!("circular reference to {target}");
            return Err(Raise::At("ObjectError", cause, path(open)));
        };
        let mark = Value::from(format!("<circular reference to {target}>"));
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

    fn key(&mut self, object: &Object<'py>, key: &mut String) -> Result<()> {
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

    fn node(&mut self, object: &Object<'py>) -> Result<Node<'py>> {
        Ok(Node::Scalar(if let Ok(text) = object.cast::<PyString>() {
            Value::String(to_string(text)?.into_owned())
        } else if object.is_none() {
            Value::Null
        } else if let Ok(truth) = object.cast::<PyBool>() {
            Value::Bool(truth.is_true())
        } else if object.is_instance_of::<PyInt>() {
            Value::Number(integer(object)?)
        } else if let Ok(dict) = object.cast_exact::<PyDict>() {
            return Ok(Content::members(dict.iter().collect()));
        } else if let Ok(list) = object.cast::<PyList>() {
            return Ok(Content::elements(list.iter()));
        } else if let Ok(float) = object.cast::<PyFloat>() {
            Value::Number(float.value().into())
        } else if let Ok(tuple) = object.cast::<PyTuple>()
            && !has_named_fields(object)?
        {
            return Ok(Content::elements(tuple.iter()));
        } else if let Ok(mapping) = object.cast::<PyMapping>() {
            // Use `items`, because an `OrderedDict` can be in another order than its base `dict`.
            return Ok(Content::members(mapping.items()?.extract()?));
        } else {
            self.scalar_beyond_json(object)?
        }))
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
            self.originals.push(object.clone());
            return Ok(Value::DateTime(format!("{text}\0{}", self.originals.len() - 1)));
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
            text.push_str("E0");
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

/// Whether a tuple is a named tuple or a Spark `Row`. These are refused, because as arrays they
/// would lose their field names, and a deny of such a name would not match.
fn has_named_fields(tuple: &Bound<'_, PyAny>) -> PyResult<bool> {
    let is_plain = tuple.is_exact_instance_of::<PyTuple>();
    Ok(!is_plain && (tuple.hasattr("_fields")? || tuple.hasattr("__fields__")?))
}
