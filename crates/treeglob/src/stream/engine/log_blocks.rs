//! Shares a log among threads, for the edits that keep its text.

use std::io::{Read, Write};

use super::parallel::{self, BlockOutput, BlockSource, Threads};
use crate::format::line_buffer::LineBuffer;
use crate::format::log::blocks::{LogBlock, LogBlocks, LogProblem};
use crate::stream::Summary;
use crate::{Error, ReadOptions, Result};

/// The result of the work on one block.
pub(crate) struct BlockResult<'r, 'p, 'a> {
    /// The new text. It is written even if the work fails.
    pub text: &'r mut Vec<u8>,
    /// What to warn of, with its offset in the block.
    pub problems: Vec<(LogProblem, usize)>,
    output: BlockOutput<'p, 'a>,
}

impl BlockResult<'_, '_, '_> {
    /// Waits until the work on all earlier blocks has finished.
    pub fn wait_for_turn(&mut self) {
        self.output.wait_for_turn();
    }
}

type Rewrite<'a> =
    dyn Fn(&mut LogBlock, &mut BlockResult<'_, '_, '_>) -> Result<Summary> + Sync + 'a;

/// Calls `rewrite` for each block, and writes the results and the warnings in the order of the log.
pub(crate) fn run<R: Read + Send>(
    buffer: LineBuffer<R>,
    out: &mut (dyn Write + Send),
    options: &ReadOptions,
    rewrite: &Rewrite<'_>,
) -> Result<Summary> {
    let source = LogSource { blocks: LogBlocks::new(buffer), has_failed: false };
    parallel::run(source, out, Threads::new(options.threads), &|source, work, output| {
        drop(source);
        work.text.clear();
        let mut result = BlockResult { text: &mut work.text, problems: Vec::new(), output };
        let outcome =
            work.failure.take().map_or_else(|| rewrite(&mut work.block, &mut result), Err);
        let BlockResult { text, problems, mut output } = result;
        if !problems.is_empty() && output.wait_for_turn() {
            work.block.warn(&problems, &options.warnings);
        }
        let written = output.write_all(text);
        output.finish(outcome.and_then(|summary| Ok(written.map(|()| summary)?)));
    })
}

struct LogSource<R> {
    blocks: LogBlocks<R>,
    has_failed: bool,
}

#[derive(Default)]
struct BlockWork {
    block: LogBlock,
    /// The error that kept the block from being read.
    failure: Option<Error>,
    text: Vec<u8>,
}

impl<R: Read + Send> BlockSource for LogSource<R> {
    type Block = BlockWork;

    fn read_block(&mut self, work: &mut BlockWork) {
        work.failure = self.blocks.read(&mut work.block).err();
        self.has_failed = work.failure.is_some();
    }

    fn is_slow(&self) -> bool {
        self.blocks.buffer.is_slow
    }

    fn has_ended(&self) -> bool {
        self.has_failed || self.blocks.has_ended()
    }
}
