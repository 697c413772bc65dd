//! Converts the first part of an object, in which to look for a reason why a pattern matched nothing.

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use treeglob::{Map, Value};

use super::containers::{Children, Container};
use super::{Objects, Purpose};
use crate::error::{Raise, Result};

const MAX_NODES: usize = 20_000;
const MAX_DEPTH: usize = 32;

/// Returns the sample. What cannot be converted becomes `null`: the call itself may not have needed
/// that part, and then must not fail because of it.
pub fn sample(data: &Bound<'_, PyAny>) -> Result<Value> {
    let objects = Objects::new(data.py(), Purpose::Text);
    Sampler { objects, nodes_left: MAX_NODES }.node(data, 0)
}

struct Sampler<'py> {
    objects: Objects<'py>,
    nodes_left: usize,
}

impl<'py> Sampler<'py> {
    fn node(&mut self, object: &Bound<'py, PyAny>, depth: usize) -> Result<Value> {
        self.nodes_left = self.nodes_left.saturating_sub(1);
        match self.convert(object, depth) {
            Err(Raise::Python(error)) if !error.is_instance_of::<PyException>(object.py()) => {
                Err(error.into())
            }
            converted => Ok(converted.unwrap_or_default()),
        }
    }

    fn convert(&mut self, object: &Bound<'py, PyAny>, depth: usize) -> Result<Value> {
        let Some(container) = Container::of(object)? else { return self.objects.scalar(object) };
        if depth == MAX_DEPTH {
            return Ok(Value::Null);
        }
        match Children::of(object, container)? {
            Children::Elements(mut rest) => {
                let mut elements = Vec::new();
                while let Some(element) = rest.next().filter(|_| self.nodes_left > 0) {
                    elements.push(self.node(&element, depth + 1)?);
                }
                Ok(elements.into())
            }
            Children::Members(mut rest) => {
                let (mut members, mut key) = (Map::new(), String::new());
                while let Some((name, member)) = rest.next().filter(|_| self.nodes_left > 0) {
                    self.objects.key(&name, &mut key)?;
                    members.insert(&key, self.node(&member, depth + 1)?);
                }
                Ok(members.into())
            }
        }
    }
}
