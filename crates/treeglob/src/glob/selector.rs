//! One step of a pattern: which children it matches.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::condition::Condition;
use super::wildcard::Wildcard;

/// One step of a pattern. Under `ignore_case`, keys and wildcards are stored case-folded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    Key(Arc<str>),
    /// A key of digits, or that index.
    Digits(usize),
    /// `*`.
    Any,
    /// `*` under `keys_only`.
    AnyKey,
    Wildcard(Arc<Wildcard>),
    Regex(Regex),
    /// `**`.
    Deep,
    Indexes(Indexes),
    Condition(Arc<Condition>, Side),
}

/// The children that a condition is put to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Side {
    Either,
    Keys,
    Indexes,
}

impl Selector {
    /// The key reading and the index reading, for a step that has both.
    pub fn readings(&self) -> Option<[Self; 2]> {
        match self {
            Self::Digits(number) => Some([
                Self::Key(number.to_string().into()),
                Self::Indexes(Indexes::single(*number)),
            ]),
            Self::Condition(condition, Side::Either) => Some(
                [Side::Keys, Side::Indexes].map(|side| Self::Condition(condition.clone(), side)),
            ),
            _ => None,
        }
    }
}

/// Elements by their index and by their distance from the end, which is 1 for the last.
/// Both ranges include their start and exclude their end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Indexes {
    pub index: (usize, usize),
    pub from_end: (usize, usize),
}

impl Indexes {
    pub const ALL: Self = Self { index: (0, usize::MAX), from_end: (1, usize::MAX) };

    pub fn single(index: usize) -> Self {
        Self { index: (index, index.saturating_add(1)), ..Self::ALL }
    }

    /// The index, if this is `[n]`.
    pub fn as_single(&self) -> Option<usize> {
        (*self == Self::single(self.index.0)).then_some(self.index.0)
    }

    pub fn is_empty(&self) -> bool {
        self.index.0 >= self.index.1 || self.from_end.0 >= self.from_end.1
    }

    #[inline]
    pub fn contains(&self, index: usize, from_end: usize) -> bool {
        (self.index.0..self.index.1).contains(&index)
            && (self.from_end.0..self.from_end.1).contains(&from_end)
    }

    pub fn is_within(&self, outer: &Self) -> bool {
        let within = |a: (usize, usize), b: (usize, usize)| a.0 >= b.0 && a.1 <= b.1;
        self.is_empty() || within(self.index, outer.index) && within(self.from_end, outer.from_end)
    }

    /// The distance from the end at and beyond which all distances are alike.
    pub fn reach(&self) -> usize {
        if self.from_end.1 == usize::MAX { self.from_end.0 } else { self.from_end.1 }
    }
}

/// A regular expression that compares by its text.
#[derive(Clone, Debug)]
pub(crate) struct Regex(pub Arc<regex::Regex>);

impl PartialEq for Regex {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_str() == other.0.as_str()
    }
}

impl Eq for Regex {}

impl Hash for Regex {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_str().hash(state);
    }
}
