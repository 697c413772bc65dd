//! The commands that merge, compare, fill in, convert and check documents.

mod align;
mod cast;
mod check;
mod collapse;
mod contains;
mod diff;
mod inputs;
mod merge;
mod render;

use clap::Subcommand;
use treeglob::Result;

use super::Status;

#[derive(Subcommand)]
pub enum ReshapeCommand {
    Merge(merge::Merge),
    Collapse(collapse::Collapse),
    Align(align::Align),
    Contains(contains::Contains),
    Diff(diff::Diff),
    Render(render::Render),
    Cast(cast::Cast),
    Check(check::Check),
}

impl ReshapeCommand {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Merge(command) => command.run(),
            Self::Collapse(command) => command.run(),
            Self::Align(command) => command.run(),
            Self::Contains(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Render(command) => command.run(),
            Self::Cast(command) => command.run(),
            Self::Check(command) => command.run(),
        }
    }
}
