//! Printing steps as the text of a pattern, for hints and for lists that are computed.

use crate::glob::condition::{Check, Condition, Operator, Test};
use crate::glob::selector::{Indexes, Selector};
use crate::glob::wildcard::{Wildcard, WildcardPart};
use crate::path::print::PathStyle;
use crate::value::text::quote;
use crate::{GlobOptions, Type};

/// Prints steps as a pattern. Returns `None` if the syntax cannot express one of them.
pub(super) fn print(steps: &[Selector], options: &GlobOptions) -> Option<String> {
    path(steps, &PathStyle::path(&options.delimiter))
}

fn path(steps: &[Selector], style: &PathStyle) -> Option<String> {
    let mut text = String::new();
    for step in steps {
        match step {
            Selector::Key(key) => style.push_key(&mut text, key),
            Selector::Digits(number) => push_bare(&mut text, &number.to_string(), style),
            Selector::Any | Selector::AnyKey => push_bare(&mut text, "*", style),
            Selector::Deep => push_bare(&mut text, "**", style),
            Selector::Wildcard(parts) => push_bare(&mut text, &wildcard(parts, style), style),
            Selector::Regex(regex) => text += &format!("[~{}]", quoted(regex.0.as_str())),
            Selector::Indexes(range) => text += &format!("[{}]", indexes(range)?),
            Selector::Condition(test, _) => text += &format!("[{}]", condition(test, style)?),
            Selector::Select(test) => {
                push_bare(&mut text, &format!("select({})", condition(test, style)?), style);
            }
        }
    }
    Some(if steps.is_empty() { ".".into() } else { text })
}

fn push_bare(text: &mut String, step: &str, style: &PathStyle) {
    if !text.is_empty() {
        text.push_str(style.delimiter.as_str());
    }
    text.push_str(step);
}

pub(super) fn quoted(plain: &str) -> String {
    let mut text = String::new();
    quote(plain, &mut text);
    text
}

fn wildcard(wildcard: &Wildcard, style: &PathStyle) -> String {
    if wildcard.0 == [WildcardPart::Many] {
        // A lone `*` would match indexes too.
        return "{*}*".into();
    }
    let is_plain = |char: char| {
        (char.is_alphanumeric() || "_-$@:/".contains(char))
            && !style.delimiter.as_str().contains(char)
    };
    let part = |part: &WildcardPart| match *part {
        WildcardPart::Char(char) if is_plain(char) => char.to_string(),
        WildcardPart::Char(char) => format!("\\{char}"),
        WildcardPart::One => "?".into(),
        WildcardPart::Many => "*".into(),
    };
    wildcard.0.iter().map(part).collect()
}

/// Prints the inside of `[…]` for a range. Returns `None` if one end of the range is limited both
/// from the start and from the end of the array, which the syntax cannot express.
fn indexes(range: &Indexes) -> Option<String> {
    const OPEN: usize = usize::MAX;
    let Indexes { index: (first, end), from_end: (nearest, past_farthest) } = *range;
    if *range == Indexes::ALL {
        return Some("*".into());
    }
    if let Some(index) = range.as_single() {
        return Some(index.to_string());
    }
    if range.index == Indexes::ALL.index && nearest + 1 == past_farthest {
        return Some(format!("-{nearest}"));
    }
    let from = match (first, past_farthest) {
        (0, OPEN) => String::new(),
        (_, OPEN) => first.to_string(),
        (0, _) => format!("-{}", past_farthest - 1),
        _ => return None,
    };
    let to = match (end, nearest) {
        (OPEN, 1) => String::new(),
        (_, 1) => end.to_string(),
        (OPEN, _) => format!("-{}", nearest - 1),
        _ => return None,
    };
    Some(format!("{from}:{to}"))
}

fn condition(whole: &Condition, style: &PathStyle) -> Option<String> {
    let joined = |parts: &[Condition], connective: &str| {
        let part = |part: &Condition| match part {
            Condition::All(_) | Condition::Any(_) => Some(format!("({})", condition(part, style)?)),
            _ => condition(part, style),
        };
        Some(parts.iter().map(part).collect::<Option<Vec<_>>>()?.join(connective))
    };
    match whole {
        Condition::Check(only) => check(only, style),
        Condition::Not(inner) => Some(format!("not({})", condition(inner, style)?)),
        Condition::All(parts) => joined(parts, " and "),
        Condition::Any(parts) => joined(parts, " or "),
    }
}

fn check(check: &Check, style: &PathStyle) -> Option<String> {
    let path = path(&check.path, style)?;
    let (operator, scalar) = match &check.test {
        Test::Has => return Some(format!("has({path})")),
        Test::Regex(regex) => return Some(format!("{path}~{}", quoted(regex.0.as_str()))),
        Test::Compare(operator, scalar) => (operator, scalar),
    };
    let (sign, _) = Operator::SIGNS.iter().rfind(|(_, known)| known == operator)?;
    Some(match scalar.node_type {
        Type::String => format!("{path}{sign}{}", quoted(&scalar.text)),
        _ => format!("{path}{sign}{}", scalar.text),
    })
}
