//! The command `treeglob`, which `treeglob/__main__.py` starts.

use std::ffi::OsString;

use pyo3::prelude::*;

/// Run the command with these arguments, and return its exit status.
#[pyfunction]
pub fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| treeglob_cli::run(arguments))
}
