//! Reads and writes TOML.

#[cfg(feature = "toml")]
pub(crate) mod layout;
#[cfg(feature = "toml")]
mod parse;
#[cfg(feature = "toml")]
pub(crate) mod print;
#[cfg(feature = "toml")]
pub(crate) mod scalar;

use super::{Bytes, Encoder, Values, WriteOptions};
use crate::Result;

#[cfg(feature = "toml")]
pub(crate) fn read(bytes: Bytes<'_>) -> Result<Values<'_>> {
    let layout = layout::TomlTree::parse(&super::encoding::read_text(bytes)?)?;
    Ok(Box::new([Ok(layout.value(layout::ROOT))].into_iter()))
}

#[cfg(feature = "toml")]
pub(crate) fn encoder(_: &WriteOptions) -> Result<Box<dyn Encoder>> {
    Ok(Box::<print::TomlEncoder>::default())
}

#[cfg(not(feature = "toml"))]
pub(crate) fn read(_: Bytes<'_>) -> Result<Values<'_>> {
    Err(super::missing_feature("toml"))
}

#[cfg(not(feature = "toml"))]
pub(crate) fn encoder(_: &WriteOptions) -> Result<Box<dyn Encoder>> {
    Err(super::missing_feature("toml"))
}
