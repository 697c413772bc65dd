//! The commands that change a file and keep its layout.

mod args;
mod in_place;
mod seam;

use clap::Subcommand;
use treeglob::Result;

pub use args::EditArgs;

use super::Status;

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {}
    }
}
