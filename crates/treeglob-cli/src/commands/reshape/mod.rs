//! The commands that merge, compare, fill in, convert and check documents.

pub mod align;
pub mod cast;
pub mod check;
pub mod collapse;
pub mod contains;
pub mod diff;
mod inputs;
pub mod merge;
pub mod render;
