//! Files and terminals.

mod color;
pub mod input;
mod progress;
pub mod report;
mod sink;

pub use color::{Highlighting, printable};
pub use sink::Sink;
