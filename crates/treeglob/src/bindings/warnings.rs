//! Warnings that wait until a call returns to the interpreter, which other threads must not enter.

use std::mem;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, ErrorKind, Warnings};

/// How many warnings one call keeps. An input can have millions of bad lines.
const MAX_KEPT: usize = 100;
/// How many calls with one list look for a reason why a pattern matches nothing.
const MAX_INSPECTED: usize = 32;

/// The warnings of one call. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct CollectedWarnings(Arc<Mutex<Collected>>);

#[derive(Debug, Default)]
struct Collected {
    kept: Vec<Error>,
    left_out: usize,
}

impl CollectedWarnings {
    /// Adds warnings.
    pub fn extend(&self, warnings: impl IntoIterator<Item = Error>) {
        for warning in warnings {
            let mut collected = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if collected.kept.len() < MAX_KEPT {
                collected.kept.push(warning);
            } else {
                collected.left_out += 1;
            }
        }
    }

    /// Returns a listener that adds each warning here.
    pub fn listener(&self) -> Warnings {
        let collected = self.clone();
        Warnings::to(move |warning| collected.extend([warning]))
    }

    /// Removes the warnings and returns them.
    pub fn take(&self) -> Vec<Error> {
        let Collected { mut kept, left_out } =
            mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        if left_out > 0 {
            kept.push(Error::new(
                ErrorKind::Limit,
                format!("{left_out} more warnings are left out"),
            ));
        }
        kept
    }
}

/// Counts the calls that inspect their data for warnings, so that later calls do not pay for that.
#[derive(Debug, Default)]
pub struct FirstCalls(AtomicUsize);

impl FirstCalls {
    /// Counts a call, and returns whether it is one of the first.
    pub fn admit(&self) -> bool {
        let count = |count: usize| (count < MAX_INSPECTED).then_some(count + 1);
        self.0.fetch_update(Relaxed, Relaxed, count).is_ok()
    }
}
