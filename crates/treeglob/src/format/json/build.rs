//! Values from the scanner's tokens.

use compact_str::CompactString;

use super::scan::{ReadHook, Scanner, Tokens, ValueStart, Visitor};
use crate::value::number::is_number;
use crate::{Map, Number, Result, Value};

impl<T: ReadHook> Scanner<'_, T> {
    /// Reads the value at the cursor. Of a repeated key, the last value is kept.
    pub fn value(&mut self) -> Result<Value> {
        let mut builder = JsonValueBuilder::default();
        self.visit(&mut builder)?;
        Ok(builder.values.pop().unwrap_or_default())
    }
}

/// Whether text is a scalar without escapes or spaces around it, which needs no scanner.
#[inline]
pub(crate) fn is_plain_scalar(text: &str) -> bool {
    match text.as_bytes() {
        b"null" | b"true" | b"false" => true,
        [b'"', inside @ .., b'"'] => !inside
            .iter()
            .fold(false, |any, byte| any | (*byte < 0x20) | matches!(byte, b'"' | b'\\')),
        _ => is_number(text),
    }
}

pub(super) fn plain_scalar(text: &[u8]) -> Option<Value> {
    // A container is not gone over here, only to be gone over again.
    let text = Some(text).filter(|text| !matches!(text, [b'{' | b'[', ..]))?;
    let text = simdutf8::basic::from_utf8(text).ok().filter(|text| is_plain_scalar(text))?;
    Some(match text.as_bytes()[0] {
        b'n' => Value::Null,
        b't' => true.into(),
        b'f' => false.into(),
        b'"' => text[1..text.len() - 1].into(),
        _ => Number::spelled(text).into(),
    })
}

/// Children wait on the stacks until their container closes, which can then be made at its size.
#[derive(Default)]
struct JsonValueBuilder {
    values: Vec<Value>,
    keys: Vec<CompactString>,
    starts: Vec<usize>,
}

impl<T> Visitor<T> for JsonValueBuilder {
    #[inline]
    fn child(&mut self, tokens: Tokens<'_>, child: ValueStart, _: &mut T) {
        if child.has_key {
            self.keys.push(tokens.string(child.token - 2).into());
        }
        let value = match child.byte {
            b'{' | b'[' => return self.starts.push(self.values.len()),
            b'"' => tokens.string(child.token).into(),
            b'n' => Value::Null,
            b't' => true.into(),
            b'f' => false.into(),
            _ => Number::spelled(tokens.text(child.token)).into(),
        };
        self.values.push(value);
    }

    #[inline]
    fn close(&mut self, _: usize, closer: u8, _: &mut T) {
        let children = self.values.drain(self.starts.pop().unwrap_or(0)..);
        let container = if closer == b']' {
            children.collect()
        } else {
            let keys = self.keys.drain(self.keys.len() - children.len()..);
            Map::from_members(keys.zip(children)).into()
        };
        self.values.push(container);
    }
}
