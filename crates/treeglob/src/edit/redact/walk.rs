//! Finds what is to be hidden in one JSON document.

use std::ops::Range;

use super::Redaction;
use super::mask::Masker;
use super::subject::NodeSubject;
use crate::edit::plan::{Notice, Plan};
use crate::edit::replacements::Replacement;
use crate::format::log::nodes::NodeRef;
use crate::format::untyped::is_element;
use crate::glob::lenient::{LenientMatcher, LenientState};
use crate::glob::matcher::Edge;
use crate::glob::subject::Unknown;
use crate::value::children::StepRef;
use crate::value::ensure_stack;
use crate::value::text::quote;
use crate::{Format, Path};

/// Up to this depth, the walk needs so little stack that it does not check how much is left.
const SHALLOW_DEPTH: usize = 8;

/// The work of one thread on a [`Redaction`].
pub(crate) struct Redactor<'r> {
    pub(super) redaction: &'r Redaction,
    pub(super) matcher: LenientMatcher,
    pub(super) enters_strings: bool,
    /// What is to be replaced, in order. The caller takes them out.
    pub replacements: Vec<Replacement>,
    /// For each replacement that has not been counted, the patterns that have caused it.
    pub(super) causes: Vec<usize>,
    /// How many values each pattern has hidden, and the notices. It has no changes.
    pub(super) findings: Plan,
    /// How many containers are around the current node.
    depth: usize,
    /// How many strings are around the current node.
    pub(super) string_depth: usize,
    /// The format from which the document was read.
    format: Format,
    /// In XML, the offset of each node that the list allows, in order.
    pub(super) hidden_nodes: Vec<usize>,
    /// Whether the text that is searched is a log's, in which no value goes on in the next line.
    pub(super) is_in_log_text: bool,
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
            format: Format::Json,
            hidden_nodes: Vec::new(),
            is_in_log_text: false,
        }
    }

    /// Applies the rules for a document that was read from `format`.
    pub fn in_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// The format of the current node. JSON inside a string is JSON in every document.
    #[inline]
    fn current_format(&self) -> Format {
        if self.string_depth == 0 { self.format } else { Format::Json }
    }

    #[inline]
    pub(super) fn subject<'t>(&self, node: NodeRef<'t>) -> NodeSubject<'t> {
        NodeSubject::new(node, self.enters_strings, self.is_lenient_xml())
    }

    #[inline]
    fn is_lenient_xml(&self) -> bool {
        self.current_format() == Format::Xml && !self.redaction.is_exact()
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
        let state = self.matcher.root(&self.subject(root));
        self.node(root, state);
        self.count();
    }

    /// Adds the replacements for an object that is the value of a key in plain text.
    pub fn value_of_key(&mut self, object: NodeRef<'_>, key: LenientState) {
        self.node(object, key);
        self.count();
    }

    /// As [`comment`](Self::comment), for the text between the objects of a log.
    pub fn other_text(&mut self, text: &[u8], range: Range<usize>) -> Option<LenientState> {
        self.is_in_log_text = true;
        let open_key = self.comment(text, range);
        self.is_in_log_text = false;
        open_key
    }

    /// Adds the replacements for a range of text that belongs to no document. The result is that of
    /// [`hide_assigned_values`](Self::hide_assigned_values).
    pub fn comment(&mut self, text: &[u8], range: Range<usize>) -> Option<LenientState> {
        let mut open_key = None;
        if let Some(pattern) = self.redaction.all_text {
            let count = self.hide_matches(text, range);
            self.causes.extend(std::iter::repeat_n(pattern, count));
        } else if self.redaction.keys.is_some() {
            let state = self.matcher.root(&Unknown);
            open_key = self.hide_assigned_values(text, range, state);
        }
        self.count();
        open_key
    }

    pub(super) fn count(&mut self) {
        self.findings.matched |= !self.causes.is_empty();
        self.causes.drain(..).for_each(|pattern| self.findings.redacted[pattern] += 1);
    }

    #[inline]
    pub(super) fn node(&mut self, node: NodeRef<'_>, state: LenientState) {
        if state.flags.allows_none() {
            return;
        }
        let is_target = self.is_target(state);
        if is_target && self.redaction.matching.is_none() && !self.holds_denied(node, state) {
            return self.hide_node(node, state);
        }
        if is_target {
            self.note_hidden(node);
        }
        match node.first_byte() {
            b'{' | b'[' => self.children(node, state),
            b'"' => self.string(node, state),
            _ if is_target => self.check_number(node),
            _ => {}
        }
    }

    /// Counts a scalar of JSON as hidden and returns `true`, if with this state it gets the marker
    /// whatever it is. The caller must then replace it.
    #[inline]
    pub(super) fn count_as_masked(&mut self, state: LenientState) -> bool {
        let is_hidden = state.flags.allows_all()
            && matches!(self.redaction.masker, Masker::Text(_))
            && self.redaction.matching.is_none()
            && self.is_target(state);
        if is_hidden {
            self.causes.extend(self.matcher.patterns(state));
            self.count();
        }
        is_hidden
    }

    /// Hides a node that holds no denied node. In XML and properties each scalar in it is hidden
    /// alone, so that all elements and lines stay.
    fn hide_node(&mut self, node: NodeRef<'_>, state: LenientState) {
        self.note_hidden(node);
        if self.current_format().has_own_text() && node.children().next().is_some() {
            let is_object = node.first_byte() == b'{';
            for child in node.children() {
                if !(is_object && self.is_namespace(child)) {
                    ensure_stack(|| self.hide_node(child, state));
                }
            }
            return;
        }
        let mask = self.redaction.masker.of_node(node);
        let mut text = String::with_capacity(mask.len() + 2);
        quote(&mask, &mut text);
        self.replacements.push(Replacement { range: node.span(), text });
        self.causes.extend(self.matcher.patterns(state));
    }

    fn note_hidden(&mut self, node: NodeRef<'_>) {
        if self.current_format() == Format::Xml && node.first_byte() != b'[' {
            self.hidden_nodes.push(node.span().start);
        }
    }

    /// Whether a member is an `xmlns` attribute, which is a part of the names and no data.
    #[inline]
    fn is_namespace(&self, member: NodeRef<'_>) -> bool {
        self.current_format() == Format::Xml
            && matches!(member.key().strip_prefix(b"@xmlns"), Some([] | [b':', ..]))
    }

    #[inline]
    pub(super) fn children(&mut self, node: NodeRef<'_>, state: LenientState) {
        let is_usual = self.string_depth == 0 && self.format != Format::Xml;
        if is_usual && node.first_byte() == b'{' && self.depth < SHALLOW_DEPTH {
            return self.usual_members(node, state);
        }
        let searches_keys = self.string_depth > 0 && node.first_byte() == b'{';
        let may_keep_namespaces = self.format == Format::Xml
            && node.first_byte() == b'{'
            && self.redaction.matching.is_none();
        self.each_child(node, state, |this, child, child_state| {
            if searches_keys {
                this.key_in_string(child, state);
            }
            let is_kept = may_keep_namespaces
                && child_state.flags.is_allowed()
                && !child_state.flags.is_matched()
                && this.is_namespace(child);
            if !is_kept {
                this.node(child, child_state);
            }
            true
        });
    }

    /// A faster [`children`](Self::children), for the objects of which most logs consist.
    fn usual_members(&mut self, object: NodeRef<'_>, state: LenientState) {
        self.depth += 1;
        for member in object.children() {
            let subject = &NodeSubject::new(member, self.enters_strings, false);
            let state = self.matcher.child(state, Edge::Key(&member.key()), subject);
            let may_hold_keys = || match member.first_byte() {
                b'"' => may_hold_keys(member.inside()),
                first => matches!(first, b'{' | b'['),
            };
            if state.flags.is_allowed() || state.flags.may_select_below() && may_hold_keys() {
                self.node(member, state);
            }
        }
        self.depth -= 1;
    }

    /// Replaces JSON that cannot be read by the marker, as a string.
    pub(super) fn replace_unread(&mut self, range: Range<usize>) {
        let mut text = String::new();
        quote(self.redaction.marker(), &mut text);
        self.replacements.push(Replacement { range, text });
    }

    /// Makes the last replacement reach at least to `end`.
    pub(super) fn hide_up_to(&mut self, end: usize) {
        if let Some(last) = self.replacements.last_mut() {
            last.range.end = last.range.end.max(end);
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
        self.if_json(&node.string(), |this, root| {
            this.each_child(root, state, Self::is_all_allowed)
        })
        .unwrap_or(true)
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
        // The root element cannot be repeated.
        let has_elements = has_keys && self.depth > 0 && self.is_lenient_xml();
        self.depth += 1;
        let is_shallow = self.depth < SHALLOW_DEPTH;
        let mut walk = || {
            node.children().enumerate().all(|(index, child)| {
                if has_elements && is_element(&String::from_utf8_lossy(&child.key())) {
                    return self.each_element(child, state, &mut each);
                }
                let subject = &self.subject(child);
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

    /// As [`each_child`](Self::each_child), for the XML elements that one member stands for.
    fn each_element(
        &mut self,
        member: NodeRef<'_>,
        parent: LenientState,
        each: &mut dyn FnMut(&mut Self, NodeRef<'_>, LenientState) -> bool,
    ) -> bool {
        let key = member.key();
        let name = String::from_utf8_lossy(&key);
        let subject = &self.subject(member);
        if member.first_byte() != b'[' {
            let state = self.matcher.single_element(parent, &name, subject);
            return each(self, member, state);
        }
        let array = self.matcher.child(parent, Edge::Key(&key), subject);
        let length = member.children().count();
        member.children().enumerate().all(|(index, element)| {
            let step = StepRef::Index(index, length);
            let subject = &self.subject(element);
            let state = self.matcher.repeated_element(parent, &name, array, step, subject);
            each(self, element, state)
        })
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

/// Whether a string, as it is written between its quotes, may hold JSON or a key with its sign.
#[inline]
pub(super) fn may_hold_keys(inside: &[u8]) -> bool {
    static IS_MARK: [bool; 256] = {
        let mut table = [false; 256];
        let mut marks: &[u8] = br"{[\=:%>";
        while let [mark, rest @ ..] = marks {
            table[*mark as usize] = true;
            marks = rest;
        }
        table
    };
    inside.iter().any(|byte| IS_MARK[usize::from(*byte)])
}
