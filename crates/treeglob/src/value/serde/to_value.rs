//! The serializer that builds a value.

use serde::ser::{self, Serialize, Serializer};

use super::{DATE_TIME, NUMBER, PRECISE_NUMBER, RAW_VALUE};
use crate::{Error, ErrorKind, Map, Result, Value};

/// Converts anything that serde can serialize to a value, with the same structure that serde_json
/// would give it. The text in serde_json's `RawValue` is parsed.
///
/// ```
/// #[derive(serde::Serialize)]
/// struct User { name: &'static str, id: u128 }
///
/// let user = treeglob::to_value(User { name: "Ann", id: 1 << 70 })?;
/// assert_eq!(user.to_string(), r#"{"name":"Ann","id":1180591620717411303424}"#);
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::Type`] if the key of a map is not a string, a number or a boolean, or if the type's
/// own `Serialize` reports an error. Text in a `RawValue` can also fail to parse, for example with
/// [`ErrorKind::Limit`] if it is nested too deep.
pub fn to_value(data: impl Serialize) -> Result<Value> {
    data.serialize(ToValue)
}

pub(super) struct ToValue;

/// A container that is being filled, and the name of its enum variant if it has one.
pub(super) struct PartialContainer<C> {
    children: C,
    /// The key of the map entry whose value comes next.
    key: String,
    variant: Option<&'static str>,
    /// Whether this is one of serde_json's structs whose only field is JSON text to parse.
    wraps_json: bool,
}

impl<C: Default + Into<Value>> PartialContainer<C> {
    fn start(variant: Option<&'static str>) -> Result<Self> {
        Ok(Self { children: C::default(), key: String::new(), variant, wraps_json: false })
    }

    fn finish(self) -> Result<Value> {
        let value: Value = self.children.into();
        match (self.variant, value.as_object().and_then(|fields| fields.get_index(0))) {
            (Some(variant), _) => Ok(Map::from_iter([(variant, value)]).into()),
            (None, Some((_, Value::String(json)))) if self.wraps_json => json.parse(),
            (None, _) => Ok(value),
        }
    }
}

type ArraySerializer = PartialContainer<Vec<Value>>;
type ObjectSerializer = PartialContainer<Map>;

macro_rules! serialize_scalars {
    ($($method:ident: $type:ty,)*) => {$(
        fn $method(self, scalar: $type) -> Result<Value> {
            Ok(scalar.into())
        }
    )*};
}

impl Serializer for ToValue {
    type Ok = Value;
    type Error = Error;
    type SerializeSeq = ArraySerializer;
    type SerializeTuple = ArraySerializer;
    type SerializeTupleStruct = ArraySerializer;
    type SerializeTupleVariant = ArraySerializer;
    type SerializeMap = ObjectSerializer;
    type SerializeStruct = ObjectSerializer;
    type SerializeStructVariant = ObjectSerializer;

    serialize_scalars! {
        serialize_bool: bool, serialize_str: &str, serialize_f32: f32, serialize_f64: f64,
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128,
    }

    fn serialize_char(self, char: char) -> Result<Value> {
        Ok(char.to_string().into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Value> {
        Ok(bytes.iter().copied().collect())
    }

    fn serialize_none(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_some<T: Serialize + ?Sized>(self, inside: &T) -> Result<Value> {
        to_value(inside)
    }

    fn serialize_unit(self) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_struct(self, _: &str) -> Result<Value> {
        Ok(Value::Null)
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Result<Value> {
        Ok(variant.into())
    }

    fn serialize_newtype_struct<T>(self, name: &str, inside: &T) -> Result<Value>
    where
        T: Serialize + ?Sized,
    {
        match (name, to_value(inside)?) {
            (NUMBER, Value::String(text)) => super::spelled(&text),
            (DATE_TIME, Value::String(text)) => Ok(Value::DateTime(text)),
            (_, inside) => Ok(inside),
        }
    }

    fn serialize_newtype_variant<T>(
        self,
        _: &str,
        _: u32,
        variant: &str,
        inside: &T,
    ) -> Result<Value>
    where
        T: Serialize + ?Sized,
    {
        Ok(Map::from_iter([(variant, to_value(inside)?)]).into())
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<ArraySerializer> {
        PartialContainer::start(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<ArraySerializer> {
        PartialContainer::start(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Result<ArraySerializer> {
        PartialContainer::start(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<ArraySerializer> {
        PartialContainer::start(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<ObjectSerializer> {
        PartialContainer::start(None)
    }

    fn serialize_struct(self, name: &str, _: usize) -> Result<ObjectSerializer> {
        let wraps_json = matches!(name, PRECISE_NUMBER | RAW_VALUE);
        Ok(PartialContainer { wraps_json, ..PartialContainer::start(None)? })
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<ObjectSerializer> {
        PartialContainer::start(Some(variant))
    }
}

macro_rules! fill_elements {
    ($($trait:ident: $method:ident,)*) => {$(
        impl ser::$trait for ArraySerializer {
            type Ok = Value;
            type Error = Error;

            fn $method<T: Serialize + ?Sized>(&mut self, element: &T) -> Result<()> {
                let element = to_value(element).map_err(|error| error.below(self.children.len()))?;
                self.children.push(element);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

fill_elements! {
    SerializeSeq: serialize_element, SerializeTuple: serialize_element,
    SerializeTupleStruct: serialize_field, SerializeTupleVariant: serialize_field,
}

macro_rules! fill_fields {
    ($($trait:ident)*) => {$(
        impl ser::$trait for ObjectSerializer {
            type Ok = Value;
            type Error = Error;

            fn serialize_field<T: Serialize + ?Sized>(&mut self, key: &str, field: &T) -> Result<()> {
                self.children.insert(key, to_value(field).map_err(|error| error.below(key))?);
                Ok(())
            }

            fn end(self) -> Result<Value> {
                self.finish()
            }
        }
    )*};
}

fill_fields!(SerializeStruct SerializeStructVariant);

impl ser::SerializeMap for ObjectSerializer {
    type Ok = Value;
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let key = to_value(key)?;
        let text = key.scalar_text().filter(|_| !key.is_null());
        let problem = || Error::new(ErrorKind::Type, "a key must be a string, a number or a bool");
        self.key = text.ok_or_else(problem)?.to_owned();
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let value = to_value(value).map_err(|error| error.below(self.key.as_str()))?;
        self.children.insert(&self.key, value);
        Ok(())
    }

    fn end(self) -> Result<Value> {
        self.finish()
    }
}
