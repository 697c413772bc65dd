//! `filter`.

use std::convert::identity;
use std::path::PathBuf;

use clap::Args;
use treeglob::stream::{self, FilterOptions, Summary};
use treeglob::{Gaps, Result};

use crate::args::{CommonArgs, FolderArgs, PatternArgs, choice};
use crate::commands::Status;
use crate::io::report;

/// Keep the allowed nodes and the containers that lead to them
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob filter 'shop, users[*].{id,email}' shop.json
  treeglob filter '*, !**.{password,token}' shop.json
  treeglob filter --to csv 'level, user.id' log.jsonl")]
pub struct Filter {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What an array element leaves behind
    #[arg(long, default_value = "close", value_parser = choice::<Gaps>(Gaps::NAMES))]
    gaps: Gaps,
    /// Exit with 1 if nothing matches
    #[arg(long)]
    must_match: bool,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Filter {
    pub fn run(self) -> Result<Status> {
        let Self { patterns, mut files, gaps, must_match, folders, common } = self;
        let glob = patterns.compile(&common.delimiter, &mut files)?;
        let (options, mut summary) = (FilterOptions::new().gaps(gaps), Summary::default());
        if must_match {
            common.output.ignore_broken_pipe(&files);
        }
        common.pipe(&files, &folders, &common.read_options(), identity, |reader, writer| {
            stream::filter(&glob, reader, writer, &options).map(|found| summary.add(found))
        })?;
        report::list_warnings(&glob, &summary);
        Ok(Status::done_if(summary.matched() || !must_match))
    }
}
