//! `align`.

use std::path::PathBuf;

use clap::Args;
use treeglob::{Result, stream};

use super::inputs;
use crate::args::CommonArgs;
use crate::commands::Status;
use crate::io::input;

/// Order keys as a reference does, at every depth
#[derive(Args)]
#[command(after_help = "Examples:
  echo '{\"prices\": {}, \"shop\": \"Kettle\"}' | treeglob align shop.json
  echo '{\"ms\": 0, \"level\": 0}' | treeglob align --to csv - log.jsonl")]
pub struct Align {
    /// A document with the keys in the order that is wanted; its values do not matter
    reference: PathBuf,
    /// The input
    #[arg(value_name = "FILE", default_value = "-")]
    input: PathBuf,
    #[command(flatten)]
    common: CommonArgs,
}

impl Align {
    pub fn run(self) -> Result<Status> {
        input::stdin_once([&*self.reference, &self.input])?;
        let reference = inputs::read_auxiliary(&self.reference, &self.common)?;
        let reader = self.common.open_by_extension(&self.input)?;
        let first = reference.as_array().and_then(|records| records.first());
        let model_record = first.filter(|_| inputs::gives_records(&reader, &self.common));
        self.common.write(reader.format(), |writer| {
            stream::map(reader, writer, |value| {
                let model = model_record.filter(|_| value.as_object().is_some());
                value.align(model.unwrap_or(&reference));
                Ok(())
            })
        })?;
        Ok(Status::Done)
    }
}
