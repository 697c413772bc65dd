//! Edits of env, properties and INI text.
//!
//! The edited document is flattened into the pairs that the file must have. [`targets`] works out
//! which of them each old line becomes. [`editor`] changes and removes those lines, and [`additions`]
//! writes the pairs and sections that are left over.

mod additions;
mod editor;
mod reorder;
mod targets;

use std::ops::Range;

use super::editor::{FormatEditor, Rewritten};
use super::revision::Revision;
use crate::edit::order::Order;
use crate::edit::overridden::{Overridden, OverriddenMember};
use crate::format::pairs::Syntax;
use crate::format::pairs::flat::FlatDocument;
use crate::format::pairs::layout::Pair;
use crate::format::untyped::text_of;
use crate::{ReadOptions, Result, Value};

pub(super) struct Pairs(pub Box<dyn Syntax>);

impl FormatEditor for Pairs {
    /// A text is one document, even if it is empty, so there is one revision.
    fn edit(&self, text: &str, revisions: &[Revision], options: &ReadOptions) -> Result<Rewritten> {
        let revision = &revisions[0];
        let new = editor::rewrite(&*self.0, text, revision, &options.warnings)?;
        // The first harmful line, or else the first of all.
        let misread = self.0.misread_lines(text, &new).into_iter().min_by_key(|it| !it.is_harmful);
        match misread {
            // A secret must be hidden even in such a file.
            Some(line) if line.is_harmful && !revision.is_redaction => return Err(line.error),
            Some(line) => options.warnings.warn(line.error),
            None => {}
        }
        Ok(Rewritten { text: new, meant: None })
    }

    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
        let (root, order) = documents[0];
        let new = reorder::children(&*self.0, text, root, order)?;
        match self.0.misread_lines(text, &new).into_iter().find(|line| line.is_harmful) {
            Some(line) => Err(line.error),
            None => Ok(Rewritten { text: new, meant: None }),
        }
    }

    fn overridden(&self, text: &str, _: &[Value]) -> Result<Vec<Overridden>> {
        let file = self.0.parse(text)?;
        let pairs = file.pairs.iter().enumerate().filter(|(_, pair)| pair.is_overridden);
        let mut pairs = Vec::from_iter(pairs);
        pairs.sort_by_key(|(_, pair)| &pair.path);
        Ok(vec![overridden_below(&pairs, 0)])
    }

    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>> {
        Ok(self.0.parse(text)?.comments)
    }

    /// These formats have no types, so what must come back is the text of each pair.
    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        let (Ok(found), Ok(meant)) = (self.0.flatten(found), self.0.flatten(meant)) else {
            return false;
        };
        found.sections == meant.sections && covers(&found, &meant) && covers(&meant, &found)
    }
}

/// Whether `one` has each pair of `other`. An empty object may be missing, since a properties file
/// has no line for one that has lost its last key.
fn covers(one: &FlatDocument<'_>, other: &FlatDocument<'_>) -> bool {
    other.pairs.iter().all(|(name, other)| match one.pairs.get(name).map(|it| it.value) {
        None => other.value.as_object().is_some(),
        Some(one) if one.is_leaf() && other.value.is_leaf() => text_of(one) == text_of(other.value),
        Some(one) => one == other.value,
    })
}

/// Arranges overridden pairs in a tree. They are sorted by path, and share their first `depth` keys.
fn overridden_below(pairs: &[(usize, &Pair)], depth: usize) -> Overridden {
    let mut found = Overridden::default();
    for group in pairs.chunk_by(|(_, a), (_, b)| a.path[depth] == b.path[depth]) {
        let path = &group[0].1.path;
        if path.len() > depth + 1 {
            let below = crate::value::ensure_stack(|| overridden_below(group, depth + 1));
            found.add_below(path[depth].as_str(), below);
            continue;
        }
        found.members.extend(group.iter().map(|(index, pair)| {
            OverriddenMember::new(&path[depth], pair.value.clone(), *index, Overridden::default())
        }));
    }
    found
}
