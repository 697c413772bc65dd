//! `sort`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Edit, Result, SortOptions};

use super::{EditArgs, EditJob};
use crate::args::{CommonArgs, FolderArgs, PatternArgs, parse_paths};
use crate::commands::Status;

/// Order the selected objects by key and arrays by value, with their comments
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob sort prices shop.json
  treeglob sort --reverse --by name users shop.json
  treeglob sort --type object '., **' pipeline.yaml
  treeglob sort --slurp --by ms . log.jsonl")]
pub struct Sort {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Compare elements by what they have at PATH; may be repeated, or be several between commas
    #[arg(long, value_name = "PATH")]
    by: Vec<String>,
    /// Put the greatest first
    #[arg(short, long)]
    reverse: bool,
    /// Keep only the first of equal elements
    #[arg(short, long)]
    unique: bool,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Sort {
    pub fn run(mut self) -> Result<Status> {
        let delimiter = &self.common.delimiter;
        let glob = self.patterns.compile(delimiter, &mut self.files)?;
        let by = self.by.iter().map(|paths| parse_paths(paths, delimiter));
        let by = by.collect::<Result<Vec<_>>>().map_err(|error| error.in_file("--by"))?;
        let options = SortOptions::new().by(by.concat()).reverse(self.reverse).unique(self.unique);
        let edit = Edit::sort(&glob, &options);
        self.edit.run(&EditJob::new(&edit, &self.files, &self.folders, &self.common)?, Some(&glob))
    }
}
