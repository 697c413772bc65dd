//! Edits of XML text.
//!
//! [`editor`] follows the changes through the elements, and changes their names, attributes and
//! text, once [`members`] has sorted the changes by those. [`children`] adds and removes child
//! elements, [`layout`] finds the white space that new ones get, and [`moved`] gives a moved or
//! copied element its old text.

mod check;
mod children;
mod editor;
mod layout;
mod members;
mod moved;
mod reorder;

use std::ops::Range;

use foldhash::HashSet;

use super::editor::{FormatEditor, Rewritten};
use super::revision::Revision;
use crate::edit::order::Order;
use crate::format::xml::tree::{ElementId, ROOT, XmlTree};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Path, ReadOptions, Result, Value, Warnings};

pub(super) struct Xml;

impl FormatEditor for Xml {
    /// An XML text is one document, so there is one revision.
    fn edit(&self, text: &str, revisions: &[Revision], options: &ReadOptions) -> Result<Rewritten> {
        let text = editor::rewrite(text, &revisions[0], options.encoding.as_deref())?;
        Ok(Rewritten { text, meant: None })
    }

    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
        let (document, order) = documents[0];
        Ok(Rewritten { text: reorder::children(text, document, order)?, meant: None })
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        Ok(XmlTree::parse(text)?.comments)
    }

    fn comments_inside(&self, text: &str, nodes: &[Path]) -> Result<HashSet<Range<usize>>> {
        let mut found = HashSet::default();
        if nodes.is_empty() {
            return Ok(found);
        }
        // Without the index 0, a path is the same whether or not a single element was read as a list.
        let without_zeros = |path: &Path| -> Path {
            path.steps().iter().filter(|step| step.as_index() != Some(0)).cloned().collect()
        };
        let nodes = HashSet::from_iter(nodes.iter().map(without_zeros));
        let tree = XmlTree::parse(text)?;
        let mut path = Path::root().join(tree.elements[ROOT].name);
        add_comments(&tree, ROOT, &mut path, &nodes, &mut found);
        Ok(found)
    }

    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        check::reads_as(found, meant)
    }

    fn warn_of_side_effects(&self, old: &str, new: &str, warnings: &Warnings) -> Result<()> {
        let uses = |text| XmlTree::parse(text).map(|tree| tree.entity_uses);
        if old.contains("<!ENTITY") && uses(new)? < uses(old)? {
            let message = "an old value came from an entity, whose declaration is left as it is";
            warnings.warn(Error::new(ErrorKind::Conflict, message));
        }
        Ok(())
    }
}

/// Adds the comments of each element at or below `path` that is one of `nodes`.
fn add_comments(
    tree: &XmlTree<'_>,
    id: ElementId,
    path: &mut Path,
    nodes: &HashSet<Path>,
    found: &mut HashSet<Range<usize>>,
) {
    let comments = &tree.elements[id].comments;
    if !comments.is_empty() && nodes.contains(path) {
        found.extend(comments.iter().cloned());
    }
    for (name, group) in tree.groups(id) {
        path.push(name);
        ensure_stack(|| add_comments(tree, group[0], path, nodes, found));
        for (index, child) in group.into_iter().enumerate().skip(1) {
            path.push(index);
            ensure_stack(|| add_comments(tree, child, path, nodes, found));
            path.pop();
        }
        path.pop();
    }
}
