//! The `collapse` operation, which merges the objects of each array into one.

use crate::format::value_loop::{ValueInput, rewrite_values};
use crate::value::children::children;
use crate::value::ensure_stack;
use crate::{Array, CollapseOptions, Reader, Result, Value, Writer};

/// How many nodes are read, at least, before they are merged into the result.
const BATCH: usize = if cfg!(test) { 8 } else { 10_000 };

/// Writes each document or record as [`Value::collapse`] leaves it. An input that is
/// [slurped](crate::ReadOptions::slurp) is collapsed as it is read, so only the result must fit in
/// memory.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if the output's format
/// cannot hold a value, or if writing fails.
pub fn collapse(
    mut reader: Reader<'_>,
    writer: &mut Writer<'_>,
    options: &CollapseOptions,
) -> Result<()> {
    reader.warn_of_lost_content(writer.format)?;
    // Merging YAML in batches would lose its annotations.
    let gathers = reader.options.slurp && !reader.format.holds_yaml();
    let input = ValueInput::decoded_by(reader, |mut reader| {
        if !gathers {
            return reader.into_iter();
        }
        reader.options.slurp = false;
        Box::new(std::iter::once_with(|| gathered(reader, options)))
    });
    rewrite_values(input, writer, |mut value| {
        value.collapse(options);
        Ok(Some(value))
    })
}

/// Returns an array that collapses to the same as the array of all the reader's values.
fn gathered(reader: Reader<'_>, options: &CollapseOptions) -> Result<Value> {
    let mut all = Value::from(Array::new());
    let mut room = BATCH;
    for value in reader {
        let value = value?;
        room = room.saturating_sub(node_count(&value));
        if let Some(all) = all.as_array_mut() {
            all.push(value);
        }
        if room == 0 {
            all.collapse_so_far(options);
            // A batch grows with the result, which each round goes through again.
            room = BATCH.max(node_count(&all));
        }
    }
    Ok(all)
}

fn node_count(node: &Value) -> usize {
    1 + children(node).map(|(_, child)| ensure_stack(|| node_count(child))).sum::<usize>()
}
