//! `convert`.

use std::path::PathBuf;

use clap::Args;
use treeglob::stream::{self, ConvertOptions};
use treeglob::{Result, Writer};

use crate::args::{CommonArgs, FolderArgs};
use crate::commands::Status;

/// Write data in another format
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob convert --to yaml shop.json
  treeglob convert -o log.csv log.jsonl
  treeglob convert --sort-keys -c shop.json")]
pub struct Convert {
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Sort the keys of each object
    #[arg(long)]
    sort_keys: bool,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        let Self { files, sort_keys, folders, common } = self;
        let options = ConvertOptions::new().sort_keys(sort_keys);
        let convert = |reader, writer: &mut Writer<'_>| stream::convert(reader, writer, &options);
        common.pipe(&files, &folders, &common.read_options(), |own| own, convert)?;
        Ok(Status::Done)
    }
}
