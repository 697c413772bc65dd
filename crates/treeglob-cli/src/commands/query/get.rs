//! `get`.

use std::path::PathBuf;

use clap::Args;
use treeglob::stream::{self, GetOptions, Summary};
use treeglob::{Format, Reader, Result, Writer};

use crate::args::{CommonArgs, FolderArgs, PatternArgs};
use crate::commands::Status;
use crate::io::{Highlighting, report};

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
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Get {
    pub fn run(self) -> Result<Status> {
        let Self { patterns, mut files, raw, default, max, folders, common } = self;
        let glob = patterns.compile(&common.delimiter, &mut files)?;
        let fallback = default.map(|text| common.option_value("--default", &text)).transpose()?;
        let options = GetOptions::new().raw(raw).fallback(fallback);

        let format = common.output.format().unwrap_or(Format::Json);
        let style = if raw { Highlighting::Plain } else { Highlighting::of(format) };
        let is_compact = |reader: &Reader<'_>| {
            let has_lines = reader.format().holds_records() || reader.format() == Format::Log;
            let by_line = format == Format::Json && has_lines;
            common.output.compact || by_line && !common.output.pretty
        };
        let mut paths = folders.readable_inputs(&files, &common.read_options(), &common)?;
        let mut next = paths.next().map(|path| common.open(&path)).transpose()?;
        let mut summary = Summary::default();
        common.output.write_text(style, |sink| {
            // Inputs share a writer for as long as they have the same layout.
            while let Some(compact) = next.as_ref().map(is_compact) {
                // The results from a log are spelled as they are there, unless a format is asked for.
                let is_log = next.as_ref().is_some_and(|reader| reader.format() == Format::Log);
                let allow_nan = common.allow_nan || is_log && common.output.format().is_none();
                let layout = common.write_options().compact(compact).allow_nan(allow_nan);
                let mut writer = Writer::new(&mut *sink, format, &layout)?;
                while let Some(reader) = next.take_if(|reader| is_compact(reader) == compact) {
                    let options = options.clone().max(max.map(|max| max - summary.results()));
                    summary.add(stream::get(&glob, reader, &mut writer, &options)?);
                    let path = if max == Some(summary.results()) { None } else { paths.next() };
                    next = path.map(|path| common.open(&path)).transpose()?;
                }
                writer.finish()?;
            }
            Ok(())
        })?;
        report::pattern_warnings(&summary);
        Ok(Status::done_if(summary.results() > 0))
    }
}
