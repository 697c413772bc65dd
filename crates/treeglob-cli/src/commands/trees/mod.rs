//! The commands that draw.

pub mod dir;
mod style;
pub mod tree;
