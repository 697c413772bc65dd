//! Files and terminals.

pub mod atomic;
pub mod input;
mod leftovers;
mod links;
mod paint;
mod platform;
mod progress;
pub mod report;
mod sink;

pub use paint::{Paint, printable};
pub use sink::Sink;
