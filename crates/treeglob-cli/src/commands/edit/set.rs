//! `set`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use treeglob::{Edit, Result, SetMode, SetOptions, Value};

use super::{EditArgs, EditJob, take_operand};
use crate::args::{CommonArgs, FolderArgs, PatternArgs, ValueText};
use crate::commands::Status;

/// Give the selected nodes a value, and create the paths that are missing
#[derive(Args)]
#[command(allow_negative_numbers = true)]
#[command(after_help = "Examples:
  treeglob set -i server.port 587 settings.toml
  treeglob set '**.ip' '[redacted]' log.jsonl
  treeglob set --diff --append rulers 120 editor.jsonc
  treeglob set --if-missing 'users[*].tags' '[]' shop.json")]
pub struct Set {
    #[command(flatten)]
    patterns: PatternArgs,
    /// JSON if it parses as that, and else a string
    #[arg(value_name = "VALUE", required_unless_present = "pattern_file")]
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
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Set {
    pub fn run(mut self) -> Result<Status> {
        self.files.splice(..0, self.value.take().map(PathBuf::from));
        let glob = self.patterns.compile(&self.common.delimiter, &mut self.files)?;
        let text = take_operand("VALUE", &mut self.files)?;
        let mode = match self {
            Self { if_missing: true, .. } => SetMode::IfMissing,
            Self { append: true, .. } => SetMode::Append,
            Self { insert: true, .. } => SetMode::Insert,
            _ => SetMode::Replace,
        };
        if self.if_missing {
            self.folders.require_glob("--if-missing would add to every file")?;
        }
        let options = SetOptions::new()
            .mode(mode)
            .existing(self.existing || self.folders.recursive && !self.if_missing)
            .warn_of_retyping(!self.json && !self.yaml);
        let edit = match self.yaml {
            true => {
                Edit::set_yaml(&glob, &text, &options).map_err(|error| error.in_file("VALUE"))?
            }
            false => Edit::set_with(&glob, self.parse_value(&text)?, &options),
        };
        self.edit.run(&EditJob::new(&edit, &self.files, &self.folders, &self.common)?, Some(&glob))
    }

    fn parse_value(&self, text: &str) -> Result<Value> {
        let given = ValueText { name: "VALUE", text, allow_nan: self.common.allow_nan };
        let hint = "--json makes this an error, and --string says that a string is meant";
        match (self.string, self.json) {
            (true, _) => Ok(text.into()),
            (_, true) => given.json("for a string, use --string instead of --json"),
            _ => given.json_or_string(hint),
        }
    }
}
