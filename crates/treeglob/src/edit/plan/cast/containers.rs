//! Conversions between arrays, objects and lists of `[key, value]` entries.

use std::borrow::Cow;

use crate::value::text::has_lone_surrogate;
use crate::{CastOptions, Error, ErrorKind, Map, Result, Setting, Value};

fn pair(key: impl Into<Value>, value: Value) -> Value {
    vec![key.into(), value].into()
}

/// Returns the key and value of each element, if all elements are pairs that start with a scalar.
fn as_pairs(array: &[Value]) -> Option<Vec<(&str, &Value)>> {
    let pairs = array.iter().map(|element| match element.as_array()?.as_slice() {
        [key, value] => Some((key.scalar_text()?, value)),
        _ => None,
    });
    pairs.collect()
}

pub(super) fn array(map: &Map, options: &CastOptions) -> Value {
    let at = |index| map.get(itoa::Buffer::new().format(index)).cloned();
    let values = options.index_keys.then(|| (0..map.len()).map(at).collect()).flatten();
    values.unwrap_or_else(|| map.iter().map(|(key, value)| pair(key, value.clone())).collect())
}

pub(super) fn object(array: &[Value], options: &CastOptions) -> Result<Value> {
    let (pairs, mut map) = (as_pairs(array), Map::new());
    for (index, element) in array.iter().enumerate() {
        let (key, value): (Cow<'_, str>, _) = match (&pairs, element.scalar_text()) {
            (Some(pairs), _) => (pairs[index].0.into(), pairs[index].1),
            _ if !options.mirror => (index.to_string().into(), element),
            (_, Some(text)) => (text.into(), element),
            (_, None) => {
                let cause = format!("an {} cannot be a key", element.type_of());
                return Err(Error::new(ErrorKind::Type, cause).below(index));
            }
        };
        if map.insert(&key, value.clone()).is_some() && !options.overwrite {
            let cause = "the key is repeated: an earlier element gives the same one";
            let error = Error::new(ErrorKind::Conflict, cause).below(index);
            return Err(error.with_advice(Setting::Overwrite.hint("lets the later value win")));
        }
    }
    Ok(map.into())
}

pub(super) fn entries(node: &Value, options: &CastOptions) -> Option<Value> {
    let mut entries: Vec<Value> = match node.bare() {
        Value::Array(array) if options.detect_pairs && as_pairs(array).is_some() => array.to_vec(),
        Value::Array(_) | Value::Object(_) => {
            node.entries().map(|(step, child)| pair(step, child.clone())).collect()
        }
        _ => characters(node.as_str()?).enumerate().map(|(at, c)| pair(at, c.into())).collect(),
    };
    if options.reverse {
        entries.reverse();
    }
    Some(entries.into())
}

/// Splits a text into characters. The two that encode a lone surrogate stay together.
fn characters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let mut ends = text.char_indices().map(|(at, char)| at + char.len_utf8());
        let one = ends.next()?;
        let end = ends.next().filter(|two| has_lone_surrogate(&text[..*two])).unwrap_or(one);
        let character;
        (character, text) = text.split_at(end);
        Some(character)
    })
}
