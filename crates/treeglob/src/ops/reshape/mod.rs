//! Operations on the structure of values: comparing, checking, aligning and filling in templates.

mod align;
mod checker;
mod collapse;
mod contains;
#[cfg(feature = "diff")]
mod diff;
pub(crate) mod placeholders;
mod shape;
mod template;

pub use checker::{Checker, Fields};
pub use collapse::CollapseOptions;
#[cfg(feature = "diff")]
pub use diff::{Diff, DiffOptions, Difference};
pub use shape::Shape;
pub use template::Template;

use crate::{Error, ErrorKind, Path, Type, Value};

/// Builds the error for a node that has the wrong type, or is missing if `found` is `None`.
fn unexpected(expected: impl std::fmt::Display, found: Option<&Value>) -> Error {
    let kind = if found.is_some() { ErrorKind::Type } else { ErrorKind::Missing };
    let found = found.map(Value::type_of).map_or("nothing", Type::name);
    Error::new(kind, format!("expected {expected}, found {found}")).with_path(Path::root())
}
