//! Removes nodes from JSON by copying all of its other bytes.
//!
//! The text between two children, with its comma, is called a gap. A run is a sequence of
//! neighbouring children that are removed. Of the gaps around a run, one is kept. At the start of a
//! container it is the gap after the opening bracket. Between two children that stay it is the gap
//! with the most line ends, and the last such gap if several tie. So a member on a line of its own
//! is removed with its line end, and removing a part of a line does not join any lines.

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
    let are_records = part.lines;
    let mut remover =
        JsonRemover { gaps, are_records, pending: Vec::new(), matched: false, last_end: None };
    let line = LineContent::Blank;
    let copier = |out| InputCopier { out, done: 0, is_muted: false, is_between: true, line };
    let each = |walker: &mut CopyingWalker<'_>, index, summary: &mut Summary| {
        let outcome = if walker.scan.is_slurping() {
            let root = walker.root()?;
            remover.matched |= root.is_allowed();
            let mut records = walker.open(root)?;
            while let Some(state) = walker.next(&mut records)? {
                remover
                    .document(walker, |walker| Ok((state, walker.removes_all(state, false)?)))?;
            }
            Ok(())
        } else {
            let may_be_alone = !are_records && index == 0;
            remover.document(walker, |walker| {
                let root = walker.root()?;
                Ok((root, walker.removes_document(root, may_be_alone)?))
            })
        };
        summary.matched = remover.matched;
        outcome.map(|()| true)
    };
    part.walk(glob, copier, |copier| &mut copier.out, each)
}

/// Copies the input to the output as the scanner moves through it, except while it is muted.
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
    /// A document that is kept. A record leaves the state `Blank`, since no other can share its
    /// line.
    Kept,
    /// A document that was removed. The rest of its line is removed with it.
    Dropped,
}

impl InputCopier<'_> {
    /// Copies the input up to the end of `passed`, which starts at `offset` of the input.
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

    /// Returns what is kept of a text that follows a document on the same line.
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

type CopyingWalker<'a> = Walker<'a, InputCopier<'a>>;

/// Positions are offsets in the scanner's window, not in the whole input.
impl CopyingWalker<'_> {
    #[inline]
    fn copy_to(&mut self, position: usize) {
        let offset = self.scan.offset();
        let (tokens, copier) = self.scan.parts();
        copier.copy(&tokens.bytes[..position], offset);
    }

    #[inline]
    fn mute_at(&mut self, position: usize) {
        self.copy_to(position);
        self.scan.hook.is_muted = true;
    }

    #[inline]
    fn resume_at(&mut self, position: usize) {
        self.scan.hook.done = self.scan.offset() + position as u64;
        self.scan.hook.is_muted = false;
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
    /// Text that is written only if a later node is kept. It holds the start of each open container
    /// that is removed if all its children are, and then the gap that is kept for the current run.
    pending: Vec<u8>,
    matched: bool,
    /// Where the last document ended in the input, and whether it became `null`.
    last_end: Option<(u64, bool)>,
}

/// What has happened to the children of a container so far.
#[derive(Clone, Copy, Default)]
struct ChildProgress {
    any_stays: bool,
    /// During a run of removed children, where its text starts in [`JsonRemover::pending`].
    run: Option<usize>,
}

impl JsonRemover {
    /// Processes a document or a record. `classify` returns its state, and whether it is left out
    /// whole.
    fn document<'a>(
        &mut self,
        walker: &mut CopyingWalker<'a>,
        classify: impl FnOnce(&mut CopyingWalker<'a>) -> Result<(State, bool)>,
    ) -> Result<()> {
        let start = walker.scan.tokens().start(walker.scan.token());
        walker.copy_to(start);
        walker.scan.hook.is_between = false;
        let starts_line = walker.scan.hook.line != LineContent::Kept;
        walker.scan.hook.line = LineContent::Blank;
        let start = walker.scan.offset() + start as u64;
        let (state, is_dropped) = classify(walker)?;
        self.matched |= state.is_allowed();
        if is_dropped {
            return self.drop_document(walker, start, starts_line);
        }
        let becomes_null = state.is_allowed() && !walker.scan.at_container();
        // Documents may touch, as in `"a""b"`, but a `null` needs a space next to it.
        if self.last_end.is_some_and(|(end, was_null)| end == start && (was_null || becomes_null)) {
            walker.scan.hook.out.push(b' ');
        }
        if becomes_null {
            let token = walker.scan.token();
            walker.scan.skip()?;
            walker.scan.hook.out.put(b"null");
            walker.resume_at(walker.scan.tokens().end(token));
        } else {
            self.kept_node(walker, state)?;
        }
        let end = walker.scan.tokens().end(walker.scan.token() - 1);
        self.last_end = Some((walker.scan.offset() + end as u64, becomes_null));
        if !self.are_records {
            walker.copy_to(end);
            walker.scan.hook.line = LineContent::Kept;
        }
        walker.scan.hook.is_between = true;
        Ok(())
    }

    /// Leaves out the document at the cursor, which starts at `start` of the input.
    fn drop_document(
        &mut self,
        walker: &mut CopyingWalker<'_>,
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
        walker.scan.hook.line = if starts_line { LineContent::Dropped } else { LineContent::Kept };
        walker.scan.hook.is_between = true;
        Ok(())
    }

    /// Copies a node that is kept, without what is removed below it.
    #[inline(always)]
    fn kept_node(&mut self, walker: &mut CopyingWalker<'_>, state: State) -> Result<()> {
        if state.allows_none() || !walker.scan.at_container() {
            return walker.scan.skip();
        }
        walker.descend(|walker| match !state.is_allowed() && walker.can_fast_scan(state) {
            true => self.fast_scan_members(walker, state),
            false => self.container(walker, state, true).map(drop),
        })
    }

    /// Copies a container with a fast scan, and slows down only for the members where that stops
    /// and the runs that they start.
    fn fast_scan_members(&mut self, walker: &mut CopyingWalker<'_>, state: State) -> Result<()> {
        let (floor, mut first) = (walker.scan.depth(), true);
        walker.scan.open()?;
        while walker.scan.depth() > floor
            && let Some(mut member) = walker.fast_scan(state, floor, first, ())?
        {
            let (mut frame, mut progress) =
                (Frame::after_fast_scan(state), ChildProgress::default());
            loop {
                self.child(walker, &frame, &mut progress, member)?;
                if progress.run.is_none() {
                    break;
                }
                let Some(next) = walker.next(&mut frame)? else {
                    self.close(walker, progress, true);
                    break;
                };
                member = next;
            }
            first = false;
        }
        Ok(())
    }

    /// Processes a container, and returns whether it is kept: either it `must_stay`, or one of its
    /// children is kept.
    fn container(
        &mut self,
        walker: &mut CopyingWalker<'_>,
        state: State,
        must_stay: bool,
    ) -> Result<bool> {
        let (mut frame, mut progress) = (walker.open(state)?, ChildProgress::default());
        while let Some(child) = match walker.scan.hook.is_muted {
            true => walker.next(&mut frame)?,
            false => walker.next_live(&mut frame)?,
        } {
            self.child(walker, &frame, &mut progress, child)?;
        }
        self.close(walker, progress, must_stay);
        Ok(must_stay || progress.any_stays)
    }

    /// Ends a run that reaches the end of its container. The cursor is just after the closing
    /// bracket.
    fn close(&mut self, walker: &mut CopyingWalker<'_>, progress: ChildProgress, must_stay: bool) {
        let Some(run) = progress.run else { return };
        self.pending.truncate(run);
        let (tokens, closer) = (walker.scan.tokens(), walker.scan.token() - 1);
        if progress.any_stays {
            walker.resume_at(tokens.end(closer - 1));
        } else if must_stay {
            walker.resume_at(tokens.start(closer));
        }
    }

    #[inline(always)]
    fn child(
        &mut self,
        walker: &mut CopyingWalker<'_>,
        frame: &Frame,
        progress: &mut ChildProgress,
        state: State,
    ) -> Result<()> {
        if state.is_allowed() || walker.scan.hook.is_muted {
            return self.child_in_run(walker, frame, progress, state);
        }
        self.kept_node(walker, state)
    }

    /// Processes a child that may be removed, or that follows a removed one.
    #[inline(never)]
    fn child_in_run(
        &mut self,
        walker: &mut CopyingWalker<'_>,
        frame: &Frame,
        progress: &mut ChildProgress,
        state: State,
    ) -> Result<()> {
        let gap = walker.gap(frame);
        // If the copier is not muted, a comma in the gap means that an earlier child was kept.
        progress.any_stays |=
            !walker.scan.hook.is_muted && walker.scan.tokens().bytes[gap.clone()].contains(&b',');
        walker.mute_at(gap.start);
        let leaves_null = self.gaps == Gaps::Null && !frame.children.has_keys();
        let (tokens, token) = (walker.scan.tokens(), walker.scan.token());
        let text = &tokens.bytes[gap.clone()];
        let line_ends = |text: &[u8]| text.iter().filter(|byte| **byte == b'\n').count();
        match progress.run {
            Some(_) if leaves_null => self.pending.extend(text),
            Some(run)
                if !progress.any_stays || line_ends(text) < line_ends(&self.pending[run..]) => {}
            _ => {
                self.pending.truncate(*progress.run.get_or_insert(self.pending.len()));
                self.pending.extend(text);
            }
        }
        if !state.is_allowed() {
            walker.scan.hook.out.put(&self.pending);
            self.pending.clear();
            walker.resume_at(gap.end);
            *progress = ChildProgress { any_stays: true, run: None };
            return self.kept_node(walker, state);
        }
        self.matched = true;
        let length = self.pending.len();
        if state.allows_all() || !walker.scan.at_container() {
            walker.scan.skip()?;
        } else {
            self.pending.extend(&tokens.bytes[gap.end..=tokens.start(token)]);
            if walker.descend(|walker| self.container(walker, state, false))? {
                *progress = ChildProgress { any_stays: true, run: None };
                return Ok(());
            }
        }
        self.pending.truncate(length);
        if leaves_null {
            self.pending.extend(b"null");
        }
        Ok(())
    }
}
