//! Finding the members of YAML mappings that are written but overridden: by a later member with the
//! same key or, in a mapping that is written in place after `<<`, by any member that wins the merge.

use foldhash::HashSet;

use crate::Result;
use crate::edit::overridden::{Overridden, OverriddenMember};
use crate::format::yaml::merge::Members;
use crate::format::yaml::parse::Documents;
use crate::format::yaml::tree::{Id, Kind, Tree};
use crate::value::deep;

/// One for each document of a valid text.
pub(in crate::edit::text) fn overridden(text: &str) -> Result<Vec<Overridden>> {
    let of_document = |tree: Result<Tree<'_>>| {
        let tree = &tree?;
        let aliases = (0..tree.nodes.len()).filter(|id| tree.target(*id) != *id);
        let used_anchors = aliases.map(|alias| tree.target(alias)).collect();
        Search { tree, used_anchors }.node(Tree::ROOT, false)
    };
    Documents::new(text).map(of_document).collect()
}

struct Search<'s, 't> {
    tree: &'s Tree<'t>,
    used_anchors: HashSet<Id>,
}

impl Search<'_, '_> {
    /// An alias is not followed: what it stands for is searched where that is written.
    fn node(&self, id: Id, is_shared: bool) -> Result<Overridden> {
        let mut found = Overridden::default();
        match self.tree[id].kind {
            Kind::Mapping(_) => {
                let winners = self.tree.merged_members(id)?;
                self.members(id, &winners, is_shared, &mut found)?;
            }
            Kind::Sequence(_) => {
                for (index, child) in self.tree.children(id).enumerate() {
                    found.add_below(index, deep(|| self.node(child, is_shared))?);
                }
            }
            _ => {}
        }
        Ok(found)
    }

    /// Goes through a mapping, and the mappings that are written in its merge keys.
    fn members(
        &self,
        mapping: Id,
        winners: &Members<'_>,
        is_shared: bool,
        found: &mut Overridden,
    ) -> Result<()> {
        let tree = self.tree;
        for (key, value) in tree.members(mapping) {
            if tree.is_merge_key(key) {
                for source in tree.inline_sources(value) {
                    let is_used = [value, source].iter().any(|id| self.used_anchors.contains(id));
                    deep(|| self.members(source, winners, is_shared || is_used, found))?;
                }
                continue;
            }
            let name = tree.key(key);
            if winners.get(name).is_some_and(|winner| winner.value == value) {
                found.add_below(name, deep(|| self.node(value, false))?);
            } else {
                let inside = deep(|| self.node(value, is_shared))?;
                let member = OverriddenMember::new(name, tree.value(value, 0)?, value, inside);
                found.members.push(OverriddenMember { is_shared, ..member });
            }
        }
        Ok(())
    }
}
