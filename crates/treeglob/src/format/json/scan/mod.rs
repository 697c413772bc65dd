//! The streaming JSON scanner. It validates all of its input, but builds no values.
//!
//! A [`window`] holds part of the input in memory. [`index`] finds the [`tokens`] in it, using
//! [`simd`] instructions. The [`Scanner`] moves a cursor over the tokens and checks them against
//! the [`grammar`], either one child at a time or through a whole value at once. [`lookahead`]
//! keeps a value in the window so that it can be examined before the cursor passes it. [`nesting`]
//! follows only the brackets, to find where an [`input`] can be cut for several threads.

mod grammar;
mod index;
mod input;
mod lookahead;
mod masks;
mod nesting;
mod scanner;
mod simd;
mod tokens;
mod view;
mod window;

pub(crate) use grammar::{FastScan, ValueStart, Visitor};
pub(crate) use input::{Cut, InputContext, LoadedBytes, ScanInput, TokenList};
pub(crate) use lookahead::Lookahead;
pub(crate) use nesting::{Nesting, OpenContainer};
pub(crate) use scanner::{ChildCursor, ReadHook, Scanner, log_hint};
#[cfg(test)]
pub(crate) use simd::{SIMD_UNDER_TEST, Simd};
pub(crate) use tokens::{Tokens, ends_scalar};
pub(crate) use window::{MAX_HELD, too_large};
