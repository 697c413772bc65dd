//! The commands that pick from data, flatten it and convert it.

pub mod convert;
pub mod filter;
pub mod find;
pub mod flatten;
pub mod get;
pub mod unflatten;
