//! The command, run as a user runs it.

mod manual;
mod pipes;
mod policy;
mod repair;
mod reshape;
mod shell;
mod trees;
mod usage;
