//! Redacts strict JSON while the scanner reads it, so that a document need not fit in memory.
//!
//! This only finds the way through the containers. Each node in which something may be hidden is
//! parsed alone and given to the [`Redactor`], which has all the rules.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use super::walk::{Redactor, may_hold_keys};
use crate::Result;
use crate::edit::replacements::Replacement;
use crate::format::json::output::Output;
use crate::format::json::scan::{Lookahead, ReadHook, Scanner, Tokens};
use crate::format::log::nodes::NodeRef;
use crate::format::log::parser::{NodeParser, Progress};
use crate::format::log::stray::unescaped;
use crate::glob::condition::Condition;
use crate::glob::lenient::{LenientState, LenientSubject};
use crate::glob::matcher::Edge;
use crate::glob::subject::{NodeView, Subject, Unknown};
use crate::value::ensure_stack;
use crate::value::text::quote;

/// Copies the input to the output as the scanner moves through it, with some spans replaced.
pub(crate) struct ReplacingCopier<'w> {
    pub out: Output<'w>,
    /// How much of the input has been copied or replaced.
    done: u64,
    is_in_document: bool,
}

impl<'w> ReplacingCopier<'w> {
    pub fn new(out: Output<'w>) -> Self {
        Self { out, done: 0, is_in_document: false }
    }

    /// Copies the input up to the end of `passed`, which starts at `offset` of the input.
    #[inline]
    fn copy(&mut self, passed: &[u8], offset: u64) {
        let new = passed.get((self.done - offset) as usize..).unwrap_or_default();
        self.out.put(new);
        self.done += new.len() as u64;
    }

    /// Copies the input up to `range` of the `window`, which starts at `offset`, and writes `text` for it.
    #[inline]
    fn replace(&mut self, window: &[u8], offset: u64, range: Range<usize>, text: &str) {
        self.copy(&window[..range.start], offset);
        self.out.put(text.as_bytes());
        self.done = offset + range.end as u64;
    }
}

impl ReadHook for ReplacingCopier<'_> {
    fn before_read(&mut self, passed: &[u8], offset: u64) -> Result<()> {
        self.copy(passed, offset);
        if !self.is_in_document {
            self.out.commit();
        }
        self.out.before_read()
    }
}

type CopyingScanner<'a> = Scanner<'a, ReplacingCopier<'a>>;

pub(crate) struct TokenRedactor<'r> {
    pub redactor: Redactor<'r>,
    parser: NodeParser,
    /// The marker as JSON, once it has been needed.
    marker: String,
}

impl<'r> TokenRedactor<'r> {
    pub fn new(redactor: Redactor<'r>) -> Self {
        Self { redactor, parser: NodeParser::default(), marker: String::new() }
    }

    /// Redacts the document at the cursor, and moves past it.
    pub fn document(&mut self, scan: &mut CopyingScanner<'_>) -> Result<()> {
        scan.hook.is_in_document = true;
        let unread = UnreadNode::default();
        let state = self.redactor.matcher.root(&unread);
        if unread.is_needed.get() {
            self.parsed(scan, |redactor, root| redactor.document(root))?;
        } else {
            self.node(scan, state)?;
        }
        let offset = scan.offset();
        let last = scan.token() - 1;
        let (tokens, copier) = scan.parts();
        copier.copy(&tokens.bytes[..tokens.end(last)], offset);
        copier.is_in_document = false;
        Ok(())
    }

    #[inline(always)]
    fn node(&mut self, scan: &mut CopyingScanner<'_>, state: LenientState) -> Result<()> {
        if state.flags.allows_none() {
            return scan.skip();
        }
        let (tokens, token) = (scan.tokens(), scan.token());
        let is_allowed = state.flags.is_allowed();
        // With a regular expression, an allowed container is searched and not hidden whole.
        if scan.at_container() && (!is_allowed || self.redactor.redaction.matching.is_some()) {
            self.redactor.findings.matched |= is_allowed;
            return match scan.depth() < 8 {
                true => self.children(scan, state),
                false => ensure_stack(|| self.children(scan, state)),
            };
        }
        if is_allowed && !scan.at_container() && self.redactor.count_as_masked(state) {
            return self.replace_scalar(scan);
        }
        if is_allowed || tokens.byte(token) == b'"' && may_hold_keys(tokens.inside(token)) {
            return self.parsed(scan, |redactor, node| redactor.node(node, state));
        }
        scan.skip()
    }

    fn children(&mut self, scan: &mut CopyingScanner<'_>, parent: LenientState) -> Result<()> {
        let mut children = scan.open()?;
        let mut ahead = Lookahead::default();
        let reach = self.redactor.matcher.reach(parent);
        while scan.next(&mut children)? {
            let index = match reach {
                _ if children.has_keys() => None,
                0 | 1 => Some(Edge::Index(children.count - 1, 1)),
                _ => {
                    let from_end = scan.distance_from_end(children, &mut ahead, reach)?;
                    Some(Edge::Index(children.count - 1, from_end))
                }
            };
            let unread = UnreadNode::default();
            let matcher = &mut self.redactor.matcher;
            let state = match index {
                Some(index) => matcher.child(parent, index, &unread),
                None => {
                    matcher.child(parent, Edge::Key(&key(scan.tokens(), scan.token())), &unread)
                }
            };
            if !unread.is_needed.get() {
                self.node(scan, state)?;
                continue;
            }
            let key =
                if index.is_none() { key(scan.tokens(), scan.token()).into() } else { vec![] };
            self.parsed(scan, |redactor, node| {
                let edge = index.unwrap_or(Edge::Key(&key));
                let state = redactor.matcher.child(parent, edge, &redactor.subject(node));
                redactor.node(node, state);
            })?;
        }
        Ok(())
    }

    /// Replaces the scalar at the cursor by the marker, and moves past it.
    fn replace_scalar(&mut self, scan: &mut CopyingScanner<'_>) -> Result<()> {
        if self.marker.is_empty() {
            quote(self.redactor.redaction.marker(), &mut self.marker);
        }
        let token = scan.token();
        scan.skip()?;
        let offset = scan.offset();
        let (tokens, copier) = scan.parts();
        copier.replace(tokens.bytes, offset, tokens.span(token), &self.marker);
        Ok(())
    }

    /// Parses the node at the cursor, lets `redact` find its replacements, makes them, and moves past
    /// the node.
    fn parsed(
        &mut self,
        scan: &mut CopyingScanner<'_>,
        redact: impl FnOnce(&mut Redactor<'r>, NodeRef<'_>),
    ) -> Result<()> {
        if scan.at_container() {
            scan.hold()?;
        }
        let start = scan.tokens().start(scan.token());
        scan.skip()?;
        let text = &scan.tokens().bytes[start..scan.tokens().end(scan.token() - 1)];
        self.parser.reset();
        if self.parser.feed(text, 0) != Progress::Complete {
            return Err(scan.error_here("the value before this cannot be redacted"));
        }
        redact(&mut self.redactor, self.parser.finish(text));
        self.redactor.count();
        let offset = scan.offset();
        let (tokens, copier) = scan.parts();
        for Replacement { range, text } in self.redactor.replacements.drain(..) {
            copier.replace(tokens.bytes, offset, start + range.start..start + range.end, &text);
        }
        Ok(())
    }
}

/// The key of the member whose value starts at `token`, with its escapes decoded.
#[inline(always)]
fn key(tokens: Tokens<'_>, token: usize) -> Cow<'_, [u8]> {
    let inside = tokens.inside(token - 2);
    if tokens.is_escaped(token - 2) { unescaped(inside).into() } else { inside.into() }
}

/// Stands for a node that has not been read, and notes whether the matcher asks about it. If so, the
/// state that the matcher returns means nothing.
#[derive(Default)]
struct UnreadNode {
    is_needed: Cell<bool>,
}

impl Subject for UnreadNode {
    fn view(&self) -> Option<impl NodeView> {
        self.is_needed.set(true);
        Unknown.view()
    }
}

impl LenientSubject for UnreadNode {
    fn passes(&self, condition: &Condition, _: bool) -> bool {
        // Each lenient allow starts with this condition, which every node passes.
        let is_empty = matches!(condition, Condition::All(parts) if parts.is_empty());
        self.is_needed.set(self.is_needed.get() || !is_empty);
        is_empty
    }
}
