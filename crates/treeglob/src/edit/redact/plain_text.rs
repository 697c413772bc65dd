//! Finds what is to be hidden in text that is no JSON.

use std::ops::Range;

use super::key_search::value_after;
use super::walk::Redactor;
use crate::Value;
use crate::edit::replacements::Replacement;
use crate::glob::lenient::LenientState;
use crate::glob::matcher::Edge;

/// How many bytes of a value a condition sees. Without a limit, a line of denied keys would take
/// quadratic time.
const TESTED_LENGTH: usize = 256;

impl Redactor<'_> {
    /// Adds the replacements for the content of a string, whose state is `state`.
    #[inline]
    pub(super) fn text_of_string(&mut self, content: &[u8], state: LenientState) {
        if state.flags.is_allowed() && self.redaction.matching.is_some() {
            if self.hide_matches(content, 0..content.len()) > 0 {
                self.causes.extend(self.matcher.patterns(state));
            }
        } else {
            self.hide_assigned_values(content, 0..content.len(), state);
        }
    }

    /// Hides the values of the keys in `text[range]`. Each key counts as a member of a node with
    /// `state`, so that the denies apply to it too.
    #[inline]
    pub(super) fn hide_assigned_values(
        &mut self,
        text: &[u8],
        mut range: Range<usize>,
        state: LenientState,
    ) {
        let Some(keys) = &self.redaction.keys else { return };
        while let Some(found) = keys.find(text, range.clone()) {
            let key = Edge::Key(&text[found.key.clone()]);
            range.start = found.after_sign;
            let near = &text[..text.len().min(found.after_sign + TESTED_LENGTH)];
            let subject =
                Value::from(&*String::from_utf8_lossy(&near[value_after(near, found.after_sign)]));
            let state = self.matcher.child(state, key, &subject);
            if !state.flags.is_allowed() {
                continue;
            }
            let value = value_after(text, found.after_sign);
            range.start = value.end.min(range.end);
            let is_hidden = if self.redaction.matching.is_some() {
                self.hide_matches(text, value.start.min(range.start)..range.start) > 0
            } else {
                self.hide(text, value)
            };
            self.causes.extend(self.matcher.patterns(state).iter().filter(|_| is_hidden));
        }
    }

    /// Hides the matches of the regular expression in `text[range]`, and returns how many it has.
    pub(super) fn hide_matches(&mut self, text: &[u8], range: Range<usize>) -> usize {
        let Some(regex) = &self.redaction.matching else { return 0 };
        let start = range.start;
        let matches = regex.find_iter(&text[range]);
        matches.filter(|it| self.hide(text, start + it.start()..start + it.end())).count()
    }

    /// Hides a range of text. Returns `false` if it is empty.
    fn hide(&mut self, text: &[u8], range: Range<usize>) -> bool {
        if range.is_empty() {
            return false;
        }
        let text = self.redaction.masker.of_text(&text[range.clone()]);
        self.replacements.push(Replacement { range, text });
        true
    }

    /// Joins two lists of replacements for a string that holds broken JSON: those for its nodes,
    /// from the index `first` on, and those for its text, from `second` on. Returns how many of them
    /// were dropped because they overlap with another.
    pub(super) fn join_overlapping(&mut self, first: usize, second: usize) -> usize {
        let mut all = self.replacements.split_off(second);
        all.extend(self.replacements.drain(first..));
        let count = all.len();
        all.sort_by_key(|it| it.range.start);
        all.dedup_by(|next, kept| {
            let overlaps = next.range.start < kept.range.end;
            // For a string, the one for the text is the same without the quotes.
            if overlaps
                && next.range.start == kept.range.start + 1
                && next.range.end + 1 >= kept.range.end
            {
                std::mem::swap(next, kept);
            } else if overlaps {
                kept.range.end = kept.range.end.max(next.range.end);
            }
            overlaps
        });
        let dropped = count - all.len();
        self.replacements.extend(all);
        dropped
    }
}
