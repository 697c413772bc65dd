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
    let list = list.trim();
    let list = if list.contains('\n') || list.len() > 200 { "the list" } else { list };
    let hint = suggestion(summary).map(|hint| format!("\n  hint: {hint}")).unwrap_or_default();
    note(&format!("warning: nothing matches {list}{hint}"));
}

/// Names the key that was probably meant, if nothing matched and there is one.
pub fn near_miss(summary: &Summary) {
    suggestion(summary).into_iter().for_each(|hint| note(&hint));
}

fn suggestion(summary: &Summary) -> Option<String> {
    let (wanted, there) = summary.near_miss()?;
    Some(format!("there is no key {wanted:?}; did you mean {there:?}?"))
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
