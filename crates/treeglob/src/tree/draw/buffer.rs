//! Records a streamed document and draws it in the shape `data` when it ends.
//!
//! The prefix of a line depends on whether a sibling follows, so even the first line cannot be
//! drawn before the end. To save memory, only the labels are kept, in one buffer.

use std::borrow::Cow;
use std::ops::Range;

use super::text::CUT;
use super::{DrawOptions, LinePrefix, Roots};
use crate::Type;
use crate::tree::shape::NodeName;

pub(crate) struct DrawBuffer<'a> {
    options: &'a DrawOptions,
    /// The lines without their prefixes.
    labels: Vec<u8>,
    scratch: String,
    lines: Vec<DrawnLine>,
    open: Vec<DrawnContainer>,
}

/// A key or a scalar.
pub(crate) enum LabelText<'t> {
    /// A span of printable ASCII in a drawing without colour. It needs no escaping and is copied.
    Plain(&'t [u8], Range<usize>),
    Any(Cow<'t, str>),
}

/// One line, packed into 64 bits: the start of its label, its depth, and in the lowest bit whether
/// it is a last sibling. There can be millions, and touching new memory is much of the cost of
/// drawing.
#[derive(Clone, Copy)]
struct DrawnLine(u64);

impl DrawnLine {
    fn new(start: usize, depth: usize) -> Self {
        Self((start as u64) << 16 | (depth as u64) << 1)
    }

    fn parts(self) -> (usize, usize, bool) {
        ((self.0 >> 16) as usize, usize::from(self.0 as u16 >> 1), self.0 & 1 == 1)
    }
}

#[derive(Default)]
struct DrawnContainer {
    children: usize,
    /// The line of its latest child, if its children are drawn.
    latest: Option<usize>,
}

impl<'a> DrawBuffer<'a> {
    pub fn new(options: &'a DrawOptions) -> Self {
        Self {
            options,
            labels: Vec::new(),
            scratch: String::new(),
            lines: Vec::new(),
            open: Vec::new(),
        }
    }

    /// Records the start of a container. `key` is `None` for an array element or the root.
    #[inline(always)]
    pub fn open(&mut self, key: Option<LabelText<'_>>) {
        self.begin(key);
        self.open.push(DrawnContainer::default());
    }

    #[inline(always)]
    pub fn close(&mut self, of: Type) {
        match self.open.pop().unwrap_or_default() {
            DrawnContainer { latest: Some(line), .. } => self.lines[line].0 |= 1,
            DrawnContainer { children: 0, .. } => self.leaf(of, LabelText::Any("".into())),
            _ if self.open.is_empty() => self.labels.extend(CUT.trim_start().bytes()),
            _ if self.is_drawn() => self.labels.extend(CUT.bytes()),
            _ => {}
        }
    }

    #[inline(always)]
    pub fn scalar(&mut self, key: Option<LabelText<'_>>, of: Type, text: LabelText<'_>) {
        self.begin(key);
        self.leaf(of, text);
    }

    /// Calls `put` with each part of the drawing, as a buffer and a span of it, and then resets for
    /// the next document.
    pub fn finish(&mut self, mut put: impl FnMut(&[u8], Range<usize>)) {
        self.labels.push(b'\n');
        let (mut prefixes, mut done) = (LinePrefix::new(self.options, Roots::Branch), 0);
        for (start, depth, is_last) in self.lines.drain(..).map(DrawnLine::parts) {
            put(&self.labels, done..start);
            prefixes.prefix(depth, is_last, |piece| put(piece.as_bytes(), 0..piece.len()));
            done = start;
        }
        put(&self.labels, done..self.labels.len());
        self.labels.clear();
    }

    /// Whether the children of the innermost open container are drawn. The root always is.
    #[inline(always)]
    fn is_drawn(&self) -> bool {
        self.open.len().checked_sub(1).is_none_or(|depth| self.options.shows(depth))
    }

    #[inline(always)]
    fn begin(&mut self, key: Option<LabelText<'_>>) {
        let (is_drawn, depth) = (self.is_drawn(), self.open.len().saturating_sub(1));
        let Some(parent) = self.open.last_mut() else { return };
        let index = parent.children;
        parent.children += 1;
        if !is_drawn {
            return;
        }
        if !self.lines.is_empty() {
            self.labels.push(b'\n');
        }
        parent.latest = Some(self.lines.len());
        self.lines.push(DrawnLine::new(self.labels.len(), depth));
        match key {
            Some(LabelText::Plain(source, span)) => self.copy(source, span),
            Some(LabelText::Any(key)) => {
                self.spell(|options, out| options.push_name(NodeName::Text(&key), out))
            }
            None => self.spell(|options, out| options.push_name(NodeName::Index(index), out)),
        }
    }

    #[inline(always)]
    fn leaf(&mut self, of: Type, text: LabelText<'_>) {
        let is_root = self.open.is_empty();
        match text {
            _ if !self.is_drawn() => {}
            LabelText::Any(text) => {
                self.spell(|options, out| options.push_leaf(is_root, of, &text, out))
            }
            LabelText::Plain(source, span) if is_root => self.copy(source, span),
            LabelText::Plain(..) if of == Type::Null => {}
            LabelText::Plain(source, span) => {
                self.labels.extend(self.options.separator.as_bytes());
                self.copy(source, span);
            }
        }
    }

    /// Appends a span to the labels. Copying a fixed-size block is faster than copying a short
    /// span.
    #[inline(always)]
    fn copy(&mut self, source: &[u8], span: Range<usize>) {
        let end = self.labels.len() + span.len();
        match source[span.start..].first_chunk::<32>() {
            Some(block) if span.len() <= block.len() => {
                self.labels.extend_from_slice(block);
                self.labels.truncate(end);
            }
            _ => self.labels.extend_from_slice(&source[span]),
        }
    }

    fn spell(&mut self, push: impl FnOnce(&DrawOptions, &mut String)) {
        self.scratch.clear();
        push(self.options, &mut self.scratch);
        self.labels.extend(self.scratch.as_bytes());
    }

    /// Returns the span as [`LabelText::Plain`] if a quick test shows that it needs no escaping.
    /// The span must have no byte below a space.
    #[inline(always)]
    pub fn plain<'t>(&self, source: &'t [u8], span: Range<usize>) -> Option<LabelText<'t>> {
        let is_plain = |bytes: &[u8]| bytes.iter().fold(true, |all, byte| all & (*byte < 0x7F));
        let is_plain = match source[span.start..].first_chunk::<32>() {
            Some(block) if span.len() <= block.len() => is_plain(block),
            _ => is_plain(&source[span.clone()]),
        };
        (is_plain && !self.options.color).then_some(LabelText::Plain(source, span))
    }
}
