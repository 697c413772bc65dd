//! The command, run as a user runs it.

mod edit;
mod encodings;
mod folders;
mod in_place;
mod manual;
mod merge_targets;
mod non_finite;
mod outputs;
mod pipes;
mod policy;
mod query;
mod redact;
mod refusals;
mod repair;
mod reshape;
mod results;
mod set_value;
mod shell;
mod trees;
mod usage;
mod yaml_meaning;
