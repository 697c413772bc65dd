//! Runs the edits that [`Edit::then`] has joined. Each reads the text that the one before has written.

use std::io::Seek;
use std::sync::{Arc, Mutex};

use foldhash::HashSet;
use tempfile::SpooledTempFile;

use super::{edit_once, edit_once_to};
use crate::stream::Summary;
use crate::stream::engine::{lock, pass};
use crate::{Edit, Format, Reader, Result, Warnings, WriteOptions, Writer};

/// A longer text between two edits goes to a temporary file.
const IN_MEMORY: usize = 4 << 20;

/// Runs each stage but the last, and then calls `last` with that one. `output` is the format that
/// `last` writes, unless it keeps the layout.
pub(super) fn run(
    edit: &Edit,
    mut reader: Reader<'_>,
    output: Option<Format>,
    last: impl FnOnce(&Edit, Reader<'_>) -> Result<Summary>,
) -> Result<Summary> {
    let Some(final_stage) = edit.later.last() else { return last(edit, reader) };
    let (first_warnings, later_warnings) = without_repeats(&reader.options.warnings);
    reader.options.warnings = first_warnings;
    let mut summary = Summary::default();
    for stage in &edit.stages()[..edit.later.len()] {
        let mut text = SpooledTempFile::new(IN_MEMORY);
        let mut options =
            reader.options.clone().skip_invalid(false).warnings(later_warnings.clone());
        let is_in_place = reader.is_in_place;
        let found = match output.filter(|output| *output != reader.format) {
            None => {
                options.format = Some(reader.format);
                edit_once(stage, reader, &mut text)?
            }
            Some(output) => {
                // The input's own format may have no types, or no place for a new value.
                let format = match reader.gives_records() {
                    true => Format::Jsonl,
                    false if reader.format.holds_yaml() || output.holds_yaml() => Format::Yaml,
                    false => Format::Json,
                };
                let allow_nan = options.allow_nan || !pass::is_json(&reader);
                options =
                    options.format(Some(format)).encoding(None).slurp(false).allow_nan(allow_nan);
                let layout = WriteOptions::new().compact(true).allow_nan(allow_nan);
                let mut writer = Writer::new(&mut text, format, &layout)?;
                let found = edit_once_to(stage, reader, &mut writer)?;
                writer.finish().map(|()| found)?
            }
        };
        summary.add_stage(stage, found);
        let size = Some(text.stream_position()?);
        text.rewind()?;
        reader = Reader { size, is_in_place, ..Reader::new(text, &options)? };
    }
    summary.add_stage(final_stage, last(final_stage, reader)?);
    Ok(summary)
}

/// Returns the listeners for the first stage and for the later ones, which would otherwise repeat what
/// the first has said about the input.
fn without_repeats(warnings: &Warnings) -> (Warnings, Warnings) {
    let given = Arc::new(Mutex::new(HashSet::default()));
    let listener = |is_first: bool| {
        let (given, warnings) = (given.clone(), warnings.clone());
        Warnings::to(move |warning| {
            let is_new =
                lock(&given).insert((warning.message().to_owned(), warning.path().cloned()));
            if is_new || is_first {
                warnings.warn(warning);
            }
        })
    };
    (listener(true), listener(false))
}
