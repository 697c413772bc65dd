//! Waiting for another thread, and noticing when that costs more than the thread gives.
//!
//! On a busy virtual machine, waking up takes far longer than a block of work, and the processors
//! may not run at the same time at all. Two threads in step are then slower than one.

use std::thread;
use std::time::{Duration, Instant};

/// Threads that pass blocks to each other should wait for less than this.
const MOMENT: Duration = Duration::from_micros(if cfg!(test) { 5 } else { 1000 });

/// The long waits of one thread.
pub(crate) struct StallDetector {
    start: Instant,
    stalls: u32,
    stalled: Duration,
}

impl StallDetector {
    pub fn new() -> Self {
        Self { start: Instant::now(), stalls: 0, stalled: Duration::ZERO }
    }

    /// Tries again and again for a moment, and then waits asleep.
    pub fn wait<T>(
        &mut self,
        mut attempt: impl FnMut() -> Option<T>,
        sleep: impl FnOnce() -> T,
    ) -> T {
        let start = Instant::now();
        let outcome = loop {
            match attempt() {
                Some(outcome) => break outcome,
                None if start.elapsed() < MOMENT => thread::yield_now(),
                None => break sleep(),
            }
        };
        if start.elapsed() >= MOMENT {
            (self.stalls, self.stalled) =
                (self.stalls.saturating_add(1), self.stalled + start.elapsed());
        }
        outcome
    }

    /// Whether long waits have taken a third of the time.
    pub fn is_spent(&self) -> bool {
        self.stalls >= 3 && self.stalled * 3 > self.start.elapsed()
    }
}
