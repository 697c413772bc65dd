//! Shares the blocks of an input among threads, and keeps the output in the order of the input.
//!
//! Each thread takes a block from the input, processes it, and waits for its turn to write. A
//! thread that spends most of its time waiting exits, and is started again later. This does not
//! happen if the caller asked for a specific number of threads.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::Receiver;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::lock;
use crate::stall::StallDetector;
use crate::stream::Summary;
use crate::{Error, Result};

/// The default limit on threads. Any more would only wait for the one that reads.
const MAX_THREADS: usize = 8;
/// How many bytes of output a thread buffers before it waits for its turn.
const MAX_HELD: usize = if cfg!(test) { 32 } else { 1 << 20 };
/// From this size on, output is not copied into that buffer if it can be written at once.
const LARGE_WRITE: usize = if cfg!(test) { 16 } else { 16 << 10 };
/// The least time between two rounds of starting threads.
const RESPAWN_DELAY: Duration = Duration::from_millis(250);

/// An input that can be read in blocks.
pub(crate) trait BlockSource: Send {
    type Block: Default;

    /// Reads the next block, reusing the memory of an earlier one.
    fn read_block(&mut self, block: &mut Self::Block);

    /// Whether the last read was short, which suggests that the next one will block.
    fn is_slow(&self) -> bool;

    fn has_ended(&self) -> bool;
}

/// Processes one block, and [finishes](BlockOutput::finish) its output. It gets the source still
/// locked, and should unlock it as early as it can.
pub(crate) type Process<'a, S> =
    dyn Fn(MutexGuard<'_, S>, &mut <S as BlockSource>::Block, BlockOutput<'_, '_>) + Sync + 'a;

/// How many threads may work, including the calling one.
#[derive(Clone, Copy)]
pub(crate) struct Threads {
    pub count: usize,
    /// Whether a thread that mostly waits may exit.
    may_exit: bool,
}

impl Threads {
    pub fn new(wanted: Option<NonZeroUsize>) -> Self {
        let cores = || thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let count = wanted.map_or_else(|| cores().min(MAX_THREADS), |count| count.get().min(256));
        Self { count, may_exit: wanted.is_none() }
    }
}

/// The state that the threads share.
struct Pool<'a, S: BlockSource> {
    source: Mutex<S>,
    /// How many blocks have been read. It is only changed while `source` is locked.
    blocks: AtomicUsize,
    turns: Turns<'a>,
    /// How many more threads may be started.
    spare_threads: AtomicUsize,
    may_exit: bool,
    process: &'a Process<'a, S>,
}

/// The output, to which the blocks write in turn.
struct Turns<'a> {
    target: Mutex<OrderedOutput<'a>>,
    turn_passed: Condvar,
    /// Whether a block has failed, so that no later one may write. It is only set while `target` is
    /// locked, so that no waiting thread misses it.
    closed: AtomicBool,
}

struct OrderedOutput<'a> {
    out: &'a mut (dyn Write + Send),
    /// The number of the block that may write now.
    turn: usize,
    summary: Summary,
    failure: Option<Error>,
}

/// Processes each block of `source`. Returns the sum of the summaries, or the error of the first
/// block that fails.
pub(crate) fn run<S: BlockSource>(
    source: S,
    out: &mut (dyn Write + Send),
    threads: Threads,
    process: &Process<'_, S>,
) -> Result<Summary> {
    let target = OrderedOutput { out, turn: 0, summary: Summary::default(), failure: None };
    let pool = Pool {
        source: Mutex::new(source),
        blocks: 0.into(),
        turns: Turns {
            target: Mutex::new(target),
            turn_passed: Condvar::new(),
            closed: false.into(),
        },
        spare_threads: (threads.count - 1).into(),
        may_exit: threads.may_exit,
        process,
    };
    thread::scope(|scope| pool.work(Some(scope)));
    let target = pool.turns.target.into_inner().unwrap_or_else(PoisonError::into_inner);
    target.failure.map_or(Ok(target.summary), Err)
}

impl<S: BlockSource> Pool<'_, S> {
    /// Processes blocks until the input ends. Only the first thread has the `scope`, in which it
    /// starts the others once the input proves to be large and to arrive quickly.
    fn work<'s>(&'s self, scope: Option<&'s Scope<'s, '_>>) {
        let mut block = S::Block::default();
        let mut held = Vec::new();
        let _closer = CloseOnPanic(&self.turns);
        let mut stalls = StallDetector::new();
        let mut is_slow = false;
        let mut last_spawn = None::<Instant>;
        loop {
            if scope.is_none() && self.may_exit && stalls.stalls_too_much() {
                self.spare_threads.fetch_add(1, Ordering::Relaxed);
                return;
            }
            let mut source = match is_slow {
                true => lock(&self.source),
                false => stalls.wait(|| self.source.try_lock().ok(), || lock(&self.source)),
            };
            // A read can block for ever, as under `tail -f`, which would delay an error in an
            // earlier block. So with a slow input, let the earlier blocks finish first.
            if source.is_slow() {
                drop(self.turns.wait(self.blocks.load(Ordering::Relaxed), &mut stalls));
            }
            if source.has_ended() || self.turns.is_closed() {
                return;
            }
            let number = self.blocks.fetch_add(1, Ordering::Relaxed);
            source.read_block(&mut block);
            is_slow = source.is_slow();
            if let Some(scope) = scope
                && !is_slow
                && last_spawn.is_none_or(|at| at.elapsed() > RESPAWN_DELAY)
            {
                last_spawn = Some(Instant::now());
                for _ in 0..self.spare_threads.swap(0, Ordering::Relaxed) {
                    // If a thread cannot be started, the work is only slower.
                    _ = thread::Builder::new().spawn_scoped(scope, || self.work(None));
                }
            }
            let out = BlockOutput {
                turns: &self.turns,
                number,
                held: &mut held,
                stalls: &mut stalls,
                skipped: 0,
                is_live: false,
            };
            (self.process)(source, &mut block, out);
        }
    }
}

impl<'a> Turns<'a> {
    fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    /// Whether block `number` can write without waiting.
    fn is_turn_of(&self, number: usize) -> bool {
        self.target.try_lock().is_ok_and(|target| target.turn == number)
    }

    /// Waits until block `number` may write or any block has failed, and locks the output.
    fn wait(&self, number: usize, stalls: &mut StallDetector) -> MutexGuard<'_, OrderedOutput<'a>> {
        let is_early = |target: &mut OrderedOutput<'_>| target.turn < number && !self.is_closed();
        let attempt =
            || self.target.try_lock().ok().and_then(|mut it| (!is_early(&mut it)).then_some(it));
        let sleep = || self.turn_passed.wait_while(lock(&self.target), is_early);
        stalls.wait(attempt, || sleep().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Wakes the other threads if this one panics, as it may in a caller's closure. Otherwise they
/// would wait for its block for ever.
struct CloseOnPanic<'p, 'a>(&'p Turns<'a>);

impl Drop for CloseOnPanic<'_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            let _target = lock(&self.0.target);
            self.0.closed.store(true, Ordering::Relaxed);
            self.0.turn_passed.notify_all();
        }
    }
}

/// The output of one block, which is held until the blocks before it are written.
pub(crate) struct BlockOutput<'p, 'a> {
    turns: &'p Turns<'a>,
    number: usize,
    held: &'p mut Vec<u8>,
    stalls: &'p mut StallDetector,
    /// How many more bytes are to be left out.
    skipped: usize,
    /// Whether the block is still being read, so that its output may have to wait for the input.
    pub is_live: bool,
}

impl BlockOutput<'_, '_> {
    /// Leaves out the next `length` bytes that are written.
    pub fn skip(&mut self, length: usize) {
        self.skipped = length;
    }

    /// Waits until all earlier blocks have finished. Returns `false` if one of them has failed.
    pub fn wait_for_turn(&mut self) -> bool {
        drop(self.turns.wait(self.number, self.stalls));
        !self.turns.is_closed()
    }

    /// Waits for a message from an earlier block. Returns `None` if none will come.
    pub fn receive<T>(&mut self, channel: &Receiver<T>) -> Option<T> {
        self.stalls.wait(|| channel.try_recv().ok().map(Some), || channel.recv().ok())
    }

    pub fn finish(self, outcome: Result<Summary>) {
        let mut target = self.turns.wait(self.number, self.stalls);
        if !self.turns.is_closed() {
            let written = target.out.write_all(self.held).and_then(|()| target.out.flush());
            match outcome.and_then(|summary| Ok(written.map(|()| summary)?)) {
                Ok(summary) => target.summary.add(summary),
                Err(error) => {
                    target.failure = Some(error);
                    self.turns.closed.store(true, Ordering::Relaxed);
                }
            }
        }
        self.held.clear();
        target.turn += 1;
        self.turns.turn_passed.notify_all();
    }

    /// Waits for the turn of this block, and writes what is held and then `text`.
    fn write_through(&mut self, text: &[u8]) -> io::Result<()> {
        let mut target = self.turns.wait(self.number, self.stalls);
        if self.turns.is_closed() {
            return Err(io::Error::other("an earlier block has failed"));
        }
        let written = target.out.write_all(self.held).and_then(|()| target.out.write_all(text));
        self.held.clear();
        written.and_then(|()| target.out.flush())
    }
}

impl Write for BlockOutput<'_, '_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        let (skipped, new) = text.split_at(self.skipped.min(text.len()));
        self.skipped -= skipped.len();
        let saves_copy = new.len() >= LARGE_WRITE && self.turns.is_turn_of(self.number);
        if self.held.len() + new.len() <= MAX_HELD && !saves_copy {
            self.held.extend_from_slice(new);
        } else {
            self.write_through(new)?;
        }
        Ok(text.len())
    }

    /// If a block has arrived whole, nothing is gained by writing a part of its output early.
    fn flush(&mut self) -> io::Result<()> {
        if self.is_live { self.write_through(&[]) } else { Ok(()) }
    }
}
