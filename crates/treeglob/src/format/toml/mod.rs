//! TOML.

use super::{Bytes, Values, missing_feature};
use crate::Result;

pub(crate) fn read(_: Bytes<'_>) -> Result<Values<'_>> {
    Err(missing_feature("toml"))
}
pub(crate) fn encoder(_: &super::WriteOptions) -> Result<Box<dyn super::Encoder>> {
    Err(missing_feature("toml"))
}
