//! What passes between the scanner and the thread that reads ahead of it.

use std::io::Read;
use std::sync::atomic::AtomicBool;
use std::sync::mpsc::{Receiver, Sender};

use crate::Error;
use crate::stall::StallDetector;

pub(super) type Memory = (Vec<u8>, Vec<u32>);

/// The fields of a sealed window.
pub(super) struct Batch {
    pub memory: Memory,
    pub filled: usize,
    pub limit: usize,
    pub count: usize,
    pub ended: bool,
    /// From a thread that was recalled: the first byte of the unfinished token, which follows.
    pub handover: Option<u8>,
    pub failure: Option<(Error, usize)>,
}

/// The scanner's end of the line to the other thread.
pub(crate) struct BatchReceiver<'r> {
    pub(super) batches: Receiver<Batch>,
    pub spares: Sender<Memory>,
    pub patience: StallDetector,
    pub recall: &'r AtomicBool,
    /// The input, for after the recall.
    pub input: Box<dyn Read + 'r>,
}
