//! One edit over all the records of an input, which it sees as one array.

use std::io::Write;

use super::{Revision, Run, csv, json};
use crate::format::encoding::{Recoder, into_text};
use crate::ops::change::{self, Action, Change};
use crate::{Format, Reader, Result, Step, Value, Warnings};

/// What is to change in each record, and the records to add after the last.
struct Shares {
    changes: Vec<Vec<Change>>,
    appended: Vec<Value>,
}

/// Keeps the layout unless records go or change their order. Then all are written anew.
pub(super) fn rewrite(
    mut reader: Reader<'_>,
    run: &mut Run<'_>,
    out: &mut (dyn Write + Send),
) -> Result<()> {
    let mut bytes = Vec::new();
    reader.bytes.read_to_end(&mut bytes)?;
    let records = reader.format.decode(Box::new(&bytes[..]), &reader.options)?;
    let mut all = records.collect::<Result<Value>>()?;
    let changes = run.plan(&all)?;
    let Some(Shares { changes, appended }) = Shares::of(&changes, all.entries().len()) else {
        change::apply(&mut all, changes)?;
        let mut writer = super::run::writer_like(&reader, out)?;
        return writer.write(&all).and_then(|()| writer.finish());
    };
    if reader.format != Format::Jsonl {
        // The warnings have been given once.
        let options = reader.options.warnings(Warnings::default());
        let reader = Reader { bytes: Box::new(&bytes[..]), options, ..reader };
        let mut changes = changes.into_iter();
        let mut plan = |_: &Value| Ok(changes.next().unwrap_or_default());
        return csv::rewrite(reader, &mut plan, &appended, out);
    }
    let records = all.as_array_mut().map(std::mem::take).unwrap_or_default();
    let revise = |(before, changes)| Revision { before, changes };
    let revisions: Vec<_> = records.into_iter().zip(changes).map(revise).collect();
    let mut text = json::rewrite(&into_text(bytes)?, &revisions, false)?.text;
    json::append_records(&mut text, &appended)?;
    Ok(Recoder::new(out, reader.encoding).write_all(text.as_bytes())?)
}

impl Shares {
    fn of(changes: &[Change], count: usize) -> Option<Self> {
        let mut shares = Self { changes: vec![Vec::new(); count], appended: Vec::new() };
        for Change { path, action } in changes {
            match (path.steps(), action) {
                ([Step::Index(index)], Action::Insert(record)) if *index == count => {
                    shares.appended.push(record.clone());
                }
                ([_], Action::Insert(_) | Action::Remove) => return None,
                ([Step::Index(index), rest @ ..], action) => {
                    let (path, action) = (rest.iter().cloned().collect(), action.clone());
                    shares.changes.get_mut(*index)?.push(Change { path, action });
                }
                _ => return None,
            }
        }
        Some(shares)
    }
}
