//! Finding the members of YAML mappings that are written but overridden.
//!
//! A later member with the same key overrides an earlier one. In a mapping that is written directly
//! after `<<`, a member is also overridden by any other that wins the merge.

use foldhash::HashSet;

use crate::Result;
use crate::edit::overridden::{Overridden, OverriddenMember};
use crate::format::yaml::merge::MergedMembers;
use crate::format::yaml::parse::YamlTrees;
use crate::format::yaml::tree::{YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;

/// Returns the overridden values of each document of a valid text.
pub(super) fn overridden(text: &str) -> Result<Vec<Overridden>> {
    let of_document = |tree: Result<YamlTree<'_>>| {
        let tree = &tree?;
        let aliases = (0..tree.nodes.len()).filter(|id| tree.target(*id) != *id);
        let used_anchors = aliases.map(|alias| tree.target(alias)).collect();
        OverriddenSearch { tree, used_anchors }.node(YamlTree::ROOT, false)
    };
    YamlTrees::new(text).map(of_document).collect()
}

struct OverriddenSearch<'s, 't> {
    tree: &'s YamlTree<'t>,
    used_anchors: HashSet<YamlId>,
}

impl OverriddenSearch<'_, '_> {
    /// Searches a node. Aliases are not followed, since each anchored node is searched where it is
    /// written.
    fn node(&self, id: YamlId, is_shared: bool) -> Result<Overridden> {
        let mut found = Overridden::default();
        match self.tree[id].kind {
            YamlKind::Mapping(_) => {
                let winners = self.tree.merged_members(id)?;
                self.members(id, &winners, is_shared, &mut found)?;
            }
            YamlKind::Sequence(_) => {
                for (index, child) in self.tree.children(id).enumerate() {
                    found.add_below(index, ensure_stack(|| self.node(child, is_shared))?);
                }
            }
            _ => {}
        }
        Ok(found)
    }

    /// Goes through a mapping, and the mappings that are written in its merge keys.
    fn members(
        &self,
        mapping: YamlId,
        winners: &MergedMembers<'_>,
        is_shared: bool,
        found: &mut Overridden,
    ) -> Result<()> {
        let tree = self.tree;
        for (key, value) in tree.members(mapping) {
            if tree.is_merge_key(key) {
                for source in tree.inline_sources(value) {
                    let is_used = [value, source].iter().any(|id| self.used_anchors.contains(id));
                    ensure_stack(|| self.members(source, winners, is_shared || is_used, found))?;
                }
                continue;
            }
            let name = tree.key(key);
            if winners.get(name).is_some_and(|winner| winner.value == value) {
                found.add_below(name, ensure_stack(|| self.node(value, false))?);
            } else {
                let inside = ensure_stack(|| self.node(value, is_shared))?;
                let member = OverriddenMember::new(name, tree.value(value, 0)?, value, inside);
                found.members.push(OverriddenMember { is_shared, ..member });
            }
        }
        Ok(())
    }
}
