//! Putting the new text together. Where sections were added or removed, exactly one gap (a blank
//! line, or nothing) is left between the neighbours.

use std::ops::Range;

use super::lines::{blank_start, ends_blank};
use crate::edit::text::splices::{Splice, Splices};

pub(super) type TomlSplices = Splices<SpliceKind>;

/// Splices at the same offset are applied in this order, so that a new pair never ends up under a
/// new header of another table.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum SpliceKind {
    #[default]
    Text,
    NewSections,
    OldSection,
}

impl TomlSplices {
    pub fn insert_sections(&mut self, line: usize, text: String) {
        self.push(line..line, text, SpliceKind::NewSections);
    }

    pub fn remove_section(&mut self, range: Range<usize>) {
        self.push(range, String::new(), SpliceKind::OldSection);
    }

    /// Returns for each span whether it starts in text that is replaced or removed. `spans` must be
    /// sorted.
    pub fn covers(&self, spans: &[Range<usize>]) -> Vec<bool> {
        let mut covered = vec![false; spans.len()];
        let index = |at| spans.partition_point(|span| span.start < at);
        for Splice { range, .. } in &self.0 {
            covered[index(range.start)..index(range.end)].fill(true);
        }
        covered
    }

    /// Returns the new text. `gap` is the text that separates a section from the one before it.
    pub fn finish(self, old: &str, gap: &str) -> String {
        let mut out =
            NewToml { text: String::with_capacity(old.len()), gap, pending: SpliceKind::Text };
        let rest = self.in_order(SpliceKind::clone, |kept, Splice { text, mark, .. }| {
            out.copy(&old[kept]);
            match mark {
                SpliceKind::Text => out.text.push_str(&text),
                SpliceKind::NewSections => out.sections(&text),
                SpliceKind::OldSection if out.pending == SpliceKind::Text => out.pending = mark,
                SpliceKind::OldSection => {}
            }
        });
        out.copy(&old[rest..]);
        // If the last section is removed, so is the gap before it.
        if out.pending == SpliceKind::OldSection && ends_blank(&out.text) {
            let end = out.text.trim_ascii_end().len();
            let line_end = out.text[end..].find('\n').filter(|_| end > 0);
            out.text.truncate(line_end.map_or(end, |at| end + at + 1));
        }
        out.text
    }
}

struct NewToml<'g> {
    text: String,
    gap: &'g str,
    /// Whether sections were added or removed since old text was last copied.
    pending: SpliceKind,
}

impl NewToml<'_> {
    fn copy(&mut self, mut old: &str) {
        if self.pending != SpliceKind::Text && ends_blank(&self.text) {
            old = &old[blank_start(old)..];
        }
        if old.is_empty() {
            return;
        }
        let blank = blank_start(old);
        if self.pending == SpliceKind::NewSections && blank == 0 && !ends_blank(&self.text) {
            self.text.push_str(self.gap);
        }
        self.text.push_str(old);
        if blank < old.len() {
            self.pending = SpliceKind::Text;
        }
    }

    fn sections(&mut self, new: &str) {
        self.text.extend([if ends_blank(&self.text) { "" } else { self.gap }, new]);
        self.pending = SpliceKind::NewSections;
    }
}
