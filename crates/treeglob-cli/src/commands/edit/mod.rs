//! The commands that change a file and keep its layout.

mod args;
mod in_place;
mod relocate;
mod remove;
mod separator;
mod set;

use std::path::PathBuf;

use clap::Subcommand;
use treeglob::Result;

pub use args::EditArgs;

use super::Status;
use crate::args::usage;

#[derive(Subcommand)]
pub enum EditCommand {
    Remove(remove::Remove),
    Set(set::Set),
    Move(relocate::MoveArgs),
    Copy(relocate::CopyArgs),
}

impl EditCommand {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::Remove(command) => command.run(),
            Self::Set(command) => command.run(),
            Self::Move(command) => command.run(),
            Self::Copy(command) => command.run(),
        }
    }
}

/// Takes the argument that stands between the patterns and the files. Which position that is
/// depends on `-f`, so clap cannot tell.
pub fn take_operand(name: &str, rest: &mut Vec<PathBuf>) -> Result<String> {
    if rest.is_empty() {
        return Err(usage(format!("{name} is missing after the patterns")));
    }
    let operand = rest.remove(0).into_os_string().into_string();
    operand.map_err(|_| usage(format!("{name} is not valid UTF-8")))
}
