//! What the formats without types have in common: env, properties, INI and XML.

use crate::value::number::is_number;
use crate::value::text::has_lone_surrogate;
use crate::{Error, ErrorKind, Format, Map, Number, Path, Result, Value};

/// The key of a node's own text, where the node also has children or attributes.
pub(crate) const TEXT: &str = "$text";

/// Whether a member of an XML element stands for child elements, and not for an attribute or for text.
pub(crate) fn is_element(key: &str) -> bool {
    key != TEXT && !key.starts_with('@')
}

/// Splits the indexes off a key as Spring writes it: `hosts[0]` gives `hosts` and 0.
pub(crate) fn split_indexes(mut key: &str) -> (&str, Vec<usize>) {
    let mut indexes = Vec::new();
    while let Some((name, digits)) = key.strip_suffix(']').and_then(|it| it.rsplit_once('['))
        && let Ok(index @ ..usize::MAX) = digits.parse()
    {
        indexes.push(index);
        key = name;
    }
    indexes.reverse();
    (key, indexes)
}

/// Reads text as a boolean, a number or a string. With `strings` it is always a string.
pub(crate) fn scalar(text: &str, strings: bool) -> Value {
    match text {
        _ if strings => text.into(),
        "true" => true.into(),
        "false" => false.into(),
        _ if is_number(text) => Number::spelled(text).into(),
        _ => text.into(),
    }
}

/// As [`scalar`], but `[]` and `{}` are empty containers, as they are in CSV.
pub(crate) fn leaf(text: &str, strings: bool) -> Value {
    match text {
        "[]" if !strings => Vec::<Value>::new().into(),
        "{}" if !strings => Map::new().into(),
        _ => scalar(text, strings),
    }
}

/// Returns the text of a leaf, which is empty for `null`.
pub(crate) fn text_of(leaf: &Value) -> &str {
    match leaf {
        Value::Null => "",
        Value::Array(_) => "[]",
        Value::Object(_) => "{}",
        _ => leaf.scalar_text().unwrap_or_default(),
    }
}

/// Fails if the text is not valid Unicode, and so cannot be written to a file.
pub(crate) fn check_text(text: &str, format: Format) -> Result<()> {
    if has_lone_surrogate(text) { Err(cannot_hold(format, "a lone surrogate")) } else { Ok(()) }
}

pub(crate) fn cannot_hold(format: Format, what: &str) -> Error {
    Error::new(ErrorKind::Unsupported, format!("the format {format} cannot hold {what}"))
}

/// Returns the members of a document, which must be an object.
pub(crate) fn root_members(document: &Value, format: Format) -> Result<&Map> {
    document.as_object().ok_or_else(|| {
        let what = format!("a root of type {}, only an object", document.type_of());
        cannot_hold(format, &what).with_path(Path::root()).with_hint("move it under a key")
    })
}

pub(crate) fn syntax_error(message: &str, text: &str, offset: usize) -> Error {
    Error::new(ErrorKind::Syntax, message).at_offset(text.as_bytes(), offset)
}
