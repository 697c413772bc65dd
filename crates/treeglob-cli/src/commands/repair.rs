//! `repair`.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use treeglob::stream::{self, ConvertOptions};
use treeglob::{Fix, Format, ReadOptions, Reader, Result, WriteOptions};

use super::Status;
use crate::args::OutputArgs;
use crate::io::{Highlighting, input, report};

/// Turn what a language model or a person meant as JSON into JSON, and report each fix
#[derive(Args)]
#[command(after_help = "Examples:\n  \
        echo 'Sure! Here it is: {\"ok\": True}' | treeglob repair\n  \
        echo \"{name: 'Ann', tags: [1, 2,\" | treeglob repair -c\n  \
        head -c 90 log.jsonl > cut.jsonl; treeglob repair -q -o whole.jsonl cut.jsonl")]
pub struct Repair {
    /// The texts [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Read the texts as json or jsonl [default: by the extension, else json]
    #[arg(long, value_name = "FORMAT", value_parser = json_format)]
    from: Option<Format>,
    /// The input's encoding, such as windows-1251 or shift_jis [default: UTF-8, UTF-16 or UTF-32]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Keep NaN, Infinity and -Infinity, instead of making them null
    #[arg(long)]
    allow_nan: bool,
    /// Do not report the fixes
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    output: OutputArgs,
}

impl Repair {
    pub fn run(self) -> Result<Status> {
        let Self { files, from, encoding, allow_nan, quiet, output } = self;
        let format_of = |path: &Path| {
            from.or_else(|| Format::of_file(path).filter(|format| *format == Format::Jsonl))
        };
        let format = output.format().or(from).or_else(|| format_of(files.first()?));
        let format = format.unwrap_or(Format::Json);
        let options = WriteOptions::new().compact(output.compact).allow_nan(allow_nan);
        let as_json = ReadOptions::new().allow_nan(allow_nan).format(Some(Format::Json));
        output.write_values(format, Highlighting::of(format), &options, |writer| {
            for path in input::or_stdin(&files) {
                let options = as_json.clone().format(format_of(path).or(Some(Format::Json)));
                let repaired =
                    input::open(path, options.encoding(encoding.clone()), false)?.repair()?;
                if !quiet {
                    report_fixes(&input::name(path), repaired.fixes());
                }
                // Streamed, so that a repeated key keeps each of its values.
                let json = Reader::new(repaired.json().as_bytes(), &as_json)?;
                stream::convert(json, writer, &ConvertOptions::new())?;
            }
            Ok(())
        })?;
        Ok(Status::Done)
    }
}

fn json_format(name: &str) -> std::result::Result<Format, &'static str> {
    let format = name.parse().ok().filter(|format| matches!(format, Format::Json | Format::Jsonl));
    format.ok_or("repair reads json and jsonl")
}

fn report_fixes(name: &str, fixes: &[Fix]) {
    // There can be millions, so many go into one write.
    for fixes in fixes.chunks(1000) {
        let mut lines = String::new();
        for fix in fixes {
            let start = if lines.is_empty() { "" } else { "\ntreeglob: " };
            _ = write!(lines, "{start}{name}:{}:{}: {}", fix.line(), fix.column(), fix.message());
        }
        report::note(&lines);
    }
}
