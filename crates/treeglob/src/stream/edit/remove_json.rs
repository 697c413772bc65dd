//! Removing nodes from JSON by copying all of its other bytes.
//!
//! The text between two children is a gap. Where children go, one gap of their run stays: the one
//! after the opener, or between neighbours the last of those with the most line ends. So a removed
//! line takes its line end along, and a removed member of a line leaves the lines as they were.

use std::ops::Range;

use crate::format::json::output::Output;
use crate::format::json::scan::ReadHook;
use crate::glob::State;
use crate::stream::Summary;
use crate::stream::engine::pass::InputPart;
use crate::stream::engine::walker::{Frame, Walker};
use crate::{Gaps, Glob, Result};

/// Copies JSON or JSON Lines without what the list removes. Only JSON Lines may be slurped.
pub(super) fn remove(glob: &Glob, gaps: Gaps, part: InputPart<'_>) -> Result<Summary> {
    let mut remover = JsonRemover {
        gaps,
        are_records: part.lines,
        pending: Vec::new(),
        matched: false,
        last_end: None,
    };
    let line = LineContent::Blank;
    let copier = |out| InputCopier { out, done: 0, is_muted: false, is_between: true, line };
    let each = |walker: &mut CopyingWalker<'_, '_>, index, summary: &mut Summary| {
        if walker.scan.is_slurping() {
            let root = walker.root()?;
            remover.matched |= root.is_allowed();
            let mut records = walker.open(root)?;
            while let Some(state) = walker.next(&mut records)? {
                remover.document(walker, |walker| Ok((state, walker.goes_whole(state, false)?)))?;
            }
        } else {
            let may_be_alone = !remover.are_records && index == 0;
            remover.document(walker, |walker| {
                let root = walker.root()?;
                Ok((root, walker.removes_document(root, may_be_alone)?))
            })?;
        }
        summary.matched = remover.matched;
        Ok(true)
    };
    part.walk(glob, copier, |copier| &mut copier.out, each)
}

/// Copies the input as the scanner passes it, unless it is muted.
struct InputCopier<'w> {
    out: Output<'w>,
    /// How much of the input has been copied or left out.
    done: u64,
    is_muted: bool,
    /// Whether the cursor is between documents.
    is_between: bool,
    line: LineContent,
}

/// What the current line holds so far, between documents.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineContent {
    Blank,
    /// A document that stays. Records leave the line blank, since none can share it.
    Taken,
    /// A document that went, and takes the rest of the line along.
    Dropped,
}

impl InputCopier<'_> {
    /// Catches up to the end of `passed`, which starts at `offset` of the input.
    #[inline]
    fn copy(&mut self, passed: &[u8], offset: u64) {
        let end = offset + passed.len() as u64;
        if !self.is_muted && self.done < end {
            let text = &passed[(self.done - offset) as usize..];
            let text =
                if self.line == LineContent::Blank { text } else { self.after_document(text) };
            self.out.put(text);
            self.done = end;
        }
        if self.is_between {
            self.out.commit();
        }
    }

    /// What stays of a text that follows a document on its line.
    fn after_document<'t>(&mut self, text: &'t [u8]) -> &'t [u8] {
        let line_end = memchr::memchr(b'\n', text);
        let kept = match self.line {
            LineContent::Dropped => &text[line_end.map_or(text.len(), |at| at + 1)..],
            _ => text,
        };
        self.line = line_end.map_or(self.line, |_| LineContent::Blank);
        kept
    }
}

impl ReadHook for InputCopier<'_> {
    fn before_read(&mut self, passed: &[u8], offset: u64) -> Result<()> {
        self.copy(passed, offset);
        self.out.before_read()
    }
}

type CopyingWalker<'r, 'w> = Walker<'r, InputCopier<'w>>;

/// Positions are those of the scanner's window.
impl CopyingWalker<'_, '_> {
    #[inline]
    fn copy_to(&mut self, position: usize) {
        let offset = self.scan.offset();
        let (tokens, echo) = self.scan.parts();
        echo.copy(&tokens.bytes[..position], offset);
    }

    #[inline]
    fn mute_at(&mut self, position: usize) {
        self.copy_to(position);
        self.scan.hook.is_muted = true;
    }

    #[inline]
    fn resume_at(&mut self, position: usize) {
        (self.scan.hook.done, self.scan.hook.is_muted) =
            (self.scan.offset() + position as u64, false);
    }

    /// The gap before the child at the cursor.
    #[inline]
    fn gap(&self, frame: &Frame) -> Range<usize> {
        let tokens = self.scan.tokens();
        let first = self.scan.token() - if frame.children.has_keys() { 2 } else { 0 };
        let before = first - if tokens.byte(first - 1) == b',' { 2 } else { 1 };
        tokens.end(before)..tokens.start(first)
    }
}

struct JsonRemover {
    gaps: Gaps,
    are_records: bool,
    /// Text that is written only once a node stays: the start of each open container that goes
    /// with its last child, and at the end the gap that is kept for the current run.
    pending: Vec<u8>,
    matched: bool,
    /// Where the last document ended in the input, and whether it became `null`.
    last_end: Option<(u64, bool)>,
}

/// How far the children of a container have been dealt with.
#[derive(Clone, Copy, Default)]
struct RemovalRun {
    any_stays: bool,
    /// Where the text for a run of children that go starts in `doubtful`.
    run: Option<usize>,
}

impl JsonRemover {
    /// Passes a document or a record. `judge` returns its state, and whether it is left out whole.
    fn document<'r, 'w>(
        &mut self,
        walker: &mut CopyingWalker<'r, 'w>,
        judge: impl FnOnce(&mut CopyingWalker<'r, 'w>) -> Result<(State, bool)>,
    ) -> Result<()> {
        let start = walker.scan.tokens().start(walker.scan.token());
        walker.copy_to(start);
        walker.scan.hook.is_between = false;
        let starts_line =
            std::mem::replace(&mut walker.scan.hook.line, LineContent::Blank) != LineContent::Taken;
        let start = walker.scan.offset() + start as u64;
        let (state, is_dropped) = judge(walker)?;
        self.matched |= state.is_allowed();
        if is_dropped {
            return self.drop_document(walker, start, starts_line);
        }
        let goes = state.is_allowed() && !walker.scan.at_container();
        // Documents may touch, as in `"a""b"`, but `null` may not.
        if self.last_end.is_some_and(|(end, went)| end == start && (went || goes)) {
            walker.scan.hook.out.push(b' ');
        }
        if goes {
            let token = walker.scan.token();
            walker.scan.skip()?;
            walker.scan.hook.out.put(b"null");
            walker.resume_at(walker.scan.tokens().end(token));
        } else {
            self.staying(walker, state)?;
        }
        let end = walker.scan.tokens().end(walker.scan.token() - 1);
        self.last_end = Some((walker.scan.offset() + end as u64, goes));
        if !self.are_records {
            walker.copy_to(end);
            walker.scan.hook.line = LineContent::Taken;
        }
        walker.scan.hook.is_between = true;
        Ok(())
    }

    /// Leaves out the document at the cursor, which starts at `start` of the input.
    fn drop_document(
        &mut self,
        walker: &mut CopyingWalker<'_, '_>,
        start: u64,
        starts_line: bool,
    ) -> Result<()> {
        // Its neighbours must not run into each other.
        if self.last_end.take().is_some_and(|(end, _)| end == start) {
            walker.scan.hook.out.push(b' ');
        }
        walker.scan.hook.is_muted = true;
        walker.scan.skip()?;
        walker.resume_at(walker.scan.tokens().end(walker.scan.token() - 1));
        walker.scan.hook.line = if starts_line { LineContent::Dropped } else { LineContent::Taken };
        walker.scan.hook.is_between = true;
        Ok(())
    }

    /// Passes a node that stays.
    #[inline(always)]
    fn staying(&mut self, walker: &mut CopyingWalker<'_, '_>, state: State) -> Result<()> {
        if state.allows_none() || !walker.scan.at_container() {
            return walker.scan.skip();
        }
        walker.descend(|walker| match !state.is_allowed() && walker.can_fast_scan(state) {
            true => self.fast_scan_members(walker, state),
            false => self.container(walker, state, true).map(drop),
        })
    }

    fn fast_scan_members(
        &mut self,
        walker: &mut CopyingWalker<'_, '_>,
        state: State,
    ) -> Result<()> {
        let (floor, mut first) = (walker.scan.depth(), true);
        walker.scan.open()?;
        while walker.scan.depth() > floor
            && let Some(mut member) = walker.fast_scan(state, floor, first, ())?
        {
            let (mut frame, mut row) = (Frame::after_fast_scan(state), RemovalRun::default());
            loop {
                self.child(walker, &frame, &mut row, member)?;
                if row.run.is_none() {
                    break;
                }
                let Some(next) = walker.next(&mut frame)? else {
                    self.close(walker, row, true);
                    break;
                };
                member = next;
            }
            first = false;
        }
        Ok(())
    }

    /// Passes a container, and returns whether it stays. It does if it `must`, or if a child does.
    fn container(
        &mut self,
        walker: &mut CopyingWalker<'_, '_>,
        state: State,
        must: bool,
    ) -> Result<bool> {
        let (mut frame, mut row) = (walker.open(state)?, RemovalRun::default());
        while let Some(child) = match walker.scan.hook.is_muted {
            true => walker.next(&mut frame)?,
            false => walker.next_live(&mut frame)?,
        } {
            self.child(walker, &frame, &mut row, child)?;
        }
        self.close(walker, row, must);
        Ok(must || row.any_stays)
    }

    /// Ends a last run of children that go. The cursor is just after the closer.
    fn close(&mut self, walker: &mut CopyingWalker<'_, '_>, row: RemovalRun, must_stay: bool) {
        let Some(run) = row.run else { return };
        self.pending.truncate(run);
        let (tokens, closer) = (walker.scan.tokens(), walker.scan.token() - 1);
        if row.any_stays {
            walker.resume_at(tokens.end(closer - 1));
        } else if must_stay {
            walker.resume_at(tokens.start(closer));
        }
    }

    #[inline(always)]
    fn child(
        &mut self,
        walker: &mut CopyingWalker<'_, '_>,
        frame: &Frame,
        row: &mut RemovalRun,
        state: State,
    ) -> Result<()> {
        if state.is_allowed() || walker.scan.hook.is_muted {
            return self.child_in_run(walker, frame, row, state);
        }
        self.staying(walker, state)
    }

    /// Passes a child that may go, or that follows one that went.
    #[inline(never)]
    fn child_in_run(
        &mut self,
        walker: &mut CopyingWalker<'_, '_>,
        frame: &Frame,
        row: &mut RemovalRun,
        state: State,
    ) -> Result<()> {
        let gap = walker.gap(frame);
        // What has been copied up to here ends with the opener, or with a child that stays.
        row.any_stays |=
            !walker.scan.hook.is_muted && walker.scan.tokens().bytes[gap.clone()].contains(&b',');
        walker.mute_at(gap.start);
        let keeps_places = self.gaps == Gaps::Null && !frame.children.has_keys();
        let (tokens, token) = (walker.scan.tokens(), walker.scan.token());
        let text = &tokens.bytes[gap.clone()];
        let line_ends = |text: &[u8]| text.iter().filter(|byte| **byte == b'\n').count();
        match row.run {
            Some(_) if keeps_places => self.pending.extend(text),
            Some(run) if !row.any_stays || line_ends(text) < line_ends(&self.pending[run..]) => {}
            _ => {
                self.pending.truncate(*row.run.get_or_insert(self.pending.len()));
                self.pending.extend(text);
            }
        }
        if !state.is_allowed() {
            walker.scan.hook.out.put(&self.pending);
            self.pending.clear();
            walker.resume_at(gap.end);
            *row = RemovalRun { any_stays: true, run: None };
            return self.staying(walker, state);
        }
        self.matched = true;
        let length = self.pending.len();
        if state.allows_all() || !walker.scan.at_container() {
            walker.scan.skip()?;
        } else {
            self.pending.extend(&tokens.bytes[gap.end..=tokens.start(token)]);
            if walker.descend(|walker| self.container(walker, state, false))? {
                *row = RemovalRun { any_stays: true, run: None };
                return Ok(());
            }
        }
        self.pending.truncate(length);
        if keeps_places {
            self.pending.extend(b"null");
        }
        Ok(())
    }
}
