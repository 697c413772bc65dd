//! The flags of CSV and TSV.

use clap::Args;
use treeglob::CsvOptions;

#[derive(Args)]
#[command(next_help_heading = "CSV and TSV")]
pub struct CsvArgs {}

impl CsvArgs {
    pub fn options(&self) -> CsvOptions {
        CsvOptions::new()
    }
}
