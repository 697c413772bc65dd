//! Runs an operation over an input of JSON or JSON Lines, whole or in parts on several threads.

use std::io::Write;

use super::blocks::{self, Cutter};
pub(crate) use super::document_cutter::CutRule;
use super::document_cutter::DocumentCutter;
use super::line_cutter::LineCutter;
use super::parallel::Threads;
use super::record_blocks;
use super::skipping_blocks::LineSource;
use super::walker::Walker;
use crate::format::json::line_filter::LineFilter;
use crate::format::json::output::Output;
use crate::format::json::print::{JsonLayout, Printer};
use crate::format::json::scan::{ChildCursor, ReadHook, ScanInput, Scanner};
use crate::format::log::objects::LogObjects;
use crate::format::named;
use crate::format::value_loop::GoOn;
use crate::stream::Summary;
use crate::{Format, Glob, ReadOptions, Reader, Result, Writer};

/// For a smaller file of JSON, threads cost more than they save.
const LARGE_FILE: u64 = 1 << 20;

/// A part of the input, and where its output goes. It consists of whole documents or records, unless
/// the operation has a [`CutRule`].
pub(crate) struct InputPart<'a> {
    pub input: ScanInput<'a>,
    pub out: &'a mut dyn Write,
    /// Whether the input is JSON Lines.
    pub lines: bool,
    /// Whether all documents are read as the elements of one array.
    pub slurp: bool,
    /// Whether `NaN` and the infinities may be read and written.
    pub allow_nan: bool,
    /// How many records or documents the input has before this part.
    pub first_record: usize,
}

/// The operation to run on each part. Line numbers in its errors count from the start of the part.
pub(crate) type Pass<'a> = dyn Fn(InputPart<'_>) -> Result<Summary> + Sync + 'a;

/// Whether the input is JSON whose tokens are its nodes.
pub(crate) fn is_json(reader: &Reader<'_>) -> bool {
    matches!(reader.format, Format::Json | Format::Jsonl) && !reader.options.embedded
}

/// Whether [`run`] can work on the input. For a table, the caller must give the reader its list, with
/// [`Reader::hiding_denied_repeats`].
pub(crate) fn has_tokens(reader: &Reader<'_>) -> bool {
    let is_table = cfg!(feature = "csv") && reader.is_table() && reader.gives_records();
    is_json(reader) || (reader.format == Format::Log || is_table) && !reader.options.embedded
}

/// Whether [`run_to`] can take the input to this writer.
pub(crate) fn can_print(reader: &Reader<'_>, writer: &Writer<'_>) -> bool {
    can_scan(reader, writer) && (writer.is_json() || writer.is_table())
}

/// Whether the input can be copied to this writer token by token. The scanner copies numbers
/// without looking at them, so reader and writer must agree on whether `NaN` is allowed.
pub(crate) fn can_scan(reader: &Reader<'_>, writer: &Writer<'_>) -> bool {
    has_tokens(reader) && reader.options.allow_nan == writer.options.allow_nan
}

/// Where an operation allows its input to be split into parts, which threads then share.
#[derive(Clone, Copy)]
pub(crate) enum Split<'a> {
    Never,
    BetweenDocuments,
    /// Between documents or records, and inside a document where the rule allows it.
    InsideDocuments(CutRule<'a>),
}

impl<'a> Split<'a> {
    pub fn new(may_split: bool, rule: Option<CutRule<'a>>) -> Self {
        match may_split {
            true => rule.map_or(Self::BetweenDocuments, Self::InsideDocuments),
            false => Self::Never,
        }
    }
}

impl From<bool> for Split<'_> {
    fn from(may_split: bool) -> Self {
        Self::new(may_split, None)
    }
}

/// Like [`run`], for a pass that prints JSON in the writer's layout, or JSON Lines for a table.
pub(crate) fn run_to(
    reader: Reader<'_>,
    writer: &mut Writer<'_>,
    split: Split<'_>,
    pass: &Pass<'_>,
) -> Result<Summary> {
    #[cfg(feature = "csv")]
    if writer.is_table() {
        return super::table_output::run(reader, writer, split, Some(pass));
    }
    run(reader, &mut writer.out, split, pass)
}

/// Runs a pass over the records of a table, as JSON Lines.
#[cfg(feature = "csv")]
fn run_on_table(
    reader: Reader<'_>,
    out: &mut (dyn Write + Send),
    threads: Option<Threads>,
    pass: &Pass<'_>,
) -> Result<Summary> {
    use super::row_blocks::RowSource;
    use crate::format::csv::to_json::{JsonRecords, RecordReader};

    let Reader { bytes, format, options, list, .. } = reader;
    let records = JsonRecords::open(bytes, format, &options, list.as_ref())?;
    if let Some(threads) = threads {
        return record_blocks::run(
            RowSource::new(records),
            (),
            out,
            threads,
            options.allow_nan,
            pass,
        );
    }
    let mut records = RecordReader::new(records);
    let input = ScanInput::bytes(&mut records);
    let allow_nan = options.allow_nan;
    let outcome =
        pass(InputPart { input, out, lines: true, slurp: false, allow_nan, first_record: 0 });
    records.failure.map_or(outcome, Err)
}

/// Runs a pass over JSON, over the objects of a log, or over the records of a table.
pub(crate) fn run<'a>(
    reader: Reader<'_>,
    out: &mut (dyn Write + Send),
    split: impl Into<Split<'a>>,
    pass: &Pass<'_>,
) -> Result<Summary> {
    let (split, name) = (split.into(), reader.options.name.clone());
    let is_small = reader.format == Format::Json
        && !reader.compressed
        && reader.size.is_some_and(|size| size < LARGE_FILE);
    let splits = !(matches!(split, Split::Never) || reader.options.slurp || is_small);
    let threads = splits.then(|| Threads::new(reader.options.threads)).filter(|it| it.count > 1);
    let outcome = match reader.format {
        #[cfg(feature = "csv")]
        Format::Csv | Format::Tsv => run_on_table(reader, out, threads, pass),
        _ => run_on_json(reader, out, threads, split, pass),
    };
    outcome.map_err(|error| named(error, &name))
}

fn run_on_json(
    reader: Reader<'_>,
    out: &mut (dyn Write + Send),
    threads: Option<Threads>,
    split: Split<'_>,
    pass: &Pass<'_>,
) -> Result<Summary> {
    let Reader { mut bytes, format, options, skipping, .. } = reader;
    if format == Format::Log {
        bytes = Box::new(LogObjects::new(bytes, &options.warnings));
    }
    let lines = format == Format::Jsonl;
    let ReadOptions { slurp, allow_nan, .. } = options;
    let Some(threads) = threads else {
        let input = ScanInput::bytes(bytes);
        return pass(InputPart { input, out, lines, slurp, allow_nan, first_record: 0 });
    };
    if lines && skipping.is_some_and(|skipping| skipping.take_over()) {
        let source = LineSource::new(bytes, allow_nan);
        let filter = LineFilter::new(allow_nan, options.warnings);
        return record_blocks::run(source, filter, out, threads, allow_nan, pass);
    }
    let cutter: &mut dyn Cutter = match split {
        _ if format != Format::Json => &mut LineCutter::default(),
        Split::InsideDocuments(rule) => &mut DocumentCutter::new(Some(rule)),
        _ => &mut DocumentCutter::new(None),
    };
    blocks::run(&mut bytes, cutter, out, threads, (lines, allow_nan), pass)
}

impl<'a> InputPart<'a> {
    /// Creates a part that is a whole input of strict JSON.
    pub fn new(input: ScanInput<'a>, out: &'a mut dyn Write) -> Self {
        Self { input, out, lines: false, slurp: false, allow_nan: false, first_record: 0 }
    }

    /// Calls `each` with the cursor at each document, and with the document's index in the input.
    ///
    /// `hook` wraps the output in the scanner's [`ReadHook`], and `out` gets the output back from
    /// it. If the part ends inside a document, the walker fails there, and that error ends the walk
    /// with success. So an operation with a [`CutRule`] must update the summary before it returns an
    /// error.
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
                let go_on = match each(walker, self.first_record + summary.documents, &mut summary)
                {
                    Err(_) if walker.scan.has_reached_cut() => {
                        out(&mut walker.scan.hook).commit();
                        break;
                    }
                    outcome => outcome?,
                };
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
    rule: Option<CutRule<'_>>,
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
    // A row needs its whole record.
    let split = Split::new(may_split, rule.filter(|_| !writer.is_table()));
    let summary = run_to(reader, writer, split, &|part| pass(part, framing))?;
    writer.count_records(summary.documents - summary.dropped);
    Ok(summary)
}
