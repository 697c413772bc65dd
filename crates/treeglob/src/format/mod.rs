//! Reading and writing each format.

pub(crate) mod by_name;
mod compression;
pub(crate) mod csv;
mod detect;
pub(crate) mod encoding;
mod facts;
pub(crate) mod frontmatter;
pub(crate) mod json;
pub(crate) mod jsonc;
pub(crate) mod line_buffer;
pub(crate) mod lines;
pub(crate) mod log;
pub(crate) mod losses;
mod one_document;
pub(crate) mod outline;
#[cfg_attr(
    not(all(feature = "env", feature = "properties", feature = "ini", feature = "xml")),
    allow(dead_code, reason = "each format uses a part")
)]
pub(crate) mod pairs;
mod reader;
pub(crate) mod repair;
#[cfg_attr(not(feature = "ini"), allow(dead_code, reason = "each format uses a part"))]
pub(crate) mod text_lines;
pub(crate) mod toml;
#[cfg_attr(
    not(all(feature = "env", feature = "properties", feature = "ini", feature = "xml")),
    allow(dead_code, reason = "each format uses a part")
)]
pub(crate) mod untyped;
pub(crate) mod value_loop;
mod writer;
pub(crate) mod xml;
pub(crate) mod yaml;

use std::io::{Read, Write};

use log::objects::LogObjects;
pub(crate) use reader::named;
pub use reader::{ReadOptions, Reader, Warnings};
pub use writer::{WriteOptions, Writer};

use crate::options::choices;
use crate::{Error, ErrorKind, Result, Value};

choices! {
    /// A text format for data. All but JSON, JSON Lines, lines and outlines need a cargo feature.
    ///
    /// ```
    /// use treeglob::Format;
    ///
    /// let doc = Format::Lines.parse("a.b[0] = 1.50\n")?;
    /// assert_eq!(Format::Jsonl.print(&doc)?, "{\"a\":{\"b\":[1.50]}}\n");
    /// assert_eq!(Format::of_file("logs.NDJSON.gz"), Some(Format::Jsonl));
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub enum Format {
        /// Any number of JSON documents.
        Json = "json",
        /// JSON with comments and trailing commas.
        Jsonc = "jsonc",
        /// JSON Lines: one record on each line.
        Jsonl = "jsonl",
        /// YAML 1.2 documents.
        Yaml = "yaml",
        /// A TOML document.
        Toml = "toml",
        /// Records as comma-separated values.
        Csv = "csv",
        /// Records as tab-separated values.
        Tsv = "tsv",
        /// A `path = value` line for each leaf.
        Lines = "lines",
        /// Indented text.
        Outline = "outline",
        /// Text with JSON objects in it, each of which is a document. It is written as JSON Lines.
        Log = "log",
        /// The `NAME=value` lines of a `.env` file.
        Env = "env",
        /// Java's properties, nested by the dots in their keys.
        Properties = "properties",
        /// Keys and values in `[sections]`.
        Ini = "ini",
        /// The YAML or TOML at the start of a Markdown file.
        Frontmatter = "frontmatter",
        /// An XML document.
        Xml = "xml",
        /// Records as a Markdown table whose columns line up. It can be written, but not read.
        Table = "table",
    }
}

/// The documents or the records of an input.
pub(crate) type Values<'a> = Box<dyn Iterator<Item = Result<Value>> + 'a>;

/// The bytes of an input, decompressed, in UTF-8 if they were UTF-16 or UTF-32, and without a
/// byte-order mark. They have not been checked to be UTF-8.
pub(crate) type Bytes<'a> = Box<dyn Read + Send + 'a>;

/// What an [`Encoder`] may need to know of the input.
pub(crate) struct InputFacts {
    pub format: Format,
    pub options: ReadOptions,
    /// The whole text, for env and INI, where the meaning of a value depends on its quotes.
    pub text: Option<String>,
}

/// Writes one format. It is given documents, or records if the format holds records.
pub(crate) trait Encoder: Send {
    fn write(&mut self, value: &Value, out: &mut dyn Write) -> Result<()>;

    /// For CSV and TSV: uses each key as a header as it is, without quoting it as a step of a path.
    fn use_keys_as_headers(&mut self) {}

    /// For CSV and TSV: the encoder itself, which also takes finished rows.
    #[cfg(feature = "csv")]
    fn as_table(&mut self) -> Option<&mut csv::write::TableEncoder> {
        None
    }

    /// Says where the next values were read from.
    fn note_input(&mut self, _input: &InputFacts) {}

    fn finish(&mut self, _out: &mut dyn Write) -> Result<()> {
        Ok(())
    }
}

impl Format {
    /// Reads text as one value, as [`Reader::into_value`] does.
    ///
    /// # Errors
    ///
    /// Fails if the text is not valid, or if it has no document or several.
    pub fn parse(self, text: &str) -> Result<Value> {
        Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(self)))?.into_value()
    }

    /// Writes one value as text.
    ///
    /// # Errors
    ///
    /// Fails if the format cannot hold the value, or if its cargo feature is off.
    pub fn print(self, value: &Value) -> Result<String> {
        let mut text = Vec::new();
        let mut writer = Writer::new(&mut text, self, &WriteOptions::new())?;
        writer.write(value)?;
        writer.finish()?;
        encoding::into_text(text)
    }

    /// Returns the documents or records of an input in this format. Errors and warnings do not name
    /// the input; the [`Reader`] adds that.
    pub(crate) fn decode<'a>(self, bytes: Bytes<'a>, options: &ReadOptions) -> Result<Values<'a>> {
        match self {
            Self::Json => Ok(json::read(bytes, false, options.allow_nan)),
            Self::Jsonl => Ok(json::read(bytes, true, options.allow_nan)),
            Self::Log => Ok(json::read(LogObjects::new(bytes, &options.warnings), false, true)),
            Self::Jsonc => jsonc::read(bytes, options.allow_nan),
            Self::Yaml => yaml::read(bytes, options),
            Self::Toml => toml::read(bytes),
            Self::Csv | Self::Tsv => csv::read(bytes, self, options),
            Self::Lines => Ok(lines::read(bytes, &options.unflatten_options(), options.allow_nan)),
            Self::Outline => outline::read(bytes, options),
            Self::Env | Self::Properties | Self::Ini => pairs::read(bytes, self, options),
            Self::Frontmatter => frontmatter::read(bytes, options),
            Self::Xml => xml::read(bytes, options),
            Self::Table => Err(unreadable_table()),
        }
    }

    /// Reads all documents or records of a text, one by one even under [`ReadOptions::slurp`].
    pub(crate) fn decode_all(self, text: &str, options: &ReadOptions) -> Result<Vec<Value>> {
        self.decode(Box::new(text.as_bytes()), options)?.collect()
    }

    /// The encoder of a format that the [`Writer`] does not print itself.
    fn encoder(self, options: &WriteOptions) -> Result<Option<Box<dyn Encoder>>> {
        match self {
            Self::Json | Self::Jsonc | Self::Jsonl | Self::Lines | Self::Log => return Ok(None),
            Self::Yaml => yaml::encoder(options),
            Self::Toml => toml::encoder(options),
            Self::Csv | Self::Tsv | Self::Table => csv::encoder(self, options),
            Self::Outline => outline::encoder(&options.outline),
            Self::Env | Self::Properties | Self::Ini => pairs::encoder(self, options),
            Self::Frontmatter => frontmatter::encoder(options),
            Self::Xml => xml::encoder(options),
        }
        .map(Some)
    }
}

pub(crate) fn unreadable_table() -> Error {
    Error::new(ErrorKind::Unsupported, "a Markdown table can be written, but not read")
}

/// The error for something that was left out of the build.
#[allow(dead_code, reason = "not used when every feature is on")]
pub(crate) fn missing_feature(feature: &str) -> Error {
    let message = format!("this needs the cargo feature `{feature}` of treeglob");
    Error::new(ErrorKind::Unsupported, message)
}
