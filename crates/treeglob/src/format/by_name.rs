//! Decides the format of a file whose name says env, properties, INI, front matter or XML.
//!
//! Such names are also given to files of JSON, YAML or TOML, so the content has a say.

use std::io::Cursor;

use super::detect::{detect_format, starts_as_yaml};
use super::encoding::read_bytes;
use super::frontmatter::FrontMatter;
use super::{Bytes, Format, ReadOptions};
use crate::{Error, ErrorKind, Hint, Result, Setting, Value, Warnings};

/// Returns the format, with the complete input. `named` is the format that the name stands for.
pub(super) fn check_content<'a>(
    named: Format,
    bytes: Bytes<'a>,
    options: &ReadOptions,
) -> Result<(Format, Bytes<'a>)> {
    let content = read_bytes(bytes)?;
    let format = format_of(named, &String::from_utf8_lossy(&content), options);
    if format == Some(Format::Yaml) && matches!(named, Format::Properties | Format::Frontmatter) {
        // Lines such as `a.b: 1` are valid in both, but an edit would write them differently.
        let message = format!("this file is read as yaml, although its name stands for {named}");
        let hint = Setting::InputFormat.hint("says which of the two it is");
        options.warnings.warn(Error::new(ErrorKind::Conflict, message).with_advice(hint));
    }
    let bytes = Box::new(Cursor::new(content));
    match format {
        Some(format) => Ok((format, bytes)),
        None => detect_format(bytes, options),
    }
}

/// Returns `None` if the name says nothing about this text.
fn format_of(named: Format, text: &str, options: &ReadOptions) -> Option<Format> {
    let quiet = options.clone().warnings(Warnings::default());
    let read = |format: Format| format.decode_all(text, &quiet).ok().filter(|all| !all.is_empty());
    let is_filled_object = |value: &Value| value.as_object().is_some_and(|map| !map.is_empty());
    let has_objects = |format| read(format).is_some_and(|all| all.iter().all(is_filled_object));
    let start = text.trim_start();
    let name = options.name.as_deref().unwrap_or_default();
    match named {
        Format::Xml if start.is_empty() || start.starts_with('<') => Some(named),
        Format::Xml => None,
        Format::Frontmatter if matches!(FrontMatter::find(text), Ok(Some(_))) => Some(named),
        _ if read(Format::Json).is_some() => Some(Format::Json),
        _ if start.starts_with('/') && read(Format::Jsonc).is_some() => Some(Format::Jsonc),
        // Broken JSON is better reported as that, than read as lines with odd keys.
        _ if start.starts_with('{') && named != Format::Frontmatter => None,
        _ if starts_as_yaml(text, options) && has_objects(Format::Yaml) => Some(Format::Yaml),
        Format::Ini if may_name_toml(name) && has_objects(Format::Toml) => Some(Format::Toml),
        Format::Ini | Format::Properties if start.starts_with('<') => None,
        _ => Some(named),
    }
}

/// Warns if a text that is edited as TOML has a name that stands for INI, and nothing that only
/// TOML has: no quotes, no array and no inline table.
pub(crate) fn warn_if_toml_by_chance(format: Format, text: &str, options: &ReadOptions) {
    let is_only_toml = |line: &str| {
        let code = line.split('#').next().unwrap_or_default().trim_start();
        code.contains(['"', '\'', '{'])
            || code.starts_with("[[")
            || code.split_once('=').is_some_and(|(_, value)| value.contains('['))
    };
    let name = options.name.as_deref().unwrap_or_default();
    if format == Format::Toml
        && options.format.is_none()
        && Format::of_file(name) == Some(Format::Ini)
        && !text.lines().any(is_only_toml)
    {
        let message = "this file is edited as toml, where a string gets quotes, but it may be ini";
        let hint = Hint::naming("", Setting::InputFormat, " ini edits it as that");
        options.warnings.warn(Error::new(ErrorKind::Conflict, message).with_advice(hint));
    }
}

/// Whether a name that stands for INI is also given to TOML. It may end in `.gz` or `.zst`.
fn may_name_toml(path: &str) -> bool {
    // These can be valid TOML by chance, but their programs would keep the quotes of a new string.
    const ALWAYS_INI: [&str; 2] = ["ansible.cfg", "setup.cfg"];
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).to_lowercase();
    !ALWAYS_INI.contains(&name.as_str())
        && name.rsplit('.').take(2).any(|extension| matches!(extension, "cfg" | "conf"))
}
