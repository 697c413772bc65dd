//! One step of a pattern: which children it matches.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::condition::Condition;
use super::subject::names;
use super::wildcard::Wildcard;
use crate::Type;
use crate::path::parse::WrittenStep;
use crate::value::children::StepRef;
use crate::value::text::fold_case;

/// One step of a pattern. Under `ignore_case`, keys and wildcards are stored case-folded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Selector {
    Key(Arc<str>),
    /// A step of digits, which matches both that key and that index.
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
    /// `[CONDITION]`: the children that pass.
    Condition(Arc<Condition>, ChildKind),
    /// `select(CONDITION)`: the node itself if it passes. Only this step never descends.
    Select(Arc<Condition>),
}

/// Which children a condition applies to: members, elements or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ChildKind {
    Either,
    Keys,
    Indexes,
}

impl Selector {
    /// Returns the key or index, if the step is *plain*: it names one child, with no wildcard or
    /// test.
    #[inline]
    pub fn plain(&self) -> Option<WrittenStep<'_>> {
        match self {
            Self::Key(key) => Some(WrittenStep::Key(Cow::Borrowed(key))),
            Self::Digits(number) => Some(WrittenStep::Digits(*number)),
            Self::Indexes(indexes) => indexes.as_single().map(WrittenStep::Index),
            _ => None,
        }
    }

    pub fn is_select(&self) -> bool {
        matches!(self, Self::Select(_))
    }

    /// The condition of `[CONDITION]` or `select(CONDITION)`.
    pub fn condition(&self) -> Option<&Condition> {
        match self {
            Self::Condition(condition, _) | Self::Select(condition) => Some(condition),
            _ => None,
        }
    }

    /// Whether the step matches a child. It must not be `**` or `select`. `passes` evaluates a
    /// condition on that child.
    pub fn fits(
        &self,
        step: StepRef<'_>,
        ignore_case: bool,
        passes: impl FnOnce(&Condition) -> bool,
    ) -> bool {
        match (self, step) {
            (Self::Any, _) | (Self::AnyKey, StepRef::Key(_)) => true,
            (Self::Condition(condition, ChildKind::Either), _)
            | (Self::Condition(condition, ChildKind::Keys), StepRef::Key(_))
            | (Self::Condition(condition, ChildKind::Indexes), StepRef::Index(..)) => {
                passes(condition)
            }
            (Self::Digits(wanted), StepRef::Index(index, _)) => *wanted == index,
            (Self::Indexes(indexes), StepRef::Index(index, length)) => {
                indexes.contains(index, length - index)
            }
            (Self::Regex(regex), StepRef::Key(key)) => regex.0.is_match(key),
            (Self::Wildcard(wildcard), StepRef::Key(key)) if ignore_case => {
                wildcard.fits(&fold_case(key).collect::<String>())
            }
            (Self::Wildcard(wildcard), StepRef::Key(key)) => wildcard.fits(key),
            (_, StepRef::Key(key)) => self.plain().is_some_and(|it| names(&it, key, ignore_case)),
            _ => false,
        }
    }

    /// Whether the step can match a child of a container of this type.
    pub fn can_match_in(&self, container: Type) -> bool {
        match self {
            Self::Key(_) | Self::AnyKey | Self::Wildcard(_) | Self::Regex(_) => {
                container == Type::Object
            }
            Self::Indexes(_) => container == Type::Array,
            _ => true,
        }
    }

    /// If the step applies to both keys and indexes, splits it into one step for keys and one for
    /// indexes.
    pub fn readings(&self) -> Option<[Self; 2]> {
        match self {
            Self::Digits(number) => Some([
                Self::Key(number.to_string().into()),
                Self::Indexes(Indexes::single(*number)),
            ]),
            Self::Condition(condition, ChildKind::Either) => Some(
                [ChildKind::Keys, ChildKind::Indexes]
                    .map(|side| Self::Condition(condition.clone(), side)),
            ),
            _ => None,
        }
    }
}

/// A range of elements. An element is in it if both its index and its distance from the end (1 for
/// the last element) are in range. Each range includes its start and excludes its end.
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

    /// Whether this is `[n]` or `[-n]`.
    pub fn is_single(&self) -> bool {
        let is_one_from_end = self.from_end.0.saturating_add(1) == self.from_end.1;
        self.as_single().is_some() || self.index == Self::ALL.index && is_one_from_end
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

    /// The smallest distance from the end such that the range treats all larger distances the same.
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
