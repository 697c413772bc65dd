//! `cast`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Args;
use treeglob::{CastOptions, CastType, Edit, Result};

use crate::args::{CommonArgs, FolderArgs, PatternArgs};
use crate::commands::Status;
use crate::commands::edit::{EditArgs, EditJob, take_operand};

/// Convert the selected nodes to another type
#[derive(Args)]
#[command(after_help = "Examples:
  treeglob cast -i '**.id' string shop.json
  echo '[\"1.234,50\", \"free\"]' | treeglob cast --decimal-comma --else null '*' number
  treeglob cast prices entries shop.json")]
pub struct Cast {
    #[command(flatten)]
    patterns: PatternArgs,
    /// One of number, integer, string, bool, array, object and entries
    #[arg(value_name = "TYPE", required_unless_present = "pattern_file")]
    target: Option<OsString>,
    /// The inputs [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// What a node becomes that cannot be converted: JSON if it parses as that, and else a string
    #[arg(long = "else", value_name = "VALUE", allow_hyphen_values = true)]
    fallback: Option<String>,
    /// To a number: read , as the decimal mark and . as grouping digits
    #[arg(long)]
    decimal_comma: bool,
    /// To a number: allow infinity and NaN, for YAML, TOML or --allow-nan
    #[arg(long)]
    non_finite: bool,
    /// To an array: take the values of an object whose keys are 0 to n-1
    #[arg(long)]
    index_keys: bool,
    /// To an object: make each element its own key
    #[arg(long)]
    mirror: bool,
    /// To an object: let the last of a repeated key win
    #[arg(long)]
    overwrite: bool,
    /// To entries: take an array of [key, value] pairs as it is
    #[arg(long)]
    detect_pairs: bool,
    /// To entries: put the last first
    #[arg(long)]
    reverse: bool,
    #[command(flatten)]
    edit: EditArgs,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    common: CommonArgs,
}

impl Cast {
    pub fn run(mut self) -> Result<Status> {
        self.files.splice(..0, self.target.take().map(PathBuf::from));
        let glob = self.patterns.compile(&self.common.delimiter, &mut self.files)?;
        let target = take_operand("TYPE", &mut self.files)?.parse::<CastType>();
        let target = target.map_err(|error| error.in_file("TYPE"))?;
        let fallback = self.fallback.map(|text| self.common.option_value("--else", &text));
        let options = CastOptions::new()
            .fallback(fallback.transpose()?)
            .decimal_comma(self.decimal_comma)
            .non_finite(self.non_finite)
            .index_keys(self.index_keys)
            .mirror(self.mirror)
            .overwrite(self.overwrite)
            .detect_pairs(self.detect_pairs)
            .reverse(self.reverse);
        let typed = Edit::cast(&glob, target, &options);
        let untyped = Edit::cast(&glob, target, &options.untyped(true));
        let job = EditJob::new(&typed, &self.files, &self.folders, &self.common)?;
        self.edit.run(&EditJob { table_edit: &untyped, ..job }, Some(&glob))
    }
}
