//! `unflatten`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Arrays, Format, Gaps, Result, UnflattenOptions, stream};

use crate::args::{CommonArgs, FolderArgs, KeyCase, choice};
use crate::commands::Status;

/// Restore nested data from lines, flat objects or entries
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob flatten shop.json | grep name | treeglob unflatten --gaps close
  echo '{\"a.b\": 1, \"a.c[0]\": 2}' | treeglob unflatten")]
pub struct Unflatten {
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read only this spelling as an index [default: both a[0] and a.0]
    #[arg(long, value_parser = choice::<Arrays>(Arrays::NAMES))]
    arrays: Option<Arrays>,
    /// What becomes of missing indexes
    #[arg(long, default_value = "null", value_parser = choice::<Gaps>(Gaps::NAMES))]
    gaps: Gaps,
    /// Let the later of two values for one path win
    #[arg(long)]
    overwrite: bool,
    /// Read the keys inside the values as paths too
    #[arg(long)]
    nested: bool,
    /// Write every key in this case
    #[arg(long, value_name = "CASE")]
    key_case: Option<KeyCase>,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Unflatten {
    pub fn run(self) -> Result<Status> {
        let Self { files, arrays, gaps, overwrite, nested, key_case, folders, common } = self;
        let options = UnflattenOptions::new()
            .arrays(arrays)
            .gaps(gaps)
            .overwrite(overwrite)
            .nested(nested)
            .delimiter(common.delimiter.clone());
        let format = |own| if own == Format::Lines { Format::Json } else { own };
        let read_options = common.read_options().expect_lines(true);
        common.pipe(&files, &folders, &read_options, format, |reader, writer| match key_case {
            Some(case) => {
                stream::unflatten_renamed(reader, writer, &options, |key| case.apply(key))
            }
            None => stream::unflatten(reader, writer, &options),
        })?;
        Ok(Status::Done)
    }
}
