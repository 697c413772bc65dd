//! Finding the nodes that are moved or copied in the YAML tree.

use foldhash::HashMap;

use super::new_value::NewValue;
use crate::edit::origins::Origins;
use crate::edit::text::revision::{Revision, SourceKind, SourcePaths};
use crate::format::yaml::tree::{YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::{Path, Step, Value};

/// The nodes of one document that are moved or copied, by path.
pub(super) struct MovedSources<'r> {
    pub origins: Origins<'r>,
    paths: SourcePaths<'r>,
    nodes: HashMap<&'r [Step], SourceNode>,
}

#[derive(Clone, Copy)]
pub(super) struct SourceNode {
    pub id: YamlId,
    /// `None` for the root, and for a node that is reached through an alias or a merge key.
    pub parent: Option<YamlId>,
    pub kind: SourceKind,
}

impl<'r> MovedSources<'r> {
    pub fn of(tree: &YamlTree<'_>, revision: &'r Revision) -> Self {
        let origins = Origins::of(&revision.changes);
        let mut sources =
            Self { origins, paths: revision.source_paths(), nodes: HashMap::default() };
        sources.visit(tree, YamlTree::ROOT, None, &[]);
        sources
    }

    pub fn get(&self, path: &Path) -> Option<SourceNode> {
        self.nodes.get(path.steps()).copied()
    }

    /// Clones a value of one of the changes, with its origins.
    pub fn new_value(&self, new: &Value, original: Option<YamlId>) -> NewValue {
        NewValue::new(new.clone(), self.origins.inside(new), original)
    }

    /// Records the sources at and below the node `id`, which has this path.
    fn visit(&mut self, tree: &YamlTree<'_>, id: YamlId, parent: Option<YamlId>, path: &[Step]) {
        let Some((&path, &kind)) = self.paths.get_key_value(path) else { return };
        self.nodes.extend(kind.map(|kind| (path, SourceNode { id, parent, kind })));
        let target = tree.target(id);
        let own = (target == id && (parent.is_some() || path.is_empty())).then_some(id);
        let mut below = |step: Step, child, parent| {
            ensure_stack(|| self.visit(tree, child, parent, &[path, &[step][..]].concat()));
        };
        if let YamlKind::Mapping(_) = tree[target].kind {
            for (key, member) in tree.merged_members(target).unwrap_or_default() {
                below(key.into(), member.value, own.filter(|_| member.mapping == target));
            }
        } else {
            for (index, child) in tree.children(target).enumerate() {
                below(index.into(), child, own);
            }
        }
    }
}
