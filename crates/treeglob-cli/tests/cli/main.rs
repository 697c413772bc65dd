//! The command, run as a user runs it.

mod edit;
mod in_place;
mod manual;
mod outputs;
mod pipes;
mod policy;
mod query;
mod repair;
mod reshape;
mod shell;
mod trees;
mod usage;
