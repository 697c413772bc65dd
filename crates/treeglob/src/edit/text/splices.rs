//! The buffer in which editors collect their changes of a text.

use std::ops::Range;

/// Replacements of byte ranges of one text, added in any order. Ranges that are only removed may
/// overlap.
///
/// An editor can give each splice a mark of type `M`. The mark says what must be fixed around that
/// splice once all of them are known.
#[derive(Default)]
pub(super) struct Splices<M = ()>(pub Vec<Splice<M>>);

pub(super) struct Splice<M> {
    pub range: Range<usize>,
    pub text: String,
    pub mark: M,
}

impl<M: Default> Splices<M> {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.push(range, text.into(), M::default());
    }

    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, "");
    }

    pub fn push(&mut self, range: Range<usize>, text: String, mark: M) {
        if !(range.is_empty() && text.is_empty()) {
            self.0.push(Splice { range, text, mark });
        }
    }

    /// Calls `each` for every splice in the order of the text, with the range of old text that is
    /// kept before it. Returns the offset at which the old text continues after the last splice.
    ///
    /// Splices of the same range are ordered by the `rank` of their marks, and then as they were
    /// added.
    pub fn in_order<R: Ord>(
        mut self,
        rank: impl Fn(&M) -> R,
        mut each: impl FnMut(Range<usize>, Splice<M>),
    ) -> usize {
        self.0.sort_by_key(|splice| (splice.range.start, splice.range.end, rank(&splice.mark)));
        self.0.into_iter().fold(0, |done, splice| {
            let Range { start, end } = splice.range;
            each(done..start.max(done), splice);
            end.max(done)
        })
    }

    /// Returns `old` with the splices applied. The marks are ignored.
    pub fn apply(self, old: &str) -> String {
        let mut new = String::with_capacity(old.len());
        let rest = self.in_order(|_| (), |kept, splice| new.extend([&old[kept], &splice.text]));
        new + &old[rest..]
    }
}
