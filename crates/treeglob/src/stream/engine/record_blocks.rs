//! Shares an input among threads that must first turn their block of it into valid JSON Lines.
//!
//! A thread decodes its block alone. Then it waits until the earlier blocks are decoded too, because
//! they decide how many records come before its own, and whether its first lines are records at all.

use std::io::Write;
use std::mem;
use std::sync::{Mutex, mpsc};

use super::lock;
use super::parallel::{self, BlockSource, Threads};
use super::pass::{InputPart, Pass};
use crate::format::json::scan::{ScanInput, TokenList};
use crate::stream::Summary;
use crate::{Error, Result};

/// The JSON Lines of one block.
#[derive(Default)]
pub(super) struct Records {
    /// The first `length` of these bytes are the text.
    pub bytes: Vec<u8>,
    pub length: usize,
    pub count: usize,
    /// The tokens of the text, if decoding has found them.
    pub tokens: Option<TokenList>,
    /// The error in the input that comes after the text.
    pub failure: Option<Error>,
}

/// A block of the input, as its source has read it.
pub(super) trait RecordBlock {
    /// What each block leaves to the next.
    type State: Send;

    /// Makes the [`records`](Self::records), as far as that is possible without the state.
    fn decode(&mut self);

    /// Finishes them. This is called for one block after another.
    fn revise(&mut self, _state: &mut Self::State) {}

    fn records(&mut self) -> &mut Records;
}

/// What is known of the blocks before one.
struct Earlier<T> {
    state: T,
    records: usize,
    lines: u64,
}

/// Runs `pass` on the records of each block.
pub(super) fn run<S: BlockSource<Block: RecordBlock>>(
    source: S,
    state: <S::Block as RecordBlock>::State,
    out: &mut (dyn Write + Send),
    threads: Threads,
    allow_nan: bool,
    pass: &Pass<'_>,
) -> Result<Summary> {
    // Each block has a channel from the one before it.
    let (to_first, first) = mpsc::sync_channel(1);
    _ = to_first.send(Earlier { state, records: 0, lines: 0 });
    let next = Mutex::new(first);
    parallel::run(source, out, threads, &|source, block, mut out| {
        let (to_next, from_this) = mpsc::sync_channel(1);
        let from_earlier = mem::replace(&mut *lock(&next), from_this);
        drop(source);
        block.decode();
        // The channel closes if an earlier block has failed.
        let Some(Earlier { mut state, records: first_record, lines }) = out.receive(&from_earlier)
        else {
            drop(to_next);
            return out.finish(Ok(Summary::default()));
        };
        block.revise(&mut state);
        let Records { bytes, length, count, tokens, failure } = block.records();
        if failure.is_none() {
            let lines = lines + bytecount::count(&bytes[..*length], b'\n') as u64;
            _ = to_next.send(Earlier { state, records: first_record + *count, lines });
        }
        drop(to_next);
        let input = ScanInput::loaded(bytes, *length, tokens.take());
        let part =
            InputPart { lines: true, allow_nan, first_record, ..InputPart::new(input, &mut out) };
        let outcome = pass(part).map_err(|error| error.after_lines(lines));
        let failure = failure.take();
        out.finish(outcome.and_then(|summary| failure.map_or(Ok(summary), Err)));
    })
}
