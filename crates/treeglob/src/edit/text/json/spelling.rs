//! Changes the content of a string, and keeps the escapes of the parts that stay.

use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::edit::replacements::{Replacement, applied, into_spelling};
use crate::value::text::{quote, unescape};

/// Returns `new` as a JSON string. What it shares with the JSON string `old` is spelled as there.
pub(super) fn spelled_like(old: &str, new: &str) -> String {
    let inside = &old[1..old.len() - 1];
    let mut content = String::new();
    unescape(inside, &mut content);
    let mut usual = String::new();
    quote(&content, &mut usual);
    if usual == old {
        usual.clear();
        quote(new, &mut usual);
        return usual;
    }
    let mut replacements = differences(&content, new);
    into_spelling(&mut replacements, inside.as_bytes(), 1);
    applied(old, &replacements)
}

/// Returns the replacements that turn `old` into `new`, by whole words.
fn differences(old: &str, new: &str) -> Vec<Replacement> {
    let is_separator = |char: char| char.is_ascii() && !char.is_ascii_alphanumeric();
    let [old, new] = [old, new].map(|text| Vec::from_iter(text.split_inclusive(is_separator)));
    let mut replacements = Vec::new();
    let mut offset = 0;
    for operation in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (tag, before, after) = operation.as_tag_tuple();
        let start = offset;
        offset += old[before].iter().map(|word| word.len()).sum::<usize>();
        if tag != DiffTag::Equal {
            replacements.push(Replacement { range: start..offset, text: new[after].concat() });
        }
    }
    replacements
}
