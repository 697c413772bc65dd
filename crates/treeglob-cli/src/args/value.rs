//! Values that are given on the command line.

use clap::Args;
use treeglob::{Error, ErrorKind, Format, Hint, Map, ReadOptions, Reader, Result, Setting, Value};

use super::usage;
use crate::io::report;

/// The variables that need not be strings.
#[derive(Args)]
pub struct JsonVariableArgs {
    /// Like --var, for a value of any type
    #[arg(long, value_name = "NAME=JSON", help_heading = "Patterns")]
    var_json: Vec<String>,
}

impl JsonVariableArgs {
    pub fn values(&self, allow_nan: bool) -> Result<Map> {
        let variable = |pair: &String| {
            let (name, text) =
                pair.split_once('=').ok_or_else(|| usage("--var-json takes NAME=JSON"))?;
            let given = ValueText { name: "--var-json", text, allow_nan };
            Ok((name.to_owned(), given.json("for a string, use --var")?))
        };
        self.var_json.iter().map(variable).collect()
    }
}

/// The text of an argument that stands for a value.
pub struct ValueText<'a> {
    /// What messages call the argument.
    pub name: &'a str,
    pub text: &'a str,
    pub allow_nan: bool,
}

impl ValueText<'_> {
    /// Reads the text as JSON, or fails. `hint_text` says how to give a string instead.
    pub fn json(&self, hint_text: &str) -> Result<Value> {
        self.parse().map_err(|error| self.in_argument(error, hint_text))
    }

    /// Reads the text as JSON, or else takes it as a string. If it looks like an object or an array
    /// with a mistake in it, there is a warning with the hint `hint_text`.
    pub fn json_or_string(&self, hint_text: &str) -> Result<Value> {
        match self.parse() {
            Ok(value) => return Ok(value),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error.in_file(self.name)),
            Err(error) if self.looks_like_json() => {
                let error = self.in_argument(error, hint_text);
                let hint = error.hint().unwrap_or(hint_text);
                let cause = format!("{error}; so it is taken as a string");
                report::warning(&Error::new(ErrorKind::Syntax, cause).with_hint(hint));
            }
            Err(_) => {}
        }
        Ok(self.text.into())
    }

    fn parse(&self) -> Result<Value> {
        match self.text.parse() {
            Err(error) if self.allow_nan && is_about_nan(&error) => {
                let options = ReadOptions::new().format(Some(Format::Json)).allow_nan(true);
                Reader::new(self.text.as_bytes(), &options)?.into_value()
            }
            outcome => outcome,
        }
    }

    /// Names the argument in an error, and replaces its hint, which was written for files.
    fn in_argument(&self, error: Error, hint_text: &str) -> Error {
        let error = error.in_file(self.name);
        if is_about_nan(&error) { error } else { error.with_hint(hint_text) }
    }

    /// Whether the text was probably meant as a JSON object or array. `[1, NaN]` was, but a
    /// replacement text such as `[hidden]` was not, nor a template such as `{{host}}:{{port}}`.
    fn looks_like_json(&self) -> bool {
        let lenient = Self { allow_nan: true, ..*self };
        self.text.trim_start().starts_with(['{', '['])
            && !self.text.trim_start().starts_with("{{")
            && (self.text.contains(['"', '\'', '“', '”', ':']) || lenient.parse().is_ok())
    }
}

fn is_about_nan(error: &Error) -> bool {
    error.advice().and_then(Hint::setting) == Some(Setting::AllowNan)
}
