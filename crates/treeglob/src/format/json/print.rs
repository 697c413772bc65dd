//! Writing JSON, from values and from the scanner's tokens.

use std::ops::Range;

use super::output::Output;
use super::scan::{ReadHook, Tokens, ValueStart, Visitor};
use crate::value::{ensure_stack, text};
use crate::{Error, ErrorKind, Result, Setting, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum JsonLayout {
    /// Indented by two spaces.
    Pretty,
    Compact,
    /// Compact, with each element of a root array on a line of its own.
    Split,
}

/// A line end followed by spaces, from which indentation is copied.
static LINE_START: [u8; 256] = {
    let mut line = [b' '; 256];
    line[0] = b'\n';
    line
};

/// Writes documents, each followed by a line end.
pub(crate) struct Printer<'w> {
    pub out: Output<'w>,
    allows_nan: bool,
    layout: JsonLayout,
    depth: usize,
    /// Whether the innermost open container has no child yet.
    empty: bool,
    after_key: bool,
    /// Whether a root array is being written as its elements.
    splitting: bool,
}

impl<'w> Printer<'w> {
    pub fn new(out: Output<'w>, layout: JsonLayout) -> Self {
        let (empty, after_key, splitting) = (false, false, false);
        Self { out, allows_nan: false, layout, depth: 0, empty, after_key, splitting }
    }

    /// Sets whether `NaN` and the infinities are written by name. Otherwise they are an error.
    pub fn allow_nan(self, allow_nan: bool) -> Self {
        Self { allows_nan: allow_nan, ..self }
    }

    pub fn allows_nan(&self) -> bool {
        self.allows_nan
    }

    pub fn layout(&self) -> JsonLayout {
        self.layout
    }

    /// Continues a root array whose first elements were written by an earlier printer.
    pub fn resume_array(&mut self) {
        self.depth = 1;
    }

    /// Writes the comma and the line break that come before a key or an element, where needed.
    #[inline(always)]
    fn separate(&mut self) {
        if self.depth > 0 {
            if !std::mem::take(&mut self.empty) {
                self.out.push(b',');
            }
            self.new_line();
        }
    }

    #[inline(always)]
    fn new_line(&mut self) {
        if self.layout == JsonLayout::Pretty {
            let width = 1 + 2 * self.depth;
            self.out.put_span(&LINE_START, 0..width.min(LINE_START.len()));
            (LINE_START.len()..width).for_each(|_| self.out.push(b' '));
        }
    }

    #[inline(always)]
    pub fn begin_value(&mut self) {
        if !std::mem::take(&mut self.after_key) {
            self.separate();
        }
    }

    #[inline(always)]
    pub fn end_value(&mut self) {
        if self.depth == 0 {
            self.out.push(b'\n');
        }
    }

    #[inline(always)]
    fn colon(&mut self) {
        match self.layout {
            JsonLayout::Pretty => self.out.put(b": "),
            _ => self.out.push(b':'),
        }
    }

    #[inline(always)]
    pub fn open(&mut self, opener: u8) {
        self.begin_value();
        self.put_opener(opener);
    }

    #[inline(always)]
    fn put_opener(&mut self, opener: u8) {
        if self.depth == 0 && self.layout == JsonLayout::Split && opener == b'[' && !self.splitting
        {
            self.splitting = true;
        } else {
            self.out.push(opener);
            (self.depth, self.empty) = (self.depth + 1, true);
        }
    }

    #[inline(always)]
    pub fn close(&mut self, closer: u8) {
        if self.depth == 0 {
            self.splitting = false;
            return;
        }
        self.depth -= 1;
        if !std::mem::take(&mut self.empty) {
            self.new_line();
        }
        self.out.push(closer);
        self.end_value();
    }

    pub fn key(&mut self, key: &str) {
        self.key_bytes(key.as_bytes());
    }

    /// Writes a key given as bytes, which must be valid UTF-8.
    #[inline]
    pub fn key_bytes(&mut self, key: &[u8]) {
        self.separate();
        self.quote(key);
        self.colon();
        self.after_key = true;
    }

    #[inline(always)]
    pub fn key_token(&mut self, tokens: Tokens<'_>, token: usize) {
        self.separate();
        self.token(tokens, token);
        self.colon();
        self.after_key = true;
    }

    /// Writes a key given as a JSON string literal, with its quotes and escapes.
    pub fn spelled_key(&mut self, spelling: &[u8]) {
        self.separate();
        self.respell(spelling);
        self.colon();
        self.after_key = true;
    }

    /// Writes a scalar that is already JSON text.
    pub fn literal(&mut self, spelling: &str) {
        self.begin_value();
        self.out.put(spelling.as_bytes());
        self.end_value();
    }

    pub fn string(&mut self, string: &str) {
        self.begin_value();
        self.quote(string.as_bytes());
        self.end_value();
    }

    /// Writes a string without quotes or escapes, followed by a line end.
    pub fn raw(&mut self, string: &str) {
        self.out.put(text::displayable(string).as_bytes());
        self.out.push(b'\n');
    }

    fn quote(&mut self, string: &[u8]) {
        self.out.push(b'"');
        if text::may_need_escapes(string) {
            let string = simdutf8::basic::from_utf8(string).unwrap_or_default();
            text::escape(string, |piece| self.out.put(piece.as_bytes()));
        } else {
            self.out.put(string);
        }
        self.out.push(b'"');
    }

    #[inline(never)]
    fn respell(&mut self, spelling: &[u8]) {
        text::respell(spelling, |piece| self.out.put(piece));
    }

    #[inline(always)]
    fn token(&mut self, tokens: Tokens<'_>, token: usize) {
        if tokens.is_escaped(token) {
            self.respell(&tokens.bytes[tokens.span(token)]);
        } else {
            self.out.put_span(tokens.bytes, tokens.span(token));
        }
    }

    /// Whether a container with this bracket is printed as its tokens, with nothing between them.
    #[inline(always)]
    pub fn prints_compactly(&self, opener: u8) -> bool {
        match self.layout {
            JsonLayout::Pretty => false,
            JsonLayout::Compact => true,
            JsonLayout::Split => opener == b'{' || self.depth > 0 || self.splitting,
        }
    }

    /// Writes valid tokens without the white space between them. Tokens that are already written so
    /// are copied at once.
    pub fn compact_tokens(&mut self, tokens: Tokens<'_>, range: Range<usize>) {
        let mut first = range.start;
        while let Some(last) = tokens.first_escaped_or_spaced(first..range.end) {
            self.out.put_span(tokens.bytes, tokens.start(first)..tokens.start(last));
            self.token(tokens, last);
            first = last + 1;
        }
        self.out.put_span(tokens.bytes, tokens.start(first)..tokens.start(range.end));
    }

    pub fn value(&mut self, value: &Value) -> Result<()> {
        match value.bare() {
            Value::String(string) | Value::DateTime(string) => self.string(string),
            Value::Number(number) if !number.is_finite() && !self.allows_nan => {
                let error = Error::new(ErrorKind::Unsupported, "JSON cannot hold infinity or NaN");
                let hint = Setting::AllowNan.hint("writes them as Python does");
                return Err(error.with_path(crate::Path::root()).with_advice(hint));
            }
            Value::Array(array) => {
                self.open(b'[');
                let element =
                    |(index, child)| self.value(child).map_err(|error| error.below(index));
                ensure_stack(|| array.iter().enumerate().try_for_each(element))?;
                self.close(b']');
            }
            Value::Object(map) => {
                self.open(b'{');
                let member = |(key, child)| {
                    self.key(key);
                    self.value(child).map_err(|error| error.below(key))
                };
                ensure_stack(|| map.iter().try_for_each(member))?;
                self.close(b'}');
            }
            scalar => self.literal(scalar.scalar_text().unwrap_or_default()),
        }
        Ok(())
    }
}

impl ReadHook for Printer<'_> {
    fn before_read(&mut self, _: &[u8], _: u64) -> Result<()> {
        self.out.before_read()
    }
}

/// A visitor that prints further children of a container that [is printed
/// compactly](Printer::prints_compactly). It takes half the instructions of [`CopyTokens`], but does not
/// tell the printer of the containers that it opens, so it must not stop inside one.
pub(crate) struct CopyCompactly;

impl Visitor<Printer<'_>> for CopyCompactly {
    #[inline(always)]
    fn passed(&mut self, tokens: Tokens<'_>, range: Range<usize>, printer: &mut Printer<'_>) {
        printer.compact_tokens(tokens, range);
    }
}

/// A visitor that prints every token with the scanner's [`Printer`].
pub(crate) struct CopyTokens;

impl Visitor<Printer<'_>> for CopyTokens {
    #[inline(always)]
    fn child(&mut self, tokens: Tokens<'_>, child: ValueStart, printer: &mut Printer<'_>) {
        if child.has_key {
            printer.separate();
            printer.token(tokens, child.token - 2);
            printer.colon();
        } else {
            printer.begin_value();
        }
        if child.is_container() {
            printer.put_opener(child.byte);
        } else {
            printer.token(tokens, child.token);
            printer.end_value();
        }
    }

    #[inline(always)]
    fn close(&mut self, _: usize, closer: u8, printer: &mut Printer<'_>) {
        printer.close(closer);
    }
}
