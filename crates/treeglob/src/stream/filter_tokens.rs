//! Filters JSON straight from its tokens, with the same result as `ops::filter` has on a value.

use super::engine::path_text::PathText;
use super::engine::walker::Walker;
use crate::format::json::print::{CopyTokens, Printer};
use crate::glob::State;
use crate::ops::filter::Keep;
use crate::{Gaps, Result};
use NodePrefix::{Key, Nulls};

pub(super) type PrintingWalker<'a> = Walker<'a, Printer<'a>>;

/// Is notified of the outermost selected nodes below the one that is being printed. `get` uses this
/// to find results inside a result. `()` is the listener that does nothing.
pub(super) trait SelectionListener {
    const IS_ON: bool = true;

    /// The path that the filter must keep up to date, if the listener needs one.
    fn path(&mut self) -> Option<&mut PathText>;

    /// Is called with the cursor at a selected node, and must leave the cursor there.
    fn selected(&mut self, walker: &mut PrintingWalker<'_>, state: State) -> Result<()>;
}

impl SelectionListener for () {
    const IS_ON: bool = false;

    fn path(&mut self) -> Option<&mut PathText> {
        None
    }

    fn selected(&mut self, _: &mut PrintingWalker<'_>, _: State) -> Result<()> {
        Ok(())
    }
}

/// What is printed before a node, if the node is kept.
#[derive(Clone, Copy)]
enum NodePrefix {
    Key,
    /// This many nulls, in the positions of the elements that were left out before it.
    Nulls(usize),
}

/// An open container that is printed only if a node below it is kept.
struct PendingContainer {
    prefix: NodePrefix,
    /// Where its key starts in [`TokenFilter::keys`].
    key: usize,
    opener: u8,
}

/// Prints either the allowed nodes or the others, as `keep` says.
pub(super) struct TokenFilter {
    keep: Keep,
    gaps: Gaps,
    /// The open containers that have not been printed yet, outermost first.
    pending: Vec<PendingContainer>,
    /// The keys of the pending containers, one after another. They are copied because the scanner
    /// may have dropped them by the time they are printed.
    keys: Vec<u8>,
    /// Whether any node was allowed.
    pub matched: bool,
}

impl TokenFilter {
    pub fn new(keep: Keep, gaps: Gaps) -> Self {
        Self { keep, gaps, pending: Vec::new(), keys: Vec::new(), matched: false }
    }

    /// Prints the value at the cursor as a document. Something is always printed: if nothing is
    /// kept, a container comes out empty and a scalar as `null`.
    #[inline]
    pub fn root(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        listener: &mut impl SelectionListener,
    ) -> Result<()> {
        self.matched |= state.is_allowed();
        if walker.scan.at_container() {
            self.container(walker, state, listener)
        } else if self.keep.node(state) {
            walker.copy()
        } else {
            walker.scan.skip().map(|()| walker.scan.hook.literal("null"))
        }
    }

    /// Prints what is kept of the node at the cursor, and returns whether anything was.
    #[inline(always)]
    fn node<L: SelectionListener>(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        prefix: NodePrefix,
        listener: &mut L,
    ) -> Result<bool> {
        if self.keep.none(state) {
            self.matched |= state.is_allowed();
            return walker.scan.skip().map(|()| false);
        }
        if L::IS_ON && state.is_selected() {
            listener.selected(walker, state)?;
            return self.live_node(walker, state, prefix, &mut ());
        }
        self.live_node(walker, state, prefix, listener)
    }

    /// The rest of [`node`](Self::node), for a node of which something may be kept.
    fn live_node(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        prefix: NodePrefix,
        listener: &mut impl SelectionListener,
    ) -> Result<bool> {
        self.matched |= state.is_allowed();
        let (stays, is_container) = (self.keep.node(state), walker.scan.at_container());
        if stays {
            if !self.pending.is_empty() {
                self.print_pending(&mut walker.scan.hook);
            }
            let token = walker.scan.token();
            let (tokens, printer) = walker.scan.parts();
            match prefix {
                Key => printer.key_token(tokens, token - 2),
                Nulls(count) => (0..count).for_each(|_| printer.literal("null")),
            }
            if is_container { self.container(walker, state, listener) } else { walker.copy() }?;
            Ok(true)
        } else if is_container {
            self.pending_container(walker, state, prefix, listener)
        } else {
            walker.scan.skip().map(|()| false)
        }
    }

    /// Prints a container that is known to be kept.
    fn container<L: SelectionListener>(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        listener: &mut L,
    ) -> Result<()> {
        let may_notify = L::IS_ON && state.may_select_below();
        if self.keep.all(state) && !may_notify && !walker.scan.is_slurping() {
            return walker.copy();
        }
        let opener = walker.opener();
        walker.scan.hook.open(opener);
        let is_plain = !may_notify || listener.path().is_none() && !state.is_selected();
        if self.keep.node(state) && is_plain && walker.can_fast_scan(state) {
            let (floor, mut first) = (walker.scan.depth(), true);
            walker.scan.open()?;
            while let Some(member) = walker.fast_scan(state, floor, first, CopyTokens)? {
                walker.descend(|walker| self.node(walker, member, Key, listener))?;
                first = false;
            }
        } else {
            walker.descend(|walker| self.children(walker, state, listener))?;
            walker.scan.hook.close(opener + 2);
        }
        Ok(())
    }

    /// Walks a container that is kept only if a node below it is, and returns whether it was.
    fn pending_container(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        prefix: NodePrefix,
        listener: &mut impl SelectionListener,
    ) -> Result<bool> {
        let (key, opener) = (self.keys.len(), walker.opener());
        if matches!(prefix, Key) {
            let tokens = walker.scan.tokens();
            self.keys.extend_from_slice(&tokens.bytes[tokens.span(walker.scan.token() - 2)]);
        }
        self.pending.push(PendingContainer { prefix, key, opener });
        walker.descend(|walker| self.children(walker, state, listener))?;
        let stays = self.pending.pop().is_none();
        if stays {
            walker.scan.hook.close(opener + 2);
        } else {
            self.keys.truncate(key);
        }
        Ok(stays)
    }

    fn children<L: SelectionListener>(
        &mut self,
        walker: &mut PrintingWalker<'_>,
        state: State,
        listener: &mut L,
    ) -> Result<()> {
        let (mut frame, mut nulls) = (walker.open(state)?, 0);
        let length = listener.path().map_or(0, |path| path.text.len());
        let copies_others = !L::IS_ON
            && frame.children.has_keys()
            && walker.scan.hook.prints_compactly(b'{')
            && walker.matcher.state_of_other_keys(state).is_some_and(|other| self.keep.all(other));
        let mut any_stays = false;
        while let Some(child) = match self.keep {
            _ if copies_others && any_stays => walker.next_after_copying(&frame)?,
            Keep::Allowed => walker.next_live(&mut frame)?,
            Keep::Others => walker.next(&mut frame)?,
        } {
            if let Some(path) = listener.path() {
                path.text.truncate(length);
                path.push_child(&walker.scan, frame.children);
            }
            let prefix = if frame.children.has_keys() { Key } else { Nulls(nulls) };
            let stays = self.node(walker, child, prefix, listener)?;
            any_stays |= stays;
            nulls = if stays || self.gaps == Gaps::Close { 0 } else { nulls + 1 };
        }
        Ok(())
    }

    fn print_pending(&mut self, printer: &mut Printer<'_>) {
        for (at, container) in self.pending.iter().enumerate() {
            let end = self.pending.get(at + 1).map_or(self.keys.len(), |inner| inner.key);
            match container.prefix {
                Key => printer.spelled_key(&self.keys[container.key..end]),
                Nulls(count) => (0..count).for_each(|_| printer.literal("null")),
            }
            printer.open(container.opener);
        }
        self.pending.clear();
        self.keys.clear();
    }
}
