//! `find`.

use std::path::PathBuf;

use clap::Args;
use treeglob::stream::{self, FindOptions, Summary};
use treeglob::{Format, Result};

use crate::args::{CommonArgs, FolderArgs, PatternArgs};
use crate::commands::Status;
use crate::io::{Highlighting, report};

/// Print the path of each selected node
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob find '**.password' shop.json
  treeglob find --values '**' --value '*@*' shop.json
  treeglob find -R -g '*.toml' '**.port' .
  treeglob find --count 'users[*]' shop.json")]
pub struct Find {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print each value after its path
    #[arg(long)]
    values: bool,
    /// Print each path as a JSON array of its steps
    #[arg(long)]
    steps: bool,
    /// Print only the number of results, in all inputs; `get --length` counts elements
    #[arg(long)]
    count: bool,
    /// Stop reading after N results
    #[arg(short, long, value_name = "N")]
    max: Option<u64>,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Find {
    pub fn run(self) -> Result<Status> {
        let Self { patterns, mut files, values, steps, count, max, folders, common } = self;
        let glob = patterns.compile(&common.delimiter, &mut files)?;
        let paths = folders.readable_inputs(&files, &common.read_options(), &common)?;
        let names = files.len() > 1 || folders.recursive;
        let options = FindOptions::new().values(values).steps(steps).count_only(count).names(names);
        let format = common.output.format().filter(|_| !count).unwrap_or(Format::Json);
        let style = Highlighting::of(if format == Format::Json { Format::Lines } else { format });
        let mut summary = Summary::default();
        if count {
            common.output.ignore_broken_pipe(&files);
        }
        common.output.write_values(format, style, &common.write_options(), |writer| {
            for path in paths {
                let options = options.clone().max(max.map(|max| max - summary.results()));
                summary.add(stream::find(&glob, common.open(&path)?, writer, &options)?);
                if max == Some(summary.results()) {
                    break;
                }
            }
            if count { writer.write(&summary.results().into()) } else { Ok(()) }
        })?;
        report::pattern_warnings(&summary);
        Ok(Status::done_if(summary.matched()))
    }
}
