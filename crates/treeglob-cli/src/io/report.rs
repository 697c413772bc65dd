//! Messages on standard error.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use treeglob::stream::Summary;
use treeglob::{Error, Glob, Value};

use super::color::printable;
use super::progress;

pub fn error(error: &Error) {
    note_with_hint("", error);
}

static HAS_PASSED_OVER: AtomicBool = AtomicBool::new(false);

/// Reports the error of an input without which the command goes on. It will still end as failed.
pub fn passed_over(failure: &Error) {
    HAS_PASSED_OVER.store(true, Ordering::Relaxed);
    error(failure);
}

pub fn has_passed_over() -> bool {
    HAS_PASSED_OVER.load(Ordering::Relaxed)
}

pub fn warning(warning: &Error) {
    note_with_hint("warning: ", warning);
}

/// Warns about each pattern that matched nothing and probably has a mistake. Returns whether there
/// was a warning.
pub fn pattern_warnings(summary: &Summary) -> bool {
    let warnings = summary.warnings();
    warnings.iter().for_each(warning);
    !warnings.is_empty()
}

/// As [`pattern_warnings`], and warns if the whole list matched nothing for no known reason.
pub fn list_warnings(glob: &Glob, summary: &Summary) {
    if !pattern_warnings(summary) && !summary.matched() {
        let list = glob.as_str().trim();
        let list = if list.contains('\n') || list.len() > 200 { "the list" } else { list };
        note(&format!("warning: nothing matches {list}"));
    }
}

/// Like [`pattern_warnings`], for the patterns of an option. They are tried on the first 100
/// documents, and the warnings for the first document that has any are reported.
pub fn option_warnings(option: &str, glob: &Glob, documents: &[Value]) {
    let mut each = documents.iter().take(100).map(|document| glob.warnings(document));
    let warnings = each.find(|warnings| !warnings.is_empty()).unwrap_or_default();
    warnings.into_iter().for_each(|it| warning(&it.in_file(option)));
}

fn note_with_hint(prefix: &str, error: &Error) {
    let hint = error.hint().map(|hint| format!("\n  hint: {hint}")).unwrap_or_default();
    note(&format!("{prefix}{error}{hint}"));
}

pub fn note(text: &str) {
    line(&format!("treeglob: {text}"));
}

pub fn line(text: &str) {
    let text = printable(text) + "\n";
    // A failure to write to standard error cannot be reported anywhere.
    progress::suspend(|| _ = std::io::stderr().write_all(text.as_bytes()));
}
