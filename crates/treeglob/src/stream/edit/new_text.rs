//! New text on one line, in the two spacings that programs write. A spacing is an index: 0 for no
//! space, 1 for a space after each colon and comma.

use super::patch_buffer::PatchingWalker;
use crate::Value;
use crate::edit::text::json::spell_lines;
use crate::value::MAX_DEPTH;

const MODELS: [&str; 2] = [r#"{"":0}"#, r#"{"": 0}"#];

#[derive(Clone)]
pub(super) enum NewText {
    Scalar(String),
    Container([String; 2]),
}

impl NewText {
    /// There is none for a value that JSON cannot hold.
    pub fn of(value: &Value) -> Option<Self> {
        match value.type_of().is_container() {
            true => in_each_spacing(value).map(Self::Container),
            false => spelled(value, "").map(Self::Scalar),
        }
    }

    /// The text for a place, unless the spacing is unknown or the nesting might get too deep.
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

/// A comma and the one member of an object.
pub(super) fn further_member(object: &Value) -> Option<[String; 2]> {
    let [tight, spaced] = in_each_spacing(object)?;
    Some(
        [(",", tight), (", ", spaced)]
            .map(|(comma, text)| [comma, &text[1..text.len() - 1]].concat()),
    )
}

/// The spacing of the member at the cursor, if it has one of the two.
#[inline]
pub(super) fn spacing_before(walker: &PatchingWalker<'_, '_>) -> Option<usize> {
    let (tokens, value) = (walker.scan.tokens(), walker.scan.token());
    let between = |before, after| &tokens.bytes[tokens.end(before)..tokens.start(after)];
    let is_first = tokens.byte(value - 3) == b'{';
    let lead = between(value - if is_first { 3 } else { 4 }, value - 2);
    match (between(value - 2, value), lead) {
        (b":", b"" | b",") => Some(0),
        (b": ", b"" | b", ") => Some(1),
        _ => None,
    }
}

fn in_each_spacing(value: &Value) -> Option<[String; 2]> {
    Some([spelled(value, MODELS[0])?, spelled(value, MODELS[1])?])
}

fn spelled(value: &Value, model: &str) -> Option<String> {
    let mut text = String::new();
    spell_lines(std::slice::from_ref(value), model, "", false, &mut text).ok().map(|()| text)
}
