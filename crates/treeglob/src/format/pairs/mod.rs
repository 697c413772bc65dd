//! The formats that consist of keys and values on lines: env, properties and INI.
//!
//! A *pair* is a key with its value. Each format is a [`Syntax`], which finds the pairs in a text
//! and spells new ones. Building the document, writing and editing are the same for all three.

mod encoder;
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
use super::{Bytes, Values, named};
use crate::{Error, ErrorKind, Format, Path, ReadOptions, Result, Value};
pub(super) use encoder::encoder;
use flat::{FlatDocument, PairName};
use layout::{Pair, PairFile};
use write::{PairStyle, Spelled};

/// The number of white space characters at the start of a line.
pub(crate) fn indentation(line: &str) -> usize {
    line.chars().take_while(|char| char.is_whitespace()).count()
}

/// What a new document does with a value that comes unchanged from an input of the same format.
#[derive(Clone, Copy)]
pub(crate) enum Rewrite {
    /// Spells it like any other value.
    Spell,
    /// Spells it in the style of its old text, as an edit would.
    Imitate,
    /// Copies its spelling.
    Copy,
    /// Spells it like any other value, which changes its meaning, and gives this warning.
    Warn(&'static str),
}

/// The rules of one format of pairs.
pub(crate) trait Syntax: Send {
    fn format(&self) -> Format;

    fn parse(&self, text: &str) -> Result<PairFile>;

    /// Returns the warning to give if other programs read a pair of `text` differently.
    fn ambiguity(&self, _pair: &Pair, _text: &str) -> Option<&'static str> {
        None
    }

    /// Says what a new document does with a value that has this spelling in the input.
    fn rewrite(&self, _spelling: &str) -> Rewrite {
        Rewrite::Spell
    }

    /// Returns an error for each line of the edited text `new` that other programs misread because
    /// of the lines above it.
    fn misread_lines(&self, _old: &str, _new: &str) -> Vec<MisreadLine> {
        Vec::new()
    }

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

    /// Fails if the format has a rule against this name for a section.
    fn check_section(&self, _name: &str) -> Result<()> {
        Ok(())
    }

    /// Whether some programs take a comment after a value for a part of that value.
    fn has_ambiguous_comments(&self) -> bool {
        false
    }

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

/// A line of an edited text that another program does not read as a pair of its own.
pub(crate) struct MisreadLine {
    pub error: Error,
    /// Whether the edit must be refused. Otherwise the error is a warning.
    pub is_harmful: bool,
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
        options.warnings.warn(pair.error(ErrorKind::Syntax, message, &text));
    }
    let ambiguity = |pair| Some((pair, syntax.ambiguity(pair, &text)?));
    if let Some((pair, message)) = file.pairs.iter().find_map(ambiguity) {
        options.warnings.warn(pair.error(ErrorKind::Syntax, message, &text));
    }
    Ok(Box::new([Ok(file.into_value())].into_iter()))
}

/// A value of a `.env` file that a shell expands there, but not where it is written anew.
#[derive(Clone, Debug)]
pub(crate) struct LostExpansion {
    file: Option<String>,
    path: Path,
    message: &'static str,
}

impl LostExpansion {
    /// Returns the first such value in the text of a `.env` file.
    pub fn find(text: &str, options: &ReadOptions) -> Option<Self> {
        let syntax = syntax(Format::Env, options).ok()?;
        syntax.parse(text).ok()?.pairs.iter().find_map(|pair| {
            let Rewrite::Warn(message) = syntax.rewrite(&text[pair.spelling.clone()]) else {
                return None;
            };
            Some(Self { file: options.name.clone(), path: pair.document_path(), message })
        })
    }

    pub fn warning(&self) -> Error {
        let warning = Error::new(ErrorKind::Unsupported, self.message);
        named(warning.with_path(self.path.clone()), &self.file)
    }
}
