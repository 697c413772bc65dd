//! The order of values: missing, null, booleans, numbers, strings, arrays, objects.

use std::cmp::Ordering;

use crate::value::ensure_stack;
use crate::{Number, Value};

/// One part of a value. Values are in the order of their lists of parts, which can be compared
/// without recursion and without parsing a number again.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum KeyPart<'v> {
    /// The end of a container's children. It comes first, so that a shorter array does.
    End,
    Missing,
    Null,
    Bool(bool),
    Number(SortedNumber<'v>),
    /// The order of UTF-8 bytes is that of code points.
    String(&'v str),
    Array,
    Object,
}

/// Appends the parts of a value. As in jq, objects are compared by their sorted keys, and then by the
/// values of those.
pub(super) fn push_parts<'v>(node: Option<&'v Value>, parts: &mut Vec<KeyPart<'v>>) {
    let Some(node) = node else { return parts.push(KeyPart::Missing) };
    match node.bare() {
        Value::Null => parts.push(KeyPart::Null),
        Value::Bool(value) => parts.push(KeyPart::Bool(*value)),
        Value::Number(number) => parts.push(KeyPart::Number(SortedNumber(number.as_f64(), number))),
        Value::Array(array) => {
            parts.push(KeyPart::Array);
            ensure_stack(|| array.iter().for_each(|child| push_parts(Some(child), parts)));
            parts.push(KeyPart::End);
        }
        Value::Object(map) => {
            let mut members = Vec::from_iter(map);
            members.sort_unstable_by_key(|(key, _)| *key);
            parts.push(KeyPart::Object);
            parts.extend(members.iter().map(|(key, _)| KeyPart::String(key)));
            parts.push(KeyPart::End);
            ensure_stack(|| members.iter().for_each(|(_, child)| push_parts(Some(child), parts)));
        }
        text => parts.push(KeyPart::String(text.as_str().unwrap_or_default())),
    }
}

/// A number and its nearest float. The digits are compared only if the floats do not differ.
pub(super) struct SortedNumber<'v>(f64, &'v Number);

impl Ord for SortedNumber<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal).then_with(|| self.1.cmp(other.1))
    }
}

impl PartialOrd for SortedNumber<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for SortedNumber<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl Eq for SortedNumber<'_> {}
