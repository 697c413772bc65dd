//! The JSON scanner: it streams, validates everything, and builds nothing.
//!
//! A [`window`] of input is indexed into [`tokens`] by [`simd`] code. The [`Scanner`] moves a cursor
//! over them by the [`grammar`], child by child or through a whole value at once, and can
//! hold a value in the window for a [`lookahead`].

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
pub(crate) use scanner::{ChildCursor, ReadHook, Scanner};
pub(crate) use tokens::Tokens;
pub(crate) use window::ScanInput;
#[cfg(test)]
pub(crate) use {simd::Simd, window::SIMD_UNDER_TEST};
