//! Edits of TOML text.
//!
//! `editor` follows the changes through the document. `sections` turns what goes and what is new
//! into whole lines, and `brackets` does so inside `[…]` and `{…}`. `habits` says how new text is
//! spelled, and `splices` puts the result together.

#[cfg(feature = "toml")]
mod brackets;
#[cfg(feature = "toml")]
mod editor;
#[cfg(feature = "toml")]
mod habits;
#[cfg(feature = "toml")]
mod lines;
#[cfg(feature = "toml")]
mod sections;
#[cfg(feature = "toml")]
mod splices;

#[cfg(feature = "toml")]
pub(super) use editor::rewrite;

#[cfg(not(feature = "toml"))]
pub(super) fn rewrite(_: &str, _: &[super::Revision]) -> crate::Result<super::Rewritten> {
    Err(crate::format::missing_feature("toml"))
}
