//! Putting the new text together, with one gap between sections wherever they came or went.

use std::ops::Range;

use super::lines::{blank_start, ends_blank};

/// The changes of a text. Ranges that are only taken out may overlap.
#[derive(Default)]
pub(super) struct Splices(Vec<Splice>);

struct Splice {
    range: Range<usize>,
    text: String,
    kind: Kind,
}

/// At one place, they come in this order: no pair may follow a new header that is not its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Text,
    NewSections,
    OldSection,
}

impl Splices {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.0.push(Splice { range, text: text.into(), kind: Kind::Text });
    }

    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, "");
    }

    pub fn insert_sections(&mut self, line: usize, text: String) {
        if !text.is_empty() {
            self.0.push(Splice { range: line..line, text, kind: Kind::NewSections });
        }
    }

    pub fn remove_section(&mut self, range: Range<usize>) {
        self.0.push(Splice { range, text: String::new(), kind: Kind::OldSection });
    }

    /// Which of some spans, in the order of the text, start in text that is taken out.
    pub fn covers(&self, spans: &[Range<usize>]) -> Vec<bool> {
        let mut covered = vec![false; spans.len()];
        let index = |at| spans.partition_point(|span| span.start < at);
        for Splice { range, .. } in &self.0 {
            covered[index(range.start)..index(range.end)].fill(true);
        }
        covered
    }

    /// `gap` is what sets a section apart from the one before it.
    pub fn finish(mut self, old: &str, gap: &str) -> String {
        self.0.sort_by_key(|splice| (splice.range.start, splice.range.end, splice.kind));
        let mut out = Output { text: String::with_capacity(old.len()), gap, seam: Kind::Text };
        let mut done = 0;
        for Splice { range, text, kind } in self.0 {
            out.copy(&old[done..range.start.max(done)]);
            done = range.end.max(done);
            match kind {
                Kind::Text => out.text.push_str(&text),
                Kind::NewSections => out.sections(&text),
                Kind::OldSection if out.seam == Kind::Text => out.seam = kind,
                Kind::OldSection => {}
            }
        }
        out.copy(&old[done..]);
        // The gap before the last section goes with it.
        if out.seam == Kind::OldSection && ends_blank(&out.text) {
            let end = out.text.trim_ascii_end().len();
            let line_end = out.text[end..].find('\n').filter(|_| end > 0);
            out.text.truncate(line_end.map_or(end, |at| end + at + 1));
        }
        out.text
    }
}

struct Output<'g> {
    text: String,
    gap: &'g str,
    /// What has come or gone since old text was last copied.
    seam: Kind,
}

impl Output<'_> {
    fn copy(&mut self, mut old: &str) {
        if self.seam != Kind::Text && ends_blank(&self.text) {
            old = &old[blank_start(old)..];
        }
        if old.is_empty() {
            return;
        }
        let blank = blank_start(old);
        if self.seam == Kind::NewSections && blank == 0 && !ends_blank(&self.text) {
            self.text.push_str(self.gap);
        }
        self.text.push_str(old);
        if blank < old.len() {
            self.seam = Kind::Text;
        }
    }

    fn sections(&mut self, new: &str) {
        self.text.extend([if ends_blank(&self.text) { "" } else { self.gap }, new]);
        self.seam = Kind::NewSections;
    }
}
