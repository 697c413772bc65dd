//! From the old text to the new: each document is edited, and the splices are put together.

use std::borrow::Cow;

use foldhash::HashMap;

use super::anchors::Anchors;
use super::at_anchors::{self, NewValues};
use super::comments::MovedComments;
use super::editor::{Parent, YamlEditor};
use super::moved::MovedSources;
use super::splices::YamlSplices;
use super::style::InferredYamlStyle;
use super::warnings::warn_of_misread_number;
use crate::edit::change_tree::ChangeTree;
use crate::edit::text::editor::{Rewritten, end_line, line_end};
use crate::edit::text::revision::{DocumentChange, Revision};
use crate::format::yaml::annotate::Annotator;
use crate::format::yaml::emit::Emitter;
use crate::format::yaml::emit_options::{BlockSlot, EmitOptions, Spellings};
use crate::format::yaml::parse::YamlTrees;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::YamlTree;
use crate::{Error, ErrorKind, Format, Path, Result, Warnings};

/// Returns the text with the changes made. There is one revision for each document, and one for a
/// text without any document.
pub(super) fn edit(text: &str, revisions: &[Revision], warnings: &Warnings) -> Result<Rewritten> {
    let members = revisions.iter().flat_map(|revision| revision.overridden.by_node().into_values());
    let mut shared = members.filter(|(_, member)| member.is_shared && !member.changes.is_empty());
    let rewritten = match shared.next() {
        Some(_) if revisions[0].marker.is_some() => spliced(text, revisions, SharedValues::Change)?,
        Some((path, _)) => with_shared_values(text, revisions, path, warnings)?,
        None => spliced(text, revisions, SharedValues::Keep)?,
    };
    warn_of_misread_number(revisions, warnings);
    Ok(rewritten)
}

/// Edits a text in which a mapping overrides a value of an anchor that aliases also use. `path` is
/// the first such value.
///
/// Changing the value could change those aliases. So both ways are tried, and the value is changed
/// only if the documents then differ in nothing that the edit did not ask for. Otherwise it is
/// kept, with a warning.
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

/// Edits each document, and puts the new text together.
fn spliced(text: &str, revisions: &[Revision], shared: SharedValues) -> Result<Rewritten> {
    // Add a final line break if there is none, so that the last line needs no special cases.
    let mut whole = Cow::from(text);
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        whole.to_mut().push_str(YamlSource(text).line_break(text.len()));
    }
    let trees = YamlTrees::new(&whole).collect::<Result<Vec<_>>>()?;
    let mut splices = YamlSplices::default();
    let (mut edited, mut comments) = (Vec::new(), MovedComments::default());
    if let ([], [revision]) = (&trees[..], revisions) {
        let value = revision.after()?;
        let spellings = Spellings::default();
        let mut emitter = Emitter::new(EmitOptions::default(), &spellings);
        emitter.block(&value, BlockSlot::Root)?;
        splices.lines(whole.len()..whole.len(), emitter.out, emitter.last_block);
    }
    let options = InferredYamlStyle::of_file(&trees);
    let has_aliases = trees.iter().any(|tree| tree.has_aliases);
    let mut meant = Vec::new();
    for (tree, revision) in trees.iter().zip(revisions) {
        if !revision.changes_text() {
            meant.extend(has_aliases.then(|| revision.before.clone()));
            continue;
        }
        let mut changes = ChangeTree::of(&revision.changes);
        edited.push(tree);
        let moves = MovedSources::of(tree, revision);
        for moved in revision.moved.iter().filter_map(|path| moves.get(path)) {
            comments.note(tree, moved.id);
        }
        let members = revision.overridden.by_node().into_iter();
        let mut overridden: HashMap<_, _> = members
            .map(|(id, (_, member))| match member.is_shared && shared == SharedValues::Keep {
                true => (id, ChangeTree::default()),
                false => (id, ChangeTree::of(&member.changes)),
            })
            .collect();
        let mut new_values = NewValues::default();
        if let Some(marker) = revision.marker.as_ref().filter(|_| tree.has_aliases) {
            let roots = overridden.iter().map(|(id, changes)| (*id, changes));
            new_values =
                at_anchors::new_values(tree, roots.chain([(YamlTree::ROOT, &changes)]), marker)?;
            changes = ChangeTree::default();
            overridden.clear();
        }
        let mut editor = YamlEditor {
            tree,
            overridden: &overridden,
            new_values: &new_values,
            source: tree.source,
            splices: &mut splices,
            file_options: options,
            options_by_collection: HashMap::default(),
            anchors: Anchors::new(tree),
            moves,
            annotator: revision.before.annotation().map(|_| Annotator::default()),
        };
        let value = editor.visit(YamlTree::ROOT, &changes, Parent::Root)?;
        meant.extend(has_aliases.then_some(value));
    }
    let text = splices.finish(YamlSource(&whole), &edited, comments, whole.len() > text.len());
    Ok(Rewritten { text, meant: has_aliases.then_some(meant) })
}

/// Adds and removes whole documents. A removed document goes with its `---`, but the comment lines
/// above and below it stay.
pub(super) fn rearrange(text: &str, changes: &[DocumentChange]) -> Result<String> {
    let (mut out, mut copied, mut is_first, end) = (String::new(), 0, true, line_end(text));
    let mut spans = crate::format::yaml::split::documents(text)?.into_iter();
    for DocumentChange { put_before, is_removed } in changes {
        let span = spans.next().unwrap_or(text.len()..text.len());
        out.push_str(&text[copied..span.start]);
        copied = span.end;
        let mut put = |document: &str, needs_marker: bool| {
            end_line(&mut out, end);
            let is_later = !std::mem::take(&mut is_first);
            out.extend(["---", end].into_iter().filter(|_| is_later && needs_marker));
            out.push_str(document);
        };
        for new in put_before {
            put(&Format::Yaml.print(new)?.replace('\n', end), true);
        }
        if !is_removed && !span.is_empty() {
            let old = &text[span];
            put(old, !put_before.is_empty() && !old.starts_with("---"));
        }
    }
    Ok(out)
}
