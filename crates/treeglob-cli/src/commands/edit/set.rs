//! `set`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use treeglob::{Edit, Glob, Map, Result, SetMode, SetOptions};

use super::{EditArgs, EditJob, take_operand};
use crate::args::{CommonArgs, FolderArgs, JsonVariableArgs, PatternArgs, ValueText, usage};
use crate::commands::Status;
use crate::io::{input, report};

/// Give the selected nodes a value, and create the paths that are missing
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:
  treeglob set -i server.port 587 settings.toml
  treeglob set '**.ip' '[redacted]' log.jsonl
  treeglob set --diff --append rulers 120 editor.jsonc
  treeglob set --if-missing 'users[*].tags' '[]' shop.json
  treeglob set --render 'users[*].label' '{{id}}-{{name}}' shop.json
  treeglob set --replace '@.*' '**.email' '@example.org' shop.json
  treeglob set server.port 587 --also server.tls true settings.toml")]
pub struct Set {
    #[command(flatten)]
    patterns: PatternArgs,
    /// JSON if it parses as that, and else a string
    #[arg(value_name = "VALUE", required_unless_present_any = ["pattern_file", "value_file"])]
    value: Option<OsString>,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Take VALUE as a string, whatever it looks like
    #[arg(long)]
    string: bool,
    /// Take VALUE as JSON, and fail if it is not
    #[arg(long, conflicts_with = "string")]
    json: bool,
    /// Take VALUE as YAML, and write it into YAML as it is spelled, with its own tag or none
    #[arg(long, conflicts_with_all = ["string", "json"])]
    yaml: bool,
    /// In place of VALUE, take the text of FILE, or its value with --json or --yaml
    #[arg(long, value_name = "FILE")]
    value_file: Option<PathBuf>,
    /// Fill each {{PATH}} in VALUE from the node's container; also {{$value}}, and {{$NAME}} of --var
    #[arg(long)]
    render: bool,
    /// Put VALUE in place of each match of REGEX in the selected strings; ${1} is a group
    #[arg(long, value_name = "REGEX", group = "mode", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["json", "yaml", "render"])]
    replace: Option<String>,
    /// Make one more set after the first, with the same options; may be repeated
    #[arg(long, value_names = ["PATTERNS", "VALUE"], num_args = 2, allow_negative_numbers = true)]
    also: Vec<String>,
    /// Create nothing, as under -R
    #[arg(long, conflicts_with = "if_missing")]
    existing: bool,
    /// Replace nothing
    #[arg(long, group = "mode")]
    if_missing: bool,
    /// Add VALUE to the end of each selected array
    #[arg(long, group = "mode")]
    append: bool,
    /// Put VALUE before each selected element
    #[arg(long, group = "mode")]
    insert: bool,
    #[command(flatten)]
    json_variables: JsonVariableArgs,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

/// The text of a value, and the file that it is from, if any.
struct GivenValue<'a> {
    text: &'a str,
    file: Option<&'a str>,
}

impl Set {
    pub fn run(mut self) -> Result<Status> {
        self.files.splice(..0, self.value.take().map(PathBuf::from));
        let delimiter = &self.common.delimiter;
        let variables = self.patterns.variables(&self.json_variables, self.common.allow_nan)?;
        let glob = self.patterns.compile_with(&variables, delimiter, &mut self.files)?;
        let text = match &self.value_file {
            Some(path) => input::read_text(path)?,
            None => take_operand("VALUE", &mut self.files)?,
        };
        if self.if_missing {
            self.folders.require_glob("--if-missing would add to every file")?;
        }
        let file = self.value_file.as_deref().map(input::name);
        let mut edit =
            self.edit_for(&glob, &GivenValue { text: &text, file: file.as_deref() }, &variables)?;
        for [list, text] in self.also.as_chunks().0 {
            let glob = self
                .patterns
                .compile_other(list, &variables, delimiter)
                .map_err(|it| it.in_file("--also"))?;
            edit = edit.then(self.edit_for(&glob, &GivenValue { text, file: None }, &variables)?);
        }
        let job = EditJob::new(&edit, &self.files, &self.folders, &self.common)?;
        if self.replace.is_none() {
            return self.edit.run(&job, Some(&glob));
        }
        let summary = self.edit.summarize(&job, None)?;
        if !report::pattern_warnings(&summary) && !summary.matched() {
            report::warning(&usage("no selected string has a match of --replace"));
        }
        Ok(self.edit.status(&summary))
    }

    fn edit_for(&self, glob: &Glob, value: &GivenValue<'_>, variables: &Map) -> Result<Edit> {
        if let Some(regex) = &self.replace {
            return Edit::replace_text(glob, regex, value.text)
                .map_err(|it| it.in_file("--replace"));
        }
        let has_variable = variables.keys().any(|name| value.text.contains(&format!("${name}")));
        if !self.render && (has_variable || value.text.contains("{{$value}}")) {
            let hint = "--render fills {{$NAME}} in it";
            report::warning(&usage("a variable in VALUE is plain text").with_hint(hint));
        }
        let mode = match self {
            Self { if_missing: true, .. } => SetMode::IfMissing,
            Self { append: true, .. } => SetMode::Append,
            Self { insert: true, .. } => SetMode::Insert,
            _ => SetMode::Replace,
        };
        let options = SetOptions::new()
            .mode(mode)
            .existing(self.existing || self.folders.recursive && !self.if_missing)
            .warn_of_retyping(!self.json && !self.yaml)
            .render(self.render)
            .variables(variables.clone())
            .render_as_string(self.string);
        let name = value.file.unwrap_or("VALUE");
        if self.yaml {
            return Edit::set_yaml(glob, value.text, &options).map_err(|error| error.in_file(name));
        }
        let given = ValueText { name, text: value.text, allow_nan: self.common.allow_nan };
        let value = match self.json {
            true => given.json("for a string, use --string instead of --json")?,
            false if self.string || value.file.is_some() => value.text.into(),
            false => given.json_or_string(
                "--json makes this an error, and --string says that a string is meant",
            )?,
        };
        Ok(Edit::set_with(glob, value, &options))
    }
}
