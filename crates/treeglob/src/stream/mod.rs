//! Operations that read from a [`Reader`](crate::Reader) and write to a [`Writer`](crate::Writer),
//! in any formats.
//!
//! From JSON or JSON Lines to either of the two, and when flattening them to lines, the operations
//! work on tokens. They build no values and need constant memory, and blocks of JSON Lines are
//! shared among threads. Other formats are read one document or record at a time. The input is
//! validated even where no pattern reaches it.
//!
//! ```
//! use treeglob::stream::{self, FilterOptions};
//! use treeglob::{Format, Glob, ReadOptions, Reader, WriteOptions, Writer};
//!
//! let input = r#"{"id": 1, "ip": "10.0.0.1"}"#;
//! let reader = Reader::new(input.as_bytes(), &ReadOptions::new())?;
//! let mut lines = Vec::new();
//! let mut writer = Writer::new(&mut lines, Format::Lines, &WriteOptions::new())?;
//! stream::filter(&Glob::new("*, !ip")?, reader, &mut writer, &FilterOptions::new())?;
//! writer.finish()?;
//! assert_eq!(lines, b"id = 1\n");
//! # Ok::<(), treeglob::Error>(())
//! ```

mod collapse;
mod convert;
mod draw;
mod edit;
mod engine;
#[cfg(feature = "dir")]
mod entries;
mod filter;
mod filter_tokens;
mod find;
mod flatten;
mod get;
mod input_sample;
mod json;
mod map;
mod project_tokens;
mod result_shape;
mod select_tokens;
mod select_values;
mod summary;
#[cfg(test)]
mod tests;
mod validate;

pub use collapse::collapse;
pub use convert::{ConvertOptions, convert, unflatten, unflatten_renamed};
pub use draw::draw;
#[cfg(feature = "diff")]
pub use edit::preview::preview;
#[cfg(feature = "bindings")]
pub(crate) use edit::redact::redact_short_text;
pub use edit::{edit, edit_to};
#[cfg(feature = "dir")]
pub use entries::write_entries;
pub use filter::{FilterOptions, filter};
pub use find::{FindOptions, find};
pub use flatten::{flatten, flatten_renamed, flatten_to_entries};
pub use get::{GetOptions, get};
pub use map::map;
pub use summary::Summary;
pub use validate::validate;
