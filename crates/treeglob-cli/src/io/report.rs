//! Messages on standard error.

use std::io::Write;

use treeglob::Error;
use treeglob::stream::Summary;

use super::paint::printable;
use super::progress;

pub fn error(error: &Error) {
    tell("", error);
}

pub fn warning(warning: &Error) {
    tell("warning: ", warning);
}

/// Warns that a list matched nothing.
pub fn no_match(list: &str, summary: &Summary) {
    let hint =
        suggestion(list, summary).map(|hint| format!("\n  hint: {hint}")).unwrap_or_default();
    let list = list.trim();
    let list = if list.contains('\n') || list.len() > 200 { "the list" } else { list };
    note(&format!("warning: nothing matches {list}{hint}"));
}

/// Says what was probably meant, if nothing matched and there is a likely slip.
pub fn near_miss(list: &str, summary: &Summary) {
    suggestion(list, summary).into_iter().for_each(|hint| note(&hint));
}

fn suggestion(list: &str, summary: &Summary) -> Option<String> {
    match summary.near_miss() {
        _ if summary.matched() => None,
        _ if list.starts_with("$.") || list.starts_with("$[") => {
            Some("$ is a key here; a pattern starts at the root without it".into())
        }
        Some((wanted, there)) => {
            Some(format!("there is no key {wanted:?}; did you mean {there:?}?"))
        }
        None => list.contains(" | ").then(|| "a pattern has no pipe; | is part of a key".into()),
    }
}

fn tell(prefix: &str, error: &Error) {
    let hint = error.hint().map(|hint| format!("\n  hint: {hint}")).unwrap_or_default();
    note(&format!("{prefix}{error}{hint}"));
}

pub fn note(text: &str) {
    let text = format!("treeglob: {}\n", printable(text));
    // With standard error closed there is no one left to tell.
    progress::aside(|| _ = std::io::stderr().write_all(text.as_bytes()));
}
