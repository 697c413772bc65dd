//! `set`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use treeglob::{Edit, ErrorKind, Result, SetMode, SetOptions, Value};

use super::{EditArgs, Status, take_operand};
use crate::args::{Common, PatternArgs};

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
    /// Create nothing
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
    common: Common,
}

impl Set {
    pub fn run(mut self) -> Result<Status> {
        self.files.splice(..0, self.value.take().map(PathBuf::from));
        let glob = self.patterns.compile(&self.common.delimiter, &mut self.files)?;
        let text = take_operand("VALUE", &mut self.files)?;
        let value = match (!self.string).then(|| text.parse::<Value>()) {
            Some(Ok(value)) => value,
            Some(Err(error)) if error.kind() == ErrorKind::Limit => {
                return Err(error.in_file("VALUE"));
            }
            _ => text.into(),
        };
        let mode = match self {
            Self { if_missing: true, .. } => SetMode::IfMissing,
            Self { append: true, .. } => SetMode::Append,
            Self { insert: true, .. } => SetMode::Insert,
            _ => SetMode::Replace,
        };
        let options = SetOptions::new().mode(mode).existing(self.existing);
        self.edit.run(&Edit::set_with(&glob, value, &options), &glob, &self.files, &self.common)
    }
}
