//! Builds a [`Value`] from the scanner's tokens.

use compact_str::CompactString;

use super::scan::{ReadHook, Scanner, Tokens, ValueStart, Visitor};
use crate::value::number::is_number;
use crate::{Map, Number, Result, Value};

impl<T: ReadHook> Scanner<'_, T> {
    /// Reads the value at the cursor. If an object repeats a key, the last value is kept.
    pub fn value(&mut self) -> Result<Value> {
        if !self.at_container() {
            let token = self.token();
            return self.skip().map(|()| scalar(self.tokens(), token));
        }
        let mut builder = JsonValueBuilder::default();
        self.visit(&mut builder)?;
        Ok(builder.values.pop().unwrap_or_default())
    }
}

/// Whether `text` is exactly one JSON scalar, with no escapes in it and no spaces around it. Such
/// text can be read without starting a scanner.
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

/// Returns the value of `text` if it passes [`is_plain_scalar`].
pub(super) fn plain_scalar(text: &[u8]) -> Option<Value> {
    // Reject containers first, or their UTF-8 would be validated both here and by the scanner.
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

/// The value of a valid token that is not a bracket.
#[inline]
fn scalar(tokens: Tokens<'_>, token: usize) -> Value {
    match tokens.byte(token) {
        b'"' => tokens.string(token).into(),
        b'n' => Value::Null,
        b't' => true.into(),
        b'f' => false.into(),
        _ => Number::spelled(tokens.text(token)).into(),
    }
}

/// Collects children on stacks until their container closes, so that each container is allocated
/// once, at its final size.
#[derive(Default)]
struct JsonValueBuilder {
    values: Vec<Value>,
    keys: Vec<CompactString>,
    /// For each open container, the position of its first child in `values`.
    starts: Vec<usize>,
}

impl<T> Visitor<T> for JsonValueBuilder {
    #[inline]
    fn child(&mut self, tokens: Tokens<'_>, child: ValueStart, _: &mut T) {
        if child.has_key {
            self.keys.push(tokens.string(child.token - 2).into());
        }
        match child.byte {
            b'{' | b'[' => self.starts.push(self.values.len()),
            _ => self.values.push(scalar(tokens, child.token)),
        }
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
