//! Finds what is to be hidden in one JSON document, and in the JSON inside its strings.

use std::borrow::Cow;
use std::ops::Range;

use super::Redaction;
use super::subject::NodeSubject;
use crate::Path;
use crate::edit::plan::{Notice, Plan};
use crate::edit::replacements::{Replacement, into_spelling};
use crate::format::log::nodes::NodeRef;
use crate::format::log::parser::{NodeParser, Progress};
use crate::glob::lenient::{LenientMatcher, LenientState};
use crate::glob::matcher::Edge;
use crate::glob::subject::Unknown;
use crate::value::embedded::{MAX_STRING_DEPTH, starts_like_json};
use crate::value::text::quote;
use crate::value::{MAX_DEPTH, ensure_stack};

/// The work of one thread on a [`Redaction`].
pub(crate) struct Redactor<'r> {
    pub(super) redaction: &'r Redaction,
    pub(super) matcher: LenientMatcher,
    enters_strings: bool,
    /// What is to be replaced, in order. The caller takes them out.
    pub replacements: Vec<Replacement>,
    /// For each replacement that has not been counted, the patterns that have caused it.
    pub(super) causes: Vec<usize>,
    /// How many values each pattern has hidden, and the notices. It has no changes.
    findings: Plan,
    /// How many containers are around the current node.
    depth: usize,
    /// How many strings are around the current node.
    string_depth: usize,
}

impl<'r> Redactor<'r> {
    /// With `embedded`, even an exact redaction enters the strings that hold JSON.
    pub fn new(redaction: &'r Redaction, embedded: bool) -> Self {
        let pooled = redaction.pool.lock().ok().and_then(|mut pool| pool.pop());
        let new = || LenientMatcher::new(&redaction.glob, redaction.lenient.as_ref());
        let redacted = vec![0; redaction.glob.program().patterns.len()];
        Self {
            redaction,
            matcher: pooled.unwrap_or_else(new),
            enters_strings: embedded || !redaction.is_exact(),
            replacements: Vec::new(),
            causes: Vec::new(),
            findings: Plan { redacted, ..Plan::default() },
            depth: 0,
            string_depth: 0,
        }
    }

    /// Returns whether anything has matched, the counts and the notices.
    pub fn finish(mut self) -> Plan {
        self.count();
        if let Ok(mut pool) = self.redaction.pool.lock() {
            pool.push(self.matcher);
        }
        self.findings
    }

    /// Adds the replacements for a document.
    pub fn document(&mut self, root: NodeRef<'_>) {
        let state = self.matcher.root(&NodeSubject::new(root, self.enters_strings));
        self.node(root, state);
        self.count();
    }

    /// Adds the replacements for a range of text that belongs to no document, such as a comment. A
    /// value that starts in the range can reach up to the end of `text`.
    pub fn other_text(&mut self, text: &[u8], range: Range<usize>) {
        if let Some(pattern) = self.redaction.all_text {
            let count = self.hide_matches(text, range);
            self.causes.extend(std::iter::repeat_n(pattern, count));
        } else if self.redaction.keys.is_some() {
            let state = self.matcher.root(&Unknown);
            self.hide_assigned_values(text, range, state);
        }
        self.count();
    }

    fn count(&mut self) {
        self.findings.matched |= !self.causes.is_empty();
        self.causes.drain(..).for_each(|pattern| self.findings.redacted[pattern] += 1);
    }

    #[inline]
    fn node(&mut self, node: NodeRef<'_>, state: LenientState) {
        if state.flags.allows_none() {
            return;
        }
        let is_target = self.is_target(state);
        if is_target && self.redaction.matching.is_none() && !self.holds_denied(node, state) {
            let mut text = String::new();
            quote(&self.redaction.masker.of_node(node), &mut text);
            self.replacements.push(Replacement { range: node.span(), text });
            return self.causes.extend(self.matcher.patterns(state));
        }
        match node.first_byte() {
            b'{' | b'[' => {
                _ = self.each_child(node, state, |this, child, state| {
                    this.node(child, state);
                    true
                })
            }
            b'"' => self.string(node, state),
            _ if is_target => self.check_number(node),
            _ => {}
        }
    }

    /// Whether the node is to be hidden, if nothing in it is denied.
    #[inline]
    fn is_target(&mut self, state: LenientState) -> bool {
        // Like `set`, an exact redaction leaves the rest of a node that holds a denied node.
        let only_selected = self.redaction.is_exact() && self.redaction.matching.is_none();
        let is_target = state.flags.is_allowed() && (!only_selected || state.flags.is_matched());
        self.findings.matched |= is_target;
        is_target
    }

    fn holds_denied(&mut self, node: NodeRef<'_>, state: LenientState) -> bool {
        let holds_denied = !self.is_all_allowed(node, state);
        if holds_denied && self.redaction.is_exact() {
            self.findings.note(Notice::PartlyRedacted, &Path::root());
        }
        holds_denied
    }

    fn is_all_allowed(&mut self, node: NodeRef<'_>, state: LenientState) -> bool {
        if state.flags.allows_all() || !state.flags.is_allowed() {
            return state.flags.is_allowed();
        }
        if node.first_byte() != b'"' {
            return self.each_child(node, state, Self::is_all_allowed);
        }
        let mut all = true;
        self.enter(&node.string(), |this, root, is_whole| {
            all = !is_whole || this.each_child(root, state, Self::is_all_allowed);
        });
        all
    }

    /// Calls `each` for the children of a node until it returns `false`, and returns whether it
    /// never did.
    #[inline]
    fn each_child(
        &mut self,
        node: NodeRef<'_>,
        state: LenientState,
        mut each: impl FnMut(&mut Self, NodeRef<'_>, LenientState) -> bool,
    ) -> bool {
        let has_keys = node.first_byte() == b'{';
        let length = if has_keys { 0 } else { node.children().count() };
        self.depth += 1;
        let is_shallow = self.depth < 8;
        let mut walk = || {
            node.children().enumerate().all(|(index, child)| {
                let subject = &NodeSubject::new(child, self.enters_strings);
                let state = match has_keys {
                    true => self.matcher.child(state, Edge::Key(&child.key()), subject),
                    false => self.matcher.child(state, Edge::Index(index, length - index), subject),
                };
                each(self, child, state)
            })
        };
        let all = if is_shallow { walk() } else { ensure_stack(walk) };
        self.depth -= 1;
        all
    }

    /// Hides parts of a string that is not hidden whole.
    fn string(&mut self, node: NodeRef<'_>, state: LenientState) {
        let content = node.string();
        let first = self.replacements.len();
        let first_cause = self.causes.len();
        let mut is_json = false;
        let is_within_limits = self.enter(&content, |this, root, is_whole| {
            is_json = is_whole;
            this.each_child(root, state, |this, child, state| {
                this.node(child, state);
                true
            });
        });
        if !is_within_limits {
            self.findings.note(Notice::TooDeep, &Path::root());
            self.findings.matched = true;
            let text = self.redaction.marker().into();
            self.replacements.push(Replacement { range: 0..content.len(), text });
        } else if !is_json {
            let second = self.replacements.len();
            let second_cause = self.causes.len();
            self.text_of_string(&content, state);
            if first < second {
                // The quote that `enter` adds is not in the string.
                for Replacement { range, .. } in &mut self.replacements[first..second] {
                    *range = range.start.min(content.len())..range.end.min(content.len());
                }
                let found_twice = self.join_overlapping(first, second);
                self.causes.drain(first_cause..second_cause.min(first_cause + found_twice));
            }
        }
        if self.replacements.len() > first {
            into_spelling(&mut self.replacements[first..], node.inside(), node.span().start + 1);
        }
    }

    /// If a string starts like JSON, calls `inside` with what can be read of it, and with whether
    /// that is all of the string. Returns `false`, and calls nothing, if it is nested too deeply.
    #[inline]
    fn enter(&mut self, content: &[u8], inside: impl FnOnce(&mut Self, NodeRef<'_>, bool)) -> bool {
        if !self.enters_strings || !starts_like_json(content) {
            return true;
        }
        let mut parser = NodeParser::default();
        let progress = parser.feed(content, 0);
        if self.string_depth == MAX_STRING_DEPTH || parser.depth() == MAX_DEPTH {
            return false;
        }
        let rest = content[parser.readable_end()..].trim_ascii();
        let is_whole = progress == Progress::Complete && rest.is_empty();
        let mut content = Cow::Borrowed(content);
        // If the text is cut off inside a string, close that string so that it is a node too.
        if progress == Progress::Fault && rest.starts_with(b"\"") {
            content.to_mut().extend(b" \"");
            parser.feed(&content, parser.readable_end());
        }
        self.string_depth += 1;
        inside(self, parser.finish(&content), is_whole);
        self.string_depth -= 1;
        true
    }

    /// Notes a number that has a match of the regular expression, since only strings are changed.
    fn check_number(&mut self, node: NodeRef<'_>) {
        let is_number = matches!(node.first_byte(), b'-' | b'0'..=b'9');
        let has_match = |regex: &regex::bytes::Regex| regex.is_match(node.spelled());
        if is_number && self.redaction.matching.as_ref().is_some_and(has_match) {
            self.findings.note(Notice::MatchingNumber, &Path::root());
        }
    }
}
