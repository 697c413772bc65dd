//! Giving each row the changes that are planned for its record.

use std::io::{Read, Write};

use super::comments::CommentRedactor;
use super::editor::CsvEditor;
use crate::edit::change::{Action, Change};
use crate::edit::change_tree::{ChangeTree, ChildKey};
use crate::edit::plan::Plan;
use crate::edit::redact::Redaction;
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
/// Returns what `redaction` has found in the titles and comments.
pub(crate) fn rewrite(
    reader: Reader<'_>,
    list: Option<&Glob>,
    plan: &mut PlanRecord<'_>,
    redaction: Option<&Redaction>,
    out: &mut dyn Write,
) -> Result<Plan> {
    let mut table = Table::open(reader.bytes, reader.format, &reader.options)?;
    let mut editor = CsvEditor::new(&table, &reader.options);
    let mut comments = CommentRedactor {
        redaction,
        dialect: table.rows.dialect,
        warnings: Some(reader.options.warnings.clone()),
        findings: Plan::default(),
        has_changed: false,
    };
    comments.redact(&mut table.preamble);
    let filter = RepeatFilter::new(list, &table.repeats, reader.options.slurp)?;
    let repeats = &table.repeats.clone();
    let plan = &mut |document: &Value| match &filter {
        Some(filter) => plan(&*filter.apply(document)?, repeats),
        None => plan(document, repeats),
    };
    if reader.options.slurp {
        edit_as_array(&mut table, plan, &mut editor, &mut comments)?;
    }
    while table.next_row()? {
        if table.row.is_blank() {
            comments.redact(&mut table.row.spelled);
            editor.blank(&table.row)?;
        } else {
            let record = table.record(&table.row)?;
            match ChangeTree::of(&plan(&record)?) {
                changes if changes.is_removed() => editor.set_model(&table.row),
                changes => editor.edit(&table.row, &record, &changes)?,
            }
        }
    }
    editor.has_changed |= comments.has_changed;
    editor.finish(&table, reader.format, reader.encoding, out).map(|()| comments.findings)
}

/// Edits all records as one array, for `slurp`. In this mode rows can also be inserted.
fn edit_as_array(
    table: &mut Table<impl Read>,
    plan: &mut dyn FnMut(&Value) -> Result<Vec<Change>>,
    editor: &mut CsvEditor,
    comments: &mut CommentRedactor<'_>,
) -> Result<()> {
    let (mut rows, mut records) = (Vec::new(), Vec::new());
    while table.next_row()? {
        if table.row.is_blank() {
            comments.redact(&mut table.row.spelled);
        } else {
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
