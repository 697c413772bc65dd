//! What all streaming operations on JSON share: the pass over an input, its threads, and the walker.

mod parallel;
pub(super) mod pass;
pub(super) mod path_text;
pub(super) mod walker;
