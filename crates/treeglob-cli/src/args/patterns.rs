//! A list of patterns, from an argument or from files.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::{Delimiter, Format, Glob, GlobOptions, Map, Result, Type, Value};

use super::{JsonVariableArgs, choice, usage};
use crate::io::{input, report};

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
    #[arg(long, help_heading = "Patterns", hide_short_help = true)]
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
    /// Let $NAME stand for TEXT, as a whole step or value; may be repeated
    #[arg(long, value_name = "NAME=TEXT", help_heading = "Patterns")]
    var: Vec<String>,
}

impl VariableArgs {
    /// The options for patterns with these variables and this delimiter.
    pub fn options(&self, delimiter: &Delimiter) -> Result<GlobOptions> {
        Ok(with_variables(&self.values()?, delimiter))
    }

    fn values(&self) -> Result<Map> {
        self.var.iter().map(|pair| split_variable(pair)).collect()
    }
}

fn with_variables(variables: &Map, delimiter: &Delimiter) -> GlobOptions {
    let scalars = variables
        .iter()
        .filter(|(_, value)| value.as_array().is_none() && value.as_object().is_none());
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    let texts = scalars.map(|(name, value)| (name.into(), text(value)));
    GlobOptions::new().delimiter(delimiter.clone()).variables(texts.collect())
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
    /// The variables of `--var` and `--var-json`.
    pub fn variables(&self, json: &JsonVariableArgs, allow_nan: bool) -> Result<Map> {
        let mut variables = self.variables.values()?;
        variables.extend(json.values(allow_nan)?);
        Ok(variables)
    }

    /// Returns whether clap took a flag such as `-0` for the patterns, as it does with any negative
    /// number. The patterns are then the first of `rest`.
    pub fn take_flag(&mut self, flag: &str, rest: &mut Vec<PathBuf>) -> bool {
        let has_other_list = !rest.is_empty() || self.pattern_file.is_some();
        let is_flag = has_other_list && self.list.as_ref().is_some_and(|list| list == flag);
        if is_flag {
            self.list = (!rest.is_empty()).then(|| rest.remove(0).into());
        }
        is_flag
    }

    pub fn ignores_case(&self) -> bool {
        self.matching.ignore_case
    }

    /// Compiles one more list, with the same options.
    pub fn compile_other(
        &self,
        list: &str,
        variables: &Map,
        delimiter: &Delimiter,
    ) -> Result<Glob> {
        Glob::with_options(list, &self.matching.added_to(with_variables(variables, delimiter)))
    }

    /// Compiles the patterns. With `-f`, the argument that clap took for the patterns is really the
    /// first of the other positional arguments, so it is put at the front of `rest`.
    pub fn compile(&self, delimiter: &Delimiter, rest: &mut Vec<PathBuf>) -> Result<Glob> {
        self.compile_with(&self.variables.values()?, delimiter, rest)
    }

    /// Like [`compile`](Self::compile), where each scalar among `variables` stands for its text.
    pub fn compile_with(
        &self,
        variables: &Map,
        delimiter: &Delimiter,
        rest: &mut Vec<PathBuf>,
    ) -> Result<Glob> {
        let options = self.matching.added_to(with_variables(variables, delimiter));
        let Some(path) = &self.pattern_file else {
            let list = self.list.as_deref().unwrap_or_default().to_str();
            let list = list.ok_or_else(|| usage("the patterns are not valid UTF-8"))?;
            if rest.is_empty() && Format::of_file(list).is_some() && Path::new(list).is_file() {
                let warning = usage(format!("{list} is taken for the patterns, not for a file"));
                report::warning(&warning.with_hint(format!(
                    "the patterns come first, and . is the whole document: . {list}"
                )));
            }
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

/// Parses paths between commas. A comma in quotes or after a backslash is a part of a key.
pub fn parse_paths(text: &str, delimiter: &Delimiter) -> Result<Vec<treeglob::Path>> {
    let parse = |text| treeglob::Path::parse_with(text, delimiter);
    let (mut keys, mut start) = (Vec::new(), 0);
    for (comma, _) in text.match_indices(',').filter(|_| !delimiter.as_str().contains(',')) {
        let key = text[start..comma].trim();
        if key.is_empty() || parse(key).is_ok() {
            keys.push(parse(key)?);
            start = comma + 1;
        }
    }
    keys.push(parse(if start == 0 { text } else { text[start..].trim() })?);
    Ok(keys)
}
