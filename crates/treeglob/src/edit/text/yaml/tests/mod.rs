//! Tests that hand the editor lists of changes, in mixes that no single public edit makes.

mod aliases;
mod layout;
mod random;
mod texts;

use crate::edit::change::{Action, Change, Origin};
use crate::{Document, Edit, Format, Path, Result, Value};

/// Makes the changes in each document, and reads the result back.
fn edit(text: &str, changes: Vec<Change>) -> Result<String> {
    let edit = Edit::planned(move |document, plan| {
        plan.changes.clone_from(&changes);
        let removals = changes.iter().filter(|change| change.action == Action::Remove);
        let mut removed = Vec::from_iter(removals.map(|change| change.path.clone()));
        for change in &mut plan.changes {
            let new = change.new_value().into_iter();
            change.origins =
                new.flat_map(|new| origins(new, Path::root(), document, &mut removed)).collect();
        }
        Ok(())
    });
    let mut document = Document::parse(text, Format::Yaml)?;
    document.apply(&edit)?;
    Ok(document.into())
}

/// A part of a new value that equals a removed node counts as moved from there.
fn origins(new: &Value, part: Path, document: &Value, removed: &mut Vec<Path>) -> Vec<Origin> {
    if let Some(at) = removed.iter().position(|path| document.get(path) == Some(new)) {
        return vec![Origin { part, from: removed.remove(at) }];
    }
    new.entries()
        .flat_map(|(step, child)| origins(child, part.join(step), document, removed))
        .collect()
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
        Change::new(words[1].parse().unwrap(), action)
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
