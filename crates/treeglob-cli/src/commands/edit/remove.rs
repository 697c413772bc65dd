//! `remove`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Edit, Gaps, Result};

use super::{EditArgs, EditJob};
use crate::args::{CommonArgs, FolderArgs, PatternArgs, choice};
use crate::commands::Status;

/// Take the allowed nodes out, and keep the layout of the rest
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob remove '**.password' shop.json
  treeglob remove --slurp '[level=error]' log.jsonl
  treeglob remove -i '**.ip, ms' log.jsonl")]
pub struct Remove {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Whether an array closes up, or has null where an element was
    #[arg(long, value_name = "HOW", default_value = "close")]
    #[arg(value_parser = choice::<Gaps>(Gaps::NAMES))]
    gaps: Gaps,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Remove {
    pub fn run(mut self) -> Result<Status> {
        let glob = self.patterns.compile(&self.common.delimiter, &mut self.files)?;
        let edit = Edit::remove_with_gaps(&glob, self.gaps);
        self.edit.run(&EditJob::new(&edit, &self.files, &self.folders, &self.common)?, Some(&glob))
    }
}
