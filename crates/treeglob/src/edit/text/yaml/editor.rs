//! The state of an edit of one document.

use std::ops::Range;

use foldhash::HashMap;

use super::anchors::Anchors;
use super::at_anchors::NewValues;
use super::moved::MovedSources;
use super::new_value::NewValue;
use super::splices::YamlSplices;
use super::style::InferredYamlStyle;
use crate::edit::change_tree::ChangeTree;
use crate::format::yaml::annotate::Annotator;
use crate::format::yaml::emit_options::EmitOptions;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{CollectionStyle, YamlId, YamlKind, YamlTree};
use crate::{Error, Result, Step, Value};

/// The edit of one document.
pub(super) struct YamlEditor<'e, 't> {
    pub tree: &'e YamlTree<'t>,
    /// What is to change in each overridden value.
    pub overridden: &'e HashMap<YamlId, ChangeTree<'e>>,
    /// For a redaction in a document with aliases, the changes by node instead of by path.
    pub new_values: &'e NewValues,
    pub source: YamlSource<'t>,
    pub splices: &'e mut YamlSplices,
    /// The style of the file as a whole.
    pub file_options: EmitOptions,
    /// A cache of the style that was inferred for each collection.
    pub options_by_collection: HashMap<YamlId, EmitOptions>,
    pub anchors: Anchors,
    pub moves: MovedSources<'e>,
    /// It is there if the edit was planned on values with annotations.
    pub annotator: Option<Annotator>,
}

/// The collection that a node is in, and the node's role there.
#[derive(Clone, Copy)]
pub(super) enum Parent {
    Root,
    /// In a block mapping.
    Value(YamlId),
    /// In a block sequence.
    Element(YamlId),
    /// In a flow mapping or a flow sequence.
    Flow(YamlId),
}

/// A member or an element, as it is written.
pub(super) struct EntrySpan {
    pub span: Range<usize>,
    pub is_removed: bool,
}

/// A member or an element to add.
pub(super) struct Addition<'c> {
    /// The index of the old entry that it comes before, or the number of entries if it goes last.
    pub before: usize,
    pub key: Option<&'c str>,
    pub new: NewValue,
}

/// The old entries of a collection, and the additions to it. Both are in the order of the text.
pub(super) struct EntryChanges<'c> {
    pub entries: Vec<EntrySpan>,
    pub additions: Vec<Addition<'c>>,
}

impl YamlEditor<'_, '_> {
    /// Returns the [`Parent`] that the children of a collection have.
    pub fn inside(&self, id: YamlId) -> Parent {
        match self.tree[id].kind {
            YamlKind::Mapping(CollectionStyle::Block) => Parent::Value(id),
            YamlKind::Sequence(CollectionStyle::Block) => Parent::Element(id),
            _ => Parent::Flow(id),
        }
    }

    /// Returns the entry from the key `first` to the value `last`. In a sequence, both are the
    /// element.
    pub fn entry(&self, first: YamlId, last: YamlId, is_removed: bool) -> EntrySpan {
        EntrySpan { span: self.tree.entry_start(first)..self.tree[last].content.end, is_removed }
    }

    /// Removes entries from a collection and adds others.
    pub fn edit_entries(&mut self, id: YamlId, changes: &EntryChanges<'_>) -> Result<()> {
        let EntryChanges { entries, additions } = changes;
        match self.inside(id) {
            _ if additions.is_empty() && !entries.iter().any(|entry| entry.is_removed) => Ok(()),
            Parent::Flow(_) => self.edit_flow(id, changes),
            _ => self.edit_block(id, changes),
        }
    }

    /// Like [`Self::locate`], for an error about a new child of the collection `id`.
    pub fn locate_new(&self, id: YamlId, key: Option<&str>, index: usize, error: Error) -> Error {
        self.locate(id, error.below(key.map_or(Step::Index(index), Step::from)))
    }

    /// The column of the entries of a block collection.
    pub fn column(&self, id: YamlId) -> usize {
        self.source.column(self.tree[id].content.start)
    }

    /// Returns the style for new text inside `parent`.
    pub fn emit_options(&mut self, parent: Parent) -> EmitOptions {
        let (Parent::Value(id) | Parent::Element(id) | Parent::Flow(id)) = parent else {
            return self.file_options;
        };
        let infer = || InferredYamlStyle::near(self.tree, id, self.file_options);
        *self.options_by_collection.entry(id).or_insert_with(infer)
    }

    /// The value that a node had before the edit.
    pub fn old(&self, id: YamlId) -> Result<Value> {
        self.tree.annotated_value(id, 0, self.annotator.as_ref())
    }
}
