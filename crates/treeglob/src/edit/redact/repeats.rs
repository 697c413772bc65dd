//! Makes a redaction reach all columns of a table that share a header.
//!
//! The header row `pw,pw` is read as the keys `pw` and `pw_2`, and the pattern `pw` does not match
//! the second. So each such cell is also tried in the place of the first.

use foldhash::HashMap;

use crate::edit::change::Change;
use crate::edit::overridden::Overridden;
use crate::format::csv::repeats::Repeat;
use crate::{Edit, Path, Result, Step, Value};

/// Adds to the `changes` of a record, or of a slurped array of records.
pub(crate) fn with_repeated_columns(
    edit: &Edit,
    document: &Value,
    repeats: &[Repeat],
    mut changes: Vec<Change>,
) -> Result<Vec<Change>> {
    for Repeat { header, numbered } in repeats {
        let mut moved = document.clone();
        let records: Vec<Option<Step>> = match document.as_array() {
            Some(records) => (0..records.len()).map(|index| Some(index.into())).collect(),
            None => vec![None],
        };
        // For the path of each first cell, that of the cell which is tried there.
        let mut tried = HashMap::default();
        for record in records {
            let [first, cell] = [header, numbered]
                .map(|path| Path::from_iter(record.iter().chain(path.steps()).cloned()));
            if let Some((place, value)) = moved.get_mut(&first).zip(document.get(&cell)) {
                *place = value.clone();
                tried.insert(first, cell);
            }
        }
        let found = edit.plan(&moved, &mut Overridden::default())?.changes.into_iter();
        let found = found.filter_map(|it| Some(Change { path: tried.remove(&it.path)?, ..it }));
        let mut found: HashMap<_, _> = found.map(|change| (change.path.clone(), change)).collect();
        for change in &mut changes {
            // A cell that is hidden whole stays so.
            if let Some(new) = found.remove(&change.path).filter(|_| change.is_inside_string) {
                *change = new;
            }
        }
        changes.extend(found.into_values());
    }
    Ok(changes)
}
