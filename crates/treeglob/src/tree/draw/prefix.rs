//! Computes the prefix of each line of a drawing, both for trees and for streamed documents.

use super::text::Color;
use super::{DrawOptions, Marks, Roots};

/// Tracks the indentation of a drawing. [`Self::prefix`] must be called for each node in pre-order.
pub(crate) struct LinePrefix<'a> {
    marks: &'a Marks,
    has_bare_roots: bool,
    /// The escape code that ends the colour of a prefix, or `""`.
    reset: &'static str,
    /// The pipes and spaces that go before the children of the latest node.
    indent: String,
    /// For each depth, how many bytes of `indent` go before a node at that depth.
    lengths: Vec<usize>,
}

impl<'a> LinePrefix<'a> {
    pub fn new(options: &'a DrawOptions, default: Roots) -> Self {
        let (start, reset) = Color::MARK.codes(options.color);
        Self {
            marks: &options.marks,
            has_bare_roots: options.roots.unwrap_or(default) == Roots::Bare,
            reset,
            indent: start.into(),
            lengths: vec![start.len()],
        }
    }

    /// Calls `put` with each part of the next node's prefix.
    #[inline]
    pub fn prefix(&mut self, depth: usize, is_last: bool, mut put: impl FnMut(&str)) {
        self.lengths.truncate(depth + 1);
        self.indent.truncate(self.lengths[depth]);
        if depth > 0 || !self.has_bare_roots {
            let Marks { branch, last_branch, pipe, space } = self.marks;
            put(&self.indent);
            put(if is_last { last_branch } else { branch });
            if !self.reset.is_empty() {
                put(self.reset);
            }
            self.indent.push_str(if is_last { space } else { pipe });
        }
        self.lengths.push(self.indent.len());
    }
}
