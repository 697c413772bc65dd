//! Hints for the mistakes on the command line that users of similar tools make.

use std::ffi::OsString;

use clap::Command;
use clap::error::ErrorKind::{
    InvalidSubcommand, InvalidValue, MissingRequiredArgument, UnknownArgument,
};
use clap::error::{ContextKind, ContextValue};

/// Returns a hint to print after clap's error, if the mistake is a common one.
pub fn hint_for(
    error: &clap::Error,
    program: &Command,
    arguments: &[OsString],
) -> Option<&'static str> {
    let context = |kind| match error.get(kind) {
        Some(ContextValue::String(text)) => Some(text.as_str()),
        _ => None,
    };
    let command = arguments.get(1)?.to_str()?;
    match error.kind() {
        InvalidSubcommand | UnknownArgument if program.find_subcommand(command).is_none() => {
            Some(for_command(command))
        }
        // Clap takes `-Infinity` for short options, and its own tip names only the first letter.
        UnknownArgument if context(ContextKind::InvalidArg) == Some("-I") => arguments
            .contains(&"-Infinity".into())
            .then_some("put the options first, and then -- before -Infinity"),
        UnknownArgument => for_option(command, context(ContextKind::InvalidArg)?),
        MissingRequiredArgument if command == "sort" => {
            Some("the patterns say what is sorted; `treeglob sort . FILE` sorts the whole document")
        }
        InvalidValue if context(ContextKind::InvalidArg)?.starts_with("--by ") => {
            Some("a path has no sign; `sort --by id --reverse` puts the greatest first")
        }
        InvalidValue => matches!(context(ContextKind::InvalidValue)?, "md" | "markdown")
            .then_some("`--to table` writes a Markdown table"),
        _ => None,
    }
}

fn for_command(word: &str) -> &'static str {
    match word {
        "keys" => "`treeglob get --keys PATTERNS FILE` prints keys",
        "length" | "len" | "count" => {
            "`get --length` counts what is in a result, and `find --count` the results"
        }
        "del" | "delete" | "rm" => "`treeglob remove PATTERNS FILE` deletes nodes",
        "rename" => "`treeglob move OLD NEW FILE` renames a key",
        "append" | "add" => "`treeglob set --append PATTERNS VALUE FILE` adds to an array",
        "uniq" | "unique" => "`treeglob sort --unique PATTERNS FILE` drops repeated elements",
        "validate" | "lint" => {
            "`treeglob get . FILE > /dev/null` exits with 2 if the file is not valid"
        }
        "fmt" | "format" | "pretty" => {
            "`treeglob convert FILE` writes a file anew, with indentation"
        }
        // With jq, the pattern or an option comes first.
        _ => "a command comes first; `treeglob get PATTERNS FILE` prints values",
    }
}

fn for_option(command: &str, option: &str) -> Option<&'static str> {
    Some(match (command, option) {
        (_, "-i" | "--in-place") => {
            "only edits work in place; -o FILE writes to a file, which may be the input"
        }
        (_, "--arg") => "--var NAME=TEXT gives a variable, which a pattern uses as $NAME",
        (_, "--argjson") => "in `get` and `set`, --var-json NAME=JSON gives a variable of any type",
        (_, "--slurpfile" | "--rawfile") => {
            "`set --value-file FILE` sets the text of a file, or its value with --json"
        }
        (_, "-e" | "--exit-status") => {
            "`get` exits with 1 if nothing matches; to test a value, get 'select(passed=true)'"
        }
        (_, "-S" | "--sort-keys") => {
            "`convert --sort-keys` writes sorted keys, and `sort` keeps the layout"
        }
        ("sort", "-k" | "--key" | "--field") => "--by PATH says what elements are compared by",
        ("sort", "-n" | "--numeric") => "numbers are always sorted by value",
        ("sort", "--desc" | "--descending") => "--reverse puts the greatest first",
        ("sort", "--keys") => {
            "objects are sorted by key; `sort --type object '., **'` sorts all of them"
        }
        (_, "-n" | "--null-input") => "start from an empty document: echo '{}' | treeglob set a 1",
        (_, "-r" | "--raw" | "--raw-output") => "`get -r` prints strings without quotes",
        (_, "--raw-output0") => "`get -0` prints a NUL after each result",
        (_, "--compact-output") => "-c prints each JSON document on one line",
        (_, "--csv" | "--tsv" | "--table" | "--json" | "--yaml" | "--output-format") => {
            "--to FORMAT chooses the output's format"
        }
        (_, "--format") => {
            "--to FORMAT chooses the output's format, and `get --template` makes lines of text"
        }
        (_, "--fields" | "--columns" | "--select") => {
            "`get --fields 'a, b' PATTERNS` prints some fields of each result"
        }
        ("get", "--count") => {
            "--length counts what is in each result, and `find --count` the results"
        }
        ("get", "--sort" | "--by" | "--unique" | "--reverse") => "pipe `treeglob sort` into `get`",
        ("find", "--length" | "--keys" | "--template") => "this is an option of `get`",
        _ => return None,
    })
}
