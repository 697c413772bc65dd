use clap::Subcommand;
use treeglob::Result;

use super::Status;

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {}
    }
}
