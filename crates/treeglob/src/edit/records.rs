//! One edit over all the records of JSON Lines, which it sees as one array.

use super::{Revision, Run, json};
use crate::ops::change::{self, Action, Change};
use crate::{Format, Result, Step, Value};

/// What is to change in one record, and around it.
#[derive(Clone, Default)]
struct Share {
    put_before: Vec<Value>,
    is_gone: bool,
    changes: Vec<Change>,
}

/// A record that goes takes its line along, and a new one is spaced as its neighbour is.
pub(super) fn rewrite(text: &str, run: &mut Run<'_>) -> Result<String> {
    let mut all = crate::format::json::read(text.as_bytes(), true).collect::<Result<Value>>()?;
    let changes = run.plan(&all)?;
    let Some(mut shares) = shares(&changes, all.entries().len()) else {
        change::apply(&mut all, changes)?;
        return Format::Jsonl.print(&all);
    };
    let appended = shares.pop().unwrap_or_default().put_before;
    let records = all.as_array_mut().map(std::mem::take).unwrap_or_default();
    let mut records = records.into_iter().zip(shares).enumerate();
    let (mut out, mut last, line_end) = (String::new(), "", json::line_end(text));
    for line in text.split_inclusive('\n') {
        let record = if line.trim_ascii().is_empty() { None } else { records.next() };
        let Some((index, (before, Share { put_before, is_gone, changes }))) = record else {
            out.push_str(line);
            continue;
        };
        last = line;
        json::spell_lines(&put_before, line, line_end, &mut out)?;
        match changes.is_empty() {
            _ if is_gone => {}
            true => out.push_str(line),
            false => {
                let edited = json::rewrite(line, &[Revision::new(before, changes)], false);
                out.push_str(&edited.map_err(|error| error.in_record(index))?.text);
            }
        }
    }
    if !appended.is_empty() && !out.is_empty() && !out.ends_with('\n') {
        out.push_str(line_end);
    }
    json::spell_lines(&appended, last, line_end, &mut out).map(|()| out)
}

/// A share for each record and one for the end, unless the array is replaced whole.
fn shares(changes: &[Change], count: usize) -> Option<Vec<Share>> {
    let mut shares = vec![Share::default(); count + 1];
    for Change { path, action } in changes {
        let [Step::Index(index), rest @ ..] = path.steps() else { return None };
        let share = shares.get_mut(*index)?;
        match (rest, action.clone()) {
            ([], Action::Insert(record)) => share.put_before.push(record),
            ([], Action::Remove) => share.is_gone = true,
            (_, action) => {
                share.changes.push(Change { path: rest.iter().cloned().collect(), action })
            }
        }
    }
    Some(shares)
}
