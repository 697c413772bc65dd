//! [`Value`] and serde.
//!
//! Serde's data model has no spelling for numbers and no dates. Between a value and this module's
//! own serializer and deserializer they travel as text under a private name, so a `Value` inside
//! another type loses nothing in [`to_value`] and [`from_value`].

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

// serde_json presents two kinds of JSON text as a struct with one field, both of this name.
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

/// The number that has travelled as this text.
fn spelled(text: &str) -> Result<crate::Value, Error> {
    match text {
        "Infinity" | "-Infinity" | "NaN" => Ok(crate::Number::spelled(text).into()),
        _ => text.parse::<crate::Number>().map(Into::into),
    }
}
