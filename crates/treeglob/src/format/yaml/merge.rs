//! Resolves merge keys (`<<`): finds the members that a mapping has once they are applied.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::tree::{YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result};

/// A member of a merged mapping, identified by the place where it is written.
#[derive(Clone, Copy)]
pub(crate) struct MergedMember {
    pub mapping: YamlId,
    pub key: YamlId,
    pub value: YamlId,
    /// How many mappings were visited before `mapping`. For a repeated key, the lowest rank wins.
    rank: usize,
}

pub(crate) type MergedMembers<'a> = IndexMap<&'a str, MergedMember, RandomState>;

impl YamlTree<'_> {
    pub fn has_merge_key(&self, mapping: YamlId) -> bool {
        self.members(mapping).any(|(key, _)| self.is_merge_key(key))
    }

    /// Returns the mappings that are written directly in `merged`, the value of a merge key.
    /// Mappings that it refers to by an alias are left out.
    pub fn inline_sources(&self, merged: YamlId) -> impl Iterator<Item = YamlId> {
        let is_list = matches!(self[merged].kind, YamlKind::Sequence(_));
        let elements = self.children(merged).filter(move |_| is_list);
        elements.chain([merged]).filter(|id| matches!(self[*id].kind, YamlKind::Mapping(_)))
    }

    /// Returns a mapping's own and inherited members, in the order in which their keys first
    /// appear.
    pub fn merged_members(&self, mapping: YamlId) -> Result<MergedMembers<'_>> {
        let mut members = MergedMembers::default();
        self.gather(mapping, &mut 0, &mut members)?;
        Ok(members)
    }

    /// Adds the members of `mapping` to `members`. All levels of merging fill the same map, so that
    /// a long chain of merges does not copy the members once for each level.
    fn gather<'a>(
        &'a self,
        mapping: YamlId,
        visited: &mut usize,
        members: &mut MergedMembers<'a>,
    ) -> Result<()> {
        let rank = *visited;
        *visited += 1;
        for (key, value) in self.members(mapping) {
            if !self.is_merge_key(key) {
                let member = MergedMember { mapping, key, value, rank };
                let winner = members.entry(self.key(key)).or_insert(member);
                if rank <= winner.rank {
                    *winner = member;
                }
                continue;
            }
            let sources = match self[self.target(value)].kind {
                YamlKind::Sequence(_) => self.children(self.target(value)).collect(),
                _ => vec![value],
            };
            for source in sources.into_iter().map(|source| self.target(source)) {
                if !matches!(self[source].kind, YamlKind::Mapping(_)) {
                    let message = "the merge key << takes a mapping, or a sequence of mappings";
                    let error = Error::new(ErrorKind::Syntax, message);
                    return Err(self.source.place(error, self[key].content.start));
                }
                ensure_stack(|| self.gather(source, visited, members))?;
            }
        }
        Ok(())
    }
}
