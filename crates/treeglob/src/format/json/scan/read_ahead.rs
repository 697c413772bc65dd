//! Reading and indexing on another thread, ahead of the scanner.
//!
//! That thread has a window of its own, and hands its memory over in batches. Each batch has room
//! at its start for the end of the one before, so that it can become the scanner's window as it is.
//! If the scanner keeps having to wait, it recalls the thread and reads on by itself.

use std::io::{self, Read};
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Mutex, PoisonError};
use std::thread;

use super::batch::{Batch, BatchReceiver, Memory};
use super::index::ESCAPED;
use super::tokens::STOP;
use super::window::{MAX_HELD, PADDING, ScanInput, Window, too_much};
use crate::stall::StallDetector;

/// How much input makes a batch. A few of them stay in the processor's cache.
const BATCH: usize = if cfg!(test) { 8 } else { 192 << 10 };
/// How many batches can be on their way.
const AHEAD: usize = 4;
const BYTE_ROOM: usize = if cfg!(test) { 24 } else { 1024 };
const TOKEN_ROOM: usize = if cfg!(test) { 7 } else { 16 };

/// An input that one thread reads, and later another.
struct SharedInput<'a, R>(&'a Mutex<R>);

impl<R: Read> Read for SharedInput<'_, R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).read(target)
    }
}

/// Lets `work` scan what another thread reads, or gives `None` if there can be no thread.
/// The input must not wait, as a pipe may: `work` could not return before the read does.
pub(crate) fn reading_ahead<R>(
    input: &mut (dyn Read + Send),
    lines: bool,
    work: impl FnOnce(ScanInput<'_>) -> R,
) -> Option<R> {
    let ((send_batch, batches), (spares, take_spare)) = (mpsc::channel(), mpsc::channel());
    (0..AHEAD).for_each(|_| _ = spares.send(Memory::default()));
    let (input, recall) = (&Mutex::new(input), &AtomicBool::new(false));
    thread::scope(|scope| {
        let lead = move || {
            Window::new(ScanInput::bytes(SharedInput(input)), lines).lead(
                &send_batch,
                &take_spare,
                recall,
            );
        };
        thread::Builder::new().spawn_scoped(scope, lead).ok()?;
        let (patience, input) = (StallDetector::new(), Box::new(SharedInput(input)));
        Some(work(ScanInput::Ahead(Box::new(BatchReceiver {
            batches,
            spares,
            patience,
            recall,
            input,
        }))))
    })
}

/// The next message, or `None` if the other side has gone.
fn receive<T>(line: &Receiver<T>, patience: &mut StallDetector) -> Option<T> {
    let attempt = || match line.try_recv() {
        Err(TryRecvError::Empty) => None,
        outcome => Some(outcome.ok()),
    };
    patience.wait(attempt, || line.recv().ok())
}

impl Window<'_> {
    /// Sends batches until the input ends, or the scanner has gone or recalls the thread.
    fn lead(mut self, batches: &Sender<Batch>, spares: &Receiver<Memory>, recall: &AtomicBool) {
        let (mut patience, mut is_recalled) = (StallDetector::new(), false);
        self.cut(Memory::default(), false);
        while !self.ended && !is_recalled {
            while !self.ended && self.limit < BYTE_ROOM + BATCH {
                self.extend();
            }
            let Some(spare) = receive(spares, &mut patience) else { return };
            is_recalled = recall.load(Ordering::Relaxed) || patience.is_spent();
            if batches.send(self.cut(spare, is_recalled)).is_err() {
                return;
            }
        }
    }

    /// Gives up all whole tokens, and goes on with the unfinished one in other memory.
    fn cut(&mut self, (mut bytes, mut starts): Memory, is_recalled: bool) -> Batch {
        let (filled, limit, count, ended) = (self.filled, self.limit, self.count, self.ended);
        let handover = is_recalled.then_some(self.hidden);
        (self.filled, self.limit, self.count) = (BYTE_ROOM + filled - limit, BYTE_ROOM, TOKEN_ROOM);
        bytes.resize(bytes.len().max(self.filled + PADDING), 0);
        bytes[BYTE_ROOM..self.filled].copy_from_slice(&self.bytes[limit..filled]);
        bytes[BYTE_ROOM] = self.hidden;
        starts.resize(starts.len().max(TOKEN_ROOM), 0);
        starts[..TOKEN_ROOM].fill(0);
        let memory = (mem::replace(&mut self.bytes, bytes), mem::replace(&mut self.starts, starts));
        self.seal();
        let filled = if ended || is_recalled { filled } else { limit };
        Batch { memory, filled, limit, count, ended, handover, failure: self.failure.take() }
    }

    /// Takes the next batch. May drop tokens before `keep`, and returns how many.
    pub(super) fn follow(&mut self, keep: usize) -> usize {
        let ScanInput::Ahead(ahead) = &mut self.feed else { return 0 };
        let spares = ahead.spares.clone();
        // The other thread sends until the end, unless it panics, which its scope then passes on.
        let Some(mut batch) = receive(&ahead.batches, &mut ahead.patience) else {
            self.ended = true;
            return 0;
        };
        if batch.handover.is_some() {
            self.feed = ScanInput::Bytes(mem::replace(&mut ahead.input, Box::new(io::empty())));
        } else if ahead.patience.is_spent() {
            ahead.recall.store(true, Ordering::Relaxed);
        }
        let fits_room = self.count.checked_sub(TOKEN_ROOM).is_some_and(|first| first <= keep)
            && self
                .limit
                .checked_sub(BYTE_ROOM)
                .is_some_and(|first| first <= self.tokens().start(keep));
        let dropped =
            if fits_room { self.move_into(&mut batch) } else { self.append(&batch, keep) };
        // Whichever way the batch came in, its end is now the window's.
        self.filled = self.limit + (batch.filled - batch.limit);
        self.failure = batch.failure.map(|(error, at)| (error, at + self.limit - batch.limit));
        (self.ended, self.hidden) = (batch.ended, batch.handover.unwrap_or(STOP));
        if self.limit > MAX_HELD {
            self.fail(too_much(), self.limit);
        }
        _ = spares.send(batch.memory);
        dropped
    }

    /// Puts the end of the window into the batch's room, and swaps their memory.
    fn move_into(&mut self, batch: &mut Batch) -> usize {
        let (first, dropped) = (self.limit - BYTE_ROOM, self.count - TOKEN_ROOM);
        let (bytes, starts) = &mut batch.memory;
        bytes[..BYTE_ROOM].copy_from_slice(&self.bytes[first..self.limit]);
        for (new, old) in starts.iter_mut().zip(&self.starts[dropped..self.count]) {
            *new = (old & !ESCAPED).saturating_sub(first as u32) | old & ESCAPED;
        }
        self.pass(first, dropped);
        mem::swap(&mut self.bytes, bytes);
        mem::swap(&mut self.starts, starts);
        (self.limit, self.count) = (batch.limit, batch.count);
        dropped
    }

    fn append(&mut self, batch: &Batch, keep: usize) -> usize {
        let (dropped, (bytes, starts)) = (self.drop_before(keep), &batch.memory);
        let shift = (self.limit as u32).wrapping_sub(BYTE_ROOM as u32);
        self.bytes.truncate(self.limit);
        self.bytes.extend(&bytes[BYTE_ROOM..batch.filled]);
        self.bytes.extend([STOP; PADDING]);
        self.starts.truncate(self.count);
        self.starts.extend(starts[TOKEN_ROOM..batch.count].iter().map(|at| at.wrapping_add(shift)));
        (self.limit, self.count) = (self.limit + batch.limit - BYTE_ROOM, self.starts.len());
        self.seal();
        dropped
    }
}
