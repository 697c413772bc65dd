//! A list of patterns, from an argument or from files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::{Delimiter, Glob, GlobOptions, Result, Type};

use super::{choice, usage};
use crate::io::input;

#[derive(Args)]
pub struct PatternArgs {
    /// Patterns between commas, where a leading ! denies; see `treeglob help patterns`
    #[arg(value_name = "PATTERNS", required_unless_present = "pattern_file")]
    #[arg(allow_negative_numbers = true)]
    list: Option<OsString>,
    /// Read the patterns from FILE, in place of the argument
    #[arg(short = 'f', long = "pattern-file", value_name = "FILE", help_heading = "Patterns")]
    pattern_file: Option<PathBuf>,
    #[command(flatten)]
    matching: MatchArgs,
    #[command(flatten)]
    variables: VariableArgs,
}

/// How patterns match.
#[derive(Args)]
pub struct MatchArgs {
    /// Ignore letter case in keys, conditions and --value
    #[arg(long, help_heading = "Patterns")]
    ignore_case: bool,
    /// Let * match keys alone, and no indexes
    #[arg(long, help_heading = "Patterns")]
    keys_only: bool,
    /// Match only nodes of these types
    #[arg(long = "type", value_name = "TYPES", value_delimiter = ',', help_heading = "Patterns")]
    #[arg(value_parser = choice::<Type>(Type::NAMES))]
    types: Vec<Type>,
    /// Match only scalars whose text fits GLOB
    #[arg(
        long = "value",
        value_name = "GLOB",
        allow_hyphen_values = true,
        help_heading = "Patterns"
    )]
    value_glob: Option<String>,
}

/// The variables of patterns.
#[derive(Args)]
pub struct VariableArgs {
    /// Let $NAME stand for TEXT in a pattern, as a whole step or value; may be repeated
    #[arg(long, value_name = "NAME=TEXT", help_heading = "Patterns")]
    var: Vec<String>,
}

impl VariableArgs {
    /// The options for patterns with these variables and this delimiter.
    pub fn options(&self, delimiter: &Delimiter) -> Result<GlobOptions> {
        let owned = |(name, text): (&str, &str)| (name.into(), text.into());
        let pairs = self.var.iter().map(|pair| split_variable(pair).map(owned));
        let variables = pairs.collect::<Result<_>>()?;
        Ok(GlobOptions::new().delimiter(delimiter.clone()).variables(variables))
    }
}

impl MatchArgs {
    pub fn added_to(&self, options: GlobOptions) -> GlobOptions {
        options
            .ignore_case(self.ignore_case)
            .keys_only(self.keys_only)
            .types(self.types.clone())
            .value(self.value_glob.clone())
    }
}

impl PatternArgs {
    /// Compiles the patterns. With `-f`, the argument that clap took for the patterns is really the
    /// first of the other positional arguments, so it is put at the front of `rest`.
    pub fn compile(&self, delimiter: &Delimiter, rest: &mut Vec<PathBuf>) -> Result<Glob> {
        let options = self.matching.added_to(self.variables.options(delimiter)?);
        let Some(path) = &self.pattern_file else {
            let list = self.list.as_deref().unwrap_or_default().to_str();
            let list = list.ok_or_else(|| usage("the patterns are not valid UTF-8"))?;
            return Glob::with_options(list, &options);
        };
        rest.splice(..0, self.list.iter().map(PathBuf::from));
        read_glob(path, &options)
    }
}

/// Compiles the patterns of a file, which may have comments.
pub fn read_glob(path: &Path, options: &GlobOptions) -> Result<Glob> {
    let glob = Glob::with_options(&input::read_text(path)?, &options.clone().comments(true));
    glob.map_err(|error| error.in_file(input::name(path)))
}

/// Splits the argument of `--var`. The error does not show it, because it may be a secret.
pub fn split_variable(pair: &str) -> Result<(&str, &str)> {
    pair.split_once('=').ok_or_else(|| usage("--var takes NAME=TEXT"))
}
