//! Which unquoted scalars mean something else in YAML 1.1, the version that PyYAML, Ansible and
//! Kubernetes read.

use std::sync::LazyLock;

use regex::Regex;

use super::exponent::respelled;
use super::quoting::{is_one_token, is_valid_timestamp};
use super::schema::starts_like_number;
use crate::Value;
use crate::value::annotation::Yaml11;

const BOOLEANS: [&str; 12] =
    ["yes", "Yes", "YES", "no", "No", "NO", "on", "On", "ON", "off", "Off", "OFF"];
/// These are booleans for Kubernetes, but not for PyYAML.
const SHORT_BOOLEANS: [&str; 4] = ["y", "Y", "n", "N"];

/// The integers and the finite floats of YAML 1.1.
static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r"(?x-u) ^[-+]? (?:
        0b[01_]+ | 0x[0-9a-fA-F_]+ | 0[0-7_]* | [1-9][0-9_]* (?::[0-5]?[0-9])*
        | [0-9][0-9_]* \.[0-9_]* (?:[eE][-+][0-9]+)?
        | [0-9][0-9_]* (?::[0-5]?[0-9])+ \.[0-9_]*
    )$ | ^ \.[0-9][0-9_]* (?:[eE][-+][0-9]+)? $";
    Regex::new(pattern).expect("the pattern is valid")
});

/// Returns what YAML 1.1 reads an unquoted `text` as, if that is not `value`, its meaning in
/// YAML 1.2.
pub(crate) fn other_meaning(text: &str, value: &Value) -> Option<Yaml11> {
    match value {
        Value::Number(number) if number.as_str() == text => respelled(text).map(|_| Yaml11::Text),
        Value::Number(number) if !number.is_finite() => None,
        Value::Number(_) if !NUMBER.is_match(text) => Some(Yaml11::Text),
        Value::Number(_) => {
            let octal = text.trim_start_matches(['-', '+']).strip_prefix('0')?;
            let is_integer = octal.bytes().all(|byte| byte.is_ascii_digit());
            (is_integer && octal.trim_start_matches('0').len() > 1).then_some(Yaml11::Number)
        }
        Value::String(_) => other_meaning_of_string(text),
        _ => None,
    }
}

/// As [`other_meaning`], for a text that is a string in YAML 1.2.
pub(super) fn other_meaning_of_string(text: &str) -> Option<Yaml11> {
    if !starts_like_number(text) {
        let is_word = BOOLEANS.contains(&text) || SHORT_BOOLEANS.contains(&text);
        return is_word.then_some(Yaml11::Bool);
    }
    if NUMBER.is_match(text) {
        return Some(Yaml11::Number);
    }
    is_valid_timestamp(text).then_some(Yaml11::Date)
}

/// Whether the string `new` must be written without quotes in the place of the unquoted scalar
/// `old`. That is so if both are dates, or both are booleans such as `yes`, for a YAML 1.1 reader.
/// Quotes would turn the value into a string for that reader.
pub(crate) fn stays_plain(old: &str, new: &str) -> bool {
    let is_word = |text: &str| BOOLEANS.contains(&text);
    (is_word(old) && is_word(new) || is_valid_timestamp(old) && is_valid_timestamp(new))
        && is_one_token(new, true)
}
