//! `collapse`.

use std::convert::identity;
use std::path::PathBuf;

use clap::Args;
use treeglob::{Annotations, CollapseOptions, Result, stream};

use crate::args::{CommonArgs, FolderArgs};
use crate::commands::Status;

/// Merge the objects of each array into one, which shows every key that occurs
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob collapse shop.json
  treeglob collapse --slurp --empty-string-arrays log.jsonl")]
pub struct Collapse {
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Empty each array that holds a string
    #[arg(long)]
    empty_string_arrays: bool,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Collapse {
    pub fn run(self) -> Result<Status> {
        let options = CollapseOptions::new().empty_string_arrays(self.empty_string_arrays);
        let Self { files, folders, common, .. } = &self;
        let read_options = common.read_options().annotations(Annotations::Meaning);
        common.pipe(files, folders, &read_options, identity, |reader, writer| {
            stream::collapse(reader, writer, &options)
        })?;
        Ok(Status::Done)
    }
}
