//! The commands that change a file and keep its layout.

mod args;
pub mod redact;
pub mod relocate;
pub mod remove;
mod separator;
pub mod set;
pub mod sort;

use std::path::PathBuf;

use treeglob::Result;

pub use args::{EditArgs, EditJob};

use crate::args::usage;

/// Takes the argument that stands between the patterns and the files. Which position that is
/// depends on `-f`, so clap cannot tell.
pub fn take_operand(name: &str, rest: &mut Vec<PathBuf>) -> Result<String> {
    if rest.is_empty() {
        return Err(usage(format!("{name} is missing after the patterns")));
    }
    let operand = rest.remove(0).into_os_string().into_string();
    operand.map_err(|_| usage(format!("{name} is not valid UTF-8")))
}
