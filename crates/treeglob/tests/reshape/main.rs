//! Merging, comparing, filling in, converting and checking values.

#[path = "../common/mod.rs"]
mod common;

mod cast;
mod check;
mod compare;
mod inputs;
mod merge;
mod merge_targets;
mod order;
mod properties;
mod template;
