//! Files and terminals.

pub mod atomic;
mod color;
pub mod input;
mod leftovers;
mod links;
mod platform;
mod progress;
pub mod report;
mod sink;

pub use color::{Highlighting, printable};
pub use sink::Sink;
