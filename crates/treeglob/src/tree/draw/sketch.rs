//! A document in the shape `data`, noted as it streams by and drawn when it has ended.
//!
//! The first line's prefix depends on whether a sibling ever follows, so no line can be drawn
//! earlier. Only the labels are kept, end to end.

use super::text::CUT;
use super::{DrawOptions, Pen, Roots};
use crate::Type;
use crate::tree::shape::Name;

pub(crate) struct Sketch<'a> {
    options: &'a DrawOptions,
    /// The lines without their prefixes.
    labels: String,
    lines: Vec<Line>,
    open: Vec<Container>,
}

#[derive(Clone, Copy)]
struct Line {
    /// Where its label starts.
    start: usize,
    depth: u32,
    is_last: bool,
}

#[derive(Default)]
struct Container {
    children: usize,
    /// The line of its latest child, if its children are drawn.
    latest: Option<usize>,
}

impl<'a> Sketch<'a> {
    pub fn new(options: &'a DrawOptions) -> Self {
        Self { options, labels: String::new(), lines: Vec::new(), open: Vec::new() }
    }

    /// Notes a container. A child without a key is an element.
    #[inline]
    pub fn open(&mut self, key: Option<&str>) {
        self.begin(key);
        self.open.push(Container::default());
    }

    #[inline]
    pub fn close(&mut self, of: Type) {
        match self.open.pop().unwrap_or_default() {
            Container { latest: Some(line), .. } => self.lines[line].is_last = true,
            Container { children: 0, .. } => self.leaf(of, ""),
            _ if self.open.is_empty() => self.labels.push_str(CUT.trim_start()),
            _ if self.is_drawn() => self.labels.push_str(CUT),
            _ => {}
        }
    }

    #[inline]
    pub fn scalar(&mut self, key: Option<&str>, of: Type, text: &str) {
        self.begin(key);
        self.leaf(of, text);
    }

    /// Passes on the pieces of the drawing, and is then ready for another document.
    pub fn finish(&mut self, mut put: impl FnMut(&[u8])) {
        self.labels.push('\n');
        let (labels, mut done) = (self.labels.as_bytes(), 0);
        let mut pen = Pen::new(self.options, Roots::Branch);
        for line in self.lines.drain(..) {
            put(&labels[done..line.start]);
            pen.prefix(line.depth as usize, line.is_last, |piece| put(piece.as_bytes()));
            done = line.start;
        }
        put(&labels[done..]);
        self.labels.clear();
    }

    /// Whether the children of the innermost open container are drawn. The root always is.
    #[inline]
    fn is_drawn(&self) -> bool {
        self.open.len().checked_sub(1).is_none_or(|depth| self.options.shows(depth))
    }

    #[inline]
    fn begin(&mut self, key: Option<&str>) {
        let (is_drawn, depth) = (self.is_drawn(), self.open.len().saturating_sub(1) as u32);
        let Some(parent) = self.open.last_mut() else { return };
        let name = key.map_or(Name::Index(parent.children), Name::Text);
        parent.children += 1;
        if is_drawn {
            if !self.lines.is_empty() {
                self.labels.push('\n');
            }
            parent.latest = Some(self.lines.len());
            self.lines.push(Line { start: self.labels.len(), depth, is_last: false });
            self.options.push_name(name, &mut self.labels);
        }
    }

    #[inline]
    fn leaf(&mut self, of: Type, text: &str) {
        if self.is_drawn() {
            self.options.push_leaf(self.open.is_empty(), of, text, &mut self.labels);
        }
    }
}
