//! Operations from JSON text to JSON text, which stream and build no values.

use std::num::NonZeroUsize;

use super::{Arguments, CollectedWarnings, options};
use crate::stream::{self, FilterOptions};
use crate::{Edit, Error, FlattenOptions, Format, Gaps, Glob, ReadOptions, Reader, Result};
use crate::{WriteOptions, Writer};

/// What a [`Pass`] does.
#[derive(Debug)]
enum Operation {
    Filter(Glob, Gaps),
    Remove(Glob, Gaps),
    Get { glob: Glob, raw: bool },
    Flatten(FlattenOptions),
}

/// An operation with its settings, ready to run over JSON text.
#[derive(Debug)]
pub struct Pass {
    operation: Operation,
    allow_nan: bool,
}

/// What a pass found, apart from its output.
#[derive(Debug)]
pub struct Outcome {
    /// How many documents the input has.
    pub documents: usize,
    /// Warnings for patterns that matched nothing.
    pub warnings: Vec<Error>,
}

impl Pass {
    /// Makes a pass that keeps the allowed nodes.
    pub fn filter(glob: &Glob, mut arguments: Arguments) -> Result<Self> {
        Self::new(Operation::Filter(glob.clone(), options::gaps(&mut arguments)?), arguments)
    }

    /// Makes a pass that leaves the allowed nodes out.
    pub fn remove(glob: &Glob, mut arguments: Arguments) -> Result<Self> {
        Self::new(Operation::Remove(glob.clone(), options::gaps(&mut arguments)?), arguments)
    }

    /// Makes a pass that gives each selected node.
    pub fn get(glob: &Glob, mut arguments: Arguments) -> Result<Self> {
        Self::new(Operation::Get { glob: glob.clone(), raw: arguments.flag("raw")? }, arguments)
    }

    /// Makes a pass that gives a flat object for each document.
    pub fn flatten(mut arguments: Arguments) -> Result<Self> {
        Self::new(Operation::Flatten(options::flatten(&mut arguments)?), arguments)
    }

    fn new(operation: Operation, mut arguments: Arguments) -> Result<Self> {
        let allow_nan = arguments.flag("allow_nan")?;
        arguments.finish().map(|()| Self { operation, allow_nan })
    }

    /// Whether a document gives any number of results, and not at most one.
    pub fn gives_list(&self) -> bool {
        matches!(self.operation, Operation::Get { .. })
    }

    /// Returns a line for each result. The last one has a line end only if the input has one.
    pub fn lines(&self, input: &[u8], warnings: &CollectedWarnings) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        warnings.extend(self.run(input, &mut out)?.warnings);
        if !input.ends_with(b"\n") {
            out.pop();
        }
        Ok(out)
    }

    /// Runs the operation on `input`, and appends one line to `out` for each result.
    pub fn run(&self, input: &[u8], out: &mut Vec<u8>) -> Result<Outcome> {
        let allow_nan = self.allow_nan;
        let summary = match &self.operation {
            Operation::Filter(glob, Gaps::Close) if !allow_nan => glob.filter_json(input, out)?,
            Operation::Remove(glob, Gaps::Close) if !allow_nan => glob.remove_json(input, out)?,
            Operation::Get { glob, .. } if !allow_nan => glob.get_json(input, out)?,
            Operation::Get { glob, .. } => pipe(input, out, allow_nan, |reader, writer| {
                stream::get(glob, reader, writer, &stream::GetOptions::new())
            })?,
            Operation::Filter(glob, gaps) => pipe(input, out, allow_nan, |reader, writer| {
                stream::filter(glob, reader, writer, &FilterOptions::new().gaps(*gaps))
            })?,
            Operation::Remove(glob, gaps) => pipe(input, out, allow_nan, |reader, writer| {
                stream::edit_to(&Edit::remove_with_gaps(glob, *gaps), reader, writer)
            })?,
            Operation::Flatten(options) => {
                let (start, warnings) = (out.len(), CollectedWarnings::default());
                pipe(input, out, allow_nan, |mut reader, writer| {
                    reader.options.warnings = warnings.listener();
                    stream::flatten(reader, writer, options)
                })?;
                let documents = lines(&out[start..]).count();
                return Ok(Outcome { documents, warnings: warnings.take() });
            }
        };
        Ok(Outcome { documents: summary.documents(), warnings: summary.warnings() })
    }

    /// Calls `each` on every result in the output of [`run`](Self::run).
    pub fn results<T>(&self, out: &[u8], mut each: impl FnMut(&[u8]) -> T) -> Vec<T> {
        let raw = matches!(self.operation, Operation::Get { raw: true, .. });
        let result = |line: &[u8]| match line {
            [b'"', inside @ .., b'"'] if raw && !inside.contains(&b'\\') => each(inside),
            [b'"', ..] if raw => each(&unquoted(line)),
            _ => each(line),
        };
        lines(out).map(result).collect()
    }
}

/// Calls `work` with a single-threaded JSON reader of `input` and a compact writer to `out`.
fn pipe<T>(
    input: &[u8],
    out: &mut Vec<u8>,
    allow_nan: bool,
    work: impl FnOnce(Reader<'_>, &mut Writer<'_>) -> Result<T>,
) -> Result<T> {
    let options = ReadOptions::new()
        .format(Some(Format::Json))
        .threads(Some(NonZeroUsize::MIN))
        .allow_nan(allow_nan);
    let layout = WriteOptions::new().compact(true).allow_nan(allow_nan);
    let mut writer = Writer::new(out, Format::Json, &layout)?;
    let outcome = work(Reader::new(input, &options)?, &mut writer)?;
    writer.finish()?;
    Ok(outcome)
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text)
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// Decodes a JSON string that the library wrote, as `get --raw` does.
fn unquoted(json: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let get = |reader: Reader<'_>, writer: &mut Writer<'_>| {
        stream::get(Glob::root(), reader, writer, &stream::GetOptions::new().raw(true))
    };
    pipe(json, &mut text, false, get).expect("the library reads what it wrote");
    text.pop();
    text
}
