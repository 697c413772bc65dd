//! Building a value from any deserializer.

use std::fmt;

use serde::de::{
    Deserialize, Deserializer, EnumAccess, Error, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::{DATE_TIME, NUMBER, PRECISE_NUMBER, VALUE};
use crate::value::ensure_stack;
use crate::{Array, Map, Number, Value};

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        ensure_stack(|| deserializer.deserialize_newtype_struct(VALUE, ValueVisitor))
    }
}

macro_rules! deserialize_as_value {
    ($($type:ident: $variant:ident, $name:literal;)*) => {$(
        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                match Value::deserialize(deserializer)? {
                    Value::$variant(inside) => Ok(inside),
                    other => {
                        let found = other.type_of();
                        Err(D::Error::custom(format!("expected {}, found {found}", $name)))
                    }
                }
            }
        }
    )*};
}

deserialize_as_value! {
    Number: Number, "a number";
    Array: Array, "an array";
    Map: Object, "an object";
}

struct ValueVisitor;

macro_rules! visit_scalars {
    ($($method:ident: $type:ty,)*) => {$(
        fn $method<E>(self, scalar: $type) -> Result<Value, E> {
            Ok(scalar.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_scalars! {
        visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128,
        visit_f32: f32, visit_f64: f64, visit_str: &str, visit_string: String,
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(bytes.iter().copied().collect())
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, inside: D) -> Result<Value, D::Error> {
        Value::deserialize(inside)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inside: D) -> Result<Value, D::Error> {
        inside.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<Value, A::Error> {
        std::iter::from_fn(|| elements.next_element::<Value>().transpose()).collect()
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> Result<Value, A::Error> {
        let mut map = Map::new();
        while let Some((key, value)) = members.next_entry::<String, Value>()? {
            if key == PRECISE_NUMBER
                && let Some(Ok(number)) = value.as_str().map(str::parse::<Number>)
            {
                return Ok(number.into());
            }
            map.insert(key, value);
        }
        Ok(map.into())
    }

    fn visit_enum<A: EnumAccess<'de>>(self, tagged: A) -> Result<Value, A::Error> {
        let (tag, inside) = tagged.variant::<String>()?;
        Ok(match (tag.as_str(), inside.newtype_variant()?) {
            (NUMBER, Value::String(text)) => super::spelled(&text).map_err(A::Error::custom)?,
            (DATE_TIME, Value::String(text)) => Value::DateTime(text),
            (_, inside) => Map::from_iter([(tag, inside)]).into(),
        })
    }
}
