//! Warnings about edits whose result some other YAML reader sees differently.

use crate::edit::change::Change;
use crate::edit::text::revision::Revision;
use crate::format::yaml::exponent::misread_number;
use crate::format::yaml::parse::YamlTrees;
use crate::format::yaml::tree::{ScalarStyle, YamlKind, YamlNode, YamlTree};
use crate::{Error, ErrorKind, Result, Warnings};

/// Warns of the first new number that PyYAML would read as a string.
pub(super) fn warn_of_misread_number(revisions: &[Revision], warnings: &Warnings) {
    // What is moved or copied was in the text before, with the same spelling.
    let changes = revisions.iter().flat_map(|revision| &revision.changes);
    let mut changes = changes.filter(|change| change.origins.is_empty());
    let misread =
        |change: &Change| Some(misread_number(change.new_value()?)?.below_path(&change.path));
    if let Some(warning) = changes.find_map(misread) {
        warnings.warn(warning);
    }
}

/// Warns if the old text ends in a block scalar without a line end, and the new text has one after
/// that scalar or a copy of it. For PyYAML, the string has then gained a line end.
pub(super) fn warn_of_added_line_end(old: &str, new: &str, warnings: &Warnings) -> Result<()> {
    let Some((text, start)) = final_open_block(old) else { return Ok(()) };
    let [old_trees, new_trees] =
        [old, new].map(|it| YamlTrees::new(it).collect::<Result<Vec<_>>>());
    if count_closed(&new_trees?, &text) > count_closed(&old_trees?, &text) {
        let message = "this block scalar ended the file without a line end; \
                       PyYAML now reads one at the end of its text";
        let warning = Error::new(ErrorKind::Conflict, message)
            .with_hint("if the text must have no line end, start the block with |- or >-");
        warnings.warn(warning.at_offset(old.as_bytes(), start));
    }
    Ok(())
}

/// Returns the text and the offset of the [open block](is_open_block) with which a valid file ends, if it does.
pub(super) fn final_open_block(text: &str) -> Option<(String, usize)> {
    let may_have_one = !text.ends_with(['\n', '\r']) && text.contains(['|', '>']);
    let tree = may_have_one.then(|| YamlTrees::new(text).last())??.ok()?;
    let last = tree.nodes.last().filter(|node| is_open_block(&tree, node))?;
    match &last.kind {
        YamlKind::Scalar(text, _) => Some((text.to_string(), last.content.start)),
        _ => None,
    }
}

/// Whether a node is a block scalar whose text ends in a line end that the file does not have.
fn is_open_block(tree: &YamlTree<'_>, node: &YamlNode<'_>) -> bool {
    let source = tree.source;
    matches!(&node.kind, YamlKind::Scalar(text, ScalarStyle::Block(_)) if text.ends_with('\n'))
        && source.line_end(node.content.end) == source.len()
}

/// Counts the scalars that have this text, except for those that [`is_open_block`] finds.
fn count_closed(trees: &[YamlTree<'_>], text: &str) -> usize {
    let in_tree = |tree: &YamlTree<'_>| {
        let has_text =
            |node: &&YamlNode<'_>| matches!(&node.kind, YamlKind::Scalar(own, _) if own == text);
        tree.nodes.iter().filter(has_text).filter(|node| !is_open_block(tree, node)).count()
    };
    trees.iter().map(in_tree).sum()
}
