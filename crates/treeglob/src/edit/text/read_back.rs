//! Parsing an edited text again and comparing it with the intended value, so that a mistake of an
//! editor is never written.

use super::editor::{FormatEditor, OTHER_COUNT, refusal};
use crate::{Error, ErrorKind, Format, Path, ReadOptions, Result, Value, Warnings};

/// The reason for a [`refusal`] if the new text has another value than the intended one.
pub(super) const DIFFERS: &str = "would not read back as meant";

/// Runs `read` with warnings off, because those of the input were already given. A parse error
/// becomes a [`refusal`]; errors of I/O and of limits keep their kind.
pub(crate) fn quietly<T>(
    format: Format,
    options: &ReadOptions,
    read: impl FnOnce(&ReadOptions) -> Result<T>,
) -> Result<T> {
    read(&options.clone().warnings(Warnings::default())).map_err(|error| match error.kind() {
        ErrorKind::Io => error,
        ErrorKind::Limit => Error::new(ErrorKind::Limit, error.message()),
        _ => refusal(&format!("would not be valid {format} ({})", error.message())),
    })
}

/// Fails unless the text holds the documents that were meant.
pub(crate) fn check(
    editor: &dyn FormatEditor,
    text: &str,
    meant: &[Value],
    format: Format,
    options: &ReadOptions,
) -> Result<()> {
    let found = quietly(format, options, |options| format.decode_all(text, options))?;
    if found.len() != meant.len() {
        return Err(refusal(OTHER_COUNT));
    }
    match found.iter().zip(meant).find(|(found, meant)| !editor.reads_as(found, meant)) {
        Some((found, meant)) => Err(refusal(DIFFERS).with_path(first_difference(found, meant))),
        None => Ok(()),
    }
}

/// Returns the path of the first difference between two unequal values.
fn first_difference<'v>(mut found: &'v Value, mut meant: &'v Value) -> Path {
    let mut path = Path::root();
    while let Some((step, child)) =
        meant.entries().find(|(step, child)| found.child(step) != Some(*child))
    {
        let other = found.child(&step);
        path.push(step);
        let Some(other) = other else { break };
        (found, meant) = (other, child);
    }
    path
}
