//! Writing files safely: a file holds its old content or its new one, and never a part of either.
//!
//! New content goes to a temporary file in the same folder, which is then renamed. It gets the old
//! file's owner, permissions, access control list and extended attributes, or else nothing is
//! replaced. A symbolic link is followed. This module needs the cargo feature `files`.

mod in_place;
mod links;
mod output;
mod platform;
mod replacement;
mod temporary;

pub use in_place::InPlace;
pub use output::OutputFile;
pub use temporary::clean_up_on_signals;
