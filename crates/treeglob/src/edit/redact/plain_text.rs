//! Finds what is to be hidden in text that is no JSON.

use std::ops::Range;

use super::key_search::{value_after, value_after_tag};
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
    ///
    /// A hidden value can reach past the range. With a regular expression it cannot, and the state of
    /// its key is returned, for the object that follows.
    #[inline]
    pub(super) fn hide_assigned_values(
        &mut self,
        text: &[u8],
        mut range: Range<usize>,
        state: LenientState,
    ) -> Option<LenientState> {
        let keys = self.redaction.keys.as_ref()?;
        let hides_matches = self.redaction.matching.is_some();
        let text = if hides_matches { &text[..range.end] } else { text };
        // Keys inside a value count too, since that value may be a mistake, as in `a= b="c d"`.
        let mut done = range.start;
        while let Some(found) = keys.find(text, range.clone()) {
            range.start = found.after_sign;
            let may_span_lines = !self.is_in_log_text;
            let value_in = |text| match found.is_tag {
                true => value_after_tag(text, found.after_sign, may_span_lines),
                false => value_after(text, found.after_sign),
            };
            if found.is_tag {
                done = self.hide_in_attributes(
                    &text[..found.after_sign - 1],
                    found.key.end,
                    done,
                    state,
                );
            }
            let near = &text[..text.len().min(found.after_sign + TESTED_LENGTH)];
            let start = value_in(near);
            if start.is_word && start.range.start < done {
                continue;
            }
            let subject = Value::from(&*String::from_utf8_lossy(&near[start.range]));
            let state = self.matcher.child(state, Edge::Key(&text[found.key]), &subject);
            if !state.flags.is_allowed() {
                continue;
            }
            let value = value_in(text);
            if value.is_final {
                range.start = value.range.end.min(range.end);
            }
            let new = value.range.start.max(done)..value.range.end.max(done);
            let is_hidden = if hides_matches {
                self.hide_matches(text, new.clone()) > 0
            } else if value.range.start < done {
                self.hide_up_to(new.end);
                false
            } else {
                self.hide(text, new.clone())
            };
            self.causes.extend(self.matcher.patterns(state).iter().filter(|_| is_hidden));
            done = new.end;
            if hides_matches && done == text.len() {
                return Some(state);
            }
        }
        None
    }

    /// Searches the attributes of a tag, which are all of `text` from `start` on. `done` is the offset
    /// up to which the text is hidden already, and the result is its new value.
    fn hide_in_attributes(
        &mut self,
        text: &[u8],
        start: usize,
        done: usize,
        state: LenientState,
    ) -> usize {
        let count = self.replacements.len();
        self.hide_assigned_values(text, start.max(done).min(text.len())..text.len(), state);
        self.replacements[count..].last().map_or(done, |last| last.range.end)
    }

    /// Hides the matches of the regular expression in `text[range]`, and returns how many it has.
    pub(super) fn hide_matches(&mut self, text: &[u8], range: Range<usize>) -> usize {
        let Some(regex) = &self.redaction.matching else { return 0 };
        let start = range.start;
        let matches = regex.find_iter(&text[range]);
        matches.filter(|it| self.hide(text, start + it.start()..start + it.end())).count()
    }

    /// Hides a range of text. Returns `false` if it is empty.
    pub(super) fn hide(&mut self, text: &[u8], range: Range<usize>) -> bool {
        if range.is_empty() {
            return false;
        }
        let text = self.redaction.masker.of_text(text[range.clone()].trim_ascii_end());
        self.replacements.push(Replacement { range, text });
        true
    }
}
