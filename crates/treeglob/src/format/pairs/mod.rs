//! The formats that consist of keys and values on lines: env, properties and INI.
//!
//! A *pair* is a key with its value. Each format is a [`Syntax`], which finds the pairs in a text
//! and spells new ones. Building the document, writing and editing are the same for all three.

#[cfg(feature = "env")]
mod env;
pub(crate) mod flat;
#[cfg(feature = "ini")]
mod ini;
pub(crate) mod layout;
#[cfg(feature = "properties")]
mod properties;
pub(crate) mod write;

use super::encoding::read_text;
use super::untyped::syntax_error;
use super::{Bytes, Encoder, Values, one_document};
use crate::{Format, ReadOptions, Result, Step, Value, WriteOptions};
use flat::{FlatDocument, PairName};
use layout::PairFile;
use write::{PairStyle, Spelled};

/// The rules of one format of pairs.
pub(crate) trait Syntax: Send {
    fn format(&self) -> Format;

    fn parse(&self, text: &str) -> Result<PairFile>;

    /// Lists the pairs and sections that stand for a document, or fails if the format cannot hold
    /// its shape.
    fn flatten<'v>(&self, document: &'v Value) -> Result<FlatDocument<'v>>;

    /// Returns the name of the pair whose value is at this path of keys.
    fn name(&self, keys: &[&str]) -> PairName;

    /// The style of a pair in a new file.
    fn default_style(&self) -> PairStyle<'static> {
        PairStyle::default()
    }

    /// Corrects a style that was found in a file, before a new value is written in it.
    fn safe_style<'s>(&self, found: PairStyle<'s>) -> PairStyle<'s> {
        found
    }

    fn spell_key(&self, key: &str, style: &PairStyle<'_>) -> Result<Spelled>;

    /// Spells a value. `old` is the text of the value that it replaces, and may be empty.
    fn spell_value(&self, value: &Value, old: &str, style: &PairStyle<'_>) -> Result<Spelled>;

    /// Whether the dots in a key separate steps of its path.
    fn has_nested_keys(&self) -> bool {
        false
    }

    /// Whether a value continues on the lines that are indented further than its key.
    fn continues_by_indentation(&self) -> bool {
        false
    }

    /// Whether `null` is written as a key alone, and not as an empty value.
    fn has_bare_keys(&self) -> bool {
        false
    }
}

/// Returns the syntax of env, properties or INI, or an error if its cargo feature is off.
#[allow(unused_variables, reason = "not used when the three features are off")]
pub(crate) fn syntax(format: Format, options: &ReadOptions) -> Result<Box<dyn Syntax>> {
    match format {
        #[cfg(feature = "env")]
        Format::Env => Ok(Box::new(env::Env::new(options))),
        #[cfg(feature = "properties")]
        Format::Properties => Ok(Box::new(properties::Properties::new(options))),
        #[cfg(feature = "ini")]
        Format::Ini => Ok(Box::new(ini::Ini::new(options))),
        _ => Err(super::missing_feature(format.name())),
    }
}

pub(super) fn read<'a>(
    bytes: Bytes<'a>,
    format: Format,
    options: &ReadOptions,
) -> Result<Values<'a>> {
    let syntax = syntax(format, options)?;
    let text = read_text(bytes)?;
    let file = syntax.parse(&text)?;
    if let Some(pair) = file.pairs.iter().find(|pair| pair.is_overridden) {
        let message = "this key is repeated further down, and only its last value is read";
        let path = pair.path.iter().map(|key| Step::from(key.as_str())).collect();
        options.warnings.warn(syntax_error(message, &text, pair.key.start).with_path(path));
    }
    Ok(Box::new([Ok(file.into_value())].into_iter()))
}

pub(super) fn encoder(format: Format, options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    let syntax = syntax(format, &ReadOptions::new())?;
    let warnings = options.warnings.clone();
    Ok(one_document::encoder(format, move |document| write::print(&*syntax, document, &warnings)))
}
