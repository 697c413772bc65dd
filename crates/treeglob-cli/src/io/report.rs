//! Messages on standard error.

use std::io::Write;

use treeglob::Error;

use super::paint::printable;
use super::progress;

pub fn error(error: &Error) {
    tell("", error);
}

pub fn warning(warning: &Error) {
    tell("warning: ", warning);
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
