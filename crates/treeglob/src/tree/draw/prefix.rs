//! The prefix of each line, for drawings of trees and of streams alike.

use super::text::Color;
use super::{DrawOptions, Marks, Roots};

/// Is told of the nodes in pre-order.
pub(crate) struct LinePrefix<'a> {
    marks: &'a Marks,
    has_bare_roots: bool,
    /// What ends a prefix that has colour.
    reset: &'static str,
    /// The pipes and spaces below the last node.
    indent: String,
    /// How much of the indent stands before a node of each depth.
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

    /// Passes on the pieces of the next node's prefix.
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
