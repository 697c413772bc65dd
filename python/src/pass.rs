//! Operations from JSON text to JSON text, which stream and build no Python objects.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use pyo3::prelude::*;
use treeglob::stream::{self, FilterOptions};
use treeglob::{
    Edit, FlattenOptions, Format, Gaps, Glob, ReadOptions, Reader, WriteOptions, Writer,
};

use crate::error::{Result, warn};
use crate::text::Text;

pub enum Operation {
    Filter(Glob, Gaps),
    Remove(Glob, Gaps),
    Get { glob: Glob, raw: bool },
    Flatten(FlattenOptions),
}

/// An operation with its settings, ready to run over JSON text.
pub struct Pass {
    pub operation: Operation,
    allow_nan: bool,
}

/// What a pass found, apart from its output.
pub struct Outcome {
    pub documents: usize,
    /// Warnings for patterns that matched nothing.
    pub warnings: Vec<treeglob::Error>,
}

impl Pass {
    pub fn new(operation: Operation, allow_nan: bool) -> Self {
        Self { operation, allow_nan }
    }

    /// Runs the operation on `input`, and appends one line to `out` for each result.
    pub fn run(&self, input: &[u8], out: &mut Vec<u8>) -> treeglob::Result<Outcome> {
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
                let start = out.len();
                pipe(input, out, allow_nan, |reader, writer| {
                    stream::flatten(reader, writer, options)
                })?;
                let documents = lines(&out[start..]).count();
                return Ok(Outcome { documents, warnings: Vec::new() });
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

    /// Runs the operation and returns text of the same type, with a line for each document. The
    /// last line has a line end only if the input has one.
    pub fn rewrite<'py>(&self, py: Python<'py>, text: &Text) -> Result<Bound<'py, PyAny>> {
        let mut out = self.output(py, text)?;
        if !text.ends_line() {
            out.pop();
        }
        Ok(text.same_type(py, &out)?)
    }

    pub fn output(&self, py: Python<'_>, text: &Text) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        let outcome = text.without_gil(py, |input| self.run(input, &mut out))?;
        outcome.warnings.iter().try_for_each(|warning| warn(py, warning))?;
        Ok(out)
    }
}

/// Calls `work` with a single-threaded JSON reader of `input` and a compact writer to `out`.
fn pipe<T>(
    input: &[u8],
    out: &mut Vec<u8>,
    allow_nan: bool,
    work: impl FnOnce(Reader<'_>, &mut Writer<'_>) -> treeglob::Result<T>,
) -> treeglob::Result<T> {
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
        stream::get(&ROOT, reader, writer, &stream::GetOptions::new().raw(true))
    };
    pipe(json, &mut text, false, get).expect("the library reads what it wrote");
    text.pop();
    text
}

static ROOT: LazyLock<Glob> = LazyLock::new(|| Glob::new(".").expect("the root is a pattern"));
