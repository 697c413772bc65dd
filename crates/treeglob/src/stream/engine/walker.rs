//! Moves the JSON scanner and the matcher together, so that each node comes with its [`State`].

use crate::Result;
use crate::format::json::print::{CopyCompactly, CopyTokens, Printer};
use crate::format::json::scan::{ChildCursor, FastScan, Lookahead, ReadHook, Scanner, Visitor};
use crate::glob::matcher::Edge;
use crate::glob::{PooledMatcher, State};
use crate::value::ensure_stack;

/// A cursor in JSON text that knows how each node matches. `T` is the scanner's [`ReadHook`], which
/// usually holds the output.
pub(crate) struct Walker<'r, T> {
    pub scan: Scanner<'r, T>,
    pub matcher: PooledMatcher,
}

/// A container that is being walked.
pub(crate) struct Frame {
    pub children: ChildCursor,
    state: State,
    ahead: Lookahead,
}

impl Frame {
    /// Creates the frame of the object in which a [fast scan](Walker::fast_scan) has stopped.
    pub fn after_fast_scan(state: State) -> Self {
        Self { children: ChildCursor::further_members(), state, ahead: Lookahead::default() }
    }
}

impl<T: ReadHook> Walker<'_, T> {
    /// Returns the state of the document at the cursor.
    #[inline]
    pub fn root(&mut self) -> Result<State> {
        if self.matcher.program().narrowing.is_some() {
            self.scan.at_leaf()?;
        }
        let state = self.matcher.unsettled_root(&self.scan);
        self.settled(state)
    }

    /// Resolves a state that is pending on a `select`, by reading as much of the node at the cursor
    /// as the condition needs. Any other state is returned as it is.
    #[inline(always)]
    fn settled(&mut self, state: State) -> Result<State> {
        if state.is_pending() { self.settle(state) } else { Ok(state) }
    }

    #[inline(never)]
    fn settle(&mut self, pending: State) -> Result<State> {
        self.look_ahead(pending)?;
        Ok(self.matcher.settle(pending, &self.scan))
    }

    /// Whether `remove` takes out the whole document at the cursor. It does if a pattern that ends
    /// in `select` matches it, nothing in it is denied, and it is not the only document. The cursor
    /// does not move.
    #[inline]
    pub fn removes_document(&mut self, root: State, may_be_alone: bool) -> Result<bool> {
        let is_selected = self.matcher.is_matched_by_select(root) && !self.scan.is_slurping();
        Ok(is_selected && self.removes_all(root, may_be_alone)?)
    }

    /// Whether all of the document or record at the cursor is allowed, and it is not the only one.
    /// If it `may_be_alone`, this looks ahead for another. The cursor does not move.
    pub fn removes_all(&mut self, root: State, may_be_alone: bool) -> Result<bool> {
        if !root.is_allowed() {
            return Ok(false);
        }
        if root.allows_all() && !may_be_alone {
            return Ok(true);
        }
        let bookmark = self.scan.pin();
        let is_removed = self.is_all_allowed(root)?
            && (!may_be_alone || self.scan.next(&mut ChildCursor::documents())?);
        self.scan.back_to(bookmark);
        Ok(is_removed)
    }

    /// Whether the node at the cursor and all below it are allowed. If so, the cursor moves past
    /// it.
    fn is_all_allowed(&mut self, state: State) -> Result<bool> {
        if !state.is_allowed() || state.allows_all() || !self.scan.at_container() {
            return self.scan.skip().map(|()| state.is_allowed());
        }
        let mut frame = self.open(state)?;
        while let Some(child) = self.next(&mut frame)? {
            if !self.descend(|walker| walker.is_all_allowed(child))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The bracket that starts the container at the cursor.
    #[inline(always)]
    pub fn opener(&self) -> u8 {
        if self.scan.is_slurping() { b'[' } else { self.scan.tokens().byte(self.scan.token()) }
    }

    #[inline(always)]
    pub fn open(&mut self, state: State) -> Result<Frame> {
        Ok(Frame { children: self.scan.open()?, state, ahead: Lookahead::default() })
    }

    /// Moves to the next child and returns its state. After the last child, leaves the container
    /// and returns `None`.
    #[inline(always)]
    pub fn next(&mut self, frame: &mut Frame) -> Result<Option<State>> {
        if !self.scan.next(&mut frame.children)? {
            return Ok(None);
        }
        if frame.children.has_keys() {
            return self.member(frame.state).map(Some);
        }
        if frame.state.looks_at_children() {
            self.look_ahead(frame.state)?;
        }
        let from_end = match self.matcher.reach(frame.state) {
            0 | 1 => 1,
            reach => self.scan.distance_from_end(frame.children, &mut frame.ahead, reach)?,
        };
        let edge = Edge::Index(frame.children.count - 1, from_end);
        let state = self.matcher.unsettled_child(frame.state, edge, &self.scan);
        self.settled(state).map(Some)
    }

    /// Like [`next`](Self::next), but may skip children that no pattern can match, in a tight loop.
    #[inline(always)]
    pub fn next_live(&mut self, frame: &mut Frame) -> Result<Option<State>> {
        let (depth, count) = (self.scan.depth(), frame.children.count);
        let deepest = match frame.children.has_keys() {
            true if self.matcher.other_keys_are_dead(frame.state) => depth,
            false if depth > 0 && self.matcher.indexes_are_dead(frame.state, count) => 0,
            _ => return self.next(frame),
        };
        let first = frame.children.is_at_start();
        frame.children.count += 1;
        self.next_named_member(frame, first, deepest, ())
    }

    /// Visits the rest of the open container, but stops at a member whose key may be in the list, and
    /// returns its state. `first` and `deepest` are as in [`Scanner::run`] and [`FastScan`].
    #[inline(always)]
    fn next_named_member(
        &mut self,
        frame: &Frame,
        first: bool,
        deepest: usize,
        visitor: impl Visitor<T>,
    ) -> Result<Option<State>> {
        let (floor, literals) = (self.scan.depth() - 1, &self.matcher.program().literals);
        let stops_at = |key: &[u8]| literals.may_have(key);
        match self.scan.run(floor, first, &mut FastScan { stops_at, deepest, visitor })? {
            true => self.member(frame.state).map(Some),
            false => Ok(None),
        }
    }

    /// Buffers as much of the node at the cursor as a condition can ask about. `state` is that of
    /// the node's parent, or the node's own if that is pending.
    #[inline]
    fn look_ahead(&mut self, state: State) -> Result<()> {
        match self.matcher.looks_into(state, self.scan.value_type()) {
            true => self.scan.hold(),
            false => self.scan.at_leaf().map(drop),
        }
    }

    /// The state of the member whose value is at the cursor.
    #[inline(always)]
    fn member(&mut self, parent: State) -> Result<State> {
        if parent.looks_at_children() {
            self.look_ahead(parent)?;
        }
        let (tokens, key) = (self.scan.tokens(), self.scan.token() - 2);
        let state = match tokens.is_escaped(key) {
            true => self.escaped_member(parent),
            false => {
                self.matcher.unsettled_child(parent, Edge::Key(tokens.inside(key)), &self.scan)
            }
        };
        self.settled(state)
    }

    #[cold]
    fn escaped_member(&mut self, parent: State) -> State {
        let key = self.scan.tokens().string(self.scan.token() - 2);
        self.matcher.unsettled_child(parent, Edge::Key(key.as_bytes()), &self.scan)
    }

    /// Whether [`fast_scan`](Self::fast_scan) can be used in the container at the cursor.
    #[inline(always)]
    pub fn can_fast_scan(&mut self, state: State) -> bool {
        !self.scan.is_slurping()
            && (self.matcher.loops_to_itself(state) || self.matcher.loops_for_known_keys(state))
    }

    /// Visits nodes that all have the same `state` in a tight loop, until only `floor` containers
    /// are open, and then returns `None`.
    ///
    /// It stops early at a member whose key may lead to another state, at any depth, and returns
    /// that member's state. `first` says whether the cursor is just after an opening bracket.
    #[inline(always)]
    pub fn fast_scan(
        &mut self,
        state: State,
        floor: usize,
        first: bool,
        visitor: impl Visitor<T>,
    ) -> Result<Option<State>> {
        let deepest = usize::MAX;
        let has_stopped = if let Some(known) = self.matcher.known_keys(state) {
            let stops_at = |key: &[u8]| known.get(key) != Some(state);
            self.scan.run(floor, first, &mut FastScan { stops_at, deepest, visitor })?
        } else {
            let literals = &self.matcher.program().literals;
            let stops_at = |key: &[u8]| literals.may_have(key);
            self.scan.run(floor, first, &mut FastScan { stops_at, deepest, visitor })?
        };
        if has_stopped { self.member(state).map(Some) } else { Ok(None) }
    }

    /// Runs `walk` on a container's children, on a new stack if the nesting is deep enough to need
    /// one.
    #[inline(always)]
    pub fn descend<R>(&mut self, walk: impl FnOnce(&mut Self) -> R) -> R {
        if self.scan.depth() < 8 { walk(self) } else { ensure_stack(|| walk(self)) }
    }
}

impl Walker<'_, Printer<'_>> {
    /// Prints the value at the cursor, which must not be a slurped array.
    #[inline(always)]
    pub fn copy(&mut self) -> Result<()> {
        if self.scan.at_container() && self.scan.hook.prints_compactly(self.opener()) {
            return self.copy_compactly();
        }
        self.scan.visit(&mut CopyTokens)
    }

    #[inline(never)]
    fn copy_compactly(&mut self) -> Result<()> {
        let (start, floor, opener) = (self.scan.token(), self.scan.depth(), self.opener());
        self.scan.hook.begin_value();
        if let Some(size) = self.scan.held_size(start) {
            let (tokens, printer) = self.scan.parts();
            printer.compact_tokens(tokens, start..start + size);
            self.scan.skip()?;
        } else {
            self.scan.hook.out.push(opener);
            self.scan.open()?;
            self.scan.run(floor, true, &mut CopyCompactly)?;
            self.scan.hook.out.push(opener + 2);
        }
        self.scan.hook.end_value();
        Ok(())
    }

    /// Like [`next`](Self::next) in an object, but first prints the members whose keys no pattern names,
    /// whole. The printer must be compact, and have printed an earlier member.
    #[inline]
    pub fn next_after_copying(&mut self, frame: &Frame) -> Result<Option<State>> {
        self.next_named_member(frame, false, self.scan.depth(), CopyCompactly)
    }
}
