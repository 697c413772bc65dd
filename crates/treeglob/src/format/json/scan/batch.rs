//! The messages and channels between the scanner and the thread that reads ahead of it.

use std::io::Read;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{Receiver, Sender};

use crate::Error;
use crate::stall::StallDetector;

/// The two buffers of a window: its bytes, and the start of each token.
pub(super) type Memory = (Vec<u8>, Vec<u32>);

/// A part of the input that has been read and indexed. The fields are those of a `Window`.
pub(super) struct Batch {
    pub memory: Memory,
    pub filled: usize,
    pub limit: usize,
    pub count: usize,
    pub ended: bool,
    /// Set in the last batch of a thread that stops early. It is the first byte of the unfinished
    /// token at `limit`, which the `STOP` byte has overwritten.
    pub handover: Option<u8>,
    pub failure: Option<(Error, usize)>,
}

/// The scanner's end of the channels to the thread that reads ahead.
pub(crate) struct BatchReceiver<'r> {
    pub(super) batches: Receiver<Batch>,
    /// Returns used buffers to the thread.
    pub spares: Sender<Memory>,
    pub stalls: StallDetector,
    /// Set to ask the thread to stop, so that the scanner can read the input itself.
    pub recall: &'r AtomicBool,
    /// The input, which the scanner reads directly once the thread has stopped.
    pub input: Box<dyn Read + 'r>,
}
