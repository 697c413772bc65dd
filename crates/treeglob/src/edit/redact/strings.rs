//! Finds what is to be hidden inside a string: in the JSON that it holds, and in its other text.

use super::walk::Redactor;
use crate::Path;
use crate::edit::plan::Notice;
use crate::edit::replacements::{Replacement, into_spelling};
use crate::format::log::lexer::object_start;
use crate::format::log::nodes::NodeRef;
use crate::format::log::parser::{NodeParser, Progress};
use crate::glob::lenient::LenientState;
use crate::value::MAX_DEPTH;
use crate::value::embedded::{MAX_STRING_DEPTH, starts_like_json};

/// The JSON in a string has passed one of the limits on nesting.
struct TooDeep;

impl Redactor<'_> {
    /// Hides parts of a string that is not hidden whole.
    #[inline]
    pub(super) fn string(&mut self, node: NodeRef<'_>, state: LenientState) {
        let content = node.string();
        let first = self.replacements.len();
        if !self.enters_strings
            || !starts_like_json(&content) && memchr::memchr(b'{', &content).is_none()
        {
            self.text_of_string(&content, state);
        } else if self.content(&content, state).is_err() {
            self.findings.note(Notice::TooDeep, &Path::root());
            self.findings.matched = true;
            let text = self.redaction.marker().into();
            self.replacements.truncate(first);
            self.replacements.push(Replacement { range: 0..content.len(), text });
        }
        if self.replacements.len() > first {
            into_spelling(&mut self.replacements[first..], node.inside(), node.span().start + 1);
        }
    }

    /// Searches the key of a member as text. In a string, it may be a key only by chance.
    pub(super) fn key_in_string(&mut self, member: NodeRef<'_>, parent: LenientState) {
        let first = self.replacements.len();
        let key = member.key();
        self.hide_assigned_values(&key, 0..key.len(), parent);
        let (spelled, offset) = member.key_inside();
        into_spelling(&mut self.replacements[first..], spelled, offset);
    }

    /// If the content of a string is one JSON object or array, calls `inside` with it.
    pub(super) fn if_json<T>(
        &mut self,
        content: &[u8],
        inside: impl FnOnce(&mut Self, NodeRef<'_>) -> T,
    ) -> Option<T> {
        let may_enter = self.enters_strings && self.string_depth < MAX_STRING_DEPTH;
        let mut parser = NodeParser::default();
        let is_json = may_enter
            && starts_like_json(content)
            && parser.feed(content, 0) == Progress::Complete
            && content[parser.readable_end()..].trim_ascii().is_empty();
        is_json.then(|| self.in_string(|this| inside(this, parser.finish(content))))
    }

    fn in_string<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.string_depth += 1;
        let result = work(self);
        self.string_depth -= 1;
        result
    }

    fn content(&mut self, content: &[u8], state: LenientState) -> Result<(), TooDeep> {
        if self.if_json(content, |this, root| this.children(root, state)).is_some() {
            return Ok(());
        }
        let searches_all = state.flags.is_allowed() && self.redaction.matching.is_some();
        if self.string_depth == MAX_STRING_DEPTH && first_json(content).is_some() {
            return Err(TooDeep);
        } else if self.redaction.is_exact() || searches_all {
            self.text_of_string(content, state);
            return Ok(());
        }
        self.in_string(|this| this.text_with_json(content, state))
    }

    /// Works on content that is like a line of a log. Each object in it counts as the string's value.
    fn text_with_json(&mut self, content: &[u8], state: LenientState) -> Result<(), TooDeep> {
        let first = self.replacements.len();
        let hidden_end =
            |this: &Self| this.replacements[first..].last().map_or(0, |last| last.range.end);
        let mut parser = NodeParser::default();
        let mut done = 0;
        let mut next = first_json(content);
        while let Some(start) = next {
            let text = done.max(hidden_end(self)).min(start)..start;
            let state = self.hide_assigned_values(content, text, state).unwrap_or(state);
            parser.reset();
            let is_sound = parser.feed(content, start) == Progress::Complete;
            if parser.depth() == MAX_DEPTH {
                return Err(TooDeep);
            }
            let (end, unread) = (parser.readable_end(), parser.unread_start());
            // The search in text must see a key whose value cannot be read.
            done = parser.key_without_value().unwrap_or(end);
            next = object_start(content, end);
            // It is hidden already if it is the value of a key in the text.
            let is_hidden = hidden_end(self) > start;
            if !is_hidden {
                self.children(parser.finish(content), state);
            }
            if !is_sound && (is_hidden || hidden_end(self) == end) {
                self.hide_up_to(content.len());
                return Ok(());
            } else if is_hidden {
                self.hide_up_to(end);
            } else if !is_sound && content[start..end].contains(&b'"') && self.needs_nodes(state) {
                self.hide_unread(content, unread);
                return Ok(());
            }
        }
        self.hide_assigned_values(content, done.max(hidden_end(self))..content.len(), state);
        Ok(())
    }

    /// Whether a pattern may select something below a node that the search in text would not find.
    fn needs_nodes(&self, state: LenientState) -> bool {
        self.redaction.has_deep_paths || self.matcher.is_inside_path(state)
    }

    /// Hides the rest of a string whose JSON is broken.
    fn hide_unread(&mut self, content: &[u8], start: usize) {
        let range = start..content.len();
        if self.redaction.matching.is_some() {
            self.hide_matches(content, range);
        } else if !content[start..].trim_ascii().is_empty() {
            self.findings.note(Notice::BrokenString, &Path::root());
            self.replace_unread(range);
        }
    }
}

/// Where the first object in a text starts, or the array that the text starts with.
fn first_json(text: &[u8]) -> Option<usize> {
    let rest = text.trim_ascii_start();
    if rest.starts_with(b"[") { Some(text.len() - rest.len()) } else { object_start(text, 0) }
}
