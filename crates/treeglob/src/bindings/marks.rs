//! The marks by which a package recognizes its own kinds of scalars in a result.
//!
//! - An exact number, which is a `Decimal` or a `BigInt`, is spelled with a capital `E`. If it has no
//!   exponent of its own, [`EXACT`] is put after its digits. A number that an edit reads from a string
//!   may have that letter too, and must not keep it.
//! - Any other object that is a leaf, such as a date, is a [`Value::DateTime`] with a label.
//! - JavaScript's `undefined` is a `null` with a tag.
//!
//! Patterns and comparisons ignore the marks, but they must not end up in text.

use crate::Value;
use crate::value::children::children;
use crate::value::ensure_stack;

/// What follows the digits of an exact number.
pub const EXACT: &str = "E0";
/// No value inherits a standard tag from a node of another type that it replaces.
const UNDEFINED: &str = "!!null";

/// Returns a leaf that patterns see as `text`, and that carries the index of its object.
pub fn labelled(text: &str, index: usize) -> Value {
    Value::DateTime(format!("{text}\0{index}"))
}

/// Returns a leaf that patterns see as `null`, and that [`is_undefined`] recognizes.
pub fn undefined() -> Value {
    let mut null = Value::Null;
    null.annotate().tag = Some(UNDEFINED.into());
    null
}

/// Whether a node is [`undefined`].
pub fn is_undefined(node: &Value) -> bool {
    node.is_null() && node.tag().is_some()
}

/// Returns the index that a [`labelled`] leaf carries.
pub fn label(leaf: &Value) -> Option<usize> {
    let Value::DateTime(text) = leaf else { return None };
    text.split_once('\0')?.1.parse().ok()
}

/// Takes all marks off. A leaf that TOML cannot hold as a date becomes a string.
pub fn strip(value: &mut Value) {
    match value {
        Value::Number(number) => match number.as_str().strip_suffix(EXACT).map(str::parse) {
            Some(Ok(plain)) => *number = plain,
            _ => lower_exponents(value),
        },
        Value::DateTime(_) => {
            let text = value.as_str().unwrap_or_default().to_owned();
            let is_date = text.parse::<toml_datetime::Datetime>().is_ok();
            *value = if is_date { Value::DateTime(text) } else { Value::String(text) };
        }
        _ if value.is_null() => *value = Value::Null,
        _ => for_each_child(value, strip),
    }
}

/// Spells each exponent with a small `e`, so that no number passes for an exact one.
pub(super) fn lower_exponents(value: &mut Value) {
    let Value::Number(number) = value else { return for_each_child(value, lower_exponents) };
    if number.as_str().contains('E')
        && let Ok(lowered) = number.as_str().replace('E', "e").parse()
    {
        *number = lowered;
    }
}

/// Calls `visit` for each child of a container. It may recurse to any depth.
pub fn for_each_child(value: &mut Value, mut visit: impl FnMut(&mut Value)) {
    match value {
        Value::Array(elements) => ensure_stack(|| elements.iter_mut().for_each(visit)),
        Value::Object(members) => ensure_stack(|| members.iter_mut().for_each(|it| visit(it.1))),
        _ => {}
    }
}

pub(super) fn has_any(value: &Value) -> bool {
    match value {
        Value::Number(number) => number.as_str().contains('E'),
        Value::DateTime(_) | Value::Annotated(_) => true,
        _ => children(value).any(|(_, child)| ensure_stack(|| has_any(child))),
    }
}

pub(super) fn stripped(value: &Value) -> Value {
    let mut plain = value.clone();
    strip(&mut plain);
    plain
}

/// Gives each string, date or other leaf the type that the same text has at its place in `wanted`.
pub(super) fn retype(node: &mut Value, wanted: &Value) {
    match (node, wanted) {
        (Value::Array(elements), Value::Array(wanted)) => {
            let pairs = elements.iter_mut().zip(wanted.iter());
            ensure_stack(|| pairs.for_each(|(element, wanted)| retype(element, wanted)));
        }
        (Value::Object(members), Value::Object(wanted)) => {
            let pairs = members.iter_mut().filter_map(|(key, it)| Some((it, wanted.get(key)?)));
            ensure_stack(|| pairs.for_each(|(member, wanted)| retype(member, wanted)));
        }
        (node, Value::String(_) | Value::DateTime(_)) if *node == *wanted => *node = wanted.clone(),
        _ => {}
    }
}

/// Marks the result of an operation that may turn scalars into text, and so has run without marks.
/// `marked` is the result of a second run with them, which shows where the marked scalars went.
pub(super) fn restore(plain: &mut Value, marked: Option<&Value>) {
    match (plain, marked) {
        (Value::Array(plain), Some(Value::Array(marked))) => {
            for (index, element) in plain.iter_mut().enumerate() {
                ensure_stack(|| restore(element, marked.get(index)));
            }
        }
        (Value::Object(plain), Some(Value::Object(marked))) => {
            // Keys that were made from scalars may differ only in their marks, and so fall together.
            let are_in_step = plain.len() == marked.len();
            for (index, (key, member)) in plain.iter_mut().enumerate() {
                let at_index = marked.get_index(index).map(|(_, twin)| twin);
                let twin = if are_in_step { at_index } else { marked.get(key) };
                ensure_stack(|| restore(member, twin));
            }
        }
        (plain, Some(marked @ (Value::Number(_) | Value::DateTime(_) | Value::Annotated(_))))
            if *plain == *marked && !was_read_from_text(plain) =>
        {
            *plain = marked.clone()
        }
        (plain, _) => lower_exponents(plain),
    }
}

/// Whether a node of a result without marks is a number that only looks marked.
fn was_read_from_text(node: &Value) -> bool {
    node.as_number().is_some_and(|number| number.as_str().contains('E'))
}
