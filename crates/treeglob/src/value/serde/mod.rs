//! Converting between [`Value`](crate::Value) and the types that serde supports.
//!
//! Serde's data model has no dates, and does not keep the spelling of numbers. So `Value` passes
//! both to this module's own serializer and deserializer as text, under a private type name. A
//! `Value` inside another type therefore loses nothing in [`to_value()`] and [`from_value()`].

mod deserialize;
mod from_value;
mod serialize;
mod to_value;

use std::fmt::Display;

pub use from_value::from_value;
pub use to_value::to_value;

use crate::{Error, ErrorKind};

const VALUE: &str = "$treeglob::Value";
const NUMBER: &str = "$treeglob::Number";
const DATE_TIME: &str = "$treeglob::DateTime";

// serde_json serializes these two types as a struct with one field that holds JSON text. The struct
// and the field both have the name below.
/// A number, once any crate in the build turns on the feature `arbitrary_precision`.
const PRECISE_NUMBER: &str = "$serde_json::private::Number";
/// A `RawValue`.
const RAW_VALUE: &str = "$serde_json::private::RawValue";

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Type, message.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(ErrorKind::Type, message.to_string())
    }

    fn missing_field(field: &'static str) -> Self {
        Self::new(ErrorKind::Missing, format!("missing field `{field}`"))
    }
}

/// Parses a number that was passed as text under the name [`NUMBER`].
fn spelled(text: &str) -> Result<crate::Value, Error> {
    match text {
        "Infinity" | "-Infinity" | "NaN" => Ok(crate::Number::spelled(text).into()),
        _ => text.parse::<crate::Number>().map(Into::into),
    }
}
