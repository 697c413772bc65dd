//! Hints for the mistakes on the command line that users of similar tools make.

use std::ffi::OsString;

use clap::Command;
use clap::error::ErrorKind::{InvalidSubcommand, UnknownArgument};
use clap::error::{ContextKind, ContextValue};

/// Returns a hint to print after clap's error, if the mistake is a common one.
pub fn hint_for(
    error: &clap::Error,
    program: &Command,
    arguments: &[OsString],
) -> Option<&'static str> {
    if !matches!(error.kind(), InvalidSubcommand | UnknownArgument) {
        return None;
    }
    // With jq, the pattern or an option comes first.
    if program.find_subcommand(arguments.get(1)?).is_none() {
        return Some("a command comes first; `treeglob get PATTERNS FILE` prints values");
    }
    let ContextValue::String(argument) = error.get(ContextKind::InvalidArg)? else { return None };
    match argument.as_str() {
        "-i" | "--in-place" => {
            Some("only edits work in place; -o FILE writes to a file, which may be the input")
        }
        // Clap takes `-Infinity` for short options, and its own tip names only the first letter.
        "-I" if arguments.iter().any(|it| it == "-Infinity") => {
            Some("put the options first, and then -- before -Infinity")
        }
        _ => None,
    }
}
