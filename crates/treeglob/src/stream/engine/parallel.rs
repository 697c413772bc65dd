//! Sharing blocks of JSON Lines among threads, with the output in order.
//!
//! Each thread takes a block from the input, works on it, and waits for its turn to write. Unless the
//! number of threads was asked for, one that mostly waits leaves, and is started again later.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::pass::{InputPart, Pass};
use crate::format::json::scan::ScanInput;
use crate::stall::StallDetector;
use crate::stream::Summary;
use crate::{Error, Result};

/// How much is read for one block.
const BLOCK: usize = if cfg!(test) { 64 } else { 256 << 10 };
/// What a full pipe holds. After a shorter read, the next one may have to wait.
const FULL_READ: usize = if cfg!(test) { 16 } else { 64 << 10 };
/// How much output a thread holds before it waits for its turn.
const HELD_OUTPUT: usize = if cfg!(test) { 32 } else { 1 << 20 };
/// How long threads that have left stay away.
const PAUSE: Duration = Duration::from_millis(250);

struct Pool<'a> {
    source: Mutex<BlockReader<'a>>,
    target: Mutex<OrderedOutput<'a>>,
    turn_passed: Condvar,
    /// Whether a block has failed, so that no later one may write. Set with the target locked.
    closed: AtomicBool,
    /// How many more threads there could be.
    vacancies: AtomicUsize,
    may_leave: bool,
    allow_nan: bool,
    pass: &'a Pass<'a>,
}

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
    /// The block that may write.
    turn: usize,
    summary: Summary,
    failure: Option<Error>,
}

pub(super) fn run(
    input: &mut (dyn Read + Send),
    out: &mut (dyn Write + Send),
    threads: usize,
    may_leave: bool,
    allow_nan: bool,
    pass: &Pass<'_>,
) -> Result<Summary> {
    let (rest, summary) = (Vec::new(), Summary::default());
    let source = BlockReader {
        input,
        rest,
        blocks: 0,
        lines: 0,
        records: 0,
        is_in_record: false,
        is_slow: false,
        ended: false,
    };
    let target = OrderedOutput { out, turn: 0, summary, failure: None };
    let (source, target) = (Mutex::new(source), Mutex::new(target));
    let pool = Pool {
        source,
        target,
        turn_passed: Condvar::new(),
        closed: false.into(),
        vacancies: (threads - 1).into(),
        may_leave,
        allow_nan,
        pass,
    };
    thread::scope(|scope| pool.work(Some(scope)));
    let target = pool.target.into_inner().unwrap_or_else(PoisonError::into_inner);
    target.failure.map_or(Ok(target.summary), Err)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Pool<'a> {
    /// Works on blocks while there are any. The first thread has the `scope`, in which it starts
    /// the others once the input proves large and quick enough.
    fn work<'s>(&'s self, scope: Option<&'s Scope<'s, '_>>) {
        let (mut block, mut held) = (Vec::new(), Vec::new());
        let _closer = CloseOnPanic(self);
        let (mut patience, mut is_slow, mut hired) = (StallDetector::new(), false, None::<Instant>);
        loop {
            if scope.is_none() && self.may_leave && patience.stalls_too_much() {
                self.vacancies.fetch_add(1, Ordering::Relaxed);
                return;
            }
            let mut source = match is_slow {
                true => lock(&self.source),
                false => patience.wait(|| self.source.try_lock().ok(), || lock(&self.source)),
            };
            // A read can wait for ever, as under `tail -f`, and must not hold an error back.
            if source.is_slow {
                drop(self.wait(source.blocks, &mut patience));
            }
            if source.ended || self.is_closed() {
                return;
            }
            let (number, lines, first_record) = (source.blocks, source.lines, source.records);
            let (length, failure) = source.read_block(&mut block);
            is_slow = source.is_slow;
            if let Some(scope) = scope
                && !is_slow
                && hired.is_none_or(|at| at.elapsed() > PAUSE)
            {
                hired = Some(Instant::now());
                for _ in 0..self.vacancies.swap(0, Ordering::Relaxed) {
                    // Without the thread there is only less speed.
                    _ = thread::Builder::new().spawn_scoped(scope, || self.work(None));
                }
            }
            let is_whole = source.ended || block[..length].ends_with(b"\n");
            let rest = RestOfLine { source: (!is_whole).then_some(source), failure };
            let mut input = block[..length].chain(rest);
            let mut out =
                BlockOutput { pool: self, number, held: &mut held, patience: &mut patience };
            let part = InputPart {
                input: ScanInput::bytes(&mut input),
                out: &mut out,
                lines: true,
                slurp: false,
                allow_nan: self.allow_nan,
                first_record,
            };
            let outcome = (self.pass)(part);
            // The source stays locked until an error in a long line has closed the target.
            out.finish(outcome.map_err(|error| error.after_lines(lines)));
        }
    }

    fn is_closed(&self) -> bool {
        self.closed.load(Ordering::Relaxed)
    }

    /// Waits until it is this block's turn, or one has failed.
    fn wait(
        &self,
        number: usize,
        patience: &mut StallDetector,
    ) -> MutexGuard<'_, OrderedOutput<'a>> {
        let is_early = |target: &mut OrderedOutput<'_>| target.turn < number && !self.is_closed();
        let attempt =
            || self.target.try_lock().ok().and_then(|mut it| (!is_early(&mut it)).then_some(it));
        let sleep = || {
            self.turn_passed
                .wait_while(lock(&self.target), is_early)
                .unwrap_or_else(PoisonError::into_inner)
        };
        patience.wait(attempt, sleep)
    }
}

/// Keeps the other threads from waiting for one that a caller's closure has brought down.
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
    /// Reads whole lines into `block`, or else the start of one very long line. Gives their length,
    /// and the error that came after them.
    fn read_block(&mut self, block: &mut Vec<u8>) -> (usize, Option<io::Error>) {
        let (mut length, mut failure) = (self.rest.len(), None);
        block.resize(block.len().max(length + BLOCK), 0);
        block[..length].copy_from_slice(&self.rest);
        self.rest.clear();
        self.blocks += 1;
        let mut end = memchr::memrchr(b'\n', &block[..length]).map(|at| at + 1);
        while end.is_none() && length < BLOCK && !self.ended {
            let fresh = self.read(&mut block[length..]).unwrap_or_else(|error| {
                failure = Some(error);
                0
            });
            end = memchr::memrchr(b'\n', &block[length..][..fresh]).map(|at| length + at + 1);
            length += fresh;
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
    patience: &'p mut StallDetector,
}

impl BlockOutput<'_, '_> {
    fn finish(self, outcome: Result<Summary>) {
        let mut target = self.pool.wait(self.number, self.patience);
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
        if self.held.len() + text.len() <= HELD_OUTPUT {
            self.held.extend_from_slice(text);
            return Ok(text.len());
        }
        let mut target = self.pool.wait(self.number, self.patience);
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
