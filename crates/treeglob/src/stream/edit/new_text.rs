//! The text of a new value on one line, prepared once for all the places where it is set.
//!
//! Programs write JSON in one of two spacings, so both are prepared. A spacing is an index: 0 for
//! no spaces, and 1 for a space after each colon and comma.

use super::patch_buffer::PatchingWalker;
use crate::Value;
use crate::edit::text::json::write_lines;
use crate::value::MAX_DEPTH;

/// A document in each spacing, from which the JSON editor infers the style.
const SPACING_SAMPLES: [&str; 2] = [r#"{"":0}"#, r#"{"": 0}"#];

#[derive(Clone)]
pub(super) enum NewText {
    Scalar(String),
    Container([String; 2]),
}

impl NewText {
    /// Returns `None` for a value that JSON cannot hold.
    pub fn of(value: &Value) -> Option<Self> {
        match value.type_of().is_container() {
            true => in_each_spacing(value).map(Self::Container),
            false => to_text(value, "").map(Self::Scalar),
        }
    }

    /// Returns the text for a node at `depth`. For a container, returns `None` if the spacing is
    /// unknown or the result might be nested too deeply.
    #[inline]
    pub fn at(&self, depth: usize, spacing: Option<usize>) -> Option<&str> {
        match self {
            Self::Scalar(text) => Some(text),
            Self::Container(texts) => {
                let text = texts[spacing?].as_str();
                (depth + text.len() / 2 <= MAX_DEPTH).then_some(text)
            }
        }
    }
}

/// Returns the text that appends the only member of `object` to another object, with its comma, in
/// each spacing.
pub(super) fn appended_member(object: &Value) -> Option<[String; 2]> {
    let [tight, spaced] = in_each_spacing(object)?;
    let member = |comma, text: String| format!("{comma}{}", &text[1..text.len() - 1]);
    Some([member(",", tight), member(", ", spaced)])
}

/// The spacing of the member at the cursor, if it has one of the two.
#[inline]
pub(super) fn spacing_before(walker: &PatchingWalker<'_>) -> Option<usize> {
    let (tokens, value) = (walker.scan.tokens(), walker.scan.token());
    let between = |before, after| &tokens.bytes[tokens.end(before)..tokens.start(after)];
    let is_first = tokens.byte(value - 3) == b'{';
    let before_key = between(value - if is_first { 3 } else { 4 }, value - 2);
    match (between(value - 2, value), before_key) {
        (b":", b"" | b",") => Some(0),
        (b": ", b"" | b", ") => Some(1),
        _ => None,
    }
}

fn in_each_spacing(value: &Value) -> Option<[String; 2]> {
    Some([to_text(value, SPACING_SAMPLES[0])?, to_text(value, SPACING_SAMPLES[1])?])
}

fn to_text(value: &Value, sample: &str) -> Option<String> {
    let mut text = String::new();
    write_lines(std::slice::from_ref(value), sample, "", false, &mut text).ok().map(|()| text)
}
