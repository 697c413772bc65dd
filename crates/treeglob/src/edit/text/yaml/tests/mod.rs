//! Tests that hand the editor lists of changes, in mixes that no single public edit makes.

mod aliases;
mod layout;
mod random;
mod texts;

use crate::edit::change::{Action, Change};
use crate::{Document, Edit, Format, Result};

/// Makes the changes in each document, and reads the result back.
fn edit(text: &str, changes: Vec<Change>) -> Result<String> {
    let edit = Edit::planned(move |_, plan| {
        changes.iter().cloned().for_each(|change| plan.push(change.path, change.action));
        Ok(())
    });
    let mut document = Document::parse(text, Format::Yaml)?;
    document.apply(&edit)?;
    Ok(document.into())
}

/// Reads `set PATH JSON`, `add PATH JSON`, `remove PATH` and `rename PATH KEY`, between semicolons.
fn changes(script: &str) -> Vec<Change> {
    let change = |command: &str| {
        let words: Vec<_> = command.trim().splitn(3, ' ').collect();
        let action = match words[0] {
            "set" => Action::Set(words[2].parse().unwrap()),
            "add" => Action::Insert(words[2].parse().unwrap()),
            "rename" => Action::Rename(words[2].into()),
            _ => Action::Remove,
        };
        Change { path: words[1].parse().unwrap(), action }
    };
    script.split(';').map(change).collect()
}

/// Each case is a text, its changes and the text afterwards, and holds for both kinds of line end.
fn check(cases: &[(&str, &str, &str)]) {
    let mut failures = Vec::new();
    for (before, script, after) in cases {
        for line_end in ["\n", "\r\n"].into_iter().take(1 + usize::from(before.contains('\n'))) {
            let found = edit(&before.replace('\n', line_end), changes(script));
            if found.as_ref().ok() != Some(&after.replace('\n', line_end)) {
                failures.push(format!("{before:?} with {script}: {found:?}, not {after:?}"));
            }
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
