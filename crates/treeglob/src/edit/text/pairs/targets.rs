//! Works out which pair of the edited document each old pair becomes.

use foldhash::HashMap;

use crate::edit::change_tree::{ChangeTree, ChildKey};
use crate::edit::origins::Origins;
use crate::edit::text::revision::Revision;
use crate::format::pairs::Syntax;
use crate::format::pairs::flat::FlatDocument;
use crate::format::pairs::layout::PairFile;
use crate::{Path, Step};

/// How the old text relates to the edited document. Old pairs are named by their index in the
/// [`PairFile`], and new ones by their index in the [`FlatDocument`].
pub(super) struct Targets<'a> {
    /// The new name of each header, or `None` if its section is removed.
    pub sections: Vec<Option<&'a str>>,
    /// The new pair that each old pair becomes, or `None` if it is removed.
    pub of_pairs: Vec<Option<usize>>,
    /// For each new pair, the old pair that it was moved or copied from.
    pub sources: Vec<Option<usize>>,
    /// The new pairs that no old pair becomes.
    pub added: Vec<usize>,
}

impl<'a> Targets<'a> {
    pub fn find(
        syntax: &dyn Syntax,
        file: &'a PairFile,
        flat: &FlatDocument<'_>,
        revision: &'a Revision,
    ) -> Self {
        let changes = ChangeTree::of(&revision.changes);
        let section = |name| {
            let new = renamed(std::slice::from_ref(name), &changes)?[0];
            flat.sections.contains(new).then_some(new)
        };
        let sections = Vec::from_iter(file.headers.iter().map(|header| section(&header.name)));
        // Of the pairs with one path the last is kept, which is the one in the document.
        let by_path: HashMap<&[String], usize> =
            file.pairs.iter().enumerate().map(|(index, pair)| (&pair.path[..], index)).collect();

        let mut of_pairs = vec![None; file.pairs.len()];
        let mut is_taken = vec![false; flat.pairs.len()];
        for (index, pair) in file.pairs.iter().enumerate().filter(|(_, it)| !it.is_overridden) {
            let name = renamed(&pair.path, &changes).map(|keys| syntax.name(&keys));
            let target = name.and_then(|name| flat.pairs.get_index_of(&name));
            of_pairs[index] = target.filter(|it| !std::mem::replace(&mut is_taken[*it], true));
        }

        let origins = Origins::of(&revision.changes).after(&changes);
        let origins = HashMap::from_iter(origins.iter().map(|it| (it.part.steps(), &it.from)));
        let source = |path| by_path.get(&origin_of(path, &origins)?[..]).copied();
        let sources = Vec::from_iter(flat.pairs.values().map(|new| source(&new.path)));
        let mut added = Vec::new();
        for (target, (name, new)) in flat.pairs.iter().enumerate().filter(|it| !is_taken[it.0]) {
            // A pair that is moved within its section stays on its line, under its comments.
            let can_stay = |source: &usize| {
                let section = file.pairs[*source].header.map(|header| sections[header]);
                of_pairs[*source].is_none() && section == name.section.as_deref().map(Some)
            };
            match sources[target].filter(can_stay) {
                Some(source) => of_pairs[source] = Some(target),
                None if new.value.as_object().is_some() && is_emptied(&new.path, &changes) => {}
                None => added.push(target),
            }
        }
        for (index, pair) in file.pairs.iter().enumerate().filter(|(_, it)| it.is_overridden) {
            of_pairs[index] = of_pairs[by_path[&pair.path[..]]];
        }
        Self { sections, of_pairs, sources, added }
    }
}

/// Returns a path after the renames along it, or `None` if a node on it is removed.
fn renamed<'a>(path: &'a [String], changes: &ChangeTree<'a>) -> Option<Vec<&'a str>> {
    let mut tree = Some(changes);
    let new_key = |key: &'a String| {
        tree = tree.and_then(|tree| tree.children.get(&ChildKey::Key(key)));
        tree.map_or(Some(key.as_str()), |tree| tree.action.key(key))
    };
    path.iter().map(new_key).collect()
}

/// Returns the old path of a node that is, or lies in, a moved or copied one.
fn origin_of(path: &Path, origins: &HashMap<&[Step], &Path>) -> Option<Vec<String>> {
    if origins.is_empty() {
        return None;
    }
    let mut splits = (0..=path.len()).rev().map(|length| path.steps().split_at(length));
    let (from, rest) = splits.find_map(|(part, rest)| Some((origins.get(part)?, rest)))?;
    from.steps().iter().chain(rest).map(|step| step.as_key().map(String::from)).collect()
}

/// Whether the empty object at `path` is what is left after its members were removed.
fn is_emptied(path: &Path, changes: &ChangeTree<'_>) -> bool {
    let mut keys = path.steps().iter().map(Step::as_key);
    let tree = keys.try_fold(changes, |tree, key| tree.child(ChildKey::Key(key?)));
    tree.is_some_and(ChangeTree::changes_children)
}
