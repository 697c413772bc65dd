//! Hands the library's errors and warnings to `lib/errors.ts`, each as a JSON object.

use std::cell::RefCell;
use std::error::Error as _;
use std::io;

use napi_derive::napi;
use treeglob::bindings::{CollectedWarnings, kind_name};
use treeglob::{Error, Map, Path, Setting, Value};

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
    outcome.map_err(|error| napi::Error::from_reason(format!("{PREFIX}{}", describe(&error))))
}

/// Returns a JSON array with the warnings since the last call, if there are any.
#[napi(catch_unwind)]
pub fn take_warnings() -> Option<String> {
    let warnings = PENDING.take();
    (!warnings.is_empty()).then(|| warnings.iter().map(describe).collect::<Value>().to_string())
}

fn describe(error: &Error) -> Value {
    let cause = error.source().and_then(|source| source.downcast_ref::<io::Error>());
    let hint = error.advice().and_then(|hint| hint.reworded(option));
    let details: [(_, Value); 8] = [
        ("kind", kind_name(error.kind()).into()),
        ("reason", error.message().into()),
        ("hint", hint.into()),
        ("file", error.file().into()),
        ("line", error.line().into()),
        ("column", error.column().into()),
        ("path", error.path().map(Path::to_string).into()),
        ("errno", cause.and_then(io::Error::raw_os_error).into()),
    ];
    details.into_iter().filter(|(_, detail)| !detail.is_null()).collect::<Map>().into()
}

/// The option that stands for a setting in JavaScript, if there is one.
fn option(setting: Setting) -> Option<&'static str> {
    Some(match setting {
        Setting::AllowNan => "allowNan: true",
        Setting::CastFallback => "the option fallback",
        Setting::CloseGaps => r#"gaps: "close""#,
        Setting::CsvSeparator => "the option separator",
        Setting::DecimalComma => "decimalComma: true",
        Setting::Encoding => "the option encoding",
        Setting::FlatHeaders => "flat: true",
        Setting::IgnoreCase => "ignoreCase: true",
        Setting::InputFormat => "the option format",
        Setting::JsonInput => r#"format: "json""#,
        Setting::JsoncInput => r#"format: "jsonc""#,
        Setting::LogInput => r#"format: "log""#,
        Setting::NoFollow => "followLinks: false",
        Setting::NonFinite => "nonFinite: true",
        Setting::Overwrite => "overwrite: true",
        Setting::PatternVariables => "the option variables",
        Setting::Repair => "repair()",
        Setting::Slurp => "slurp: true",
        Setting::TomlInput => r#"format: "toml""#,
        _ => return None,
    })
}
