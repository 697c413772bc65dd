//! Edits of YAML text.
//!
//! `walk` follows the changes through a document and its aliases, and finds out which written nodes
//! must change. `replace`, `block` and `flow` turn that into splices of the text.

#[cfg(feature = "yaml")]
mod block;
#[cfg(feature = "yaml")]
mod copies;
#[cfg(feature = "yaml")]
mod editor;
#[cfg(feature = "yaml")]
mod flow;
#[cfg(feature = "yaml")]
mod habits;
#[cfg(feature = "yaml")]
mod mapping;
#[cfg(feature = "yaml")]
mod moves;
#[cfg(feature = "yaml")]
mod replace;
#[cfg(feature = "yaml")]
mod splices;
#[cfg(all(test, feature = "yaml"))]
mod tests;
#[cfg(feature = "yaml")]
mod walk;

#[cfg(feature = "yaml")]
pub(super) use editor::rewrite;

#[cfg(not(feature = "yaml"))]
pub(super) fn rewrite(_: &str, _: &[super::Revision]) -> crate::Result<super::Rewritten> {
    Err(crate::format::missing_feature("yaml"))
}
