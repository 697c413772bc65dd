//! `get`.

use std::path::PathBuf;

use clap::Args;
use treeglob::stream::{self, GetOptions, Summary};
use treeglob::{Format, Result, Value};

use crate::args::{Common, PatternArgs};
use crate::commands::Status;
use crate::io::{Paint, input, report};

/// Print each selected value
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob get 'users[*].email' shop.json
  treeglob get -r 'users[name=Ada].email' shop.json
  treeglob get -c 'users[0], !**.password' shop.json
  treeglob get --default 0 user.id log.jsonl")]
pub struct Get {
    #[command(flatten)]
    patterns: PatternArgs,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print strings bare
    #[arg(short, long)]
    raw: bool,
    /// Print VALUE for a document with no match; JSON if it parses, else a string
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    default: Option<String>,
    /// Stop reading after N results
    #[arg(short, long, value_name = "N")]
    max: Option<u64>,
    #[command(flatten)]
    common: Common,
}

impl Get {
    pub fn run(self) -> Result<Status> {
        let Self { patterns, mut files, raw, default, max, common } = self;
        let glob = patterns.compile(&common.delimiter, &mut files)?;
        let fallback = default.map(|text| text.parse::<Value>().unwrap_or_else(|_| text.into()));
        let options = GetOptions::new().raw(raw).fallback(fallback);

        let mut paths = input::or_stdin(&files);
        let mut next = paths.next().map(|path| common.open(path)).transpose()?;
        let has_records = next.as_ref().is_some_and(|first| first.format().holds_records());
        let is_compact = common.output.compact || has_records && !common.output.pretty;
        let format = common.output.format().unwrap_or(Format::Json);
        let paint = if raw { Paint::Plain } else { Paint::of(format) };
        let mut summary = Summary::default();
        common.write_with(
            format,
            paint,
            &common.write_options().compact(is_compact),
            |writer| {
                while let Some(reader) = next {
                    let options = options.clone().max(max.map(|max| max - summary.results()));
                    summary.add(stream::get(&glob, reader, writer, &options)?);
                    let path = paths.next().filter(|_| max != Some(summary.results()));
                    next = path.map(|path| common.open(path)).transpose()?;
                }
                Ok(())
            },
        )?;
        if summary.results() == 0 {
            report::near_miss(&summary);
        }
        Ok(Status::done_if(summary.results() > 0))
    }
}
