//! The state of an edit, and its way from text to text.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::moved::MovedSources;
use super::new_value::NewValue;
use super::splices::Splices;
use super::style::InferredYamlStyle;
use super::walk::Anchors;
use super::warnings::warn_of_misread_number;
use crate::edit::change_tree::ChangeTree;
use crate::edit::text::{Revision, Rewritten};
use crate::format::yaml::emit::Emitter;
use crate::format::yaml::emit_options::{BlockSlot, EmitOptions, Spellings};
use crate::format::yaml::parse::YamlTrees;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{CollectionStyle, YamlId, YamlKind, YamlTree};
use crate::{Error, ErrorKind, Path, Result, Step, Value, Warnings};

/// There is one revision for each document of the text, and one for a text without any.
pub(crate) fn rewrite(
    text: &str,
    revisions: &[Revision],
    warnings: &Warnings,
) -> Result<Rewritten> {
    let members = revisions.iter().flat_map(|revision| revision.overridden.by_node().into_values());
    let mut shared = members.filter(|(_, member)| member.is_shared && !member.changes.is_empty());
    let rewritten = match shared.next() {
        Some((path, _)) => with_shared_values(text, revisions, path, warnings)?,
        None => spliced(text, revisions, SharedValues::Keep)?,
    };
    warn_of_misread_number(revisions, warnings);
    Ok(rewritten)
}

/// An anchor's value that a mapping overrides, first at `path`, is not that mapping's to change.
/// It changes only if that gives no alias anything that the edit did not ask for.
fn with_shared_values(
    text: &str,
    revisions: &[Revision],
    path: Path,
    warnings: &Warnings,
) -> Result<Rewritten> {
    let kept = spliced(text, revisions, SharedValues::Keep);
    if let Ok(changed) = spliced(text, revisions, SharedValues::Change) {
        let asked = revisions.iter().map(Revision::after).collect::<Result<Vec<_>>>()?;
        if changed.meant == Some(asked) || kept.as_ref().is_ok_and(|it| it.meant == changed.meant) {
            return Ok(changed);
        }
    }
    let kept = kept?;
    let message = "the anchor's value that this overrides is left as it is, because aliases use it";
    warnings.warn(Error::new(ErrorKind::Conflict, message).with_path(path));
    Ok(kept)
}

/// What becomes of the overridden values that aliases use.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SharedValues {
    Keep,
    Change,
}

fn spliced(text: &str, revisions: &[Revision], shared: SharedValues) -> Result<Rewritten> {
    // With a line break at the end, the last line is a line like any other.
    let mut whole = Cow::from(text);
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        whole.to_mut().push_str(YamlSource(text).line_break(text.len()));
    }
    let trees = YamlTrees::new(&whole).collect::<Result<Vec<_>>>()?;
    let mut splices = Splices::new(YamlSource(&whole), whole.len() > text.len());
    if let ([], [revision]) = (&trees[..], revisions) {
        let value = revision.after()?;
        let spellings = Spellings::default();
        let mut emitter = Emitter::new(EmitOptions::default(), &spellings);
        emitter.block(&value, BlockSlot::Root)?;
        splices.lines(whole.len()..whole.len(), emitter.out, emitter.last_block);
    }
    let manner = InferredYamlStyle::of_file(&trees);
    let has_aliases = trees.iter().any(|tree| tree.has_aliases);
    let mut meant = Vec::new();
    for (tree, revision) in trees.iter().zip(revisions) {
        if !revision.changes_text() {
            meant.extend(has_aliases.then(|| revision.before.clone()));
            continue;
        }
        let wish = ChangeTree::of(&revision.changes);
        splices.guard_block_scalars(tree);
        let moves = MovedSources::of(tree, &wish, revision);
        if !revision.moved.is_empty() {
            moves.sources().for_each(|id| splices.comments.note(tree, id));
        }
        let members = revision.overridden.by_node().into_iter();
        let overridden = &members
            .map(|(id, (_, member))| match member.is_shared && shared == SharedValues::Keep {
                true => (id, ChangeTree::default()),
                false => (id, ChangeTree::of(&member.changes)),
            })
            .collect();
        let mut editor = YamlEditor {
            tree,
            overridden,
            source: tree.source,
            splices: &mut splices,
            file_options: manner,
            options_by_collection: HashMap::default(),
            anchors: Anchors::new(tree),
            moves,
        };
        let value = editor.visit(YamlTree::ROOT, Some(&wish), Parent::Root)?;
        meant.extend(has_aliases.then_some(value));
    }
    Ok(Rewritten { text: splices.finish(), meant: has_aliases.then_some(meant) })
}

/// The edit of one document.
pub(super) struct YamlEditor<'e, 't> {
    pub tree: &'e YamlTree<'t>,
    /// What is to change in each overridden value.
    pub overridden: &'e HashMap<YamlId, ChangeTree<'e>>,
    pub source: YamlSource<'t>,
    pub splices: &'e mut Splices<'t>,
    pub file_options: EmitOptions,
    /// The manner of each collection that has needed one.
    pub options_by_collection: HashMap<YamlId, EmitOptions>,
    pub anchors: Anchors,
    pub moves: MovedSources<'e>,
}

/// Where a node stands, with the collection that it is in.
#[derive(Clone, Copy)]
pub(super) enum Parent {
    Root,
    /// In a block mapping.
    Value(YamlId),
    /// In a block sequence.
    Element(YamlId),
    Flow(YamlId),
}

/// A member or an element, as it is written.
pub(super) struct EntrySpan {
    pub span: Range<usize>,
    pub is_removed: bool,
}

/// A member or an element to add.
pub(super) struct Addition<'w> {
    /// The entry that it comes before, or the number of entries.
    pub before: usize,
    pub key: Option<&'w str>,
    pub new: NewValue,
}

impl YamlEditor<'_, '_> {
    /// Where the children of a collection stand.
    pub fn inside(&self, id: YamlId) -> Parent {
        match self.tree[id].kind {
            YamlKind::Mapping(CollectionStyle::Block) => Parent::Value(id),
            YamlKind::Sequence(CollectionStyle::Block) => Parent::Element(id),
            _ => Parent::Flow(id),
        }
    }

    /// The entry that runs from one child to another, which is the same in a sequence.
    pub fn entry(&self, first: YamlId, last: YamlId, is_removed: bool) -> EntrySpan {
        let first = &self.tree[first];
        let start =
            if first.is_introduced { first.lead - 1 } else { self.source.next_token(first.lead) };
        EntrySpan { span: start..self.tree[last].content.end, is_removed }
    }

    /// Takes entries out of a collection and puts others in. The additions are in order.
    pub fn regroup(
        &mut self,
        id: YamlId,
        entries: &[EntrySpan],
        additions: &[Addition<'_>],
    ) -> Result<()> {
        match self.inside(id) {
            _ if additions.is_empty() && !entries.iter().any(|entry| entry.is_removed) => Ok(()),
            Parent::Flow(_) => self.regroup_flow(id, entries, additions),
            _ => self.regroup_block(id, entries, additions),
        }
    }

    /// Places an error about a new child of a collection.
    pub fn about_addition(
        &self,
        id: YamlId,
        key: Option<&str>,
        index: usize,
        error: Error,
    ) -> Error {
        self.about(id, error.below(key.map_or(Step::Index(index), Step::from)))
    }

    /// The column of the entries of a block collection.
    pub fn column(&self, id: YamlId) -> usize {
        self.source.column(self.tree[id].content.start)
    }

    /// The manner of new text in a place.
    pub fn emit_options(&mut self, place: Parent) -> EmitOptions {
        let (Parent::Value(id) | Parent::Element(id) | Parent::Flow(id)) = place else {
            return self.file_options;
        };
        *self
            .options_by_collection
            .entry(id)
            .or_insert_with(|| InferredYamlStyle::near(self.tree, id, self.file_options))
    }

    /// The value that a node had before the edit.
    pub fn old(&self, id: YamlId) -> Result<Value> {
        self.tree.value(id, 0)
    }
}
