//! Holding input in the window, to look ahead of the cursor.

use super::grammar::{ValueStart, Visitor};
use super::scanner::{ChildCursor, ReadHook, Scanner};
use super::tokens::Tokens;
use crate::Result;

/// What is known of the elements after the cursor's.
#[derive(Default)]
pub(crate) struct Lookahead {
    /// How many elements are known to be there.
    known: usize,
    /// The token at which the last of them starts, counted from the start of the input.
    frontier: u64,
    complete: bool,
}

/// A place that the cursor can return to.
pub(crate) struct Bookmark {
    cursor: u64,
    depth: usize,
    slurping: bool,
    pinned: Option<u64>,
}

/// Notes how many tokens each container has.
struct TokenCounter {
    sizes: Vec<u32>,
    open: Vec<u64>,
    tokens_before: u64,
    /// Where `sizes` starts, counted from the start of the input.
    base: u64,
}

impl<T> Visitor<T> for TokenCounter {
    #[inline(always)]
    fn child(&mut self, _: Tokens<'_>, child: ValueStart, _: &mut T) {
        if matches!(child.byte, b'{' | b'[') {
            self.open.push(self.tokens_before + child.token as u64 - self.base);
        }
    }

    #[inline(always)]
    fn close(&mut self, token: usize, _: u8, _: &mut T) {
        let opener = self.open.pop().unwrap_or_default() as usize;
        let end = (self.tokens_before + token as u64 - self.base) as usize + 1;
        self.sizes.resize(self.sizes.len().max(opener + 1), 0);
        self.sizes[opener] = (end - opener) as u32;
    }

    fn window(&mut self, tokens_before: u64) {
        self.tokens_before = tokens_before;
    }
}

impl<T: ReadHook> Scanner<'_, T> {
    #[inline]
    pub(super) fn held_size(&self, token: usize) -> Option<usize> {
        self.sizes.get(token).filter(|size| **size > 0).map(|size| *size as usize)
    }

    fn cursor(&self) -> u64 {
        self.window.tokens_before + self.at as u64
    }

    /// Keeps all that is read from here on in the window, until the cursor [returns](Self::back_to).
    pub fn pin(&mut self) -> Bookmark {
        let (cursor, depth, slurping, pinned) =
            (self.cursor(), self.depth, self.slurping, self.pinned);
        self.pinned = pinned.or(Some(cursor));
        Bookmark { cursor, depth, slurping, pinned }
    }

    pub fn back_to(&mut self, pin: Bookmark) {
        self.at = (pin.cursor - self.window.tokens_before) as usize;
        (self.depth, self.slurping, self.pinned) = (pin.depth, pin.slurping, pin.pinned);
    }

    /// Runs `look`, and then puts the cursor back.
    pub fn and_return<R>(&mut self, look: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let pin = self.pin();
        let seen = look(self)?;
        self.back_to(pin);
        Ok(seen)
    }

    /// Validates the whole value at the cursor and has it in the window, without moving.
    pub fn hold(&mut self) -> Result<()> {
        self.and_return(Self::skip_measuring)
    }

    /// Like `skip`, but later skips within the value take no time. The value must be pinned.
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
        let mut measure = TokenCounter { sizes, open: Vec::new(), tokens_before: base, base };
        self.visit(&mut measure)?;
        self.sizes = measure.sizes;
        self.sizes.drain(..((self.window.tokens_before - base) as usize).min(self.sizes.len()));
        Ok(())
    }

    /// Whether the value at the cursor is a scalar or an empty container. Afterwards the scanner
    /// can answer as a [`Subject`](crate::glob::subject::Subject) about that value itself.
    #[inline(always)]
    pub fn at_leaf(&mut self) -> Result<bool> {
        if !self.at_container() {
            return Ok(true);
        }
        if self.slurping || self.at + 1 == self.window.count {
            return self.proves_empty();
        }
        Ok(self.tokens().byte(self.at + 1) == self.tokens().byte(self.at) + 2)
    }

    #[cold]
    fn proves_empty(&mut self) -> Result<bool> {
        self.and_return(|scanner| scanner.open().and_then(|mut all| Ok(!scanner.next(&mut all)?)))
    }

    /// How far the element at the cursor is from the end, or `reach` or more if it is that far.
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
            while !ahead.complete && ahead.known - index < reach {
                scanner.at = (ahead.frontier - scanner.window.tokens_before) as usize;
                scanner.skip_measuring()?;
                let mut elements = ChildCursor { count: ahead.known, ..elements };
                ahead.complete = !scanner.next(&mut elements)?;
                (ahead.known, ahead.frontier) = (elements.count, scanner.cursor());
            }
            Ok(ahead.known - index)
        })
    }
}
