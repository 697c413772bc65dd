//! The command, run as a user runs it.

mod manual;
mod reshape;
mod shell;
mod trees;
mod usage;
