//! Edits from a reader to an output.

use std::io::Write;

use crate::edit::Run;
pub use crate::edit::preview::preview;
use crate::{Edit, Reader, Result, Writer};

/// Copies an input with an edit made in each document or record, and returns whether anything
/// matched. Only the bytes that must change do.
pub fn edit(edit: &Edit, reader: Reader<'_>, mut out: impl Write + Send) -> Result<bool> {
    let (mut run, warnings) = (Run::new(edit), reader.options.warnings.clone());
    run.keeping_layout(reader, &mut out)?;
    out.flush()?;
    Ok(run.finish(&warnings))
}

/// As [`edit`], but writes new documents, in the writer's format and without the input's layout.
pub fn edit_to(edit: &Edit, reader: Reader<'_>, writer: &mut Writer<'_>) -> Result<bool> {
    let (mut run, warnings) = (Run::new(edit), reader.options.warnings.clone());
    run.anew(reader, writer)?;
    Ok(run.finish(&warnings))
}
