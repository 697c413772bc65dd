//! Hints in the terms of a package, with its options in the place of the command's flags.

use super::Naming;
use crate::{Error, Setting};

/// The value that a hint advises for an option.
enum Advised {
    Any,
    Flag(bool),
    Choice(&'static str),
}

/// Returns the hint of an error. One about a setting that the packages lack is left out.
pub fn hint(error: &Error, naming: Naming) -> Option<String> {
    let hint = error.advice()?;
    let spelled = hint.setting().and_then(|setting| spell(setting, naming));
    hint.reworded(|_| spelled.as_deref())
}

fn spell(setting: Setting, naming: Naming) -> Option<String> {
    let is_python = naming == Naming::Snake;
    if setting == Setting::Repair {
        return Some(if is_python { "treeglob.repair" } else { "repair()" }.into());
    }
    let (name, advised) = option(setting)?;
    let name = naming.spell(name);
    Some(match (advised, is_python) {
        (Advised::Any, true) => format!("{name}="),
        (Advised::Any, false) => format!("the option {name}"),
        (Advised::Flag(true), true) => format!("{name}=True"),
        (Advised::Flag(false), true) => format!("{name}=False"),
        (Advised::Flag(is_on), false) => format!("{name}: {is_on}"),
        (Advised::Choice(choice), true) => format!("{name}={choice:?}"),
        (Advised::Choice(choice), false) => format!("{name}: {choice:?}"),
    })
}

fn option(setting: Setting) -> Option<(&'static str, Advised)> {
    use Advised::{Any, Choice, Flag};

    Some(match setting {
        Setting::AllowNan => ("allow_nan", Flag(true)),
        Setting::CastFallback => ("fallback", Any),
        Setting::CloseGaps => ("gaps", Choice("close")),
        Setting::CsvComment => ("comment", Choice("#")),
        Setting::CsvSeparator => ("separator", Any),
        Setting::DecimalComma => ("decimal_comma", Flag(true)),
        Setting::Encoding => ("encoding", Any),
        Setting::FileGlob => ("globs", Any),
        Setting::FlatHeaders => ("flat", Flag(true)),
        Setting::IgnoreCase => ("ignore_case", Flag(true)),
        Setting::InputFormat => ("format", Any),
        Setting::JsonInput => ("format", Choice("json")),
        Setting::JsoncInput => ("format", Choice("jsonc")),
        Setting::Label => ("label", Any),
        Setting::LogInput => ("format", Choice("log")),
        Setting::NoFollow => ("follow_links", Flag(false)),
        Setting::NoHeader => ("no_header", Flag(true)),
        Setting::NoQuotes => ("no_quotes", Flag(true)),
        Setting::NonFinite => ("non_finite", Flag(true)),
        Setting::Overwrite => ("overwrite", Flag(true)),
        Setting::PatternVariables => ("variables", Any),
        Setting::Slurp => ("slurp", Flag(true)),
        Setting::TomlInput => ("format", Choice("toml")),
        _ => return None,
    })
}
