//! The operations from JSON text to JSON text, which build no values.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use pyo3::prelude::*;
use treeglob::stream::{self, FilterOptions};
use treeglob::{
    Edit, FlattenOptions, Format, Gaps, Glob, ReadOptions, Reader, WriteOptions, Writer,
};

use crate::error::Result;
use crate::text::Text;

pub enum Pass {
    Filter(Glob, Gaps),
    Remove(Glob, Gaps),
    Get { glob: Glob, raw: bool },
    Flatten(FlattenOptions),
}

impl Pass {
    /// Appends a line for each result, and returns how many documents the input has.
    pub fn run(&self, input: &[u8], out: &mut Vec<u8>) -> treeglob::Result<usize> {
        let summary = match self {
            Self::Filter(glob, Gaps::Close) => glob.filter_json(input, out)?,
            Self::Remove(glob, Gaps::Close) => glob.remove_json(input, out)?,
            Self::Get { glob, .. } => glob.get_json(input, out)?,
            Self::Filter(glob, gaps) => pipe(input, out, |reader, writer| {
                stream::filter(glob, reader, writer, &FilterOptions::new().gaps(*gaps))
            })?,
            Self::Remove(glob, gaps) => pipe(input, out, |reader, writer| {
                stream::edit_to(&Edit::remove_with_gaps(glob, *gaps), reader, writer)
            })?,
            Self::Flatten(options) => {
                let start = out.len();
                pipe(input, out, |reader, writer| stream::flatten(reader, writer, options))?;
                return Ok(lines(&out[start..]).count());
            }
        };
        Ok(summary.documents())
    }

    /// Hands each result in the output of [`run`](Self::run) to `each`.
    pub fn results<T>(&self, out: &[u8], mut each: impl FnMut(&[u8]) -> T) -> Vec<T> {
        let raw = matches!(self, Self::Get { raw: true, .. });
        let result = |line: &[u8]| match line {
            [b'"', inside @ .., b'"'] if raw && !inside.contains(&b'\\') => each(inside),
            [b'"', ..] if raw => each(&unquoted(line)),
            _ => each(line),
        };
        lines(out).map(result).collect()
    }

    /// A line for each document. The last has a line end only if the text has one.
    pub fn rewrite<'py>(&self, py: Python<'py>, text: &Text) -> Result<Bound<'py, PyAny>> {
        let mut out = self.output(py, text)?;
        if !text.ends_line() {
            out.pop();
        }
        Ok(text.alike(py, &out)?)
    }

    pub fn output(&self, py: Python<'_>, text: &Text) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        text.released(py, |input| self.run(input, &mut out))?;
        Ok(out)
    }
}

fn pipe<T>(
    input: &[u8],
    out: &mut Vec<u8>,
    work: impl FnOnce(Reader<'_>, &mut Writer<'_>) -> treeglob::Result<T>,
) -> treeglob::Result<T> {
    let options = ReadOptions::new().format(Some(Format::Json)).threads(Some(NonZeroUsize::MIN));
    let mut writer = Writer::new(out, Format::Json, &WriteOptions::new().compact(true))?;
    let outcome = work(Reader::new(input, &options)?, &mut writer)?;
    writer.finish()?;
    Ok(outcome)
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text)
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// The text of a JSON string that the library wrote, as `get --raw` prints it.
fn unquoted(json: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    let get = |reader: Reader<'_>, writer: &mut Writer<'_>| {
        stream::get(&ROOT, reader, writer, &stream::GetOptions::new().raw(true))
    };
    pipe(json, &mut text, get).expect("the library reads what it wrote");
    text.pop();
    text
}

static ROOT: LazyLock<Glob> = LazyLock::new(|| Glob::new(".").expect("the root is a pattern"));
