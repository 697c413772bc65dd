//! Parses a list of fields, such as `name, city=address.city`.

use super::ProjectionOptions;
use super::field::Field;
use crate::{Error, ErrorKind, Path, Result, Step, Value};

pub(super) const FORM: &str = "fields are written as in 'name, city=address.city'";

/// Returns each field with its name.
pub(super) fn parse(list: &str, options: &ProjectionOptions) -> Result<Vec<(String, Field)>> {
    let mut fields: Vec<(String, Field)> = Vec::new();
    let mut start = 0;
    for end in outermost(list, &[',', '\n']).chain([list.len()]) {
        let text = list[start..end].trim();
        start = end + 1;
        if text.is_empty() {
            continue;
        }
        let (name, path) = match outermost(text, &['=']).next() {
            Some(at) => (given_name(text[..at].trim_end())?, text[at + 1..].trim_start()),
            None => (default_name(text, options)?, text),
        };
        if path.is_empty() {
            return Err(mistake(format!("the field {name} has no path"), FORM));
        }
        if fields.iter().any(|(earlier, _)| *earlier == name) {
            return Err(mistake(
                format!("two fields are named {name}"),
                "NAME=PATH gives a field another name",
            ));
        }
        fields.push((name, Field::parse(path, options)?));
    }
    if fields.is_empty() { Err(mistake("the list has no field".into(), FORM)) } else { Ok(fields) }
}

fn mistake(message: String, hint: &str) -> Error {
    Error::new(ErrorKind::Pattern, message).with_hint(hint)
}

/// Returns the offsets of these signs, where they are outside all brackets and quotes and are not
/// escaped.
fn outermost<'t>(text: &'t str, signs: &'t [char]) -> impl Iterator<Item = usize> + 't {
    let mut depth = 0_usize;
    let mut quote = None;
    let mut is_escaped = false;
    let mut previous = ',';
    text.char_indices().filter_map(move |(at, char)| {
        // In the middle of a word, a quote is an ordinary character.
        let starts_word = !std::mem::replace(&mut previous, char).is_alphanumeric();
        match char {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            _ if quote.is_some() => quote = quote.filter(|quote| *quote != char),
            '"' | '\'' if starts_word => quote = Some(char),
            '[' | '{' | '(' => depth += 1,
            ']' | '}' | ')' => depth = depth.saturating_sub(1),
            _ => return (depth == 0 && signs.contains(&char)).then_some(at),
        }
        None
    })
}

/// Reads the name before `=`, which may be a JSON string.
fn given_name(text: &str) -> Result<String> {
    let quoted = text.starts_with('"').then(|| text.parse::<Value>().ok());
    match quoted {
        None if !text.is_empty() => Ok(text.into()),
        Some(Some(Value::String(name))) => Ok(name),
        _ => Err(mistake("expected a name before =".into(), FORM)),
    }
}

/// The name of a field that has none: its one key, or else its path as it is written.
fn default_name(text: &str, options: &ProjectionOptions) -> Result<String> {
    // These are the forms of jq.
    if text.starts_with('{') && text.ends_with('}') || text.contains(": ") || text.contains(":.") {
        let is_quoted = text.contains(['[', '\\']);
        if !is_quoted {
            return Err(mistake(format!("{text} is not a field"), FORM));
        }
    }
    let name = text.strip_prefix(options.delimiter.as_str()).filter(|rest| !rest.is_empty());
    let name = name.unwrap_or(text);
    Ok(match Path::parse_with(name, &options.delimiter).as_ref().map(Path::steps) {
        Ok([Step::Key(key)]) => key.clone(),
        _ => name.into(),
    })
}
