//! The executable `treeglob`.

use std::process::ExitCode;

fn main() -> ExitCode {
    treeglob_cli::run(std::env::args_os().skip(1)).into()
}
