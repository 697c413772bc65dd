//! The command, run as a user runs it.

mod manual;
mod shell;
mod trees;
mod usage;
