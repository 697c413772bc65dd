//! Lets the conditions of a pattern test a value in the scanner's window, without building it.

use std::borrow::Cow;

use foldhash::HashMap;

use super::scanner::{ReadHook, Scanner};
use super::tokens::Tokens;
use crate::Type;
use crate::glob::subject::{NodeView, Subject};
use crate::path::parse::WrittenStep;
use crate::value::children::StepRef;

/// The subject is the value at the cursor. The children of a container are visible only after
/// `Scanner::hold`.
impl<T: ReadHook> Subject for Scanner<'_, T> {
    #[inline]
    fn view(&self) -> Option<impl NodeView> {
        let slurped_end = self.slurping.then_some(self.window.count);
        Some(HeldValue { tokens: self.tokens(), sizes: &self.sizes, token: self.at, slurped_end })
    }
}

/// A value in the scanner's window.
#[derive(Clone, Copy)]
struct HeldValue<'a> {
    tokens: Tokens<'a>,
    /// For the opener of each held container, how many tokens it has.
    sizes: &'a [u32],
    token: usize,
    /// If this is the array of all documents, where its tokens end.
    slurped_end: Option<usize>,
}

impl<'a> HeldValue<'a> {
    /// How many tokens a held container has, or else 1.
    #[inline]
    fn size(&self) -> usize {
        self.sizes.get(self.token).map_or(1, |size| (*size as usize).max(1))
    }

    /// The children of a held container. Holding it has already validated them.
    #[inline]
    fn children(self) -> impl Iterator<Item = Self> + Clone {
        // A member's value comes after its key and a colon.
        let key_tokens = if self.node_type() == Type::Object { 2 } else { 0 };
        let (mut next, end) = match self.slurped_end {
            Some(end) => (self.token, end),
            None => (self.token + 1, self.token + self.size() - 1),
        };
        std::iter::from_fn(move || {
            // Commas stand between children, and line ends and byte-order marks between documents.
            while next < end && matches!(self.tokens.byte(next), b',' | b'\n' | 0xEF) {
                next += 1;
            }
            let child = Self { token: next + key_tokens, slurped_end: None, ..self };
            (next < end).then(|| {
                next = child.token + child.size();
                child
            })
        })
    }

    /// The key of a member.
    fn key(&self) -> Cow<'a, str> {
        self.tokens.string(self.token - 2)
    }

    /// The last member of a held object that has this key.
    #[inline]
    fn member(self, wanted: &str) -> Option<Self> {
        let Self { tokens, .. } = self;
        let mut found = None;
        let mut key = self.token + 1;
        let closer = self.token + self.size() - 1;
        while key < closer {
            // Most keys fail this quick test of their length.
            let may_end_there =
                tokens.bytes.get(tokens.start(key) + wanted.len() + 1) == Some(&b'"');
            if (may_end_there || tokens.is_escaped(key)) && has_content(tokens, key, wanted) {
                found = Some(key + 2);
            }
            key += 3 + Self { token: key + 2, ..self }.size();
        }
        found.map(|token| Self { token, ..self })
    }

    /// Whether any member passes `test`. A member does not count if a later one has the same key.
    fn any_member(&self, mut test: impl FnMut(StepRef<'_>, Self) -> bool) -> bool {
        let mut members = self.children();
        let mut last_by_key: Option<HashMap<Cow<'a, str>, usize>> = None;
        while let Some(member) = members.next() {
            let key = member.key();
            let is_overridden = last_by_key.as_ref().is_some_and(|last| last[&key] != member.token);
            if is_overridden || !test(StepRef::Key(&key), member) {
                continue;
            }
            if last_by_key.is_some() || members.clone().all(|later| later.key() != key) {
                return true;
            }
            // This object repeats keys. Index them, because searching for each takes quadratic
            // time.
            last_by_key = Some(members.clone().map(|later| (later.key(), later.token)).collect());
        }
        false
    }
}

/// Whether a string has this content, once its escapes are decoded.
#[inline(never)]
fn has_content(tokens: Tokens<'_>, string: usize, wanted: &str) -> bool {
    match tokens.unescaped_inside(string) {
        Some(inside) => inside == wanted.as_bytes(),
        None => tokens.string(string) == wanted,
    }
}

impl NodeView for HeldValue<'_> {
    fn id(&self) -> usize {
        self.slurped_end.map_or(self.token, |_| usize::MAX)
    }

    #[inline]
    fn node_type(&self) -> Type {
        if self.slurped_end.is_some() { Type::Array } else { self.tokens.value_type(self.token) }
    }

    fn is_leaf(&self) -> bool {
        let byte = |token| self.tokens.byte(token);
        match self.slurped_end {
            Some(end) => (self.token..end).all(|token| byte(token) == b'\n'),
            None => {
                !self.node_type().is_container() || byte(self.token + 1) == byte(self.token) + 2
            }
        }
    }

    #[inline]
    fn text(&self) -> Option<Cow<'_, str>> {
        match self.node_type() {
            Type::Array | Type::Object => None,
            Type::String => Some(self.tokens.string(self.token)),
            _ => Some(self.tokens.text(self.token).into()),
        }
    }

    #[inline]
    fn child(&self, step: &WrittenStep<'_>) -> Option<Self> {
        match (self.node_type(), step) {
            (Type::Object, WrittenStep::Key(key)) => self.member(key),
            (Type::Object, WrittenStep::Digits(number)) => {
                self.member(itoa::Buffer::new().format(*number))
            }
            (Type::Array, WrittenStep::Index(index) | WrittenStep::Digits(index)) => {
                self.children().nth(*index)
            }
            _ => None,
        }
    }

    fn any_child(&self, mut test: impl FnMut(StepRef<'_>, Self) -> bool) -> bool {
        if self.node_type() == Type::Object {
            return self.any_member(test);
        }
        let length = self.children().count();
        self.children().enumerate().any(|(index, child)| test(StepRef::Index(index, length), child))
    }
}
