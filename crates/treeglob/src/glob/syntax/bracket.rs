//! The steps in brackets: quoted keys, indexes, regular expressions and conditions.

use std::sync::Arc;

use foldhash::HashMap;

use super::pieces::{Kind, Piece};
use crate::glob::condition::{Condition, Operator, Scalar, Test};
use crate::glob::selector::{Indexes, Regex, Selector, Side};
use crate::path::parse::{Cursor, Dialect, Mistake, Written};
use crate::value::number::is_number;
use crate::value::text::fold_case;
use crate::{GlobOptions, Type};

/// How many bytes one compiled regular expression may take.
const MAX_REGEX_SIZE: usize = 2 << 20;
/// How many different regular expressions a list may have.
const MAX_REGEXES: usize = 1000;

/// The regular expressions of a list, each compiled once.
#[derive(Default)]
pub(super) struct Regexes(HashMap<String, Regex>);

/// Reads from a `[` to its `]`.
pub(super) fn read(
    cursor: &mut Cursor<'_>,
    options: &GlobOptions,
    regexes: &mut Regexes,
) -> Result<Kind, Mistake> {
    let start = cursor.at;
    cursor.at += 1;
    cursor.skip_spaces();
    let mut after_list = *cursor;
    let kind = match cursor.peek() {
        Some(b']') => Kind::Bracket(Selector::Indexes(Indexes::ALL)),
        Some(b'~') => {
            cursor.at += 1;
            Kind::Bracket(Selector::Regex(regex(cursor, options, regexes)?))
        }
        _ => match list(&mut after_list, options)? {
            Some(choices) => {
                *cursor = after_list;
                Kind::Choice(choices)
            }
            None => {
                let condition = condition(cursor, start, options, regexes)?;
                Kind::Bracket(Selector::Condition(condition.into(), Side::Either))
            }
        },
    };
    cursor.skip_spaces();
    if cursor.eat("]") { Ok(kind) } else { Err(unclosed(cursor, start)) }
}

fn unclosed(cursor: &Cursor<'_>, start: usize) -> Mistake {
    match cursor.peek() {
        None | Some(b'\n' | b'\r') => Mistake::new(start, "this [ is never closed"),
        _ => cursor.mistake("expected ] here"),
    }
}

fn folded(key: &str, options: &GlobOptions) -> String {
    if options.ignore_case { fold_case(key).collect() } else { key.into() }
}

/// Reads quoted keys, indexes and ranges, unless what is there is the start of a condition.
fn list(
    cursor: &mut Cursor<'_>,
    options: &GlobOptions,
) -> Result<Option<Vec<Vec<Piece>>>, Mistake> {
    let mut choices = Vec::new();
    loop {
        cursor.skip_spaces();
        let at = cursor.at;
        let selector = match cursor.peek() {
            Some(b'"' | b'\'') => {
                Some(Selector::Key(folded(&cursor.quoted(false)?, options).into()))
            }
            _ if cursor.eat("*") => Some(Selector::Indexes(Indexes::ALL)),
            _ => indexes(cursor)?.map(Selector::Indexes),
        };
        cursor.skip_spaces();
        let ends = matches!(cursor.peek(), None | Some(b',' | b']' | b'\n' | b'\r'));
        match selector {
            Some(selector) if ends => {
                choices.push(vec![Piece { at, kind: Kind::Bracket(selector) }])
            }
            _ if choices.is_empty() => return Ok(None),
            _ => return Err(Mistake::new(at, "expected an index, a range or a quoted key here")),
        }
        if !cursor.eat(",") {
            return Ok(Some(choices));
        }
    }
}

#[derive(Clone, Copy)]
enum Bound {
    FromStart(usize),
    FromEnd(usize),
}

fn indexes(cursor: &mut Cursor<'_>) -> Result<Option<Indexes>, Mistake> {
    let first = bound(cursor)?;
    if !cursor.eat(":") {
        return Ok(first.map(|only| match only {
            Bound::FromStart(index) => Indexes::single(index),
            Bound::FromEnd(back) => Indexes { from_end: (back, back + 1), ..Indexes::ALL },
        }));
    }
    let mut range = Indexes::ALL;
    match first {
        Some(Bound::FromStart(index)) => range.index.0 = index,
        Some(Bound::FromEnd(back)) => range.from_end.1 = back + 1,
        None => {}
    }
    match bound(cursor)? {
        Some(Bound::FromStart(index)) => range.index.1 = index,
        Some(Bound::FromEnd(back)) => range.from_end.0 = back + 1,
        None => {}
    }
    Ok(Some(range))
}

fn bound(cursor: &mut Cursor<'_>) -> Result<Option<Bound>, Mistake> {
    cursor.skip_spaces();
    let sign = usize::from(cursor.sees("-"));
    let digits = cursor.rest()[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 {
        return Ok(None);
    }
    let size = cursor.rest()[sign..sign + digits].parse::<isize>();
    let size = size.map_err(|_| cursor.mistake("this index is too large"))? as usize;
    cursor.at += sign + digits;
    cursor.skip_spaces();
    Ok(Some(if sign == 1 && size > 0 { Bound::FromEnd(size) } else { Bound::FromStart(size) }))
}

fn condition(
    cursor: &mut Cursor<'_>,
    start: usize,
    options: &GlobOptions,
    regexes: &mut Regexes,
) -> Result<Condition, Mistake> {
    const OPERATORS: [(&str, Operator); 7] = [
        ("==", Operator::Equal),
        ("=", Operator::Equal),
        ("!=", Operator::Unequal),
        ("<=", Operator::LessOrEqual),
        ("<", Operator::Less),
        (">=", Operator::GreaterOrEqual),
        (">", Operator::Greater),
    ];
    let path = match cursor.peek() {
        None | Some(b'\n' | b'\r') => return Err(unclosed(cursor, start)),
        Some(b'"' | b'\'') => vec![Written::Key(cursor.quoted(false)?.into())],
        _ => cursor.path(Dialect::Condition)?,
    };
    cursor.skip_spaces();
    let test = if let Some((_, operator)) = OPERATORS.iter().find(|(sign, _)| cursor.eat(sign)) {
        Test::Compare(*operator, scalar(cursor)?)
    } else if cursor.eat("~") {
        Test::Regex(regex(cursor, options, regexes)?)
    } else if matches!(cursor.peek(), None | Some(b'\n')) {
        return Err(unclosed(cursor, start));
    } else {
        let hint =
            r#"brackets hold an index, a quoted key or a condition: [0], ["a b"], [name=web]"#;
        return Err(cursor.mistake("expected one of = != < <= > >= ~ here").hint(hint));
    };
    let fold = |step: Written<'_>| match step {
        Written::Key(key) => Written::Key(folded(&key, options).into()),
        other => other.into_owned(),
    };
    Ok(Condition {
        path: path.into_iter().map(fold).collect(),
        test,
        ignore_case: options.ignore_case,
    })
}

fn scalar(cursor: &mut Cursor<'_>) -> Result<Scalar, Mistake> {
    cursor.skip_spaces();
    if matches!(cursor.peek(), Some(b'"' | b'\'')) {
        return Ok(Scalar { node_type: Type::String, text: cursor.quoted(false)? });
    }
    // Spaces up to the last escaped character are part of the text.
    let (mut text, mut escaped) = (String::new(), 0);
    loop {
        match cursor.peek() {
            None | Some(b']' | b'\n' | b'\r') => break,
            Some(b'[') => return Err(cursor.mistake("a value with a [ needs quotes")),
            Some(b'\\') => {
                text.push(cursor.escaped_char()?);
                escaped = text.len();
            }
            _ => text.extend(cursor.next_char()),
        }
    }
    text.truncate(text.trim_ascii_end().len().max(escaped));
    let node_type = match text.as_str() {
        "" => {
            return Err(cursor
                .mistake("expected a value here")
                .hint(r#"the empty string is written """#));
        }
        _ if escaped > 0 => Type::String,
        "null" => Type::Null,
        "true" | "false" => Type::Bool,
        number if is_number(number) => Type::Number,
        _ => Type::String,
    };
    Ok(Scalar { node_type, text })
}

fn regex(
    cursor: &mut Cursor<'_>,
    options: &GlobOptions,
    regexes: &mut Regexes,
) -> Result<Regex, Mistake> {
    cursor.skip_spaces();
    let start = cursor.at;
    let text = match cursor.peek() {
        Some(b'"' | b'\'') => cursor.quoted(true)?,
        _ => bare_regex(cursor)?.into(),
    };
    if let Some(known) = regexes.0.get(&text) {
        return Ok(known.clone());
    }
    if regexes.0.len() == MAX_REGEXES {
        return Err(Mistake::new(
            start,
            format!("a list has at most {MAX_REGEXES} regular expressions"),
        ));
    }
    let mut builder = regex::RegexBuilder::new(&text);
    builder.case_insensitive(options.ignore_case).size_limit(MAX_REGEX_SIZE);
    let compiled = builder.build().map_err(|error| {
        let report = error.to_string();
        let cause = report.lines().last().unwrap_or_default().trim_start_matches("error: ");
        Mistake::new(start, format!("not a usable regular expression: {cause}"))
    })?;
    Ok(regexes.0.entry(text).or_insert(Regex(Arc::new(compiled))).clone())
}

/// Reads up to the `]` that closes no class of the expression.
fn bare_regex<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, Mistake> {
    let (start, mut open) = (cursor.at, 0_usize);
    while !matches!((cursor.peek(), open), (None | Some(b'\n' | b'\r'), _) | (Some(b']'), 0)) {
        match cursor.next_char() {
            Some('\\') => _ = cursor.next_char(),
            Some('[') => open += 1,
            Some(']') => open -= 1,
            _ => {}
        }
    }
    match cursor.text[start..cursor.at].trim_ascii_end() {
        "" => Err(cursor.mistake("expected a regular expression here")),
        text => Ok(text),
    }
}
