//! Which members count in a mapping that has merge keys.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::tree::{Id, Kind, Tree};
use crate::value::deep;
use crate::{Error, ErrorKind, Result};

/// Where a member is written.
#[derive(Clone, Copy)]
pub(crate) struct Member {
    pub mapping: Id,
    pub key: Id,
    pub value: Id,
    /// How many mappings were met before its own. Of two members with one key, the lower wins.
    rank: usize,
}

pub(crate) type Members<'a> = IndexMap<&'a str, Member, RandomState>;

impl Tree<'_> {
    pub fn has_merge_key(&self, mapping: Id) -> bool {
        self.members(mapping).any(|(key, _)| self.is_merge_key(key))
    }

    /// The mappings that are written in the value of a merge key, as against those that it takes
    /// in through an alias.
    pub fn inline_sources(&self, merged: Id) -> impl Iterator<Item = Id> {
        let is_list = matches!(self[merged].kind, Kind::Sequence(_));
        let elements = self.children(merged).filter(move |_| is_list);
        elements.chain([merged]).filter(|id| matches!(self[*id].kind, Kind::Mapping(_)))
    }

    /// A mapping's own and inherited members, each where its key is first met.
    pub fn merged_members(&self, mapping: Id) -> Result<Members<'_>> {
        let mut members = Members::default();
        self.gather(mapping, &mut 0, &mut members)?;
        Ok(members)
    }

    /// All levels fill one map, so that a chain of heirs is not copied once for each.
    fn gather<'a>(&'a self, mapping: Id, met: &mut usize, members: &mut Members<'a>) -> Result<()> {
        let rank = *met;
        *met += 1;
        for (key, value) in self.members(mapping) {
            if !self.is_merge_key(key) {
                let member = Member { mapping, key, value, rank };
                let winner = members.entry(self.key(key)).or_insert(member);
                if rank <= winner.rank {
                    *winner = member;
                }
                continue;
            }
            let sources = match self[self.target(value)].kind {
                Kind::Sequence(_) => self.children(self.target(value)).collect(),
                _ => vec![value],
            };
            for source in sources.into_iter().map(|source| self.target(source)) {
                if !matches!(self[source].kind, Kind::Mapping(_)) {
                    let message = "the merge key << takes a mapping, or a sequence of mappings";
                    let error = Error::new(ErrorKind::Syntax, message);
                    return Err(self.source.place(error, self[key].content.start));
                }
                deep(|| self.gather(source, met, members))?;
            }
        }
        Ok(())
    }
}
