//! The command, run as a user runs it.

mod shell;
mod usage;
