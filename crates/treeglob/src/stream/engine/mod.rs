//! The machinery that all streaming operations on JSON share.
//!
//! [`pass`] runs an operation over an input, on several threads with the help of [`parallel`]. The
//! operation moves through each document with a [`walker`], and can track its path in a
//! [`path_text`]. [`record_blocks`] cuts JSON Lines for the threads, and [`log_blocks`] a log.

pub(super) mod log_blocks;
mod parallel;
pub(super) mod pass;
pub(super) mod path_text;
mod record_blocks;
pub(super) mod walker;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex, even if another thread has panicked while holding it.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
