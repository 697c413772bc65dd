//! The deserializer that reads a value.

use serde::de::value::{BorrowedStrDeserializer, MapAccessDeserializer, MapDeserializer};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Visitor};
use serde::forward_to_deserialize_any;

use super::{DATE_TIME, NUMBER, VALUE};
use crate::value::{ensure_stack, map};
use crate::{Error, ErrorKind, Number, Result, Value};

/// Converts a value to any type that serde can deserialize.
///
/// Under `#[serde(flatten)]` and `#[serde(untagged)]`, serde supports no integers beyond 64 bits,
/// so those become the nearest `f64`.
///
/// ```
/// #[derive(Debug, serde::Deserialize)]
/// struct User<'a> { name: &'a str, id: u8 }
///
/// let users: treeglob::Value = r#"[{"name": "Ann", "id": 1}, {"name": "Bo", "id": 256}]"#.parse()?;
/// assert_eq!(treeglob::from_value::<User>(users.require("[0]")?)?.name, "Ann");
/// let error = treeglob::from_value::<Vec<User>>(&users).unwrap_err();
/// assert_eq!(error.path().unwrap().to_string(), "[1].id");
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// # Errors
///
/// - [`ErrorKind::Missing`] if a required field is missing.
/// - [`ErrorKind::Type`] if a node does not fit its Rust type. That includes a number that is too
///   large for its floating-point type.
///
/// An error below the root has the [path](Error::path) of its node.
pub fn from_value<'de, T: Deserialize<'de>>(value: &'de Value) -> Result<T> {
    T::deserialize(FromValue(value))
}

struct FromValue<'de>(&'de Value);

fn visit_number<'de, V: Visitor<'de>>(number: &Number, visitor: V) -> Result<V::Value> {
    let text = number.as_str();
    if let Ok(integer) = text.parse() {
        visitor.visit_u64(integer)
    } else if let Ok(integer) = text.parse() {
        visitor.visit_i64(integer)
    } else if is_serde_buffer::<V::Value>() {
        visitor.visit_f64(to_f64(number)?)
    } else if let Ok(integer) = text.parse() {
        visitor.visit_u128(integer)
    } else if let Ok(integer) = text.parse() {
        visitor.visit_i128(integer)
    } else {
        visitor.visit_f64(to_f64(number)?)
    }
}

/// Whether this is the private type in which serde holds input for `flatten` and `untagged`.
fn is_serde_buffer<T>() -> bool {
    let name = std::any::type_name::<T>();
    name.starts_with("serde") && name.contains("::content::")
}

fn to_f64(number: &Number) -> Result<f64> {
    check_range(number, number.as_f64(), "f64")
}

/// Returns `float`, which is `number` rounded, or an error if the rounding overflowed.
fn check_range<F: Copy + Into<f64>>(number: &Number, float: F, name: &str) -> Result<F> {
    match number.is_finite() && float.into().is_infinite() {
        true => Err(Error::new(ErrorKind::Type, format!("the number is too large for {name}"))),
        false => Ok(float),
    }
}

fn visit_tagged<'de, V: Visitor<'de>>(tag: &str, text: &str, visitor: V) -> Result<V::Value> {
    visitor.visit_enum(MapAccessDeserializer::new(MapDeserializer::new([(tag, text)].into_iter())))
}

impl<'de> Deserializer<'de> for FromValue<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0 {
            Value::Annotated(node) => Self(&node.value).deserialize_any(visitor),
            Value::Null => visitor.visit_unit(),
            Value::Bool(bool) => visitor.visit_bool(*bool),
            Value::Number(number) => visit_number(number, visitor),
            Value::String(text) | Value::DateTime(text) => visitor.visit_borrowed_str(text),
            Value::Array(array) => {
                let mut elements = ElementAccess { all: array, taken: 0 };
                let read = ensure_stack(|| visitor.visit_seq(&mut elements))?;
                let message =
                    || format!("expected {} elements, found {}", elements.taken, array.len());
                let is_whole = elements.taken == array.len();
                is_whole.then_some(read).ok_or_else(|| Error::new(ErrorKind::Type, message()))
            }
            Value::Object(map) => {
                ensure_stack(|| visitor.visit_map(MemberAccess { rest: map.iter(), last: None }))
            }
        }
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.0.as_number() {
            Some(number) => visitor.visit_f64(to_f64(number)?),
            None => self.deserialize_any(visitor),
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if let Some(number) = self.0.as_number() {
            check_range(number, number.as_f64() as f32, "f32")?;
        }
        self.deserialize_f64(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &str,
        visitor: V,
    ) -> Result<V::Value> {
        match self.0.bare() {
            Value::Number(number) if name == VALUE => {
                visit_tagged(NUMBER, number.as_str(), visitor)
            }
            Value::DateTime(text) if name == VALUE => visit_tagged(DATE_TIME, text, visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        match self.0.bare() {
            Value::String(name) => visitor.visit_enum(BorrowedStrDeserializer::new(name)),
            Value::Object(map) if map.len() == 1 => {
                let members = MemberAccess { rest: map.iter(), last: None };
                ensure_stack(|| visitor.visit_enum(MapAccessDeserializer::new(members)))
            }
            _ => Err(Error::new(
                ErrorKind::Type,
                "expected a variant's name, or an object of one key",
            )),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 char str string bytes byte_buf unit
        unit_struct seq tuple tuple_struct map struct identifier
    }
}

struct ElementAccess<'de> {
    all: &'de [Value],
    taken: usize,
}

impl<'de> de::SeqAccess<'de> for ElementAccess<'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(element) = self.all.get(self.taken) else { return Ok(None) };
        self.taken += 1;
        seed.deserialize(FromValue(element)).map(Some).map_err(|error| error.below(self.taken - 1))
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.all.len() - self.taken)
    }
}

struct MemberAccess<'de> {
    rest: map::Iter<'de>,
    last: Option<(&'de str, &'de Value)>,
}

impl<'de> de::MapAccess<'de> for MemberAccess<'de> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.last = self.rest.next();
        self.last.map(|(key, _)| seed.deserialize(FromKey(key))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let early = || Error::new(ErrorKind::Usage, "a value was asked for before its key");
        let (key, value) = self.last.take().ok_or_else(early)?;
        seed.deserialize(FromValue(value)).map_err(|error| error.below(key))
    }
}

/// Deserializes a key. If the Rust map has numbers or booleans as keys, the text is parsed.
struct FromKey<'de>(&'de str);

macro_rules! parse_keys {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.0.parse() {
                Ok(Value::Number(number)) => visit_number(&number, visitor),
                Ok(Value::Bool(bool)) => visitor.visit_bool(bool),
                _ => self.deserialize_any(visitor),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for FromKey<'de> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_borrowed_str(self.0)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(BorrowedStrDeserializer::new(self.0))
    }

    parse_keys! {
        deserialize_bool deserialize_f32 deserialize_f64
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128
    }

    forward_to_deserialize_any! {
        char str string bytes byte_buf option unit unit_struct seq tuple tuple_struct map struct
        identifier ignored_any
    }
}
