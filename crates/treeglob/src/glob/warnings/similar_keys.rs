//! Whether a key of the input is probably the one that a pattern meant.

/// Longer keys are not compared.
const LONGEST_KEY: usize = 100;

/// How two keys differ. The most likely mistake sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum KeyDifference {
    Case,
    Space,
    /// The number of letters that are added, dropped, changed or swapped.
    Typo(usize),
}

/// Returns how `key` differs from `wanted`, or `None` if they are equal or not similar.
///
/// `strict` requires a closer match. It is for patterns that are often correct even though their
/// key is missing: denies, and patterns that create the key.
pub(super) fn difference(wanted: &str, key: &str, strict: bool) -> Option<KeyDifference> {
    let is_blank = |char: char| char.is_whitespace() || matches!(char, '\u{200B}' | '\u{FEFF}');
    let (a, b) = (wanted.trim_matches(is_blank), key.trim_matches(is_blank));
    if wanted == key || a.len().max(b.len()) > LONGEST_KEY || a.len().abs_diff(b.len()) > 6 {
        return None;
    }
    let (a, b) = (a.to_lowercase(), b.to_lowercase());
    if a == b {
        let has_same_spaces = wanted.to_lowercase() == key.to_lowercase();
        return Some(if has_same_spaces { KeyDifference::Case } else { KeyDifference::Space });
    }
    // Keys that differ only in digits, such as `v1` and `v2`, are not typos.
    let letters = |text: &str| text.replace(|char: char| char.is_ascii_digit(), "");
    if letters(&a) == letters(&b) {
        return None;
    }
    let edits = strsim::osa_distance(&a, &b);
    let length = a.chars().count().max(b.chars().count());
    let is_near = match strict {
        // Short words that differ in one letter, such as `salt` and `alt`, are mostly unrelated.
        true if length < 6 => edits == 1 && length >= 4 && is_short_typo(&a, &b),
        true => edits == 1 || edits == 2 && length >= 12 && strsim::levenshtein(&a, &b) > 2,
        false => edits * 3 <= length && edits <= 3,
    };
    let without_separators = |text: &str| text.replace(['_', '-', ' '], "");
    (is_near || without_separators(&a) == without_separators(&b))
        .then_some(KeyDifference::Typo(edits))
}

/// Whether two letters are swapped, one word is the plural, or the words at least start alike.
fn is_short_typo(a: &str, b: &str) -> bool {
    let is_plural = a.strip_suffix('s') == Some(b) || b.strip_suffix('s') == Some(a);
    let start_alike = a.len().min(b.len()) > 3 && a.chars().next() == b.chars().next();
    strsim::levenshtein(a, b) == 2 || is_plural || start_alike
}
