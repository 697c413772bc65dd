//! `convert`.

use std::convert::identity;
use std::path::PathBuf;

use clap::Args;
use treeglob::Result;
use treeglob::stream::{self, ConvertOptions};

use crate::args::CommonArgs;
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
    common: CommonArgs,
}

impl Convert {
    pub fn run(self) -> Result<Status> {
        let options = ConvertOptions::new().sort_keys(self.sort_keys);
        self.common.pipe(
            &self.files,
            &self.common.read_options(),
            identity,
            |reader, writer| stream::convert(reader, writer, &options),
        )?;
        Ok(Status::Done)
    }
}
