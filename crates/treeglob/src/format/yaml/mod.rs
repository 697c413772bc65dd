//! YAML: reading, writing, and where each node lies in the text.

#[cfg(feature = "yaml")]
pub(crate) mod annotate;
#[cfg(feature = "yaml")]
pub(crate) mod comments;
#[cfg(feature = "yaml")]
pub(crate) mod emit;
#[cfg(feature = "yaml")]
pub(crate) mod emit_options;
#[cfg(feature = "yaml")]
mod errors;
#[cfg(feature = "yaml")]
pub(crate) mod exponent;
#[cfg(feature = "yaml")]
pub(crate) mod load;
#[cfg(feature = "yaml")]
pub(crate) mod merge;
#[cfg(feature = "yaml")]
pub(crate) mod parse;
#[cfg(feature = "yaml")]
pub(crate) mod quoting;
#[cfg(feature = "yaml")]
pub(crate) mod schema;
#[cfg(feature = "yaml")]
pub(crate) mod source;
#[cfg(feature = "yaml")]
pub(crate) mod split;
#[cfg(feature = "yaml")]
mod to_json;
#[cfg(feature = "yaml")]
pub(crate) mod tree;
#[cfg(feature = "yaml")]
pub(crate) mod yaml11;

#[cfg(feature = "yaml")]
pub(crate) use emit::encoder;
#[cfg(feature = "yaml")]
pub(crate) use split::read;

#[cfg(not(feature = "yaml"))]
pub(crate) fn read<'a>(
    _: super::Bytes<'a>,
    _: &super::ReadOptions,
) -> crate::Result<super::Values<'a>> {
    Err(super::missing_feature("yaml"))
}

#[cfg(not(feature = "yaml"))]
pub(crate) fn encoder(_: &super::WriteOptions) -> crate::Result<Box<dyn super::Encoder>> {
    Err(super::missing_feature("yaml"))
}
