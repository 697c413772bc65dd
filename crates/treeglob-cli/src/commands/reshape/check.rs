//! `check`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use clap::Args;
use treeglob::{Error, Reader, Result, Shape};

use super::inputs::{self, ValuePosition};
use crate::args::CommonArgs;
use crate::commands::Status;
use crate::io::{Highlighting, Sink, input};

/// Hold a document against a shape that looks like it, and print every failure
#[derive(Args)]
#[command(after_help = "\
In a shape, a string names types joined by |: null, bool, number, integer, string, array, object,
leaf or any. [S] is an array of S. An object lists keys, which are optional if they end in ?.

Examples:
  echo 'users: [{id: integer, email: string|null}]' | treeglob check - shop.json
  echo '{\"level\": \"string\", \"user?\": {\"id\": \"integer\"}}' | treeglob check --trim - log.jsonl")]
pub struct Check {
    /// A file with the shape
    shape: PathBuf,
    /// The input
    #[arg(value_name = "FILE", default_value = "-")]
    input: PathBuf,
    /// Print an input that passes, with the declared keys alone
    #[arg(long)]
    trim: bool,
    #[command(flatten)]
    common: CommonArgs,
}

impl Check {
    pub fn run(self) -> Result<Status> {
        input::stdin_once([&*self.shape, &self.input])?;
        let shape = Shape::new(&inputs::read_auxiliary(&self.shape, &self.common)?);
        let shape = shape.map_err(|error| error.in_file(input::name(&self.shape)))?;
        let reader = self.common.open_by_extension(&self.input)?;
        let mut passed = true;
        let written = match self.trim {
            true => self.trim(&shape, reader, &mut passed),
            false => self.common.output.write_text(Highlighting::Plain, |sink| {
                for entry in inputs::values(reader, &self.common)? {
                    let (position, value) = entry?;
                    let failures = shape.failures(&value);
                    passed &= failures.is_empty();
                    self.print(&failures, position, sink)?;
                }
                Ok(())
            }),
        };
        Status::done_if(passed).once_written(written)
    }

    /// Runs `--trim`. The output is written only once every value has passed. Failures go to
    /// standard output, and never to the file of `-o`.
    fn trim(&self, shape: &Shape, reader: Reader<'_>, passed: &mut bool) -> Result<()> {
        let (format, are_records) = (reader.format(), inputs::gives_records(&reader, &self.common));
        let mut stdout = Sink::open(None, Highlighting::Plain, false)?;
        let mut trimmed = Vec::new();
        for entry in inputs::values(reader, &self.common)? {
            let (position, value) = entry?;
            let failures = shape.failures(&value);
            *passed &= failures.is_empty();
            self.print(&failures, position, &mut stdout)?;
            trimmed.extend(passed.then(|| shape.trim(&value)));
        }
        if *passed {
            let documents = if are_records { vec![trimmed.into()] } else { trimmed };
            self.common
                .write(format, |writer| documents.iter().try_for_each(|each| writer.write(each)))?;
        }
        Ok(())
    }

    fn print(&self, failures: &[Error], position: ValuePosition, sink: &mut Sink) -> Result<()> {
        if !failures.is_empty() {
            let mut out = BufWriter::new(sink);
            for failure in failures {
                writeln!(out, "{}", position.describe(failure, &self.common.delimiter))?;
            }
            out.flush()?;
        }
        Ok(())
    }
}
