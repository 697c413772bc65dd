//! Edits of TOML text.
//!
//! `editor` follows the changes through the document. `sections` turns what goes and what is new
//! into whole lines, and `brackets` does so inside `[…]` and `{…}`. `habits` says how new text is
//! spelled, and `splices` puts the result together. `carry` then gives moved nodes their old text.

mod brackets;
mod check;
mod editor;
mod lines;
mod moved;
mod sections;
mod splices;
mod style;

pub(super) use check::reads_as;
pub(super) use editor::rewrite;
