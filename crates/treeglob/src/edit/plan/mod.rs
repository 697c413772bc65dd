//! Turns an edit and a document into a [`Plan`]: a list of changes that is the same for every
//! format. There is a module for each kind of edit.

pub(crate) mod cast;
pub(crate) mod merge;
pub(crate) mod missing_paths;
mod overlay;
pub(crate) mod overridden;
mod own_text;
pub(crate) mod relocate;
pub(crate) mod remove;
pub(crate) mod rename;
mod render;
pub(crate) mod replace;
mod replace_text;
pub(crate) mod set;
pub(crate) mod sort;
mod sort_key;
mod target_pattern;

use std::collections::BTreeMap;

use super::change::{self, Action, Change};
use super::order::Order;
use crate::format::untyped::TEXT;
use crate::value::identical;
use crate::{Error, ErrorKind, Path, Result, Setting, Value};

/// Something that an edit did or left undone, of which the user is warned once for each input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Notice {
    /// A node was left as it is, because it or a node below it is denied.
    Denied,
    /// A move left a match where it was, because it is in an overridden value of a repeated key.
    Unmoved,
    /// A string was replaced by a number or a boolean.
    Retyped,
    /// A YAML number kept a leading zero, because it has the new value in YAML 1.2.
    KeptOctal,
    /// An exact redaction left a node, because it holds a denied node.
    PartlyRedacted,
    /// A redaction hid a whole string, because the JSON in it is nested too deeply.
    TooDeep,
    /// A redaction hid the rest of a string, because the JSON in it is broken.
    BrokenString,
    /// A redaction left the body of a Markdown file, in which it would hide something.
    UnredactedBody,
    /// A redaction left a number in which its regular expression has a match.
    MatchingNumber,
    /// In properties, a value took the place of the keys that start with its key.
    LongerKeysRemoved,
    /// In XML, one element took the place of several.
    ElementsReplaced,
    /// A replacement in strings left a number or a boolean in which it has a match.
    MatchInOtherType,
    /// A sort selected only scalars.
    NothingToSort,
    /// A sort by a path selected only objects.
    NoArrayToSort,
    /// A sort of `**` left the keys of the root, which that pattern does not match.
    UnsortedRoot,
    /// A template put a YAML scalar into text without its tag or its spelling.
    MeaningLostInText,
    /// No element of a sorted array has a path by which it is sorted.
    NoSortKey,
}

impl Notice {
    pub fn warning(self, path: Path) -> Error {
        let conflict = |message| Error::new(ErrorKind::Conflict, message);
        let warning = match self {
            Self::Denied => conflict("left as it is, because it is denied or holds a denied node"),
            Self::Unmoved => conflict(
                "this key is repeated, and a match in a value that is overridden was not moved",
            ),
            Self::Retyped => {
                Error::new(ErrorKind::Type, "a string is replaced by a number or a boolean")
                    .with_advice(Setting::StringValue.hint("keeps it a string"))
            }
            Self::KeptOctal => {
                conflict("this number keeps its leading 0, and so is octal in YAML 1.1")
                    .with_hint("`set --yaml` writes a number as it is spelled")
            }
            Self::LongerKeysRemoved => {
                conflict("the longer keys that start with this key are removed")
                    .with_hint(format!("to keep them, set {path}.{TEXT}"))
            }
            Self::ElementsReplaced => conflict("several elements are replaced by one")
                .with_hint(format!("to set each of them, use {path}[*]")),
            Self::MatchInOtherType => {
                conflict("the regular expression matches this value, but changes only strings")
                    .with_hint("`cast` makes it a string; in a format without types, --strings reads it as one")
            }
            Self::NothingToSort => conflict("this is no array or object, so it is not sorted")
                .with_hint("select the container itself, as in `tags` instead of `tags[*]`; for several documents, use --slurp"),
            Self::UnsortedRoot => conflict("** does not match the root, so its keys are not sorted")
                .with_hint("'., **' sorts everything, and with --type object only the keys"),
            Self::MeaningLostInText => conflict("a YAML value goes into this text without its tag or its spelling")
                .with_hint("a placeholder that is the whole string keeps both"),
            Self::NoArrayToSort => conflict("this is an object, and --by sorts only arrays").with_hint(
                "select the array itself, as in `users` instead of `users[*]`; for records, use --slurp and the pattern .",
            ),
            Self::NoSortKey => conflict("no element has the path to sort by")
                .with_hint("the path starts at an element, as in `sort --by name users`"),
            Self::PartlyRedacted => {
                return conflict("a node is left as it is, because it holds a denied node");
            }
            Self::TooDeep => {
                let message = "a whole string is hidden, because its JSON is nested too deeply";
                return Error::new(ErrorKind::Limit, message);
            }
            Self::BrokenString => {
                let message =
                    "a string holds broken or cut-off JSON; what cannot be read is hidden";
                return Error::new(ErrorKind::Syntax, message);
            }
            Self::UnredactedBody => {
                return conflict("the patterns match in the body too, which is left as it is")
                    .with_advice(Setting::LogInput.hint("redacts the whole file as text"));
            }
            Self::MatchingNumber => {
                let message = "the regular expression matches a number, but changes only strings";
                return Error::new(ErrorKind::Type, message).with_hint(
                    "to hide a number, name it with a pattern, and use no regular expression",
                );
            }
        };
        warning.with_path(path)
    }
}

/// What an edit wants to change in one document, and what it found there.
#[derive(Default)]
pub(crate) struct Plan {
    /// Whether the rules of [`own_text`] apply to the document. It is set before planning.
    pub has_own_text: bool,
    /// Whether the document is XML, where an array of one element is read as that element. It is set
    /// before planning.
    pub is_xml: bool,
    /// A new order of children. It comes before the changes, whose paths refer to its result.
    pub order: Order,
    pub changes: Vec<Change>,
    /// Nodes that are set to the value that they already have. This matters only in YAML, where
    /// such a node may be an alias whose anchor changes.
    pub unchanged: Vec<Change>,
    /// Changes that the edit asks for but that `changes` leaves out or reduces, because the
    /// document already has that content. Overridden values, such as those of a repeated key, may
    /// still need them in full.
    pub requested: Vec<Change>,
    /// Whether the edit found anything to work on, even if that needs no change.
    pub matched: bool,
    /// Whether the whole document is removed if it is a record or one of several. `changes` only
    /// empties it, which is the result for a document that stands alone.
    pub removes_document: bool,
    /// The first path at which each notice applies.
    pub notices: BTreeMap<Notice, Path>,
    /// The nodes that the changes take out and put elsewhere, in order.
    pub moved: Vec<Path>,
    /// For a redaction, how many values each pattern has hidden.
    pub redacted: Vec<u64>,
    /// For a redaction of XML, the nodes that the list allows. The comments in them are hidden too.
    pub hidden: Vec<Path>,
}

impl Plan {
    /// Carries the plan out on the value that it was made for.
    pub fn apply(self, document: &mut Value) -> Result<()> {
        self.order.apply(document);
        change::apply_inheriting(document, self.changes)
    }

    /// Adds a change, which counts as a match.
    pub fn push(&mut self, path: Path, action: Action) {
        self.matched = true;
        self.changes.push(Change::new(path, action));
    }

    pub fn note(&mut self, notice: Notice, path: &Path) {
        self.notices.entry(notice).or_insert_with(|| path.clone());
    }

    /// Notes the first string of the document that a change replaces.
    pub fn note_replaced_string(&mut self, document: &Value) {
        let is_string = |path: &&Path| {
            let node = path.steps().iter().try_fold(document, |node, step| node.child(step));
            node.is_some_and(|node| node.as_str().is_some())
        };
        if let Some(path) = self.changes.iter().map(|change| &change.path).find(is_string) {
            self.notices.entry(Notice::Retyped).or_insert_with(|| path.clone());
        }
    }

    /// Copies `matched`, the counts and the notices from a plan for the node at `path`, but none of its
    /// changes.
    pub fn add_findings(&mut self, other: &Self, path: &Path) {
        self.matched |= other.matched;
        add_counts(&mut self.redacted, &other.redacted);
        for (notice, below) in &other.notices {
            self.note(*notice, &path.steps().iter().chain(below.steps()).cloned().collect());
        }
    }

    /// Replaces a node. If it already has the new value, this only counts a match, so that its text
    /// stays as it is.
    pub fn set(&mut self, path: Path, old: &Value, new: Value) {
        self.matched = true;
        if !identical(old, &new) {
            self.push(path, Action::Set(new));
        }
    }
}

/// Adds each of `more` to the count at the same index.
pub(crate) fn add_counts(counts: &mut Vec<u64>, more: &[u64]) {
    counts.resize(counts.len().max(more.len()), 0);
    counts.iter_mut().zip(more).for_each(|(count, more)| *count += more);
}
