//! Steps as the text of a pattern.

use crate::glob::condition::{Condition, Operator, Test};
use crate::glob::selector::{Indexes, Selector};
use crate::glob::wildcard::{Part, Wildcard};
use crate::path::parse::Written;
use crate::path::print::Style;
use crate::value::text::quote;
use crate::{GlobOptions, Type};

/// `None` if a step has no spelling.
pub(super) fn print(steps: &[Selector], options: &GlobOptions) -> Option<String> {
    let (style, mut text) = (Style::path(&options.delimiter), String::new());
    for step in steps {
        match step {
            Selector::Key(key) => style.push_key(&mut text, key),
            Selector::Digits(number) => push_bare(&mut text, &number.to_string(), &style),
            Selector::Any | Selector::AnyKey => push_bare(&mut text, "*", &style),
            Selector::Deep => push_bare(&mut text, "**", &style),
            Selector::Wildcard(parts) => push_bare(&mut text, &wildcard(parts, &style), &style),
            Selector::Regex(regex) => text += &format!("[~{}]", quoted(regex.0.as_str())),
            Selector::Indexes(range) => text += &format!("[{}]", indexes(range)?),
            Selector::Condition(test, _) => text += &format!("[{}]", condition(test, &style)),
        }
    }
    Some(if steps.is_empty() { ".".into() } else { text })
}

fn push_bare(text: &mut String, step: &str, style: &Style) {
    if !text.is_empty() {
        text.push_str(style.delimiter.as_str());
    }
    text.push_str(step);
}

fn quoted(plain: &str) -> String {
    let mut text = String::new();
    quote(plain, &mut text);
    text
}

fn wildcard(wildcard: &Wildcard, style: &Style) -> String {
    if wildcard.0 == [Part::Many] {
        // A lone `*` would match indexes too.
        return "{*}*".into();
    }
    let is_plain = |char: char| {
        (char.is_alphanumeric() || "_-$@:/".contains(char))
            && !style.delimiter.as_str().contains(char)
    };
    let part = |part: &Part| match *part {
        Part::Char(char) if is_plain(char) => char.to_string(),
        Part::Char(char) => format!("\\{char}"),
        Part::One => "?".into(),
        Part::Many => "*".into(),
    };
    wildcard.0.iter().map(part).collect()
}

/// Each end of a range is counted from the start or from the end of the array, never from both.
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

fn condition(condition: &Condition, style: &Style) -> String {
    let mut path = String::new();
    for step in &condition.path {
        match step {
            Written::Key(key) => style.push_key(&mut path, key),
            Written::Digits(number) => push_bare(&mut path, &number.to_string(), style),
            Written::Index(index) => style.push_index(&mut path, *index),
        }
    }
    let path = if path.is_empty() { "." } else { &path };
    let (operator, scalar) = match &condition.test {
        Test::Regex(regex) => return format!("{path}~{}", quoted(regex.0.as_str())),
        Test::Compare(operator, scalar) => (operator, scalar),
    };
    let sign = match operator {
        Operator::Equal => "=",
        Operator::Unequal => "!=",
        Operator::Less => "<",
        Operator::LessOrEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterOrEqual => ">=",
    };
    match scalar.node_type {
        Type::String => format!("{path}{sign}{}", quoted(&scalar.text)),
        _ => format!("{path}{sign}{}", scalar.text),
    }
}
