//! Hands the library's errors and warnings to `lib/errors.ts`, each as a JSON object.

use std::cell::RefCell;
use std::error::Error as _;
use std::io;

use napi_derive::napi;
use treeglob::bindings::{CollectedWarnings, Naming, hint, kind_name};
use treeglob::{Error, Map, Path, Value};

/// What tells the message of one of these errors from that of an error of Node-API.
const PREFIX: &str = "treeglob:";

thread_local! {
    /// The warnings that JavaScript has not fetched yet.
    static PENDING: RefCell<Vec<Error>> = const { RefCell::new(Vec::new()) };
}

/// Calls `work`, keeps its warnings for [`take_warnings`], and converts its error.
pub(crate) fn run<T>(
    work: impl FnOnce(&CollectedWarnings) -> treeglob::Result<T>,
) -> napi::Result<T> {
    let warnings = CollectedWarnings::default();
    let outcome = work(&warnings);
    PENDING.with_borrow_mut(|pending| pending.extend(warnings.take()));
    outcome.map_err(|error| thrown(&describe(&error)))
}

/// Makes the error for a text that is refused before the library reads it.
pub(crate) fn syntax_error(reason: &str, line: usize, column: usize) -> napi::Error {
    let details: [(_, Value); 4] = [
        ("kind", "syntax".into()),
        ("reason", reason.into()),
        ("line", line.into()),
        ("column", column.into()),
    ];
    thrown(&Map::from_iter(details).into())
}

fn thrown(details: &Value) -> napi::Error {
    napi::Error::from_reason(format!("{PREFIX}{details}"))
}

/// Returns a JSON array with the warnings since the last call, if there are any.
#[napi(catch_unwind)]
pub fn take_warnings() -> Option<String> {
    let warnings = PENDING.take();
    (!warnings.is_empty()).then(|| warnings.iter().map(describe).collect::<Value>().to_string())
}

fn describe(error: &Error) -> Value {
    let cause = error.source().and_then(|source| source.downcast_ref::<io::Error>());
    let details: [(_, Value); 8] = [
        ("kind", kind_name(error.kind()).into()),
        ("reason", error.message().into()),
        ("hint", hint(error, Naming::Camel).into()),
        ("file", error.file().into()),
        ("line", error.line().into()),
        ("column", error.column().into()),
        ("path", error.path().map(Path::to_string).into()),
        ("errno", cause.and_then(io::Error::raw_os_error).into()),
    ];
    details.into_iter().filter(|(_, detail)| !detail.is_null()).collect::<Map>().into()
}
