//! Comparing an edited XML text's value with the one that was meant.

use foldhash::HashMap;

use crate::Value;
use crate::format::untyped::{TEXT, is_element, text_of};
use crate::format::xml::print::{elements, members};
use crate::format::xml::tree::SPACES;
use crate::value::ensure_stack;

/// Whether the two stand for the same XML. That has no types, an array of one is that element, and
/// an empty array is no element.
pub(super) fn reads_as(found: &Value, meant: &Value) -> bool {
    // The white space around text becomes layout with the first child, and text without the last.
    let is_exact = meant.as_object().is_none();
    let mut found = HashMap::from_iter(members(found));
    let mut take = |key| found.remove(key).unwrap_or(&Value::Null);
    let text = |value| if is_exact { text_of(value) } else { text_of(value).trim_matches(SPACES) };
    let meant_text = members(meant).find(|(key, _)| *key == TEXT).map_or("", |(_, it)| text(it));
    if text(take(TEXT)) != meant_text {
        return false;
    }
    let has_member = |(key, meant): (&str, &Value)| match found.remove(key) {
        None => key == TEXT || elements(meant).is_empty(),
        Some(found) if is_element(key) => {
            let [found, meant] = [found, meant].map(elements);
            found.len() == meant.len()
                && found.iter().zip(meant).all(|(a, b)| ensure_stack(|| reads_as(a, b)))
        }
        Some(found) => text_of(found) == text_of(meant),
    };
    members(meant).all(has_member) && found.is_empty()
}
