//! Operations from a reader to a writer.

mod draw;

pub use draw::draw;
