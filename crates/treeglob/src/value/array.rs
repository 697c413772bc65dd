//! The elements of an array.

use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

use super::{Value, ensure_stack};

/// The elements of an array. It dereferences to a `Vec<Value>`. Cloning, comparing and dropping it
/// cannot overflow the stack, however deeply it is nested.
///
/// ```
/// use treeglob::{Array, Value};
///
/// let mut ports = Array::from(vec![Value::from(80)]);
/// ports.push(443.into());
/// assert_eq!(Value::from(ports).to_string(), "[80,443]");
/// ```
#[derive(Default)]
pub struct Array(Vec<Value>);

impl Array {
    /// Creates an empty array.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Deref for Array {
    type Target = Vec<Value>;

    fn deref(&self) -> &Vec<Value> {
        &self.0
    }
}

impl DerefMut for Array {
    fn deref_mut(&mut self) -> &mut Vec<Value> {
        &mut self.0
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        ensure_stack(|| self.0.clear());
    }
}

impl Clone for Array {
    fn clone(&self) -> Self {
        ensure_stack(|| Self(self.0.clone()))
    }
}

impl PartialEq for Array {
    fn eq(&self, other: &Self) -> bool {
        ensure_stack(|| self.0 == other.0)
    }
}

impl Eq for Array {}

impl Hash for Array {
    fn hash<H: Hasher>(&self, state: &mut H) {
        ensure_stack(|| self.0.hash(state));
    }
}

impl std::fmt::Debug for Array {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl From<Vec<Value>> for Array {
    fn from(elements: Vec<Value>) -> Self {
        Self(elements)
    }
}

impl From<Array> for Vec<Value> {
    fn from(mut array: Array) -> Self {
        std::mem::take(&mut array.0)
    }
}

impl<V: Into<Value>> FromIterator<V> for Array {
    fn from_iter<I: IntoIterator<Item = V>>(elements: I) -> Self {
        Self(elements.into_iter().map(Into::into).collect())
    }
}

impl IntoIterator for Array {
    type Item = Value;
    type IntoIter = std::vec::IntoIter<Value>;

    fn into_iter(self) -> Self::IntoIter {
        Vec::from(self).into_iter()
    }
}

impl<'a> IntoIterator for &'a Array {
    type Item = &'a Value;
    type IntoIter = std::slice::Iter<'a, Value>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a> IntoIterator for &'a mut Array {
    type Item = &'a mut Value;
    type IntoIter = std::slice::IterMut<'a, Value>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}
