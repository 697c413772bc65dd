//! Looks ahead of the cursor, by keeping input in the window so that the cursor can move back.

use super::grammar::{ValueStart, Visitor};
use super::scanner::{ChildCursor, ReadHook, Scanner};
use super::tokens::Tokens;
use crate::Result;

/// What looking ahead has found out about the length of an array.
#[derive(Default)]
pub(crate) struct Lookahead {
    /// How many elements are known to be there.
    known: usize,
    /// The token at which the last of them starts, counted from the start of the input.
    frontier: u64,
    /// The length of the array once its end has been seen, and until then 0.
    length: usize,
}

/// A saved position that the cursor can return to.
pub(crate) struct Bookmark {
    cursor: u64,
    depth: usize,
    slurping: bool,
    pinned: Option<u64>,
}

/// A visitor that records how many tokens each container spans.
struct TokenCounter {
    sizes: Vec<u32>,
    /// The innermost open container. Until a container closes, its entry in `sizes` holds the one
    /// around it, which saves allocating a stack.
    open: usize,
    tokens_before: u64,
    /// The token that `sizes[0]` describes, counted from the start of the input.
    base: u64,
}

impl<T> Visitor<T> for TokenCounter {
    #[inline(always)]
    fn child(&mut self, _: Tokens<'_>, child: ValueStart, _: &mut T) {
        if child.is_container() {
            let opener = (self.tokens_before + child.token as u64 - self.base) as usize;
            if opener >= self.sizes.len() {
                self.sizes.resize(opener + 1024, 0);
            }
            self.sizes[opener] = std::mem::replace(&mut self.open, opener) as u32;
        }
    }

    #[inline(always)]
    fn close(&mut self, token: usize, _: u8, _: &mut T) {
        let opener = self.open;
        let end = (self.tokens_before + token as u64 - self.base) as usize + 1;
        self.open = std::mem::replace(&mut self.sizes[opener], (end - opener) as u32) as usize;
    }

    fn window(&mut self, tokens_before: u64) {
        self.tokens_before = tokens_before;
    }
}

impl<T: ReadHook> Scanner<'_, T> {
    /// The number of tokens in the container that opens at `token`, if it has been measured.
    #[inline]
    pub fn held_size(&self, token: usize) -> Option<usize> {
        self.sizes.get(token).filter(|size| **size > 0).map(|size| *size as usize)
    }

    fn cursor(&self) -> u64 {
        self.window.tokens_before + self.at as u64
    }

    /// Saves the position of the cursor. All input from here on stays in the window until the
    /// bookmark is passed to [`Self::back_to`].
    pub fn pin(&mut self) -> Bookmark {
        let cursor = self.cursor();
        let Self { depth, slurping, pinned, .. } = *self;
        self.pinned = pinned.or(Some(cursor));
        Bookmark { cursor, depth, slurping, pinned }
    }

    pub fn back_to(&mut self, pin: Bookmark) {
        self.at = (pin.cursor - self.window.tokens_before) as usize;
        (self.depth, self.slurping, self.pinned) = (pin.depth, pin.slurping, pin.pinned);
    }

    /// Gives up a bookmark, and leaves the cursor where it is.
    #[cfg(feature = "csv")]
    pub fn release(&mut self, pin: Bookmark) {
        self.pinned = pin.pinned;
    }

    /// Runs `look`, and then puts the cursor back.
    pub fn and_return<R>(&mut self, look: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let pin = self.pin();
        let seen = look(self)?;
        self.back_to(pin);
        Ok(seen)
    }

    /// Validates the whole value at the cursor and keeps it in the window. The cursor does not
    /// move.
    pub fn hold(&mut self) -> Result<()> {
        self.and_return(Self::skip_measuring)
    }

    /// Like `skip`, but records the size of each container, so that later skips inside the value
    /// take constant time. The window must be pinned.
    fn skip_measuring(&mut self) -> Result<()> {
        if self.slurping {
            let mut documents = self.open()?;
            while self.next(&mut documents)? {
                self.skip_measuring()?;
            }
            return Ok(());
        }
        if !self.at_container() || self.held_size(self.at).is_some() {
            return self.skip();
        }
        let base = self.window.tokens_before;
        let sizes = std::mem::take(&mut self.sizes);
        let mut counter = TokenCounter { sizes, open: 0, tokens_before: base, base };
        self.visit(&mut counter)?;
        self.sizes = counter.sizes;
        self.sizes.drain(..((self.window.tokens_before - base) as usize).min(self.sizes.len()));
        Ok(())
    }

    /// Whether the value at the cursor is a scalar or an empty container. After this call, the
    /// scanner can serve as a [`Subject`](crate::glob::subject::Subject) for tests on that value,
    /// though not on its children.
    #[inline(always)]
    pub fn at_leaf(&mut self) -> Result<bool> {
        if !self.at_container() {
            return Ok(true);
        }
        if self.slurping || self.at + 1 == self.window.count {
            return self.is_empty_ahead();
        }
        Ok(self.tokens().byte(self.at + 1) == self.tokens().byte(self.at) + 2)
    }

    #[cold]
    fn is_empty_ahead(&mut self) -> Result<bool> {
        self.and_return(|scanner| scanner.open().and_then(|mut all| Ok(!scanner.next(&mut all)?)))
    }

    /// Returns how far the element at the cursor is from the end of its array, where the last
    /// element is 1. Stops looking at `reach`, so a result of `reach` or more is only a lower
    /// bound.
    pub fn distance_from_end(
        &mut self,
        elements: ChildCursor,
        ahead: &mut Lookahead,
        reach: usize,
    ) -> Result<usize> {
        let index = elements.count - 1;
        if ahead.known <= index {
            (ahead.known, ahead.frontier) = (elements.count, self.cursor());
        }
        self.and_return(|scanner| {
            while ahead.length == 0 && ahead.known - index < reach {
                scanner.at = (ahead.frontier - scanner.window.tokens_before) as usize;
                scanner.skip_measuring()?;
                let mut elements = ChildCursor { count: ahead.known, ..elements };
                if !scanner.next(&mut elements)? {
                    ahead.length = elements.count;
                }
                (ahead.known, ahead.frontier) = (elements.count, scanner.cursor());
            }
            Ok(ahead.known - index)
        })
    }
}
