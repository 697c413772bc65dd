//! Edits of YAML text.
//!
//! `walk` follows the changes through a document and its aliases, and finds out which written nodes
//! must change. `replace`, `block` and `flow` turn that into splices of the text.

mod block;
mod copies;
mod editor;
mod flow;
mod habits;
mod mapping;
mod moves;
mod overridden;
mod remarks;
mod replace;
mod splices;
#[cfg(test)]
mod tests;
mod walk;
mod warnings;

pub(super) use editor::rewrite;
pub(super) use overridden::overridden;
pub(super) use warnings::warn_of_added_line_end;
