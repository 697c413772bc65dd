//! Cuts JSON between its documents, and inside a large one.
//!
//! Inside a document, a cut comes just after an opening bracket. The next block gets a prefix that
//! opens the same containers with the same keys, but has none of their earlier children. An operation
//! that reads this prefix must then be in the same state as one that has read the real text. Its
//! [`CutRule`] says where that is so.

use super::blocks::{BLOCK_SIZE, BlockStart, Cutter};
use crate::format::json::scan::{Nesting, OpenContainer};
use crate::glob::matcher::Edge;
use crate::glob::{PooledMatcher, State};
use crate::ops::filter::Keep;
use crate::{Glob, Map, Value};

/// A document is cut only after this many bytes, so that a small invalid one still prints nothing.
const LARGE_DOCUMENT: u64 = if cfg!(test) { 8 } else { BLOCK_SIZE as u64 / 2 };
/// After this many bytes without a cut, the search for one ends, because it slows the one thread that
/// has work.
const MAX_UNCUT: u64 = 8 << 20;
/// The most containers that a prefix opens, and the longest key in it. These keep it short.
const MAX_LEVELS: usize = 32;
const MAX_KEY: usize = 512;

/// Where an operation allows a cut inside a document.
///
/// Whatever the rule is, nothing is cut inside a node that a condition holds, or inside the elements
/// of an array that a pattern counts from its end.
#[derive(Clone, Copy)]
pub(crate) struct CutRule<'a> {
    glob: &'a Glob,
    may_enclose: fn(State) -> bool,
    keep: Option<Keep>,
}

impl<'a> CutRule<'a> {
    /// For an operation that prints a result for some nodes. `may_enclose` says whether, in a
    /// container with this state, what is printed for a child is the same without the earlier ones.
    pub fn for_results(glob: &'a Glob, may_enclose: fn(State) -> bool) -> Self {
        Self { glob, may_enclose, keep: None }
    }

    /// For an operation that copies a document without some of its nodes. Its commas and brackets
    /// depend on which earlier nodes were kept, except just after the start of a container that is
    /// kept itself.
    pub fn for_copy(glob: &'a Glob, keep: Keep) -> Self {
        Self { glob, may_enclose: |_| true, keep: Some(keep) }
    }
}

/// An open container.
struct Level {
    container: OpenContainer,
    opener: u8,
    /// Its key, if it is a member and the key is short and has no escapes.
    key: Option<Box<[u8]>>,
}

pub(super) struct DocumentCutter<'a> {
    nesting: Nesting,
    /// The outermost open containers.
    levels: Vec<Level>,
    /// The last bytes so far, in which the key of a later container may start.
    recent: Vec<u8>,
    /// The offset of the last cut in the input.
    last_cut: u64,
    /// `None` if only whole documents may be blocks.
    rule: Option<(CutRule<'a>, PooledMatcher)>,
}

impl<'a> DocumentCutter<'a> {
    pub fn new(rule: Option<CutRule<'a>>) -> Self {
        let rule = rule.map(|rule| (rule, rule.glob.matcher()));
        Self { nesting: Nesting::new(), levels: Vec::new(), recent: Vec::new(), last_cut: 0, rule }
    }

    /// Brings `levels` up to date with the new `text`, which starts at `offset` of the input.
    fn update_levels(&mut self, text: &[u8], offset: u64) {
        let open = self.nesting.open();
        let is_same =
            |(level, open): &(&Level, &OpenContainer)| level.container.start == open.start;
        let same = self.levels.iter().zip(open).take_while(is_same).count();
        self.levels.truncate(same);
        for &container in open.iter().take(MAX_LEVELS).skip(same) {
            let at = (container.start - offset) as usize;
            let key = key_before(&last_bytes(&self.recent, &text[..at]));
            self.levels.push(Level { container, opener: text[at], key });
        }
        self.recent = last_bytes(&self.recent, text);
    }

    /// Returns the offset of the last new line end between documents, and how a block starts there.
    fn between_documents(&mut self) -> Option<(u64, BlockStart)> {
        // An edit may treat an input's only document differently, so the first block must have two.
        let last = self.nesting.last_break.take().filter(|last| last.documents >= 2)?;
        Some((last.end, BlockStart { records: last.documents, ..BlockStart::default() }))
    }

    /// The same for a cut inside the open document, after a bracket that is at `earliest` or later.
    fn inside_document(&mut self, earliest: u64) -> Option<(u64, BlockStart)> {
        if self.nesting.length - self.levels.first()?.container.start < LARGE_DOCUMENT {
            return None;
        }
        let depth = self.innermost_allowed()?;
        let bracket = self.levels[depth].container.start;
        (bracket >= earliest).then(|| (bracket + 1, self.start_inside(depth)))
    }

    /// Returns the innermost of the `levels` after whose opening bracket the rule allows a cut.
    fn innermost_allowed(&mut self) -> Option<usize> {
        let (rule, matcher) = self.rule.as_mut()?;
        let mut allowed = None;
        let mut parent = None::<(State, u8)>;
        for (depth, level) in self.levels.iter().enumerate() {
            // Of a node that is not held, a pattern sees only its type and whether it is empty.
            let stand_in: Value = match level.opener {
                b'[' => Value::from_iter([Value::Null]),
                _ => Map::from_iter([("", Value::Null)]).into(),
            };
            let edge = match (parent, &level.key) {
                (Some((_, b'{')), Some(key)) => Edge::Key(key),
                (Some((_, b'{')), None) => break,
                _ => Edge::Index(level.container.index as usize, 1),
            };
            let state = match parent {
                None => Some(matcher.unsettled_root(&stand_in)),
                Some((parent, _)) if matcher.looks_into(parent, stand_in.type_of()) => None,
                Some((parent, _)) => Some(matcher.unsettled_child(parent, edge, &stand_in)),
            };
            let state = state.filter(|state| !state.is_pending());
            if let Some((parent, _)) = parent {
                // If the state depends on the text after the bracket, the bracket is printed later.
                let known = state.filter(|_| !parent.looks_at_children());
                if rule.keep.is_none_or(|keep| known.is_some_and(|state| keep.node(state))) {
                    allowed = Some(depth);
                }
            }
            let Some(state) = state.filter(|state| (rule.may_enclose)(*state)) else { break };
            if level.opener == b'[' && matcher.reach(state) > 1 {
                break;
            }
            parent = Some((state, level.opener));
        }
        allowed
    }

    /// How a block starts just after the opening bracket of `levels[depth]`.
    fn start_inside(&self, depth: usize) -> BlockStart {
        let mut start = BlockStart { records: self.nesting.documents, ..BlockStart::default() };
        start.prefix.push(self.levels[0].opener);
        for (parent, level) in self.levels.iter().zip(&self.levels[1..=depth]) {
            if let (b'{', Some(key)) = (parent.opener, &level.key) {
                start.prefix.extend([b"\"", &**key, b"\":"].concat());
            }
            start.prefix.push(level.opener);
            start.skipped_children.push(level.container.index as usize);
        }
        start.skipped_children.push(0);
        start
    }
}

impl Cutter for DocumentCutter<'_> {
    fn last_cut(&mut self, text: &[u8]) -> Option<(usize, BlockStart)> {
        let offset = self.nesting.length;
        if offset - self.last_cut > MAX_UNCUT {
            return None;
        }
        self.nesting.add(text);
        if self.nesting.is_lost {
            return None;
        }
        self.update_levels(text, offset);
        let (end, start) = self.between_documents().or_else(|| self.inside_document(offset))?;
        self.last_cut = end;
        Some(((end - offset) as usize, start))
    }
}

/// Returns the end of the text that `earlier` and `later` make up, as much as a key may take.
fn last_bytes(earlier: &[u8], later: &[u8]) -> Vec<u8> {
    let later = &later[later.len().saturating_sub(MAX_KEY)..];
    [&earlier[earlier.len().saturating_sub(MAX_KEY - later.len())..], later].concat()
}

/// If `text` ends with a key and a colon, returns the key. Returns `None` for a key that has an escape
/// or starts before `text`.
fn key_before(text: &[u8]) -> Option<Box<[u8]>> {
    let text = text.trim_ascii_end().strip_suffix(b":")?.trim_ascii_end().strip_suffix(b"\"")?;
    let quote = memchr::memrchr2(b'"', b'\\', text)?;
    // A quote inside a key always follows a backslash, and an opening quote never does.
    let is_opening = text[quote] == b'"' && *text[..quote].last()? != b'\\';
    is_opening.then(|| text[quote + 1..].into())
}
