//! Operations on values, one a file.

pub(crate) mod change;
pub(crate) mod draft;
pub(crate) mod filter;
pub(crate) mod flatten;
pub(crate) mod modify;
pub(crate) mod repair;
pub(crate) mod reshape;
pub(crate) mod select;
pub(crate) mod unflatten;
mod update;
