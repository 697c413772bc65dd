//! Waiting a moment for another thread without going to sleep.

use std::thread;
use std::time::{Duration, Instant};

/// Threads that pass blocks to each other wait for less than this. On a busy virtual machine,
/// waking up takes far longer than the wait, and would make two threads slower than one.
const MOMENT: Duration = Duration::from_micros(if cfg!(test) { 5 } else { 1000 });

/// Tries again and again for a moment. After `None`, the caller should wait asleep.
pub(crate) fn briefly<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    loop {
        match attempt() {
            None if start.elapsed() < MOMENT => thread::yield_now(),
            outcome => return outcome,
        }
    }
}
