//! Reasons that an unquoted value shows: it holds what was probably meant as syntax.
//!
//! These count even for a pattern that has matched, since `[role!=a|b]` matches everything.

use super::level::Level;
use super::{Reason, shortened};
use crate::Setting;
use crate::glob::print::quoted;
use crate::value::data::Node;

/// Whether [`reason`] could find one for this value.
pub(super) fn is_doubtful(value: &str) -> bool {
    by_text(value).is_some() || after_connective(value).is_some()
}

/// Why a value is probably not meant as one text. There is no reason if the input has that text.
pub(super) fn reason<T: Node>(value: &str, roots: &Level<'_, T>) -> Option<Reason> {
    let reason = by_text(value).or_else(|| {
        let key = after_connective(value)?;
        roots.descendants().members().contains_key(key).then(|| {
            let hint = format!("a whole condition must follow a connective, such as has({key})");
            Reason::new(is_one_text(value), hint)
        })
    })?;
    let nodes = &roots.descendants().nodes;
    roots.budget.charge(nodes.len())?;
    nodes.iter().all(|node| node.text().is_none_or(|text| text != value)).then_some(reason)
}

fn is_one_text(value: &str) -> String {
    format!("{} is compared as one plain text", quoted(&shortened(value)))
}

fn by_text(value: &str) -> Option<Reason> {
    let has_operator = value.contains(['=', '<', '>', '~']);
    let is_variable = value.strip_prefix('$').is_some_and(|name| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|char| char.is_alphanumeric() || "_-".contains(char))
    });
    let hint = match value {
        _ if is_variable => {
            let hint = Setting::PatternVariables.hint("gives a variable its text");
            return Some(Reason { problem: is_one_text(value), hint: Some(hint), near_keys: None });
        }
        _ if value.starts_with(['=', '~']) => "the operators are = != < <= > >= and ~",
        _ if value.contains(" OR ") || value.contains(['|', '{', '}']) => {
            "to allow several values, write: a=1 or a=2; to require both conditions: a=1 and b=2"
        }
        _ if has_operator && [",", " & ", ";", " AND "].iter().any(|it| value.contains(it)) => {
            "to require both conditions, write: a=1 and b=2"
        }
        _ if value.contains(',') => {
            "to allow several values, write: a=1 or a=2; to require both conditions: a=1 and b=2"
        }
        _ if value.contains('*') && value != "*" => {
            r#"~ searches with a regular expression, as in name~"^web""#
        }
        "*" => r#"has(name) passes for any value, and name~"^web" searches in a string"#,
        _ => return None,
    };
    Some(Reason::new(is_one_text(value), hint))
}

/// The word after the first connective in a value, which may have been meant as a key.
fn after_connective(value: &str) -> Option<&str> {
    let (_, after) = [" and ", " or ", "&&"].iter().find_map(|it| value.split_once(it))?;
    let mut words = after.split(|char: char| !char.is_alphanumeric() && !"_-".contains(char));
    words.find(|word| !matches!(*word, "" | "not"))
}
