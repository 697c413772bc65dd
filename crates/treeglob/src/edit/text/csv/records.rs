//! Giving each row the changes that are planned for its record.

use std::io::{Read, Write};

use super::editor::CsvEditor;
use crate::edit::change::{Action, Change};
use crate::edit::change_tree::{ChangeTree, ChildKey};
use crate::format::csv::repeats::{Repeat, RepeatFilter};
use crate::format::csv::table::Table;
use crate::ops::pairing::match_in_place;
use crate::{Glob, Reader, Result, Value};

type PlanRecord<'p> = dyn FnMut(&Value, &[Repeat]) -> Result<Vec<Change>> + 'p;

/// Copies the input in its own dialect and encoding, with the changes that `plan` returns. Nothing
/// is written until the whole result has been read back.
///
/// `plan` is called once for each record or, with `slurp`, once for the array of all records. It
/// does not see the cells under a repeated header that `list` denies, so those stay as they are.
///
/// `edit_other` may change the text that is no record: titles and comment lines.
pub(crate) fn rewrite(
    reader: Reader<'_>,
    list: Option<&Glob>,
    plan: &mut PlanRecord<'_>,
    edit_other: &mut dyn FnMut(&mut String),
    out: &mut dyn Write,
) -> Result<()> {
    let mut table = Table::open(reader.bytes, reader.format, &reader.options)?;
    edit_other(&mut table.preamble);
    let mut editor = CsvEditor::new(&table, &reader.options);
    let filter = RepeatFilter::new(list, &table.repeats, reader.options.slurp)?;
    let repeats = &table.repeats.clone();
    let plan = &mut |document: &Value| match &filter {
        Some(filter) => plan(&*filter.apply(document)?, repeats),
        None => plan(document, repeats),
    };
    if reader.options.slurp {
        edit_as_array(&mut table, plan, edit_other, &mut editor)?;
    }
    while next_row(&mut table, edit_other)? {
        if table.row.is_blank() {
            editor.blank(&table.row)?;
        } else {
            let record = table.record(&table.row)?;
            match ChangeTree::of(&plan(&record)?) {
                changes if changes.is_removed() => editor.set_model(&table.row),
                changes => editor.edit(&table.row, &record, &changes)?,
            }
        }
    }
    editor.finish(&table, reader.format, reader.encoding, out)
}

/// Reads the next row, and edits it if it is a comment.
fn next_row(table: &mut Table<impl Read>, edit_other: &mut dyn FnMut(&mut String)) -> Result<bool> {
    let has_row = table.next_row()?;
    if has_row && table.row.width() == 0 {
        edit_other(&mut table.row.spelled);
    }
    Ok(has_row)
}

/// Edits all records as one array, for `slurp`. In this mode rows can also be inserted.
fn edit_as_array(
    table: &mut Table<impl Read>,
    plan: &mut dyn FnMut(&Value) -> Result<Vec<Change>>,
    edit_other: &mut dyn FnMut(&mut String),
    editor: &mut CsvEditor,
) -> Result<()> {
    let (mut rows, mut records) = (Vec::new(), Vec::new());
    while next_row(table, edit_other)? {
        if !table.row.is_blank() {
            records.push(table.record(&table.row)?);
        }
        rows.push(table.row.clone());
    }
    let old = Value::from(records);
    let mut changes = plan(&old)?;
    // A new root that is not an array is written as one record.
    if let [Change { path, action: Action::Set(new), .. }] = &mut changes[..]
        && path.is_empty()
        && new.as_array().is_none()
    {
        *new = vec![std::mem::take(new)].into();
    }
    let changes = ChangeTree::of(&changes);
    let between = changes.set.and_then(|new| ChangeTree::between(&old, new, match_in_place));
    let (changes, unchanged) = (between.as_ref().unwrap_or(&changes), ChangeTree::default());
    let mut new = changes.new_elements().into_iter().peekable();
    let mut records = old.as_array().into_iter().flatten().enumerate();
    for row in &rows {
        let Some((index, record)) = (!row.is_blank()).then(|| records.next()).flatten() else {
            editor.blank(row)?;
            continue;
        };
        while let Some((_, new)) = new.next_if(|(before, _)| *before == index) {
            editor.set_model(row);
            editor.add(new)?;
        }
        match changes.child(ChildKey::Index(index)).unwrap_or(&unchanged) {
            changes if changes.is_removed() => editor.set_model(row),
            changes => editor.edit(row, record, changes)?,
        }
    }
    // `set` is still present only if the old array was empty, since `between` handles all others.
    let all = changes.set.and_then(Value::as_array).into_iter().flatten();
    new.map(|(_, new)| new).chain(all).try_for_each(|new| editor.add(new))
}
