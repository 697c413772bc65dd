//! Drawing an input as a tree.

use std::io::Write;

use crate::format::json::output::Output;
use crate::format::json::scan::{ChildCursor, Scanner, Tokens, ValueStart, Visitor};
use crate::format::named;
use crate::tree::draw::{DrawBuffer, LabelText};
use crate::{DrawOptions, Format, Reader, Result, TreeShape, Type};

/// Draws each document of the input as a tree. Records are drawn together as one array, except with
/// [`TreeShape::Nested`], where each is a tree of its own. `out` need not be buffered.
///
/// # Errors
///
/// Fails if the input cannot be read, is not valid or exceeds a limit, if a document does not have
/// the shape that the options ask for, or if writing fails.
///
/// ```
/// use treeglob::{DrawOptions, ReadOptions, Reader, stream};
///
/// let reader = Reader::new(&br#"{"tea": [2.50]}"#[..], &ReadOptions::new())?;
/// let mut drawing = Vec::new();
/// stream::draw(reader, &DrawOptions::new(), &mut drawing)?;
/// assert_eq!(drawing, "└─ tea\n   └─ [0]: 2.50\n".as_bytes());
/// # Ok::<(), treeglob::Error>(())
/// ```
pub fn draw(mut reader: Reader<'_>, options: &DrawOptions, mut out: impl Write) -> Result<()> {
    let mut options = options.clone();
    if reader.format == Format::Outline && options.shape.is_none() {
        let keys = &reader.options.outline;
        options = options.label(keys.label.clone()).children(keys.children.clone());
        options.shape = Some(TreeShape::Nodes);
        // An outline is an array of nodes already.
        reader.options.slurp = false;
    }
    let (shape, name) = (options.shape.unwrap_or(TreeShape::Data), reader.options.name.clone());
    reader.options.slurp |= reader.format.holds_records() && shape != TreeShape::Nested;
    let is_json = super::engine::pass::is_json(&reader);
    let mut output = Output::new(&mut out);
    let drawn = if is_json && shape == TreeShape::Data && !options.sort {
        let is_lines = reader.format == Format::Jsonl;
        let scanner = Scanner::new(reader.bytes, is_lines, ()).allow_nan(reader.options.allow_nan);
        draw_json(scanner, reader.options.slurp, &options, &mut output)
    } else {
        reader.into_iter().try_for_each(|document| {
            document?.draw_lines(&options, |line| {
                output.put(line.as_bytes());
                output.push(b'\n');
                output.check()
            })?;
            output.commit();
            output.pass_on()
        })
    };
    drawn.map_err(|error| named(error, &name))?;
    drop(output);
    Ok(out.flush()?)
}

/// Draws straight from the tokens, which is several times as fast as building values.
fn draw_json(
    mut scanner: Scanner<'_, ()>,
    slurp: bool,
    options: &DrawOptions,
    output: &mut Output<'_>,
) -> Result<()> {
    let (mut documents, mut buffer) = (ChildCursor::documents(), DrawBuffer::new(options));
    let mut finish = |buffer: &mut DrawBuffer<'_>| {
        buffer.finish(|source, span| output.put_span(source, span));
        output.commit();
        output.pass_on()
    };
    if slurp {
        buffer.open(None);
    }
    while scanner.next(&mut documents)? {
        scanner.visit(&mut buffer)?;
        if !slurp {
            finish(&mut buffer)?;
        }
    }
    if slurp {
        DrawBuffer::close(&mut buffer, Type::Array);
        finish(&mut buffer)?;
    }
    Ok(())
}

/// Returns the label for a string token, borrowed from the input if it can be drawn as it is.
#[inline(always)]
fn string_label<'t>(buffer: &DrawBuffer<'_>, tokens: Tokens<'t>, token: usize) -> LabelText<'t> {
    let inside = tokens.start(token) + 1..tokens.end(token) - 1;
    let plain = if tokens.is_escaped(token) { None } else { buffer.plain(tokens.bytes, inside) };
    plain.unwrap_or_else(|| LabelText::Any(tokens.string(token)))
}

impl Visitor<()> for DrawBuffer<'_> {
    #[inline(always)]
    fn child(&mut self, tokens: Tokens<'_>, start: ValueStart, _: &mut ()) {
        let ValueStart { token, byte, has_key, .. } = start;
        let key = if has_key { Some(string_label(self, tokens, token - 2)) } else { None };
        let text = match byte {
            b'{' | b'[' => return self.open(key),
            b'"' => string_label(self, tokens, token),
            _ => (self.plain(tokens.bytes, tokens.span(token)))
                .unwrap_or_else(|| LabelText::Any(tokens.text(token).into())),
        };
        self.scalar(key, tokens.value_type(token), text);
    }

    #[inline]
    fn close(&mut self, _: usize, closer: u8, _: &mut ()) {
        DrawBuffer::close(self, if closer == b']' { Type::Array } else { Type::Object });
    }
}
