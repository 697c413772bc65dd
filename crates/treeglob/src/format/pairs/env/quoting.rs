//! Spells keys and values so that a shell and dotenv libraries read them as they are. Where no
//! spelling suits both, it suits the shell, in which a wrong one could run a command.

use super::shell::ShellEncoding;
use crate::format::pairs::write::{PairStyle, Spelled};
use crate::format::untyped::{cannot_hold, leaf, text_of};
use crate::{Format, Result, Value};

const DISAGREES: &str = "this is quoted for a shell; some dotenv libraries will read another value";

/// Whether dotenv libraries accept this key.
pub(super) fn is_key(key: &str) -> bool {
    !key.is_empty() && key.chars().all(|char| char.is_alphanumeric() || "_.-".contains(char))
}

/// Whether a shell accepts this name for a variable.
pub(super) fn is_variable(name: &str) -> bool {
    name.starts_with(|char: char| !char.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(super) fn key(key: &str, encoding: ShellEncoding) -> Result<Spelled> {
    if encoding.may_add_syntax(key) {
        return Err(cannot_hold(Format::Env, "a key other than ASCII in this encoding"));
    }
    if !is_key(key) {
        let what = "a key with other characters than letters, digits, `_`, `.` and `-`";
        return Err(cannot_hold(Format::Env, what));
    }
    let caveat =
        (!is_variable(key)).then_some("a shell does not accept this key as a variable's name");
    Ok(Spelled { text: key.into(), caveat })
}

/// Spells a value, with the quotes of the text `old` if they suit it.
pub(super) fn value(
    value: &Value,
    old: &str,
    style: &PairStyle<'_>,
    encoding: ShellEncoding,
) -> Result<Spelled> {
    let text = text_of(value);
    if text.contains('\0') {
        return Err(cannot_hold(Format::Env, "a NUL character"));
    }
    let needs_single = encoding.may_add_syntax(text);
    let is_plain = !needs_single
        && text.chars().all(|char| char.is_alphanumeric() || "_-.,/:@%+=".contains(char));
    let changes_type = value.as_str().is_some() && leaf(text, false).as_str().is_none();
    // Some libraries take a comment after an empty value for the value.
    let meets_comment = text.is_empty() && style.suffix.contains('#');
    let is_empty_container = value.type_of().is_container();
    let old_quote = old.chars().next().filter(|char| matches!(char, '"' | '\''));
    if is_empty_container || old_quote.is_none() && is_plain && !changes_type && !meets_comment {
        return Ok(text.to_owned().into());
    }
    // python-dotenv reads `\\` and `\'` as escapes between single quotes, and a shell does not.
    let suits_single = !text.contains('\'') && !text.contains("\\\\") && !text.ends_with('\\');
    if needs_single && (!suits_single || encoding.encode(text).contains(&b'\'')) {
        let error = cannot_hold(Format::Env, "this text in this encoding");
        return Err(error.with_hint(
            "it cannot be in single quotes, and elsewhere a shell takes some of its bytes for syntax",
        ));
    }
    let suits_double = !needs_single && !text.contains(['$', '`', '"', '\\']);
    let is_single = suits_single && !(old_quote == Some('"') && suits_double);
    let quote = if is_single { '\'' } else { '"' };
    let mut spelled = String::from(quote);
    for char in text.chars() {
        match char {
            '$' | '`' | '"' | '\\' if !is_single => spelled.extend(['\\', char]),
            '\n' => spelled.push_str(if style.line_end == "\r\n" { "\r\n" } else { "\n" }),
            _ => spelled.push(char),
        }
    }
    spelled.push(quote);
    // python-dotenv expands `${NAME}` in any quotes, keeps the backslash of `\$`, and reads CR as LF.
    let disagrees =
        text.contains("${") || text.contains('\r') || !is_single && text.contains(['$', '`']);
    Ok(Spelled { text: spelled, caveat: disagrees.then_some(DISAGREES) })
}
