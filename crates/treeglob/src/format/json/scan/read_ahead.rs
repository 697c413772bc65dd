//! Reads and indexes the input on a second thread, ahead of the scanner.
//!
//! That thread has its own window, and sends the window's buffers to the scanner in batches. Each
//! batch starts with free room. The scanner copies the end of its old window there, and then uses
//! the batch as its window without copying the rest. If either thread keeps having to wait, the
//! second thread stops and the scanner reads the rest of the input itself.

use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::sync::{Mutex, PoisonError};
use std::{mem, thread};

use super::batch::{Batch, BatchReceiver, Memory};
use super::index::ESCAPED;
use super::tokens::STOP;
use super::window::{MAX_HELD, PADDING, ScanInput, Window, too_large};
use crate::stall::StallDetector;

/// The number of input bytes in a batch, small enough for a few batches to stay in the CPU cache.
const BATCH: usize = if cfg!(test) { 8 } else { 192 << 10 };
/// How many batches the second thread may be ahead.
const AHEAD: usize = 4;
/// The free room at the start of each batch, in bytes and in tokens.
const BYTE_ROOM: usize = if cfg!(test) { 24 } else { 1024 };
const TOKEN_ROOM: usize = if cfg!(test) { 7 } else { 16 };

/// An input that one thread reads, and later another.
struct SharedInput<'a, R>(&'a Mutex<R>);

impl<R: Read> Read for SharedInput<'_, R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).read(target)
    }
}

/// Calls `work` with an input that a second thread reads and indexes. Returns `None` if the thread
/// cannot be started.
///
/// `input` must not block, as a pipe may, because this cannot return while a read is in progress.
pub(crate) fn reading_ahead<R>(
    input: &mut (dyn Read + Send),
    lines: bool,
    work: impl FnOnce(ScanInput<'_>) -> R,
) -> Option<R> {
    let ((send_batch, batches), (spares, take_spare)) = (mpsc::channel(), mpsc::channel());
    (0..AHEAD).for_each(|_| _ = spares.send(Memory::default()));
    let (input, recall) = (&Mutex::new(input), &AtomicBool::new(false));
    thread::scope(|scope| {
        let send_batches = move || {
            let window = Window::new(ScanInput::bytes(SharedInput(input)), lines);
            window.send_batches(&send_batch, &take_spare, recall);
        };
        thread::Builder::new().spawn_scoped(scope, send_batches).ok()?;
        let (stalls, input) = (StallDetector::new(), Box::new(SharedInput(input)));
        let receiver = BatchReceiver { batches, spares, stalls, recall, input };
        Some(work(ScanInput::Ahead(Box::new(receiver))))
    })
}

/// The next message, or `None` if the other side has gone.
fn receive<T>(channel: &Receiver<T>, stalls: &mut StallDetector) -> Option<T> {
    let attempt = || match channel.try_recv() {
        Err(TryRecvError::Empty) => None,
        outcome => Some(outcome.ok()),
    };
    stalls.wait(attempt, || channel.recv().ok())
}

impl Window<'_> {
    /// The body of the second thread. Sends batches until the input ends, the scanner is dropped,
    /// or reading ahead turns out not to help.
    fn send_batches(
        mut self,
        batches: &Sender<Batch>,
        spares: &Receiver<Memory>,
        recall: &AtomicBool,
    ) {
        let (mut stalls, mut is_recalled) = (StallDetector::new(), false);
        self.take_batch(Memory::default(), false);
        while !self.ended && !is_recalled {
            while !self.ended && self.limit < BYTE_ROOM + BATCH {
                self.extend();
            }
            let Some(spare) = receive(spares, &mut stalls) else { return };
            is_recalled = recall.load(Ordering::Relaxed) || stalls.stalls_too_much();
            if batches.send(self.take_batch(spare, is_recalled)).is_err() {
                return;
            }
        }
    }

    /// Moves all complete tokens into a batch. The window continues in the given buffers, with only
    /// the unfinished token.
    fn take_batch(&mut self, (mut bytes, mut starts): Memory, is_recalled: bool) -> Batch {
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

    /// Adds the next batch to the scanner's window. May drop tokens before `keep`, and returns how
    /// many it dropped.
    pub(super) fn receive_batch(&mut self, keep: usize) -> usize {
        let ScanInput::Ahead(ahead) = &mut self.input else { return 0 };
        let spares = ahead.spares.clone();
        // The channel closes early only if the other thread panics. Its scope passes the panic on.
        let Some(mut batch) = receive(&ahead.batches, &mut ahead.stalls) else {
            self.ended = true;
            return 0;
        };
        if batch.handover.is_some() {
            self.input = ScanInput::Bytes(mem::replace(&mut ahead.input, Box::new(io::empty())));
        } else if ahead.stalls.stalls_too_much() {
            ahead.recall.store(true, Ordering::Relaxed);
        }
        let fits_room = self.count.checked_sub(TOKEN_ROOM).is_some_and(|first| first <= keep)
            && self
                .limit
                .checked_sub(BYTE_ROOM)
                .is_some_and(|first| first <= self.tokens().start(keep));
        let dropped =
            if fits_room { self.move_into(&mut batch) } else { self.append(&batch, keep) };
        // On both paths, the end of the batch is now the end of the window.
        self.filled = self.limit + (batch.filled - batch.limit);
        self.failure = batch.failure.map(|(error, at)| (error, at + self.limit - batch.limit));
        (self.ended, self.hidden) = (batch.ended, batch.handover.unwrap_or(STOP));
        if self.limit > MAX_HELD {
            self.fail(too_large(), self.limit);
        }
        _ = spares.send(batch.memory);
        dropped
    }

    /// Copies the end of the window into the free room of the batch, and swaps their buffers.
    /// Returns the number of tokens dropped.
    fn move_into(&mut self, batch: &mut Batch) -> usize {
        let (first, dropped) = (self.limit - BYTE_ROOM, self.count - TOKEN_ROOM);
        let (bytes, starts) = &mut batch.memory;
        bytes[..BYTE_ROOM].copy_from_slice(&self.bytes[first..self.limit]);
        for (new, old) in starts.iter_mut().zip(&self.starts[dropped..self.count]) {
            *new = (old & !ESCAPED).saturating_sub(first as u32) | old & ESCAPED;
        }
        self.count_dropped(first, dropped);
        mem::swap(&mut self.bytes, bytes);
        mem::swap(&mut self.starts, starts);
        (self.limit, self.count) = (batch.limit, batch.count);
        dropped
    }

    /// Copies the batch to the end of the window, for when the tokens to keep do not fit in the
    /// batch's free room. Returns the number of tokens dropped.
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
