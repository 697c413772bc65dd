//! Sorts a table. Rows and columns move with their text. An array in a row is sorted by setting its
//! cells, as in any other edit.

use std::io::{Cursor, Read, Write};

use foldhash::HashSet;

use crate::edit::change::{self, Action, Change};
use crate::edit::order::{Order, permuted};
use crate::edit::plan::Plan;
use crate::edit::text::editor::{end_line, refusal};
use crate::edit::text::read_back;
use crate::edit::text::reorder::arrangement::Arrangement;
use crate::format::csv::row::{CsvDialect, Row};
use crate::format::csv::table::Table;
use crate::{Error, ErrorKind, Path, Reader, Result, Value, Warnings};

/// Copies the input in the order that `plan` gives for each record or, with `slurp`, for the array of
/// all records.
pub(crate) fn sort(
    mut reader: Reader<'_>,
    plan: &mut dyn FnMut(&Value) -> Result<Plan>,
    out: &mut dyn Write,
) -> Result<()> {
    let bytes = std::mem::replace(&mut reader.bytes, Box::new(std::io::empty()));
    let mut table = Table::open(bytes, reader.format, &reader.options)?;
    let (mut rows, mut records) = (Vec::new(), Vec::new());
    while table.next_row()? {
        records.extend((!table.row.is_blank()).then(|| table.record(&table.row)).transpose()?);
        rows.push(table.row.clone());
    }
    let mut records = Value::from(records);
    let Plan { order, changes, .. } =
        if reader.options.slurp { plan(&records)? } else { plan_each(&records, plan)? };
    let columns = column_places(&table, &records, &order)?;
    let text = moved(&table, &rows, &order.ranks, &columns);
    let read = read_back::quietly(reader.format, &reader.options, |it| {
        reader.format.decode_all(&text, it)
    })?;
    let mut meant = records.clone();
    order.move_children(&mut meant);
    if Value::from(read) != meant {
        return Err(refusal(read_back::DIFFERS));
    }

    order.apply(&mut records);
    let (mut changes, in_rows): (Vec<_>, Vec<_>) =
        changes.into_iter().partition(|it| it.path.len() == 1);
    change::apply(&mut records, in_rows)?;
    let removed = HashSet::from_iter(changes.iter().map(|change| change.path.steps()[0].clone()));
    let both = records.entries().zip(meant.entries());
    let differing = both.filter(|((step, new), (_, old))| new != old && !removed.contains(step));
    changes
        .extend(differing.map(|((step, new), _)| {
            Change::new(Path::from_iter([step]), Action::Set(new.clone()))
        }));
    reader.bytes = Box::new(Cursor::new(text));
    reader.options = reader.options.slurp(true).warnings(Warnings::default());
    super::rewrite(reader, None, &mut |_, _| Ok(std::mem::take(&mut changes)), None, out).map(drop)
}

/// Plans for each record, and returns one plan for the array of them.
fn plan_each(records: &Value, plan: &mut dyn FnMut(&Value) -> Result<Plan>) -> Result<Plan> {
    let mut all = Plan::default();
    for (index, record) in records.as_array().into_iter().flatten().enumerate() {
        let Plan { order, mut changes, .. } = plan(record)?;
        all.order.below.extend((!order.is_empty()).then_some((index, order)));
        changes.iter_mut().for_each(|change| change.path.prepend(index.into()));
        all.changes.append(&mut changes);
    }
    Ok(all)
}

/// Returns the new place of each column, or nothing if no column moves.
fn column_places(table: &Table<impl Read>, records: &Value, order: &Order) -> Result<Vec<usize>> {
    let paths = || table.columns.paths.iter().map(Path::steps);
    let each = order
        .children_of(records)
        .map(|(_, record, order)| Arrangement::by_paths(record, order, paths()).0);
    let mut moving = each.filter(|places| !places.is_sorted());
    let first = moving.next().unwrap_or_default();
    if moving.all(|places| places == first) {
        return Ok(first);
    }
    let message = "the sort is refused: the rows would need their columns in different orders";
    Err(Error::new(ErrorKind::Conflict, message))
}

/// Returns the table's text with its records in the order `ranks`, and its columns at `places`. A record
/// takes the comments directly above it along.
fn moved(table: &Table<impl Read>, rows: &[Row], ranks: &[usize], places: &[usize]) -> String {
    let dialect = table.rows.dialect;
    let is_comment = |row: &&Row| row.is_blank() && dialect.is_comment(&row.spelled);
    let ends = rows.iter().enumerate().filter(|(_, row)| !row.is_blank());
    let slots = Vec::from_iter(
        ends.map(|(at, _)| at - rows[..at].iter().rev().take_while(is_comment).count()..at + 1),
    );
    let sources = if ranks.is_empty() {
        slots.clone()
    } else {
        permuted(slots.iter().cloned(), ranks).collect()
    };
    let mut text = table.preamble.clone();
    let line_ends = [&table.header].into_iter().chain(rows).map(Row::line_end);
    let usual_end = line_ends.into_iter().find(|end| !end.is_empty()).unwrap_or("\n");
    let mut push = |row: &Row, line_end: &str| {
        end_line(&mut text, usual_end);
        push_cells(row, places, dialect, &mut text);
        text.push_str(line_end);
    };
    if !table.header.spelled.is_empty() {
        push(&table.header, table.header.line_end());
    }
    let mut done = 0;
    for (slot, source) in slots.iter().zip(sources) {
        let staying = rows[done..slot.start].iter().chain(&rows[source.start..source.end - 1]);
        staying.for_each(|row| push(row, row.line_end()));
        push(&rows[source.end - 1], rows[slot.end - 1].line_end());
        done = slot.end;
    }
    rows[done..].iter().for_each(|row| push(row, row.line_end()));
    text
}

/// Appends a row without its line end.
fn push_cells(row: &Row, places: &[usize], dialect: CsvDialect, out: &mut String) {
    if places.is_empty() || row.filled() == 0 {
        return out.push_str(&row.spelled[..row.spelled.len() - row.line_end().len()]);
    }
    for (index, cell) in
        permuted((0..places.len()).map(|column| row.cell(column)), places).enumerate()
    {
        out.extend((index > 0).then_some(char::from(dialect.separator)));
        // The space after a separator stays with the separator.
        out.extend((index > 0 && dialect.padded).then_some(' '));
        out.push_str(if dialect.padded { cell.trim_start_matches(' ') } else { cell });
    }
}
