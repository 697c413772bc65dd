//! `diff`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use treeglob::{Diff as Differences, DiffOptions, Format, Glob, Result};

use crate::args::{CommonArgs, VariableArgs};
use crate::commands::Status;
use crate::io::{Highlighting, input, printable};

/// Print what differs between two files of any formats; exit with 1 if anything does
#[derive(Args)]
#[command(mut_group("VariableArgs", |group| group.requires("ignore")))]
#[command(after_help = "Examples:
  treeglob convert -o shop.yaml shop.json; treeglob diff shop.json shop.yaml
  treeglob remove 'ms, user.id' log.jsonl | treeglob diff --from jsonl --ignore ms log.jsonl -
  treeglob set prices.mate 3 shop.json | treeglob diff --json-patch shop.json -")]
pub struct Diff {
    /// The old file
    a: PathBuf,
    /// The new file
    b: PathBuf,
    /// Leave these nodes out of both files; may be repeated
    #[arg(long, value_name = "PATTERNS")]
    ignore: Vec<String>,
    /// Ignore letter case in the patterns of --ignore
    #[arg(long, requires = "ignore")]
    ignore_case: bool,
    #[command(flatten)]
    variables: VariableArgs,
    /// Ignore the order of the elements in every array
    #[arg(long)]
    unordered: bool,
    /// Print the JSON Patch (RFC 6902) that turns A into B; --to implies this
    #[arg(long)]
    json_patch: bool,
    #[command(flatten)]
    common: CommonArgs,
}

impl Diff {
    pub fn run(self) -> Result<Status> {
        input::stdin_once([&*self.a, &self.b])?;
        let delimiter = &self.common.delimiter;
        let syntax = self.variables.options(delimiter)?.ignore_case(self.ignore_case);
        let compile = || Glob::with_options(&self.ignore.join("\n"), &syntax);
        let ignore = (!self.ignore.is_empty()).then(compile).transpose()?;
        let options = DiffOptions::new()
            .ignore(ignore)
            .unordered(self.unordered)
            .delimiter(delimiter.clone());
        let open = |path| self.common.open_by_extension(path);
        let differences = Differences::of_inputs(open(&self.a)?, open(&self.b)?, &options)?;
        let is_data = self.common.output.format().is_some_and(|format| format != Format::Lines);
        let printed = match self.json_patch || is_data {
            true => {
                self.common.write(Format::Json, |writer| writer.write(&differences.to_json_patch()))
            }
            false => self.print(&differences),
        };
        Status::done_if(differences.is_empty()).once_written(printed)
    }

    fn print(&self, differences: &Differences) -> Result<()> {
        let (output, text) = (&self.common.output, differences.to_string());
        if !output.has_color() {
            return output.write_plain(&text);
        }
        output.write_text(Highlighting::Styled, |sink| {
            let mut out = BufWriter::new(sink);
            for line in printable(&text).lines() {
                let color = if line.starts_with('-') { 31 } else { 32 };
                writeln!(out, "\x1b[{color}m{line}\x1b[0m")?;
            }
            Ok(out.flush()?)
        })
    }
}
