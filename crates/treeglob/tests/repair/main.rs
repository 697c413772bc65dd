//! Repairing what was meant as JSON.

#[path = "../common/mod.rs"]
mod common;
mod examples;
mod properties;
