//! Comparing values from YAML by what they mean there, which includes their tags.

use std::borrow::Borrow;
use std::hash::{Hash, Hasher};

use super::annotation::{Spelling, Yaml11};
use super::{Value, ensure_stack};

/// A value that equals another only if they have the [same meaning](same_meaning).
pub(crate) struct Meaning<V>(pub V);

impl<V: Borrow<Value>> PartialEq for Meaning<V> {
    fn eq(&self, other: &Self) -> bool {
        same_meaning(self.0.borrow(), other.0.borrow())
    }
}

impl<V: Borrow<Value>> Eq for Meaning<V> {}

impl<V: Borrow<Value>> Hash for Meaning<V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.borrow().hash(state);
    }
}

/// Whether two values are equal, and all their nodes are [annotated alike](annotated_alike).
pub(crate) fn same_meaning(a: &Value, b: &Value) -> bool {
    annotated_alike(a, b)
        && match (a.bare(), b.bare()) {
            (Value::Array(a), Value::Array(b)) => {
                let are_same = || a.iter().zip(b).all(|(a, b)| same_meaning(a, b));
                a.len() == b.len() && ensure_stack(are_same)
            }
            (Value::Object(a), Value::Object(b)) => {
                let is_in_b = |(key, a)| b.get(key).is_some_and(|b| same_meaning(a, b));
                a.len() == b.len() && ensure_stack(|| a.iter().all(is_in_b))
            }
            (a, b) => a == b,
        }
}

/// Whether two nodes have the same tag, and YAML 1.1 does not take just one of them for a boolean
/// or for another number.
#[inline]
pub(crate) fn annotated_alike(a: &Value, b: &Value) -> bool {
    a.annotation().is_none() && b.annotation().is_none()
        || a.significant_tag() == b.significant_tag()
            && yaml11_text(a).is_some() == yaml11_text(b).is_some()
}

/// The text of a scalar that YAML 1.1 reads as a boolean or a number other than its value.
pub(crate) fn yaml11_text(node: &Value) -> Option<&str> {
    let annotation = node.annotation()?;
    match (annotation.in_yaml11?, annotation.spelling.as_ref()?) {
        (Yaml11::Bool | Yaml11::Number, Spelling::Plain(text)) => Some(text),
        _ => None,
    }
}
