//! Edits of YAML text.
//!
//! `walk` follows the changes through a document and its aliases, and finds out which written nodes
//! must change. `replace`, `block` and `flow` turn that into splices of the text.

mod block;
mod comments;
mod editor;
mod flow;
mod mapping;
mod moved;
mod new_value;
mod overridden;
mod replace;
mod splices;
mod style;
#[cfg(test)]
mod tests;
mod walk;
mod warnings;

pub(crate) use editor::rewrite;
pub(crate) use overridden::overridden;
pub(crate) use warnings::warn_of_added_line_end;
