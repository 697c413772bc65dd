//! [`Value`]: a document in memory, which keeps the order of its keys and the spelling of its
//! numbers.

#[cfg_attr(not(feature = "yaml"), allow(dead_code, reason = "only YAML makes annotations"))]
pub(crate) mod annotation;
mod array;
pub(crate) mod children;
mod convert;
pub(crate) mod data;
pub(crate) mod embedded;
mod entries;
mod lookup;
mod map;
pub(crate) mod meaning;
pub(crate) mod number;
#[cfg(feature = "serde")]
pub(crate) mod serde;
pub(crate) mod text;

use std::hash::{Hash, Hasher};

pub use annotation::{Annotated, Annotations};
pub use array::Array;
pub use data::Data;
pub use entries::Entries;
pub use map::Map;
pub use number::Number;

use crate::options::choices;

/// How deep the containers of an input may nest.
pub(crate) const MAX_DEPTH: usize = 1000;

/// Runs one level of a recursion, on a newly allocated stack if the current one is nearly full.
/// Every function that recurses over a value must wrap its recursive call in this.
#[inline]
pub(crate) fn ensure_stack<T>(descend: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 * 1024, 2 * 1024 * 1024, descend)
}

pub(crate) fn too_deep() -> crate::Error {
    let message = format!("nested too deep: the limit is {MAX_DEPTH} levels");
    crate::Error::new(crate::ErrorKind::Limit, message)
}

/// A document, or a node of one.
///
/// It parses from JSON and displays as JSON: on one line, or indented with `{:#}`. Equality ignores
/// key order and compares numbers by exact value. No depth of nesting overflows the stack.
///
/// ```
/// use treeglob::Value;
///
/// let price: Value = r#"{"tea": 2.50, "id": 12345678901234567890123}"#.parse()?;
/// assert_eq!(price.to_string(), r#"{"tea":2.50,"id":12345678901234567890123}"#);
/// assert_eq!(price.get("tea"), Some(&Value::from(2.5)));
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Value {
    /// `null`.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number, with its original spelling.
    Number(Number),
    /// Text.
    String(String),
    /// A TOML date or time. It counts as a string everywhere but in TOML output.
    ///
    /// The text ends at the first NUL character, if there is one. A language binding can put a
    /// label after the NUL, to recognize this date among several equal ones. Patterns and
    /// comparisons ignore the label.
    DateTime(String),
    /// Elements in order.
    Array(Array),
    /// Members in order.
    Object(Map),
    /// A node from YAML with its tag or its spelling. It occurs only in values that were read with
    /// [`ReadOptions::annotations`](crate::ReadOptions::annotations).
    ///
    /// Methods, patterns and comparisons see the node inside. To `match` on that, call
    /// [`bare`](Self::bare).
    Annotated(Box<Annotated>),
}

choices! {
    /// A type that a value can have.
    pub enum Type {
        /// `null`.
        Null = "null",
        /// `true` or `false`.
        Bool = "bool",
        /// A number.
        Number = "number",
        /// Text, dates included.
        String = "string",
        /// An array.
        Array = "array",
        /// An object.
        Object = "object",
        /// A scalar or an empty container. A value has this type besides one of the others.
        Leaf = "leaf",
        /// An empty array or object. A value has this type besides one of those two.
        Empty = "empty",
    }
}

impl Type {
    #[inline]
    pub(crate) fn is_container(self) -> bool {
        matches!(self, Self::Array | Self::Object)
    }

    /// Whether a node has this type, given its own type and a test of whether it is a leaf.
    #[inline]
    pub(crate) fn includes(self, own: Self, is_leaf: impl FnOnce() -> bool) -> bool {
        match self {
            Self::Leaf => is_leaf(),
            Self::Empty => own.is_container() && is_leaf(),
            _ => self == own,
        }
    }

    /// The type of the JSON value that starts with this byte. An invalid one counts as a number.
    #[inline(always)]
    pub(crate) fn of_first_byte(byte: u8) -> Self {
        match byte {
            b'{' => Self::Object,
            b'[' => Self::Array,
            b'"' => Self::String,
            b't' | b'f' => Self::Bool,
            b'n' => Self::Null,
            _ => Self::Number,
        }
    }
}

impl Value {
    /// Returns the type of the value, which is never [`Type::Leaf`] or [`Type::Empty`].
    pub fn type_of(&self) -> Type {
        match self {
            Self::Null => Type::Null,
            Self::Bool(_) => Type::Bool,
            Self::Number(_) => Type::Number,
            Self::String(_) | Self::DateTime(_) => Type::String,
            Self::Array(_) => Type::Array,
            Self::Object(_) => Type::Object,
            Self::Annotated(node) => node.value.type_of(),
        }
    }

    /// Whether this is `null`.
    pub fn is_null(&self) -> bool {
        matches!(self.bare(), Self::Null)
    }

    /// Whether this is a scalar or an empty container.
    pub fn is_leaf(&self) -> bool {
        match self.bare() {
            Self::Array(array) => array.is_empty(),
            Self::Object(map) => map.is_empty(),
            _ => true,
        }
    }

    /// Returns the boolean, or `None` for another type.
    pub fn as_bool(&self) -> Option<bool> {
        match self.bare() {
            Self::Bool(value) => Some(*value),
            _ => None,
        }
    }

    /// Returns the number, or `None` for another type.
    pub fn as_number(&self) -> Option<&Number> {
        match self.bare() {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    /// Returns the text of a string or a date, or `None` for another type.
    pub fn as_str(&self) -> Option<&str> {
        match self.bare() {
            Self::String(text) => Some(text),
            Self::DateTime(text) => text.split('\0').next(),
            _ => None,
        }
    }

    /// Returns the array, or `None` for another type.
    pub fn as_array(&self) -> Option<&Array> {
        match self.bare() {
            Self::Array(array) => Some(array),
            _ => None,
        }
    }

    /// Returns a mutable reference to the array, or `None` for another type.
    pub fn as_array_mut(&mut self) -> Option<&mut Array> {
        match self.bare_mut() {
            Self::Array(array) => Some(array),
            _ => None,
        }
    }

    /// Returns the object, or `None` for another type.
    pub fn as_object(&self) -> Option<&Map> {
        match self.bare() {
            Self::Object(map) => Some(map),
            _ => None,
        }
    }

    /// Returns a mutable reference to the object, or `None` for another type.
    pub fn as_object_mut(&mut self) -> Option<&mut Map> {
        match self.bare_mut() {
            Self::Object(map) => Some(map),
            _ => None,
        }
    }

    /// Sorts the keys of every object, at any depth, by Unicode code point.
    pub fn sort_keys(&mut self) {
        match self.bare_mut() {
            Self::Array(array) => ensure_stack(|| array.iter_mut().for_each(Self::sort_keys)),
            Self::Object(map) => {
                map.sort_by(|a, b| a.cmp(b));
                ensure_stack(|| map.iter_mut().for_each(|(_, child)| child.sort_keys()));
            }
            _ => {}
        }
    }

    /// The text of a string, or the JSON text of another scalar. `None` for a container.
    pub(crate) fn scalar_text(&self) -> Option<&str> {
        match self.bare() {
            Self::Null => Some("null"),
            Self::Bool(value) => Some(if *value { "true" } else { "false" }),
            Self::Number(number) => Some(number.as_str()),
            _ => self.as_str(),
        }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self.bare(), other.bare()) {
            (Self::Null, Self::Null) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Array(a), Self::Array(b)) => a == b,
            (Self::Object(a), Self::Object(b)) => a == b,
            _ => self.as_str().is_some_and(|text| other.as_str() == Some(text)),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.type_of().hash(state);
        match self.bare() {
            Self::Number(number) => number.hash(state),
            Self::Array(array) => array.hash(state),
            Self::Object(map) => map.hash(state),
            _ => self.scalar_text().hash(state),
        }
    }
}

/// Whether two values are equal, and also have the same order of keys and spelling of numbers.
/// Where `b` is from YAML, `a` must also have its tags and its meaning in YAML 1.1.
pub(crate) fn identical(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (_, Value::Annotated(new)) => {
            let wanted = &new.annotation;
            let is_spelled_so = || a.annotation().is_some_and(|it| it.spelling == wanted.spelling);
            a.is_annotated_as(b)
                && (!wanted.is_exact && wanted.tag.is_none() || is_spelled_so())
                && identical(a.bare(), &new.value)
        }
        (Value::Annotated(old), _) => identical(&old.value, b),
        (Value::Number(a), Value::Number(b)) => a.as_str() == b.as_str(),
        (Value::DateTime(a), Value::DateTime(b)) => a == b,
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && ensure_stack(|| a.iter().zip(b).all(|(a, b)| identical(a, b)))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys())
                && ensure_stack(|| a.values().zip(b.values()).all(|(a, b)| identical(a, b)))
        }
        _ => a == b,
    }
}
