//! Comparing an edited TOML text's value with the one that was meant.

use crate::Value;
use crate::format::toml::scalar::date;
use crate::value::ensure_stack;

/// Whether the two are equal. A date that was given as a string counts as equal, and so does a time
/// such as `09:00` to which writing has added the seconds.
pub(super) fn reads_as(found: &Value, meant: &Value) -> bool {
    match (found, meant) {
        (Value::DateTime(found), Value::String(meant) | Value::DateTime(meant)) => {
            found == meant || date(meant).as_ref() == Some(found)
        }
        (Value::Array(_), Value::Array(_)) | (Value::Object(_), Value::Object(_)) => {
            found.entries().len() == meant.entries().len()
                && meant.entries().all(|(step, meant)| {
                    found.child(&step).is_some_and(|found| ensure_stack(|| reads_as(found, meant)))
                })
        }
        _ => found == meant,
    }
}
