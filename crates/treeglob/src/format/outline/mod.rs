//! Indented text.

use super::{Bytes, Encoder, Values, missing_feature};
use crate::Result;
use crate::options::options;

options! {
    /// How outlines are read and written.
    pub struct OutlineOptions {
        /// The key of a node's label.
        label: String = "text".into(),
    }
}

pub(crate) fn read<'a>(_: Bytes<'a>, _: &OutlineOptions) -> Result<Values<'a>> {
    Err(missing_feature("outline"))
}

pub(crate) fn encoder(_: &OutlineOptions) -> Result<Box<dyn Encoder>> {
    Err(missing_feature("outline"))
}
