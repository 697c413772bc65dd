//! Printing one side of a list from tokens, as `ops::filter` copies it from a value.

use super::engine::path_text::PathText;
use super::engine::walker::Walker;
use crate::format::json::print::{CopyTokens, Printer};
use crate::glob::State;
use crate::ops::filter::Keep;
use crate::{Gaps, Result};

pub(super) type PrintingWalker<'r, 'w> = Walker<'r, Printer<'w>>;

/// Is told of the outermost selected nodes below the one that is being printed.
pub(super) trait SelectionListener {
    const IS_ON: bool = true;

    /// The path to keep up to date, if the watch needs one.
    fn trail(&mut self) -> Option<&mut PathText>;

    /// Must leave the cursor where it is.
    fn selected(&mut self, walker: &mut PrintingWalker<'_, '_>, state: State) -> Result<()>;
}

impl SelectionListener for () {
    const IS_ON: bool = false;

    fn trail(&mut self) -> Option<&mut PathText> {
        None
    }

    fn selected(&mut self, _: &mut PrintingWalker<'_, '_>, _: State) -> Result<()> {
        Ok(())
    }
}

/// What is printed before a node, if the node stays.
#[derive(Clone, Copy)]
enum NodePrefix {
    Key,
    /// So many nulls, in the places of elements that went.
    Nulls(usize),
}

/// An open container that stays only if a node below it does.
struct PendingContainer {
    lead: NodePrefix,
    /// Where its key starts in `keys`.
    key: usize,
    opener: u8,
}

pub(super) struct TokenFilter {
    keep: Keep,
    gaps: Gaps,
    /// The innermost open containers, as far as they have not been printed.
    pending: Vec<PendingContainer>,
    keys: Vec<u8>,
    /// Whether any node was allowed.
    pub matched: bool,
}

impl TokenFilter {
    pub fn new(keep: Keep, gaps: Gaps) -> Self {
        Self { keep, gaps, pending: Vec::new(), keys: Vec::new(), matched: false }
    }

    /// Prints the value at the cursor as a document. It always stays: emptied if it is a container,
    /// and as `null` if not.
    #[inline]
    pub fn root(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
        watch: &mut impl SelectionListener,
    ) -> Result<()> {
        self.matched |= state.is_allowed();
        if walker.scan.at_container() {
            self.container(walker, state, watch)
        } else if self.keep.node(state) {
            walker.copy()
        } else {
            walker.scan.skip().map(|()| walker.scan.hook.literal("null"))
        }
    }

    /// Prints the node at the cursor as far as it stays, and returns whether it does.
    #[inline(always)]
    fn node<W: SelectionListener>(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
        lead: NodePrefix,
        watch: &mut W,
    ) -> Result<bool> {
        if self.keep.none(state) {
            self.matched |= state.is_allowed();
            return walker.scan.skip().map(|()| false);
        }
        if W::IS_ON && state.is_selected() {
            watch.selected(walker, state)?;
            return self.live_node(walker, state, lead, &mut ());
        }
        self.live_node(walker, state, lead, watch)
    }

    fn live_node(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
        lead: NodePrefix,
        watch: &mut impl SelectionListener,
    ) -> Result<bool> {
        self.matched |= state.is_allowed();
        let (stays, is_container) = (self.keep.node(state), walker.scan.at_container());
        if stays {
            if !self.pending.is_empty() {
                self.print_pending(&mut walker.scan.hook);
            }
            let token = walker.scan.token();
            let (tokens, printer) = walker.scan.parts();
            match lead {
                NodePrefix::Key => printer.key_token(tokens, token - 2),
                NodePrefix::Nulls(count) => (0..count).for_each(|_| printer.literal("null")),
            }
            if is_container { self.container(walker, state, watch) } else { walker.copy() }?;
            Ok(true)
        } else if is_container {
            self.pending_container(walker, state, lead, watch)
        } else {
            walker.scan.skip().map(|()| false)
        }
    }

    /// Prints a container that stays.
    fn container<W: SelectionListener>(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
        watch: &mut W,
    ) -> Result<()> {
        let watched = W::IS_ON && state.may_select_below();
        if self.keep.all(state) && !watched && !walker.scan.is_slurping() {
            return walker.copy();
        }
        let opener = walker.opener();
        walker.scan.hook.open(opener);
        let is_plain = !watched || watch.trail().is_none() && !state.is_selected();
        if self.keep.node(state) && is_plain && walker.can_fast_scan(state) {
            let (floor, mut first) = (walker.scan.depth(), true);
            walker.scan.open()?;
            while let Some(member) = walker.fast_scan(state, floor, first, CopyTokens)? {
                walker.descend(|walker| self.node(walker, member, NodePrefix::Key, watch))?;
                first = false;
            }
        } else {
            walker.descend(|walker| self.children(walker, state, watch))?;
            walker.scan.hook.close(opener + 2);
        }
        Ok(())
    }

    fn pending_container(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
        lead: NodePrefix,
        watch: &mut impl SelectionListener,
    ) -> Result<bool> {
        let (key, opener) = (self.keys.len(), walker.opener());
        if matches!(lead, NodePrefix::Key) {
            let tokens = walker.scan.tokens();
            self.keys.extend_from_slice(&tokens.bytes[tokens.span(walker.scan.token() - 2)]);
        }
        self.pending.push(PendingContainer { lead, key, opener });
        walker.descend(|walker| self.children(walker, state, watch))?;
        let stays = self.pending.pop().is_none();
        if stays {
            walker.scan.hook.close(opener + 2);
        } else {
            self.keys.truncate(key);
        }
        Ok(stays)
    }

    fn children(
        &mut self,
        walker: &mut PrintingWalker<'_, '_>,
        state: State,
        watch: &mut impl SelectionListener,
    ) -> Result<()> {
        let (mut frame, mut nulls) = (walker.open(state)?, 0);
        let length = watch.trail().map_or(0, |trail| trail.text.len());
        while let Some(child) = match self.keep {
            Keep::Allowed => walker.next_live(&mut frame)?,
            Keep::Others => walker.next(&mut frame)?,
        } {
            if let Some(trail) = watch.trail() {
                trail.text.truncate(length);
                trail.push_child(&walker.scan, frame.children);
            }
            let lead =
                if frame.children.has_keys() { NodePrefix::Key } else { NodePrefix::Nulls(nulls) };
            let stays = self.node(walker, child, lead, watch)?;
            nulls = if stays || self.gaps == Gaps::Close { 0 } else { nulls + 1 };
        }
        Ok(())
    }

    fn print_pending(&mut self, printer: &mut Printer<'_>) {
        for (at, container) in self.pending.iter().enumerate() {
            let end = self.pending.get(at + 1).map_or(self.keys.len(), |inner| inner.key);
            match container.lead {
                NodePrefix::Key => printer.spelled_key(&self.keys[container.key..end]),
                NodePrefix::Nulls(count) => (0..count).for_each(|_| printer.literal("null")),
            }
            printer.open(container.opener);
        }
        self.pending.clear();
        self.keys.clear();
    }
}
