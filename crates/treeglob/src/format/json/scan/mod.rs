//! The streaming JSON scanner. It validates all of its input, but builds no values.
//!
//! A [`window`] holds part of the input in memory. [`index`] finds the [`tokens`] in it, using
//! [`simd`] instructions. The [`Scanner`] moves a cursor over the tokens and checks them against
//! the [`grammar`], either one child at a time or through a whole value at once. [`lookahead`]
//! keeps a value in the window so that it can be examined before the cursor passes it, and
//! [`read_ahead`] moves reading and indexing to a second thread.

mod batch;
mod grammar;
mod index;
mod lookahead;
mod read_ahead;
mod scanner;
mod simd;
mod tokens;
mod view;
mod window;

pub(crate) use grammar::{ValueStart, Visitor};
pub(crate) use lookahead::Lookahead;
pub(crate) use read_ahead::reading_ahead;
pub(crate) use scanner::{ChildCursor, ReadHook, Scanner, log_hint};
pub(crate) use tokens::{Tokens, ends_scalar};
pub(crate) use window::{MAX_HELD, ScanInput, too_large};
#[cfg(test)]
pub(crate) use {simd::Simd, window::SIMD_UNDER_TEST};
