//! The arguments that commands share.

mod comments;
mod common;
mod csv;
mod folders;
mod key_case;
mod mistakes;
mod outline;
mod output;
mod patterns;
mod value;
mod xml;

use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use treeglob::{Error, ErrorKind};

pub use comments::CommentArgs;
pub use common::CommonArgs;
pub use folders::FolderArgs;
pub use key_case::KeyCase;
pub use mistakes::hint_for;
pub use output::OutputArgs;
pub use patterns::{MatchArgs, PatternArgs, VariableArgs, parse_paths, read_glob, split_variable};
pub use value::{JsonVariableArgs, ValueText};

/// Parses one of the library's named choices, so that help and completions list them.
pub fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// Creates an error about how the command was called.
pub fn usage(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Usage, message)
}
