//! Applying changes to a text, so that comments, layout and all that is not changed stay as they
//! are.
//!
//! [`method`] picks the editor for a format. Most editors implement [`FormatEditor`], and [`whole`]
//! runs those. They collect [`splices`], which are replacements of ranges of the old text. The new
//! text must pass [`read_back`] before it is returned.

#[cfg(feature = "csv")]
pub(super) mod csv;
pub(crate) mod editor;
#[cfg(feature = "frontmatter")]
mod frontmatter;
pub(crate) mod json;
mod pairs;
pub(crate) mod read_back;
pub(super) mod reorder;
pub(crate) mod revision;
mod splices;
#[cfg(feature = "toml")]
mod toml;
pub(crate) mod whole;
#[cfg(feature = "xml")]
mod xml;
#[cfg(feature = "yaml")]
mod yaml;

use crate::format::pairs::syntax;
use crate::{Format, ReadOptions, Result};
use editor::FormatEditor;

/// How the text of a format is edited.
pub(super) enum Method {
    /// The whole text is read into memory, and an editor changes it.
    Whole(Box<dyn FormatEditor>),
    /// A table is edited row by row, since it may be larger than the memory.
    #[cfg(feature = "csv")]
    Rows,
    /// A log is edited only as a stream, object by object.
    Log,
    /// The format has no layout to keep, so the edited values are written as a new text.
    Reserialize,
}

/// Returns how a format is edited, or an error if the format's Cargo feature is off.
///
/// The match has no `_` arm, so that a new format does not compile until it has a method.
pub(super) fn method(format: Format, options: &ReadOptions) -> Result<Method> {
    Ok(match format {
        Format::Json => Method::Whole(Box::new(json::Json(Format::Json))),
        Format::Jsonc => Method::Whole(Box::new(json::Json(Format::Jsonc))),
        Format::Jsonl => Method::Whole(Box::new(json::Json(Format::Jsonl))),
        Format::Log => Method::Log,
        Format::Table => return Err(crate::format::unreadable_table()),
        Format::Lines | Format::Outline => Method::Reserialize,
        #[cfg(feature = "yaml")]
        Format::Yaml => Method::Whole(Box::new(yaml::Yaml)),
        #[cfg(not(feature = "yaml"))]
        Format::Yaml => return Err(crate::format::missing_feature("yaml")),
        #[cfg(feature = "toml")]
        Format::Toml => Method::Whole(Box::new(toml::Toml)),
        #[cfg(not(feature = "toml"))]
        Format::Toml => return Err(crate::format::missing_feature("toml")),
        #[cfg(feature = "csv")]
        Format::Csv | Format::Tsv => Method::Rows,
        #[cfg(not(feature = "csv"))]
        Format::Csv | Format::Tsv => return Err(crate::format::missing_feature("csv")),
        Format::Env | Format::Properties | Format::Ini => {
            Method::Whole(Box::new(pairs::Pairs(syntax(format, options)?)))
        }
        #[cfg(feature = "frontmatter")]
        Format::Frontmatter => Method::Whole(Box::new(frontmatter::Frontmatter)),
        #[cfg(not(feature = "frontmatter"))]
        Format::Frontmatter => return Err(crate::format::missing_feature("frontmatter")),
        #[cfg(feature = "xml")]
        Format::Xml => Method::Whole(Box::new(xml::Xml)),
        #[cfg(not(feature = "xml"))]
        Format::Xml => return Err(crate::format::missing_feature("xml")),
    })
}
