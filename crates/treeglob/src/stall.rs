//! Waiting for another thread, and detecting when the waits cost more time than the thread saves.
//!
//! On a busy virtual machine, waking a thread can take much longer than a block of work, and the
//! processors may not run at the same time at all. Two threads that wait for each other are then
//! slower than one.

use std::thread;
use std::time::{Duration, Instant};

/// A wait this long is a stall. Threads that pass blocks to each other normally wait less.
const STALL_TIME: Duration = Duration::from_micros(if cfg!(test) { 5 } else { 1000 });

/// Counts the stalls of one thread, and the time that they took.
pub(crate) struct StallDetector {
    start: Instant,
    stalls: u32,
    stalled: Duration,
}

impl StallDetector {
    pub fn new() -> Self {
        Self { start: Instant::now(), stalls: 0, stalled: Duration::ZERO }
    }

    /// Calls `attempt` until it succeeds. If that takes [`STALL_TIME`], calls the blocking `sleep`
    /// instead.
    pub fn wait<T>(
        &mut self,
        mut attempt: impl FnMut() -> Option<T>,
        sleep: impl FnOnce() -> T,
    ) -> T {
        let start = Instant::now();
        let outcome = loop {
            match attempt() {
                Some(outcome) => break outcome,
                None if start.elapsed() < STALL_TIME => thread::yield_now(),
                None => break sleep(),
            }
        };
        if start.elapsed() >= STALL_TIME {
            self.stalls = self.stalls.saturating_add(1);
            self.stalled += start.elapsed();
        }
        outcome
    }

    /// Whether there were at least three stalls, and they took more than a third of the time so
    /// far. The caller should then continue on one thread.
    pub fn stalls_too_much(&self) -> bool {
        self.stalls >= 3 && self.stalled * 3 > self.start.elapsed()
    }
}
