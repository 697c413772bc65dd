//! Reads and writes the format `lines`, which has a `path = value` line for each leaf and `---`
//! between documents.

use std::io::{BufRead, BufReader, Read};

use super::encoding::not_utf8;
use super::json::print::Printer;
use super::{Values, json};
use crate::ops::value_builder::{BuilderId, ValueBuilder};
use crate::path::parse::{Cursor, PathContext};
use crate::{
    Delimiter, Error, ErrorKind, FlattenOptions, Hint, Path, Result, Setting, UnflattenOptions,
    Value,
};

pub(crate) const SEPARATOR: &[u8] = b"---\n";

/// Writes the start of a line, up to its value.
#[inline(always)]
pub(crate) fn begin_line(path: &[u8], printer: &mut Printer<'_>) {
    printer.out.put(if path.is_empty() { b"." } else { path });
    printer.out.put(b" = ");
}

/// Writes the lines of a document. If `record` is set, each path starts with that index. If
/// `separate` is set, `---` comes first. The printer must have the compact layout.
pub(crate) fn write(
    value: &Value,
    record: Option<usize>,
    separate: bool,
    options: &FlattenOptions,
    printer: &mut Printer<'_>,
) -> Result<()> {
    if separate {
        printer.out.put(SEPARATOR);
    }
    let style = options.style(false);
    crate::ops::flatten::each_leaf(value, options, |path: &Path, leaf| {
        let mut text = Vec::new();
        record.into_iter().for_each(|index| style.push_index(&mut text, index));
        path.steps().iter().for_each(|step| style.push(&mut text, step));
        begin_line(&text, printer);
        printer.value(leaf).map_err(|error| error.below_path(path))
    })
}

/// Whether a line starts with a path and `=`.
pub(super) fn is_line(line: &str, delimiter: &Delimiter) -> bool {
    let mut cursor = Cursor::new(line, delimiter);
    cursor.path(PathContext::Line { indexes: true }).is_ok() && cursor.sees("=")
}

pub(crate) fn read<'a>(
    input: impl Read + 'a,
    options: &UnflattenOptions,
    allow_nan: bool,
) -> Values<'a> {
    Box::new(builders(input, options.clone(), allow_nan).map(|builder| builder?.finish()))
}

/// Parses each document into a builder, which the caller then finishes.
pub(crate) fn builders(
    input: impl Read,
    options: UnflattenOptions,
    allow_nan: bool,
) -> impl Iterator<Item = Result<ValueBuilder>> {
    let mut input = BufReader::with_capacity(1 << 16, input);
    let (mut long_line, mut used, mut number) = (Vec::new(), 0, 0);
    let mut next_document = move || {
        let builder = ValueBuilder::new(&options);
        let mut document = LinesParser { builder, previous: String::new(), steps: Vec::new() };
        let mut is_empty = true;
        loop {
            number += 1;
            let locate = |error: Error| error.after_lines(number - 1);
            input.consume(used);
            // A line is copied only if it goes past the end of the buffer.
            used = memchr::memchr(b'\n', input.buffer()).map_or(0, |end| end + 1);
            if used == 0 {
                long_line.clear();
                input.read_until(b'\n', &mut long_line).map_err(|error| {
                    locate(Error::from(error).at_offset(&long_line, long_line.len()))
                })?;
            }
            let line = if used == 0 { &long_line } else { &input.buffer()[..used] };
            match line.trim_ascii() {
                b"---" if !is_empty => break,
                _ if line.is_empty() => break,
                b"" | b"--" | b"---" | [b'#', ..] => {}
                _ => {
                    is_empty = false;
                    document.add(line, &options, allow_nan).map_err(locate)?;
                }
            }
        }
        Ok((!is_empty).then_some(document.builder))
    };
    std::iter::from_fn(move || next_document().transpose())
}

/// Parses the lines of one document. A path usually starts like the previous one, so the shared
/// steps are remembered instead of being parsed again.
struct LinesParser {
    builder: ValueBuilder,
    previous: String,
    /// Where each step of the previous path ends, and the node that it leads to.
    steps: Vec<(usize, BuilderId)>,
}

impl LinesParser {
    fn add(&mut self, line: &[u8], options: &UnflattenOptions, allow_nan: bool) -> Result<()> {
        let text = simdutf8::compat::from_utf8(line)
            .map_err(|error| not_utf8().at_offset(line, error.valid_up_to()))?;
        let context = PathContext::Line { indexes: options.reads_indexes() };
        let mut cursor = Cursor::new(text.trim_ascii_end(), &options.delimiter);
        cursor.skip_spaces();

        // Reuse a step only if the text that ends it, a delimiter or `["`, is shared too.
        let shared = shared_length(self.previous.as_bytes(), line)
            .saturating_sub(cursor.delimiter.len().max(2));
        self.steps.truncate(self.steps.partition_point(|(end, _)| *end <= shared));
        let mut node = ValueBuilder::ROOT;
        if let Some(last) = self.steps.last() {
            (cursor.at, node) = *last;
        }
        let syntax = |at, cause: &str| {
            let error = Error::new(ErrorKind::Syntax, cause).at_offset(line, at);
            match line.get(at) {
                Some(b'"' | b'\'') => {
                    error.with_advice(Hint::naming("if this is TOML, say ", Setting::TomlInput, ""))
                }
                _ => error,
            }
        };
        if !(self.steps.is_empty() && cursor.root(context)) {
            while let Some(step) = cursor
                .step(context, self.steps.is_empty())
                .map_err(|error| syntax(error.at, &error.cause))?
            {
                node = self.builder.child(node, &step).map_err(|error| error.at(1, 1))?;
                self.steps.push((cursor.at, node));
            }
        }
        self.previous.clear();
        self.previous.push_str(&text[..cursor.at]);

        if !cursor.eat("=") {
            return Err(syntax(cursor.at, "expected ' = ' and a value after the path"));
        }
        cursor.skip_spaces();
        if json::is_plain_scalar(cursor.rest()) {
            return self.builder.set_spelled(node, cursor.rest()).map_err(|error| error.at(1, 1));
        }
        let value = json::parse(cursor.rest().as_bytes(), allow_nan).map_err(|error| {
            let before = text[..cursor.at].chars().count() as u64;
            let column = before + error.column().unwrap_or(1);
            error.at(1, column).keeping_only_advice(Setting::AllowNan)
        })?;
        let set = options.expanded(value).and_then(|value| self.builder.set(node, value));
        set.map_err(|error| error.at(1, 1))
    }
}

fn shared_length(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0);
    let whole = 8 * words.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}
