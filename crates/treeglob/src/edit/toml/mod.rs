//! Edits of TOML text.

use super::{Revision, Rewritten};
use crate::Result;

/// There is one revision for each document of the text, and one for a text without any.
pub(super) fn rewrite(_text: &str, _revisions: &[Revision]) -> Result<Rewritten> {
    Err(crate::format::missing_feature("toml"))
}
