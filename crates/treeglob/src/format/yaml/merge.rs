//! Which members count in a mapping that has merge keys.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::tree::{YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result};

/// Where a member is written.
#[derive(Clone, Copy)]
pub(crate) struct MergedMember {
    pub mapping: YamlId,
    pub key: YamlId,
    pub value: YamlId,
    /// How many mappings were met before its own. Of two members with one key, the lower wins.
    rank: usize,
}

pub(crate) type MergedMembers<'a> = IndexMap<&'a str, MergedMember, RandomState>;

impl YamlTree<'_> {
    pub fn has_merge_key(&self, mapping: YamlId) -> bool {
        self.members(mapping).any(|(key, _)| self.is_merge_key(key))
    }

    /// The mappings that are written in the value of a merge key, as against those that it takes
    /// in through an alias.
    pub fn inline_sources(&self, merged: YamlId) -> impl Iterator<Item = YamlId> {
        let is_list = matches!(self[merged].kind, YamlKind::Sequence(_));
        let elements = self.children(merged).filter(move |_| is_list);
        elements.chain([merged]).filter(|id| matches!(self[*id].kind, YamlKind::Mapping(_)))
    }

    /// A mapping's own and inherited members, each where its key is first met.
    pub fn merged_members(&self, mapping: YamlId) -> Result<MergedMembers<'_>> {
        let mut members = MergedMembers::default();
        self.gather(mapping, &mut 0, &mut members)?;
        Ok(members)
    }

    /// All levels fill one map, so that a chain of heirs is not copied once for each.
    fn gather<'a>(
        &'a self,
        mapping: YamlId,
        met: &mut usize,
        members: &mut MergedMembers<'a>,
    ) -> Result<()> {
        let rank = *met;
        *met += 1;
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
                ensure_stack(|| self.gather(source, met, members))?;
            }
        }
        Ok(())
    }
}
