//! One small module for each command.

mod edit;
pub mod learn;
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

    /// Returns this status, or the error if writing has failed. A broken pipe is not a failure.
    pub fn once_written(self, written: Result<()>) -> Result<Self> {
        match written {
            Err(error) if error.io_kind() != Some(BrokenPipe) => Err(error),
            _ => Ok(self),
        }
    }
}

// Only the options of the command that runs are built, which saves a fifth of the time to start.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    Get(query::get::Get),
    Find(query::find::Find),
    Filter(query::filter::Filter),
    Flatten(query::flatten::Flatten),
    Unflatten(query::unflatten::Unflatten),
    Convert(query::convert::Convert),
    Redact(edit::redact::Redact),
    Remove(edit::remove::Remove),
    Set(edit::set::Set),
    #[command(visible_alias = "rename")]
    Move(edit::relocate::MoveArgs),
    Copy(edit::relocate::CopyArgs),
    Sort(edit::sort::Sort),
    Tree(trees::tree::Tree),
    Dir(trees::dir::Dir),
    Merge(reshape::merge::Merge),
    Collapse(reshape::collapse::Collapse),
    Align(reshape::align::Align),
    Contains(reshape::contains::Contains),
    Diff(reshape::diff::Diff),
    Render(reshape::render::Render),
    Cast(reshape::cast::Cast),
    Check(reshape::check::Check),
    #[command(flatten)]
    Policy(policy::PolicyCommand),
    Repair(repair::Repair),
    #[command(flatten)]
    Learn(learn::LearnCommand),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Get(command) => command.run(),
            Self::Find(command) => command.run(),
            Self::Filter(command) => command.run(),
            Self::Flatten(command) => command.run(),
            Self::Unflatten(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Redact(command) => command.run(),
            Self::Remove(command) => command.run(),
            Self::Set(command) => command.run(),
            Self::Move(command) => command.run(),
            Self::Copy(command) => command.run(),
            Self::Sort(command) => command.run(),
            Self::Tree(command) => command.run(),
            Self::Dir(command) => command.run(),
            Self::Merge(command) => command.run(),
            Self::Collapse(command) => command.run(),
            Self::Align(command) => command.run(),
            Self::Contains(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Render(command) => command.run(),
            Self::Cast(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Policy(command) => command.run(),
            Self::Repair(command) => command.run(),
            Self::Learn(command) => command.run(),
        }
    }
}
