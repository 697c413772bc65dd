//! What an editor is asked to change in each document of a text.

use foldhash::HashMap;

use crate::edit::change::{self, Action, Change};
use crate::edit::order::Order;
use crate::edit::overridden::Overridden;
use crate::{Path, Result, Step, Value};

/// One document of a text, and what is to change in it.
#[derive(Default)]
pub(crate) struct Revision {
    pub before: Value,
    /// A new order of children, which [`reorder`](super::reorder) makes before an editor sees the rest.
    pub order: Order,
    pub changes: Vec<Change>,
    /// The nodes of `before` that the changes take out and put elsewhere.
    pub moved: Vec<Path>,
    /// The values that are in the text but not in `before`, with their changes.
    pub overridden: Overridden,
    /// For a redaction, its marker. The changes are then made where each node is written, so also
    /// at the anchor of an alias.
    pub marker: Option<String>,
    /// Whether the changes hide secrets. Unlike `marker`, this is also set for an exact redaction.
    pub is_redaction: bool,
}

/// Whether a whole document is removed, and which new documents go before it. An extra one after
/// the last document holds the documents to append.
#[derive(Clone, Default)]
pub(crate) struct DocumentChange {
    pub put_before: Vec<Value>,
    pub is_removed: bool,
}

/// What becomes of a node that is the origin of a new value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SourceKind {
    Copied,
    Moved,
    /// The node is moved, and a new value replaces it, so its key and its line stay.
    Replaced,
}

/// Maps the path of each moved or copied node to its kind. The paths of their ancestors map to
/// `None`, so that a walk knows which containers to enter.
pub(super) type SourcePaths<'r> = HashMap<&'r [Step], Option<SourceKind>>;

impl Revision {
    /// The document with the changes made.
    pub fn after(&self) -> Result<Value> {
        let mut document = self.before.clone();
        change::apply(&mut document, self.changes.clone()).map(|()| document)
    }

    /// As [`after`](Self::after), without a clone.
    pub fn into_after(mut self) -> Result<Value> {
        change::apply(&mut self.before, self.changes).map(|()| self.before)
    }

    /// Whether the text changes. It may do so while the document does not, in an overridden value.
    pub fn changes_text(&self) -> bool {
        !self.changes.is_empty() || self.overridden.has_changes()
    }

    pub(super) fn source_paths(&self) -> SourcePaths<'_> {
        let origins = self.changes.iter().flat_map(|change| &change.origins);
        let copied = origins.map(|origin| (origin.from.steps(), SourceKind::Copied));
        let moved = self.moved.iter().map(|path| (path.steps(), SourceKind::Moved));
        let mut paths = SourcePaths::default();
        for (steps, kind) in copied.chain(moved) {
            (0..steps.len()).for_each(|length| _ = paths.entry(&steps[..length]).or_default());
            paths.insert(steps, Some(kind));
        }
        for change in &self.changes {
            match (paths.get_mut(change.path.steps()), &change.action) {
                (Some(Some(kind)), Action::Remove) => *kind = SourceKind::Moved,
                (Some(Some(kind @ SourceKind::Moved)), Action::Set(_)) => {
                    *kind = SourceKind::Replaced
                }
                _ => {}
            }
        }
        paths
    }

    /// Splits the revision of an array of slurped documents. Returns a revision for each document,
    /// and a [`DocumentChange`] for each document and for the end of the text.
    pub fn into_documents(mut self) -> (Vec<Self>, Vec<DocumentChange>) {
        let documents = self.before.as_array_mut().map(std::mem::take).unwrap_or_default();
        let count = documents.len();
        let revision = |before| Self {
            before,
            marker: self.marker.clone(),
            is_redaction: self.is_redaction,
            ..Self::default()
        };
        let mut revisions: Vec<_> = documents.into_iter().map(revision).collect();
        let mut whole = vec![DocumentChange::default(); count + 1];
        for Change { path, action, mut origins, is_inside_string } in self.changes {
            match (in_document(&path), action) {
                (None, Action::Set(mut new)) => {
                    whole[..count].iter_mut().for_each(|document| document.is_removed = true);
                    whole[count].put_before = match new.as_array_mut() {
                        Some(array) => std::mem::take(array).into_iter().collect(),
                        None => vec![new],
                    };
                }
                (Some((at, path)), Action::Insert(new)) if path.is_empty() => {
                    whole[at].put_before.push(new)
                }
                (Some((at, path)), Action::Remove) if path.is_empty() => {
                    whole[at].is_removed = true
                }
                (Some((at, path)), action) => {
                    // An editor takes old text only from the document that it is working on.
                    origins.retain_mut(|origin| {
                        let own = in_document(&origin.from).filter(|(source, _)| *source == at);
                        own.map(|(_, from)| origin.from = from).is_some()
                    });
                    revisions[at].changes.push(Change { path, action, origins, is_inside_string });
                }
                (None, _) => {}
            }
        }
        for (at, path) in self.moved.iter().filter_map(in_document) {
            revisions[at].moved.push(path);
        }
        for (step, overridden) in self.overridden.below {
            // There is no need to edit a document that is removed.
            if let Some(at) = step.as_index().filter(|at| !whole[*at].is_removed) {
                revisions[at].overridden = overridden;
            }
        }
        (revisions, whole)
    }
}

/// Splits a path in the array of slurped documents into a document's index and a path within it.
fn in_document(path: &Path) -> Option<(usize, Path)> {
    let [Step::Index(index), rest @ ..] = path.steps() else { return None };
    Some((*index, rest.iter().cloned().collect()))
}
