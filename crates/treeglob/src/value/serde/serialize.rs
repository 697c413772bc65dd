//! Serializing a value with any serializer.

use std::any::type_name;

use serde::ser::{Error, Serialize, Serializer};

use super::to_value::ToValue;
use super::{DATE_TIME, NUMBER};
use crate::value::ensure_stack;
use crate::{Array, Map, Number, Value};

/// Whether the serializer is [`ToValue`], which understands the private type names.
fn is_to_value<S>() -> bool {
    type_name::<S>() == type_name::<ToValue>()
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(bool) => serializer.serialize_bool(*bool),
            Self::Number(number) => number.serialize(serializer),
            Self::DateTime(text) if is_to_value::<S>() => {
                serializer.serialize_newtype_struct(DATE_TIME, text)
            }
            Self::String(text) | Self::DateTime(text) => serializer.serialize_str(text),
            Self::Array(array) => array.serialize(serializer),
            Self::Object(map) => map.serialize(serializer),
            Self::Annotated(node) => node.value.serialize(serializer),
        }
    }
}

impl Serialize for Array {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ensure_stack(|| serializer.collect_seq(self))
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        ensure_stack(|| serializer.collect_map(self))
    }
}

/// Another crate's serializer gets an exact integer, or the nearest `f64` for a number with a
/// fraction or an exponent. A number too large for those is an error.
impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.as_str();
        if is_to_value::<S>() {
            serializer.serialize_newtype_struct(NUMBER, text)
        } else if let Ok(integer) = text.parse() {
            serializer.serialize_i64(integer)
        } else if let Ok(integer) = text.parse() {
            serializer.serialize_u64(integer)
        } else if let Ok(integer) = text.parse() {
            serializer.serialize_i128(integer)
        } else if let Ok(integer) = text.parse() {
            serializer.serialize_u128(integer)
        } else if !self.is_finite() || text.contains(['.', 'e', 'E']) && self.as_f64().is_finite() {
            serializer.serialize_f64(self.as_f64())
        } else {
            Err(S::Error::custom("the number is too large for serde"))
        }
    }
}
