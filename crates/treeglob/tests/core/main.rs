//! Values, paths, globs and flat forms.

#[path = "../common/mod.rs"]
mod common;
mod conditions;
mod flat;
mod lists;
mod non_finite;
mod paths;
mod secrets;
#[cfg(all(feature = "serde", feature = "serde_json"))]
mod serde;
mod skipping;
mod threads;
mod values;
mod warnings;
