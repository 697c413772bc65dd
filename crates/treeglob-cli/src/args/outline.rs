//! The flags of outlines.

use clap::Args;
use treeglob::OutlineOptions;

#[derive(Args)]
#[command(next_help_heading = "Outlines")]
pub struct OutlineArgs {}

impl OutlineArgs {
    pub fn options(&self) -> OutlineOptions {
        OutlineOptions::new()
    }
}
