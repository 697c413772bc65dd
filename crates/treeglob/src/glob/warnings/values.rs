//! Finding reasons in the unquoted values of conditions, which may contain what was meant as
//! syntax.
//!
//! These apply even to a pattern that has matched, because a mistake such as `[role!=a|b]` matches
//! everything.

use super::node_set::NodeSet;
use super::{Reason, shortened};
use crate::Setting;
use crate::glob::print::quoted;
use crate::glob::syntax::seems_joined;
use crate::value::data::DataNode;
use crate::value::text::fold_case;

const EITHER: &str =
    "to allow several values, write: a=1 or a=2; to require both conditions: a=1 and b=2";

/// Whether [`reason`] could return a reason for this value, for some input.
pub(super) fn is_suspicious(value: &str) -> bool {
    by_text(value).is_some() || around_connective(value).is_some()
}

/// Returns a reason to think that a value was not meant literally. Returns `None` if the input
/// contains exactly that text.
pub(super) fn reason<T: DataNode>(value: &str, roots: &NodeSet<'_, T>) -> Option<Reason> {
    let all = || roots.descendants();
    let is_in_input = |wanted: &str| {
        let is_it = |node: &&T| node.text().is_some_and(|it| fold_case(&it).eq(fold_case(wanted)));
        roots.budget.charge(all().nodes.len()).map(|()| all().nodes.iter().any(is_it))
    };
    let reason = by_text(value).or_else(|| {
        let (before, word) = around_connective(value)?;
        let hint = match all().members().contains_key(word) {
            true => format!("a whole condition must follow a connective, such as has({word})"),
            false => is_in_input(before)?.then(|| EITHER.into())?,
        };
        Some(Reason::new(one_value_problem(value), hint))
    })?;
    (!is_in_input(value)?).then_some(reason)
}

fn one_value_problem(value: &str) -> String {
    format!("{} is read as one value", quoted(&shortened(value)))
}

fn by_text(value: &str) -> Option<Reason> {
    let is_variable = value.strip_prefix('$').is_some_and(|name| {
        let name = name.trim_matches(['{', '}']);
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|char| char.is_alphanumeric() || "_-".contains(char))
    });
    let hint = match value {
        _ if is_variable => {
            let hint = Some(Setting::PatternVariables.hint("gives $NAME its text"));
            return Some(Reason { problem: one_value_problem(value), hint, near_keys: None });
        }
        _ if value.starts_with(['=', '~']) => "the operators are = != < <= > >= and ~",
        _ if value.contains(['|', '{', '}', ',']) || value.contains(" OR ") => EITHER,
        _ if value.ends_with("&&") || seems_joined(value) => EITHER,
        "*" => r#"has(name) passes for any value, and name~"^web" searches in a string"#,
        _ if value.contains('*') => r#"~ searches with a regular expression, as in name~"^web""#,
        _ => return None,
    };
    Some(Reason::new(one_value_problem(value), hint))
}

/// The text before the first connective in a value, and the word after it, which may be a key.
fn around_connective(value: &str) -> Option<(&str, &str)> {
    let (before, after) = [" and ", " or ", "&&"].iter().find_map(|it| value.split_once(it))?;
    let mut words = after.split(|char: char| !char.is_alphanumeric() && !"_-".contains(char));
    Some((before.trim_end(), words.find(|word| !matches!(*word, "" | "not"))?))
}
