//! Runs an operation over an input of JSON or JSON Lines, whole or in parts on several threads.

use std::io::Write;

use super::parallel::Threads;
use super::record_blocks;
use super::walker::Walker;
use crate::format::json::output::Output;
use crate::format::json::print::{JsonLayout, Printer};
use crate::format::json::scan::{ChildCursor, ReadHook, ScanInput, Scanner, reading_ahead};
use crate::format::log::objects::LogObjects;
use crate::format::named;
use crate::format::value_loop::GoOn;
use crate::stream::Summary;
use crate::{Format, Glob, Reader, Result, Writer};

/// From this size on, a thread that reads ahead saves more than it costs.
const LARGE_FILE: u64 = 1 << 20;

/// A part of the input that consists of whole documents or records, and where its output goes.
pub(crate) struct InputPart<'a> {
    pub input: ScanInput<'a>,
    pub out: &'a mut dyn Write,
    /// Whether the input is JSON Lines.
    pub lines: bool,
    /// Whether all documents are read as the elements of one array.
    pub slurp: bool,
    /// Whether `NaN` and the infinities may be read and written.
    pub allow_nan: bool,
    /// How many records the input has before this part.
    pub first_record: usize,
}

/// The operation to run on each part. Line numbers in its errors count from the start of the part.
pub(crate) type Pass<'a> = dyn Fn(InputPart<'_>) -> Result<Summary> + Sync + 'a;

/// Whether the input is JSON whose tokens are its nodes.
pub(crate) fn is_json(reader: &Reader<'_>) -> bool {
    matches!(reader.format, Format::Json | Format::Jsonl) && !reader.options.embedded
}

/// Whether [`run`] can work on the input.
pub(crate) fn has_tokens(reader: &Reader<'_>) -> bool {
    is_json(reader) || reader.format == Format::Log && !reader.options.embedded
}

/// Whether the input can be copied to this writer token by token. The scanner copies numbers
/// without looking at them, so reader and writer must agree on whether `NaN` is allowed.
pub(crate) fn can_scan(reader: &Reader<'_>, writer: &Writer<'_>) -> bool {
    has_tokens(reader) && reader.options.allow_nan == writer.options.allow_nan
}

/// Runs a pass over JSON, or over the objects of a log. If `may_split` is true, JSON Lines and logs
/// are split into parts that are shared among threads. Otherwise the input is one part, and for a large file a second thread reads and
/// indexes ahead.
pub(crate) fn run(
    reader: Reader<'_>,
    out: &mut (dyn Write + Send),
    may_split: bool,
    pass: &Pass<'_>,
) -> Result<Summary> {
    let Reader { mut bytes, format, options, size, .. } = reader;
    let splits = may_split && format != Format::Json && !options.slurp;
    let is_large = size.is_some_and(|size| size >= LARGE_FILE);
    let threads = (splits || is_large).then(|| Threads::new(options.threads));
    let threads = threads.filter(|threads| threads.count > 1);
    if format == Format::Log {
        bytes = Box::new(LogObjects::new(bytes, &options.warnings));
    }
    let (lines, slurp) = (format == Format::Jsonl, options.slurp);
    let allow_nan = options.allow_nan;
    let outcome = if let Some(threads) = threads.filter(|_| splits) {
        record_blocks::run(&mut bytes, out, threads, (lines, allow_nan), pass)
    } else {
        let mut whole = |input: ScanInput<'_>| {
            pass(InputPart { input, out, lines, slurp, allow_nan, first_record: 0 })
        };
        let ahead = threads.and_then(|_| reading_ahead(&mut bytes, lines, &mut whole));
        ahead.unwrap_or_else(|| whole(ScanInput::Bytes(bytes)))
    };
    outcome.map_err(|error| named(error, &options.name))
}

impl<'a> InputPart<'a> {
    /// Creates a part that is a whole input of strict JSON.
    pub fn new(input: ScanInput<'a>, out: &'a mut dyn Write) -> Self {
        Self { input, out, lines: false, slurp: false, allow_nan: false, first_record: 0 }
    }

    /// Calls `each` with the cursor at each document, and with the document's index in the input.
    ///
    /// `hook` wraps the output in the scanner's [`ReadHook`], and `out` gets the output back from
    /// it.
    pub(crate) fn walk<T: ReadHook>(
        self,
        glob: &Glob,
        hook: impl FnOnce(Output<'a>) -> T,
        out: impl Fn(&mut T) -> &mut Output<'a>,
        mut each: impl FnMut(&mut Walker<'a, T>, usize, &mut Summary) -> Result<GoOn>,
    ) -> Result<Summary> {
        let scan = Scanner::with_input(self.input, self.lines, hook(Output::new(self.out)))
            .allow_nan(self.allow_nan);
        let mut walker = Walker { scan, matcher: glob.matcher() };
        let mut work = |walker: &mut Walker<'a, T>| {
            let (mut summary, mut documents) = (Summary::default(), ChildCursor::documents());
            if self.slurp {
                walker.scan.slurp();
            }
            while self.slurp || walker.scan.next(&mut documents)? {
                let go_on = each(walker, self.first_record + summary.documents, &mut summary)?;
                summary.documents += 1;
                out(&mut walker.scan.hook).commit();
                if self.slurp || !go_on {
                    break;
                }
            }
            Ok(summary)
        };
        let outcome = work(&mut walker);
        let written = out(&mut walker.scan.hook).pass_on();
        outcome.and_then(|summary| written.map(|()| summary))
    }

    /// Like [`walk`](Self::walk), with a [`Printer`] as the scanner's hook.
    pub(crate) fn print(
        self,
        glob: &Glob,
        layout: JsonLayout,
        each: impl FnMut(&mut Walker<'a, Printer<'a>>, usize, &mut Summary) -> Result<GoOn>,
    ) -> Result<Summary> {
        let allow_nan = self.allow_nan;
        let printer = |out| Printer::new(out, layout).allow_nan(allow_nan);
        self.walk(glob, printer, |printer| &mut printer.out, each)
    }
}

/// How the values that are written for the documents or records are arranged in JSON output.
#[derive(Clone, Copy)]
pub(crate) struct Framing {
    pub layout: JsonLayout,
    /// If the records are collected into one array, how many it already has from earlier inputs.
    pub in_array: Option<usize>,
}

impl Framing {
    /// Prints what must come before a record's value. `index` is how many records of this input
    /// have been written.
    #[inline]
    pub fn begin(self, printer: &mut Printer<'_>, index: usize) {
        match self.in_array {
            Some(0) if index == 0 => printer.open(b'['),
            Some(_) => printer.resume_array(),
            None => {}
        }
    }
}

/// Runs a pass that prints one JSON value for each document or record.
///
/// With `splits`, a root array that is written as JSON Lines becomes one record for each element.
/// With `may_drop`, the pass may print nothing for a record, and must count it in
/// [`Summary::dropped`].
pub(crate) fn rewrite_json(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    splits: bool,
    may_drop: bool,
    pass: impl Fn(InputPart<'_>, Framing) -> Result<Summary> + Sync,
) -> Result<Summary> {
    let before = writer.expect(reader.gives_records())?;
    let framing = match writer.format.holds_records() {
        true if splits && before.is_none() => Framing { layout: JsonLayout::Split, in_array: None },
        true => Framing { layout: JsonLayout::Compact, in_array: None },
        false => Framing { layout: writer.layout(), in_array: before },
    };
    // Inside an array, a part must know whether any record was written before it. It cannot know
    // that if other threads may drop records.
    let may_split = !(may_drop && framing.in_array.is_some());
    let summary = run(reader, &mut writer.out, may_split, &|part| pass(part, framing))?;
    writer.count_records(summary.documents - summary.dropped);
    Ok(summary)
}
