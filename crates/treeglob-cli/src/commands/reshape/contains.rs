//! `contains`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Result, Value};

use super::inputs::{self, ValuePosition};
use crate::args::CommonArgs;
use crate::commands::Status;
use crate::io::{input, report};

/// Test that a document has all that a part has, and name the first path that fails
#[derive(Args)]
#[command(after_help = "Examples:
  echo 'server: {port: 2525}' | treeglob contains - settings.toml
  echo '{\"level\": \"info\"}' | treeglob contains - log.jsonl")]
pub struct Contains {
    /// A file with the keys and values that must be there
    part: PathBuf,
    /// The input
    #[arg(value_name = "FILE", default_value = "-")]
    input: PathBuf,
    #[command(flatten)]
    common: CommonArgs,
}

impl Contains {
    pub fn run(self) -> Result<Status> {
        input::stdin_once([&*self.part, &self.input])?;
        let part = inputs::read_auxiliary(&self.part, &self.common)?;
        let reader = self.common.open_by_extension(&self.input)?;
        let test = |(position, value): (ValuePosition, Value)| {
            let failure = value.require_part(&part).err()?;
            Some(position.describe(&failure, &self.common.delimiter))
        };
        let mut failure = None;
        if reader.format().holds_records() && part.as_array().is_some() {
            failure = test((ValuePosition::Only, reader.into_value()?));
        } else {
            // Reading goes on after a failure, because broken input is an error wherever it is.
            for entry in inputs::values(reader, &self.common)? {
                let entry = entry?;
                failure = failure.or_else(|| test(entry));
            }
        }
        if let Some(failure) = &failure {
            report::note(&format!("{}: {failure}", input::name(&self.input)));
        }
        Ok(Status::done_if(failure.is_none()))
    }
}
