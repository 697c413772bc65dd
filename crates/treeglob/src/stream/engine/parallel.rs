//! Shares blocks of JSON Lines among threads, and keeps the output in the order of the input.
//!
//! Each thread takes a block from the input, processes it, and waits for its turn to write. A
//! thread that spends most of its time waiting exits, and is started again later. This does not
//! happen if the caller asked for a specific number of threads.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::lock;
use super::pass::{InputPart, Pass};
use crate::format::json::scan::ScanInput;
use crate::stall::StallDetector;
use crate::stream::Summary;
use crate::{Error, Result};

/// How many bytes are read for one block.
const BLOCK_SIZE: usize = if cfg!(test) { 64 } else { 256 << 10 };
/// How many bytes a full pipe holds. A shorter read suggests that the next one will block.
const FULL_READ: usize = if cfg!(test) { 16 } else { 64 << 10 };
/// How many bytes of output a thread buffers before it waits for its turn.
const MAX_HELD: usize = if cfg!(test) { 32 } else { 1 << 20 };
/// The least time between two rounds of starting threads.
const RESPAWN_DELAY: Duration = Duration::from_millis(250);

/// The state that the threads share.
struct Pool<'a> {
    source: Mutex<BlockReader<'a>>,
    target: Mutex<OrderedOutput<'a>>,
    turn_passed: Condvar,
    /// Whether a block has failed, so that no later one may write. It is only set while `target` is
    /// locked, so that no waiting thread misses it.
    closed: AtomicBool,
    /// How many more threads may be started.
    spare_threads: AtomicUsize,
    /// Whether a thread that mostly waits may exit.
    may_exit: bool,
    allow_nan: bool,
    pass: &'a Pass<'a>,
}

/// Splits the input into blocks of whole lines, and counts the blocks, lines and records so far.
struct BlockReader<'a> {
    input: &'a mut (dyn Read + Send),
    /// What was read after the last line end.
    rest: Vec<u8>,
    blocks: usize,
    lines: u64,
    records: usize,
    /// Whether the line that has not ended yet is counted in `records`.
    is_in_record: bool,
    /// Whether the last read was short.
    is_slow: bool,
    ended: bool,
}

struct OrderedOutput<'a> {
    out: &'a mut (dyn Write + Send),
    /// The number of the block that may write now.
    turn: usize,
    summary: Summary,
    failure: Option<Error>,
}

/// Runs `pass` on each block of `input`, on up to `threads` threads including the calling one.
/// Returns the sum of the summaries, or the error of the first block that fails.
pub(super) fn run(
    input: &mut (dyn Read + Send),
    out: &mut (dyn Write + Send),
    threads: usize,
    may_exit: bool,
    allow_nan: bool,
    pass: &Pass<'_>,
) -> Result<Summary> {
    let source = BlockReader {
        input,
        rest: Vec::new(),
        blocks: 0,
        lines: 0,
        records: 0,
        is_in_record: false,
        is_slow: false,
        ended: false,
    };
    let target = OrderedOutput { out, turn: 0, summary: Summary::default(), failure: None };
    let pool = Pool {
        source: Mutex::new(source),
        target: Mutex::new(target),
        turn_passed: Condvar::new(),
        closed: false.into(),
        spare_threads: (threads - 1).into(),
        may_exit,
        allow_nan,
        pass,
    };
    thread::scope(|scope| pool.work(Some(scope)));
    let target = pool.target.into_inner().unwrap_or_else(PoisonError::into_inner);
    target.failure.map_or(Ok(target.summary), Err)
}

impl<'a> Pool<'a> {
    /// Processes blocks until the input ends. Only the first thread has the `scope`, in which it
    /// starts the others once the input proves to be large and to arrive quickly.
    fn work<'s>(&'s self, scope: Option<&'s Scope<'s, '_>>) {
        let (mut block, mut held) = (Vec::new(), Vec::new());
        let _closer = CloseOnPanic(self);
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
            if source.is_slow {
                drop(self.wait(source.blocks, &mut stalls));
            }
            if source.ended || self.is_closed() {
                return;
            }
            let (number, lines, first_record) = (source.blocks, source.lines, source.records);
            let (length, failure) = source.read_block(&mut block);
            is_slow = source.is_slow;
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
            let is_whole = source.ended || block[..length].ends_with(b"\n");
            let rest = RestOfLine { source: (!is_whole).then_some(source), failure };
            let mut input = block[..length].chain(rest);
            let mut out = BlockOutput { pool: self, number, held: &mut held, stalls: &mut stalls };
            let part = InputPart {
                lines: true,
                allow_nan: self.allow_nan,
                first_record,
                ..InputPart::new(ScanInput::bytes(&mut input), &mut out)
            };
            let outcome = (self.pass)(part);
            // After a very long line fails, `source` must stay locked until `closed` is set.
            // Otherwise another thread would read on from the middle of that line.
            out.finish(outcome.map_err(|error| error.after_lines(lines)));
        }
    }

    fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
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
struct CloseOnPanic<'p, 'a>(&'p Pool<'a>);

impl Drop for CloseOnPanic<'_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            let _target = lock(&self.0.target);
            self.0.closed.store(true, Ordering::Relaxed);
            self.0.turn_passed.notify_all();
        }
    }
}

impl BlockReader<'_> {
    /// Reads whole lines into `block`, or else the start of one very long line. Returns their
    /// length in bytes, and the I/O error that came after them, if any.
    fn read_block(&mut self, block: &mut Vec<u8>) -> (usize, Option<io::Error>) {
        let (mut length, mut failure) = (self.rest.len(), None);
        block.resize(block.len().max(length + BLOCK_SIZE), 0);
        block[..length].copy_from_slice(&self.rest);
        self.rest.clear();
        self.blocks += 1;
        let mut end = memchr::memrchr(b'\n', &block[..length]).map(|at| at + 1);
        while end.is_none() && length < BLOCK_SIZE && !self.ended {
            let count = self.read(&mut block[length..]).unwrap_or_else(|error| {
                failure = Some(error);
                0
            });
            end = memchr::memrchr(b'\n', &block[length..][..count]).map(|at| length + at + 1);
            length += count;
        }
        let end = end.unwrap_or(length);
        self.rest.extend_from_slice(&block[end..length]);
        let mut start = 0;
        for at in memchr::memchr_iter(b'\n', &block[..end]) {
            self.records += usize::from(!is_blank(&block[start..at]));
            (self.lines, start) = (self.lines + 1, at + 1);
        }
        self.is_in_record = !is_blank(&block[start..end]);
        self.records += usize::from(self.is_in_record);
        (end, failure)
    }

    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let outcome = loop {
            match self.input.read(target) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        let length = *outcome.as_ref().unwrap_or(&0);
        (self.is_slow, self.ended) = (length < FULL_READ, length == 0);
        outcome
    }
}

fn is_blank(line: &[u8]) -> bool {
    line.iter().all(|byte| matches!(byte, b' ' | b'\t' | b'\r'))
}

/// What follows a block: the rest of a line too long for it, or the error that ended the input.
struct RestOfLine<'p, 'a> {
    source: Option<MutexGuard<'p, BlockReader<'a>>>,
    failure: Option<io::Error>,
}

impl Read for RestOfLine<'_, '_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let Some(source) = &mut self.source else {
            return self.failure.take().map_or(Ok(0), Err);
        };
        let length = source.read(target)?;
        let line_end = memchr::memchr(b'\n', &target[..length]);
        if !source.is_in_record && !is_blank(&target[..line_end.unwrap_or(length)]) {
            (source.records, source.is_in_record) = (source.records + 1, true);
        }
        let Some(at) = line_end else { return Ok(length) };
        source.rest.extend_from_slice(&target[at + 1..length]);
        source.lines += 1;
        self.source = None;
        Ok(at + 1)
    }
}

/// The output of one block, which is held until the blocks before it are written.
struct BlockOutput<'p, 'a> {
    pool: &'p Pool<'a>,
    number: usize,
    held: &'p mut Vec<u8>,
    stalls: &'p mut StallDetector,
}

impl BlockOutput<'_, '_> {
    fn finish(self, outcome: Result<Summary>) {
        let mut target = self.pool.wait(self.number, self.stalls);
        if !self.pool.is_closed() {
            let written = target.out.write_all(self.held).and_then(|()| target.out.flush());
            match outcome.and_then(|summary| Ok(written.map(|()| summary)?)) {
                Ok(summary) => target.summary.add(summary),
                Err(error) => {
                    target.failure = Some(error);
                    self.pool.closed.store(true, Ordering::Relaxed);
                }
            }
        }
        self.held.clear();
        target.turn += 1;
        self.pool.turn_passed.notify_all();
    }
}

impl Write for BlockOutput<'_, '_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if self.held.len() + text.len() <= MAX_HELD {
            self.held.extend_from_slice(text);
            return Ok(text.len());
        }
        let mut target = self.pool.wait(self.number, self.stalls);
        if self.pool.is_closed() {
            return Err(io::Error::other("an earlier block has failed"));
        }
        let written = target.out.write_all(self.held).and_then(|()| target.out.write_all(text));
        self.held.clear();
        written.map(|()| text.len())
    }

    /// A block has arrived whole, so nothing is gained by writing a part of its output early.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
