//! Pick, redact, flatten, edit, merge and draw nested data with one glob language.
//!
//! ```
//! use treeglob::{Glob, Value};
//!
//! let view: Glob = "*, !**.password".parse()?;
//! let user: Value = r#"{"name": "Ann", "auth": {"password": "p1", "pin": 0.10}}"#.parse()?;
//! assert_eq!(view.filter(&user).to_string(), r#"{"name":"Ann","auth":{"pin":0.10}}"#);
//! # Ok::<(), treeglob::Error>(())
//! ```
//!
//! # Patterns
//!
//! A pattern names parts of a document, as a shell glob names files. A list of patterns allows what
//! they match, and a pattern that starts with `!` denies it. [`Glob`] has the full syntax.
//!
//! ```
//! use treeglob::{Glob, GlobOptions, Value};
//!
//! let doc: Value = r#"{"v": 2, "users": [{"id": 1, "name": "Ada"}, {"id": 2}]}"#.parse()?;
//! let keep = |list| Glob::new(list).map(|glob| glob.filter(&doc).to_string());
//!
//! // Steps are keys, indexes and wildcards. `**` is any number of steps.
//! assert_eq!(keep("users[*].id")?, r#"{"users":[{"id":1},{"id":2}]}"#);
//! assert_eq!(keep("**.name")?, r#"{"users":[{"name":"Ada"}]}"#);
//!
//! // A condition in brackets tests each child, and `select` tests the current node.
//! assert_eq!(keep("users[id>1]")?, r#"{"users":[{"id":2}]}"#);
//! assert_eq!(keep("select(v=2).users[0].id")?, r#"{"users":[{"id":1}]}"#);
//!
//! // A deny wins, unless an allow names a smaller part of what it denies.
//! assert_eq!(keep("*, !users")?, r#"{"v":2}"#);
//! assert_eq!(keep("*, !users, users[*].name")?, r#"{"v":2,"users":[{"name":"Ada"}]}"#);
//!
//! // The text of a variable is never read as syntax, so it need not be trusted.
//! let options = GlobOptions::new().variables(vec![("who".into(), "Ada".into())]);
//! let glob = Glob::with_options("users[name=$who].id", &options)?;
//! assert_eq!(glob.filter(&doc).to_string(), r#"{"users":[{"id":1}]}"#);
//! # Ok::<(), treeglob::Error>(())
//! ```
//!
//! # Where to start
//!
//! - A [`Glob`] is a compiled list of patterns. It works on a [`Value`], on a `serde_json::Value`,
//!   and on JSON text as it is read.
//! - A [`Reader`] and a [`Writer`] read and write each [`Format`]. [`stream`] has the operations
//!   that read from one and write to the other.
//! - No input causes a panic. An [`Error`] says what went wrong, and where.
#![warn(missing_docs, missing_debug_implementations)]

#[cfg(feature = "bindings")]
#[doc(hidden)]
pub mod bindings;
#[cfg_attr(not(feature = "yaml"), allow(dead_code, reason = "each editor uses a part"))]
mod edit;
mod error;
#[cfg(feature = "files")]
pub mod files;
mod format;
mod glob;
mod hint;
mod ops;
mod options;
mod path;
mod stall;
pub mod stream;
mod tree;
mod value;

pub use edit::plan::cast::{CastOptions, CastType};
pub use edit::plan::merge::{ArrayMerge, Identity, MergeInputs, MergeOptions};
pub use edit::plan::relocate::MoveOptions;
pub use edit::plan::set::{SetMode, SetOptions};
pub use edit::plan::sort::SortOptions;
pub use edit::redact::{Mask, RedactOptions};
pub use edit::{Document, Edit};
pub use error::{Error, ErrorKind, Result};
pub use format::csv::{CsvOptions, EmptyCells};
pub use format::outline::{OutlineLine, OutlineOptions, OutlineReader};
pub use format::repair::{Fix, FixKind, Repaired, repair};
pub use format::xml::XmlOptions;
pub use format::{Format, ReadOptions, Reader, Warnings, WriteOptions, Writer};
pub use glob::policy::Decision;
pub use glob::{Glob, GlobOptions};
pub use hint::{Hint, Setting};
pub use ops::filter::Gaps;
pub use ops::flatten::{Arrays, FlattenOptions};
pub use ops::projection::{Projection, ProjectionOptions};
pub use ops::reshape::{Checker, CollapseOptions, Fields, Shape, Template};
#[cfg(feature = "diff")]
pub use ops::reshape::{Diff, DiffOptions, Difference};
pub use ops::unflatten::UnflattenOptions;
pub use path::{Delimiter, Path, Step, ToPath};
#[cfg(feature = "dir")]
pub use tree::{Attribute, DirEntry, DirOptions, DirWalk, EntryKind, FolderOptions, data_files};
pub use tree::{DrawOptions, DrawStyle, Drawing, Labelled, Marks, Placement, Roots};
pub use tree::{Tree, TreeShape, Visit};
#[cfg(feature = "serde")]
pub use value::serde::{from_value, to_value};
pub use value::{Annotated, Annotations, Array, Data, Entries, Map, Number, Type, Value};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;

#[cfg(test)]
extern crate self as treeglob;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
