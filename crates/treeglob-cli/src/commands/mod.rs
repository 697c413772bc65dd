//! One small module for each command.

mod edit;
mod learn;
mod policy;
mod query;
mod repair;
mod reshape;
mod trees;

use std::io::ErrorKind::BrokenPipe;

use clap::Subcommand;
use treeglob::Result;

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Done = 0,
    /// Nothing found, a failed check, or differences.
    No = 1,
    Error = 2,
}

impl Status {
    pub fn done_if(success: bool) -> Self {
        if success { Self::Done } else { Self::No }
    }

    /// This status, unless writing has failed. A reader that went away does not change it.
    pub fn once_written(self, written: Result<()>) -> Result<Self> {
        match written {
            Err(error) if error.io_kind() != Some(BrokenPipe) => Err(error),
            _ => Ok(self),
        }
    }
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Query(query::QueryCommand),
    #[command(flatten)]
    Edit(edit::EditCommand),
    #[command(flatten)]
    Trees(trees::TreeCommand),
    #[command(flatten)]
    Reshape(reshape::ReshapeCommand),
    #[command(flatten)]
    Policy(policy::PolicyCommand),
    #[command(flatten)]
    Repair(repair::RepairCommand),
    #[command(flatten)]
    Learn(learn::LearnCommand),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Query(command) => command.run(),
            Self::Edit(command) => command.run(),
            Self::Trees(command) => command.run(),
            Self::Reshape(command) => command.run(),
            Self::Policy(command) => command.run(),
            Self::Repair(command) => command.run(),
            Self::Learn(command) => command.run(),
        }
    }
}
