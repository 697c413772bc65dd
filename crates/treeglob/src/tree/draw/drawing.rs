//! Draws a [`Tree`] of any type as lines of text.

use std::cmp::Ordering;
use std::fmt;
use std::io::{BufWriter, Write};

use super::text::{CUT, push_shown};
use super::{DrawOptions, LinePrefix, Roots};
use crate::{Result, Tree, Visit};

type Label<'a, T> = Box<dyn Fn(Visit<'a, T>, &DrawOptions, &mut String) + 'a>;
type Compare<'a, T> = Box<dyn Fn(&T, &T) -> Ordering + 'a>;
type FormatLabel<'a, T> = Box<dyn Fn(&str, &str, Visit<'a, T>) -> String + 'a>;

/// A drawing of one or more trees. Its `Display` output is the lines, each with a line end.
///
/// ```
/// use treeglob::{Drawing, Tree};
///
/// let trees = [Tree::new(10).with_children([Tree::new(3), Tree::new(7)])];
/// let drawing = Drawing::new(&trees, |node| format!("{} kB", node.value()))
///     .sort_by(|a, b| b.cmp(a))
///     .format(|prefix, label, node| match node.parent() {
///         Some(parent) => format!("{prefix}{label} of {}", parent.value()),
///         None => format!("{prefix}{label}"),
///     });
/// let lines: Vec<String> = drawing.lines().collect();
/// assert_eq!(lines, ["└─ 10 kB", "   ├─ 7 kB of 10", "   └─ 3 kB of 10"]);
/// ```
pub struct Drawing<'a, T> {
    roots: &'a [Tree<T>],
    options: DrawOptions,
    pub(crate) default_roots: Roots,
    label: Label<'a, T>,
    compare: Option<Compare<'a, T>>,
    format: Option<FormatLabel<'a, T>>,
}

impl<'a, T> Drawing<'a, T> {
    /// Makes a drawing of `roots`, in which `label` gives the text of each node. Control characters
    /// in that text are escaped.
    pub fn new<L: fmt::Display>(
        roots: &'a [Tree<T>],
        label: impl Fn(Visit<'a, T>) -> L + 'a,
    ) -> Self {
        Self::escaped(roots, move |node, _, out| push_shown(&label(node).to_string(), out))
    }

    /// Like `new`, but the closure appends the label itself and must do its own escaping.
    pub(crate) fn escaped(
        roots: &'a [Tree<T>],
        label: impl Fn(Visit<'a, T>, &DrawOptions, &mut String) + 'a,
    ) -> Self {
        let (options, label) = (DrawOptions::new(), Box::new(label));
        Self { roots, options, default_roots: Roots::Branch, label, compare: None, format: None }
    }

    /// Sets the marks, the depth and the other options.
    #[must_use]
    pub fn options(mut self, options: &DrawOptions) -> Self {
        self.options = options.clone();
        self
    }

    /// Sorts siblings with `compare`. Those that compare as equal keep their order.
    #[must_use]
    pub fn sort_by(mut self, compare: impl Fn(&T, &T) -> Ordering + 'a) -> Self {
        self.compare = Some(Box::new(compare));
        self
    }

    /// Sets a closure that builds each line from its prefix, its label and its node. Text that the
    /// closure adds is not escaped.
    #[must_use]
    pub fn format(mut self, format: impl Fn(&str, &str, Visit<'a, T>) -> String + 'a) -> Self {
        self.format = Some(Box::new(format));
        self
    }

    /// Returns an iterator that builds the lines one at a time, without line ends.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let mut lines = DrawingLines::new(self);
        std::iter::from_fn(move || lines.next().map(String::from))
    }

    /// Writes the lines to `out`. The output is buffered here, and flushed at the end.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` fails.
    pub fn write_to(&self, out: impl Write) -> Result<()> {
        let mut out = BufWriter::with_capacity(64 << 10, out);
        self.each_line(|line| out.write_all(line.as_bytes()).and_then(|()| out.write_all(b"\n")))?;
        Ok(out.flush()?)
    }

    pub(crate) fn each_line<E>(&self, mut put: impl FnMut(&str) -> Result<(), E>) -> Result<(), E> {
        let mut lines = DrawingLines::new(self);
        while let Some(line) = lines.next() {
            put(line)?;
        }
        Ok(())
    }

    fn sort(&self, siblings: &mut [(Visit<'a, T>, bool)]) {
        if let Some(compare) = &self.compare {
            siblings.sort_by(|(a, _), (b, _)| compare(a.value(), b.value()));
        } else if self.options.sort {
            let colorless = DrawOptions::new();
            siblings.sort_by_cached_key(|(node, _)| {
                let mut label = String::new();
                (self.label)(*node, &colorless, &mut label);
                label
            });
        }
    }
}

struct DrawingLines<'d, 'a, T> {
    drawing: &'d Drawing<'a, T>,
    prefixes: LinePrefix<'d>,
    /// A stack of the nodes still to draw, each with whether it is the last of its siblings.
    waiting: Vec<(Visit<'a, T>, bool)>,
    line: String,
}

impl<'d, 'a, T> DrawingLines<'d, 'a, T> {
    fn new(drawing: &'d Drawing<'a, T>) -> Self {
        let prefixes = LinePrefix::new(&drawing.options, drawing.default_roots);
        let mut lines = Self { drawing, prefixes, waiting: Vec::new(), line: String::new() };
        lines.queue(drawing.roots.iter().map(Visit::root));
        lines
    }

    fn queue(&mut self, siblings: impl Iterator<Item = Visit<'a, T>>) {
        let start = self.waiting.len();
        self.waiting.extend(siblings.map(|node| (node, false)));
        let siblings = &mut self.waiting[start..];
        self.drawing.sort(siblings);
        siblings.reverse();
        if let Some((_, is_last)) = siblings.first_mut() {
            *is_last = true;
        }
    }

    fn next(&mut self) -> Option<&str> {
        let Drawing { options, label, format, .. } = self.drawing;
        let (node, is_last) = self.waiting.pop()?;
        if !options.shows(0) {
            self.waiting.clear();
            return Some(CUT.trim_start());
        }
        self.line.clear();
        self.prefixes.prefix(node.depth, is_last, |piece| self.line.push_str(piece));
        let prefix_length = self.line.len();
        label(node, options, &mut self.line);
        if options.shows(node.depth + 1) {
            self.queue(node.children().iter().map(|child| node.child(child)));
        } else if !node.children().is_empty() {
            self.line.push_str(CUT);
        }
        if let Some(format) = format {
            let (prefix, label) = self.line.split_at(prefix_length);
            self.line = format(prefix, label, node);
        }
        Some(&self.line)
    }
}

impl<T> fmt::Display for Drawing<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.each_line(|line| writeln!(f, "{line}"))
    }
}

impl<T> fmt::Debug for Drawing<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Drawing").field("options", &self.options).finish_non_exhaustive()
    }
}

impl<T: fmt::Display> Tree<T> {
    /// Returns a drawing in which the values are the labels and the root has no branch mark. This
    /// is what `Display` prints for a tree.
    pub fn draw(&self) -> Drawing<'_, T> {
        let drawing = Drawing::new(std::slice::from_ref(self), Visit::value);
        Drawing { default_roots: Roots::Bare, ..drawing }
    }
}

impl<T: fmt::Display> fmt::Display for Tree<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.draw().fmt(f)
    }
}
