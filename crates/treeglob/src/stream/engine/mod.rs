//! The machinery that all streaming operations on JSON share.
//!
//! [`pass`] runs an operation over an input, on several threads with the help of [`parallel`]. The
//! operation moves through each document with a [`walker`], and can track its path in a
//! [`path_text`]. The threads take [`blocks`] of JSON, which a [`line_cutter`] or a
//! [`document_cutter`] chooses, or else [`log_blocks`] or [`record_blocks`].

mod blocks;
mod document_cutter;
mod line_cutter;
pub(super) mod log_blocks;
mod parallel;
pub(super) mod pass;
pub(super) mod path_text;
mod record_blocks;
#[cfg(feature = "csv")]
mod row_blocks;
mod skipping_blocks;
#[cfg(feature = "csv")]
pub(super) mod table_output;
pub(super) mod walker;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex, even if another thread has panicked while holding it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
