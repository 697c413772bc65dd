//! Looking ahead in a condition, to tell syntax from the same characters in a key or a value.
//!
//! Nothing here moves the caller's cursor or reports an error. Once text looks like a condition,
//! the parser reads it as one. A mistake in it is then an error, and does not silently become part
//! of a value.

use super::lexer::{is_space, skip_spaces};
use crate::glob::condition::Operator;
use crate::path::parse::Cursor;

/// How many bytes after a `(` are searched. Longer text is assumed to be a group, so that a value
/// with many parentheses does not take quadratic time.
const LONGEST_SEARCH: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
}

/// What an opening parenthesis starts.
#[derive(Clone, Copy)]
pub(super) enum Group {
    Plain,
    Not,
    Has,
}

/// If a connective follows, perhaps after spaces, returns it and a cursor just after it.
pub(super) fn connective(mut cursor: Cursor<'_>) -> Option<(Connective, Cursor<'_>)> {
    skip_spaces(&mut cursor);
    let starts_word = cursor.text[..cursor.at]
        .ends_with(|before| is_space(before) || matches!(before, ')' | '"' | '\''));
    let spellings = [(Connective::And, "&&", "and"), (Connective::Or, "||", "or")];
    spellings.into_iter().find_map(|(connective, sign, word)| {
        let mut after = cursor;
        let is_there = after.eat(sign)
            || starts_word
                && after.eat(word)
                && after.rest().starts_with(|next| is_space(next) || next == '(');
        is_there.then_some((connective, after))
    })
}

/// Whether a connective can start here inside unquoted text.
fn may_start_connective(cursor: Cursor<'_>) -> bool {
    // Only the first of several spaces is tried, which keeps a long run of them quick.
    let follows_space =
        cursor.text[..cursor.at].ends_with(is_space) && !cursor.text[..cursor.at].ends_with("\\ ");
    cursor.sees("&&") || cursor.sees("||") || cursor.rest().starts_with(is_space) && !follows_space
}

/// Whether a connective ends the unquoted key at the cursor.
pub(super) fn ends_key(cursor: Cursor<'_>) -> bool {
    may_start_connective(cursor) && connective(cursor).is_some()
}

/// Whether a connective and a whole condition end the unquoted value at the cursor.
pub(super) fn ends_value(cursor: Cursor<'_>) -> bool {
    may_start_connective(cursor) && connective(cursor).is_some_and(|(_, after)| is_condition(after))
}

/// If a group starts at the cursor, returns its kind and a cursor at its `(`. Parentheses are part
/// of a key instead if they contain no operator, and an operator or more of the key follows them,
/// as in `(a)=1`.
pub(super) fn group(mut cursor: Cursor<'_>) -> Option<(Group, Cursor<'_>)> {
    let group = if cursor.eat("not") {
        Group::Not
    } else if cursor.eat("has") {
        Group::Has
    } else {
        Group::Plain
    };
    skip_spaces(&mut cursor);
    let is_group = cursor.sees("(") && after_plain_parentheses(cursor).is_none_or(ends_group);
    is_group.then_some((group, cursor))
}

/// If `not has(PATH)` starts at the cursor, returns a cursor at `has`. It means `not(has(PATH))`.
pub(super) fn negated_has(mut cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    let is_not = cursor.eat("not") && cursor.rest().starts_with(is_space);
    skip_spaces(&mut cursor);
    (is_not && matches!(group(cursor), Some((Group::Has, _)))).then_some(cursor)
}

/// Whether the parentheses at the cursor hold no operator and are followed by one, as in `f(x)=1`.
pub(super) fn is_end_of_key(cursor: Cursor<'_>) -> bool {
    after_plain_parentheses(cursor).is_some_and(|after| after_operator(after).is_some())
}

/// If the parentheses at the cursor could be part of a key, returns a cursor after them and any
/// spaces.
fn after_plain_parentheses(mut cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    let start = cursor.at;
    let mut open = 0_usize;
    loop {
        match cursor.next_char()? {
            _ if cursor.at - start > LONGEST_SEARCH => return None,
            '\\' => _ = cursor.next_char(),
            '(' => open += 1,
            ')' if open == 1 => break,
            ')' => open -= 1,
            '=' | '!' | '<' | '>' | '~' | '[' | ']' | '\n' | '\r' => return None,
            _ => {}
        }
    }
    skip_spaces(&mut cursor);
    Some(cursor)
}

/// Whether the text after a `)` shows that it closed a group. A miswritten connective, such as
/// `AND` or `&`, also counts.
fn ends_group(cursor: Cursor<'_>) -> bool {
    let word = cursor.rest().split(|char: char| !char.is_ascii_alphabetic()).next();
    matches!(cursor.peek(), None | Some(b']' | b')' | b'&' | b'|' | b',' | b'\n' | b'\r'))
        || word.is_some_and(|word| ["and", "or"].iter().any(|it| word.eq_ignore_ascii_case(it)))
}

fn after_operator(mut cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    (Operator::SIGNS.iter().any(|(sign, _)| cursor.eat(sign)) || cursor.eat("~")).then_some(cursor)
}

/// Whether a condition starts at the cursor: `has(`, or a path, an operator and a value.
fn is_condition(mut cursor: Cursor<'_>) -> bool {
    let mut groups = 0;
    loop {
        skip_spaces(&mut cursor);
        // The parser refuses a `!` before a condition, and shows how to negate one.
        cursor.eat("!");
        skip_spaces(&mut cursor);
        match group(cursor) {
            _ if negated_has(cursor).is_some() => return true,
            Some((Group::Has, _)) => return true,
            // This is nested too deep, which the parser will report.
            Some(_) if groups > super::condition::MAX_NESTING => return true,
            Some((_, opener)) => cursor.at = opener.at + 1,
            None => break,
        }
        groups += 1;
    }
    let start = cursor.at;
    if matches!(cursor.peek(), Some(b'"' | b'\'')) && cursor.quoted(false).is_err() {
        return false;
    }
    loop {
        if cursor.eat(cursor.delimiter) {
            continue;
        }
        if let Some(mut value) = after_operator(cursor) {
            skip_spaces(&mut value);
            return cursor.at > start && !matches!(value.peek(), None | Some(b']' | b'\n' | b'\r'));
        }
        if groups > 0 && cursor.at - start > LONGEST_SEARCH {
            return true;
        }
        if groups == 0 && ends_key(cursor) {
            return false;
        }
        match cursor.next_char() {
            None | Some(']' | '!' | '\n' | '\r') => return false,
            Some(')') if groups > 0 && !cursor.text[start..cursor.at].contains('(') => {
                return false;
            }
            Some('\\') => _ = cursor.next_char(),
            Some('[') => skip_brackets(&mut cursor),
            _ => {}
        }
    }
}

/// Moves from just inside a `[` to just after its `]`, or else to the end of the line.
fn skip_brackets(cursor: &mut Cursor<'_>) {
    let mut open = 1_usize;
    while open > 0 && !matches!(cursor.peek(), None | Some(b'\n' | b'\r')) {
        let starts_text = cursor.text[..cursor.at].ends_with(['[', ',', ' ', '=', '<', '>', '~']);
        if starts_text && (cursor.sees("\"") || cursor.sees("'")) {
            _ = cursor.quoted(true);
            continue;
        }
        match cursor.next_char() {
            Some('\\') => _ = cursor.next_char(),
            Some('[') => open += 1,
            Some(']') => open -= 1,
            _ => {}
        }
    }
}

/// Whether a value looks like two conditions with a wrong connective, as the value in `[a=1, b=2]`
/// does.
pub(in crate::glob) fn seems_joined(value: &str) -> bool {
    let lower = value.to_ascii_lowercase();
    let compares = |(_, after): (&str, &str)| after.contains(['=', '<', '>', '~']);
    [",", " & ", ";", " and ", " or "].iter().any(|it| lower.split_once(it).is_some_and(compares))
}
