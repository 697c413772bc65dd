//! Operations on values in memory. Those on streams are in [`stream`](crate::stream).

pub(crate) mod filter;
pub(crate) mod flatten;
#[cfg_attr(not(feature = "yaml"), allow(dead_code, reason = "a part is for the editors"))]
pub(crate) mod pairing;
pub(crate) mod projection;
mod rename_keys;
pub(crate) mod reshape;
pub(crate) mod select;
pub(crate) mod unflatten;
mod update;
pub(crate) mod value_builder;
