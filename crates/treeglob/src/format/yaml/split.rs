//! Reads YAML one document at a time, so that a long or slow stream is never held in memory whole.
//!
//! A line that starts with `---` or `...` always ends a document, even inside a scalar. So the
//! input can be split into chunks at those lines before it is parsed.

use std::io::{BufRead, BufReader};
use std::ops::Range;

use super::annotate::Annotator;
use super::errors::{misplaced_nbsp, repeated_key};
use super::load::AliasBudget;
use super::parse::YamlTrees;
use super::tree::YamlTree;
use crate::format::encoding::{BYTE_ORDER_MARK, into_text};
use crate::format::{Bytes, Values};
use crate::{Annotations, Error, ErrorKind, ReadOptions, Result, Value, Warnings};

pub(crate) fn read<'a>(bytes: Bytes<'a>, options: &ReadOptions) -> Result<Values<'a>> {
    let mut loader = Loader::new(bytes, options);
    let batches = std::iter::from_fn(move || {
        let mut values = Vec::new();
        let has_more = loader.next_chunk(false, &mut |document| {
            if let YamlDocument::Value(value) = document {
                values.push(Ok(value));
            }
            Ok(())
        });
        match has_more {
            Ok(false) => return None,
            Ok(true) => {}
            Err(error) => values.push(Err(error)),
        }
        Some(values)
    });
    Ok(Box::new(batches.flatten()))
}

/// A document that has been read.
pub(crate) enum YamlDocument<'a> {
    Value(Value),
    /// One that can be [printed](YamlTree::print) as JSON without its value.
    Tree(&'a YamlTree<'a>),
}

/// Calls `each` with every document, which is to be written as JSON.
pub(crate) fn read_for_json(
    bytes: Bytes<'_>,
    options: &ReadOptions,
    each: &mut dyn FnMut(YamlDocument<'_>) -> Result<()>,
) -> Result<()> {
    let mut loader = Loader::new(bytes, options);
    while loader.next_chunk(true, each)? {}
    Ok(())
}

/// Reads a text of one document, with the annotations that make a writer spell it the same way.
pub(crate) fn read_as_spelled(text: &str) -> Result<Value> {
    match &YamlTrees::new(text).collect::<Result<Vec<_>>>()?[..] {
        [tree] => tree.load(&mut AliasBudget::default(), Some(&Annotator::exact(tree))),
        [] => Err(Error::new(ErrorKind::Missing, "expected a YAML value, but there is none")
            .with_hint("put quotes around a string that is empty or starts with #")),
        _ => Err(Error::new(ErrorKind::Conflict, "expected one YAML value, but there are several")),
    }
}

/// Returns the byte range of each document in `text`, in whole lines. Comments above a document,
/// and unindented comments below it, are left out.
pub(crate) fn documents(text: &str) -> Result<Vec<Range<usize>>> {
    let mut chunks =
        DocumentSplitter { input: BufReader::new(Box::new(text.as_bytes())), ahead: Vec::new() };
    let (mut spans, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let mut span = None::<Range<usize>>;
        for line in chunks.next()?.split_inclusive(|byte| *byte == b'\n') {
            let text = if span.is_some() { line } else { line.trim_ascii_start() };
            if !(text.starts_with(b"#") || text.trim_ascii().is_empty()) {
                span.get_or_insert(at..at).end = at + line.len();
            }
            at += line.len();
        }
        spans.extend(span);
    }
    Ok(spans)
}

/// Parses chunks, and holds the state that carries over from one chunk to the next.
struct Loader<'a> {
    chunks: DocumentSplitter<'a>,
    lines: u64,
    annotations: Annotations,
    budget: AliasBudget,
    /// Each is set to `None` after the first warning of its kind, because one is enough.
    space_warnings: Option<Warnings>,
    key_warnings: Option<Warnings>,
}

impl<'a> Loader<'a> {
    fn new(bytes: Bytes<'a>, options: &ReadOptions) -> Self {
        let input = BufReader::with_capacity(64 << 10, bytes);
        Self {
            chunks: DocumentSplitter { input, ahead: Vec::new() },
            lines: 0,
            annotations: options.annotations,
            budget: AliasBudget::default(),
            space_warnings: Some(options.warnings.clone()),
            key_warnings: Some(options.warnings.clone()),
        }
    }

    /// Calls `each` with the documents of the next chunk. Returns `false` at the end of the input.
    fn next_chunk(
        &mut self,
        may_give_trees: bool,
        each: &mut dyn FnMut(YamlDocument<'_>) -> Result<()>,
    ) -> Result<bool> {
        let lines = self.lines;
        let locate = |error: Error| error.after_lines(lines);
        let text = self.chunks.next().and_then(into_text).map_err(locate)?;
        self.lines += bytecount::count(text.as_bytes(), b'\n') as u64;
        let has_nbsp = memchr::memmem::find(text.as_bytes(), "\u{A0}".as_bytes()).is_some();
        for tree in YamlTrees::new(&text) {
            let tree = tree.map_err(locate)?;
            if let Some(warning) = has_nbsp.then(|| misplaced_nbsp(&tree)).flatten()
                && let Some(warnings) = self.space_warnings.take()
            {
                warnings.warn(locate(warning));
            }
            let repeat = repeated_key(&tree);
            if may_give_trees && repeat.is_none() && tree.is_like_json() {
                each(YamlDocument::Tree(&tree))?;
                continue;
            }
            if let Some(warning) = repeat
                && let Some(warnings) = self.key_warnings.take()
            {
                warnings.warn(locate(warning));
            }
            let annotator = Annotator::new(&tree, self.annotations);
            let value = tree.load(&mut self.budget, annotator.as_ref()).map_err(locate)?;
            drop(tree);
            each(YamlDocument::Value(value))?;
        }
        Ok(!text.is_empty())
    }
}

struct DocumentSplitter<'a> {
    input: BufReader<Bytes<'a>>,
    /// The first line of the next chunk, if it has been read already.
    ahead: Vec<u8>,
}

impl DocumentSplitter<'_> {
    /// Reads the next chunk. Returns an empty one at the end of the input.
    fn next(&mut self) -> Result<Vec<u8>> {
        let mut chunk = std::mem::take(&mut self.ahead);
        let mut has_begun = !chunk.is_empty();
        loop {
            let start = chunk.len();
            if let Err(error) = self.input.read_until(b'\n', &mut chunk) {
                return Err(Error::from(error).at_offset(&chunk, chunk.len()));
            }
            let line = &chunk[start..];
            // Concatenated files may each start with a byte-order mark.
            let line = line.strip_prefix(BYTE_ORDER_MARK.as_bytes()).unwrap_or(line);
            let is_marker = |marker: &[u8]| {
                let rest = line.strip_prefix(marker);
                rest.is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace))
            };
            if line.is_empty() || is_marker(b"...") {
                return Ok(chunk);
            }
            if has_begun && is_marker(b"---") {
                self.ahead = chunk.split_off(start);
                return Ok(chunk);
            }
            // Comments and directives belong to the document after them.
            has_begun = has_begun
                || !line.starts_with(b"%") && !matches!(line.trim_ascii_start(), [] | [b'#', ..]);
        }
    }
}
