//! The commands that pick from data, flatten it and convert it.

mod convert;
mod filter;
mod find;
mod flatten;
mod get;
mod unflatten;

use clap::Subcommand;
use treeglob::Result;

use super::Status;

#[derive(Subcommand)]
pub enum QueryCommand {
    Get(get::Get),
    Find(find::Find),
    Filter(filter::Filter),
    Flatten(flatten::Flatten),
    Unflatten(unflatten::Unflatten),
    Convert(convert::Convert),
}

impl QueryCommand {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Get(command) => command.run(),
            Self::Find(command) => command.run(),
            Self::Filter(command) => command.run(),
            Self::Flatten(command) => command.run(),
            Self::Unflatten(command) => command.run(),
            Self::Convert(command) => command.run(),
        }
    }
}
