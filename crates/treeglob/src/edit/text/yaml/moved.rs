//! Nodes that go from one place to another. A move arrives as a removal and an addition of the
//! same value, and the addition takes its text from what is removed. So does that of a copy from
//! what is copied.

use foldhash::{HashMap, HashSet};

use super::editor::YamlEditor;
use crate::edit::change::{Action, Change};
use crate::edit::change_tree::{ChangeTree, ChildKey, EntryAction};
use crate::edit::text::Revision;
use crate::format::yaml::emit_options::{BlockSlot, OriginalLines, Spellings};
use crate::format::yaml::tree::{CollectionStyle, ScalarStyle, YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::value::identical;
use crate::{Path, Value};

/// The nodes that an edit removes or copies, by their values.
#[derive(Default)]
pub(super) struct MovedSources<'v> {
    /// Each has its parent if its text goes too. Of equal values, the first in the text is last.
    nodes: HashMap<&'v Value, Vec<(YamlId, Option<YamlId>)>>,
    /// Those that a new value replaces.
    replaced: HashSet<YamlId>,
    are_copies: bool,
}

impl<'v> MovedSources<'v> {
    pub fn of(tree: &YamlTree<'_>, wish: &ChangeTree<'_>, revision: &'v Revision) -> Self {
        let Revision { before, copied, moved, .. } = revision;
        let mut moves = Self { are_copies: !copied.is_empty(), ..Self::default() };
        // A source that stays, or gives way to a new value, is found as one that is removed is.
        let removal = |path: &Path| Change { path: path.clone(), action: Action::Remove };
        let mut removals: Vec<_> = copied.iter().chain(moved).map(removal).collect();
        removals.extend(revision.replaced_sources().cloned());
        let sources = ChangeTree::of(&removals);
        let wish = if removals.is_empty() { wish } else { &sources };
        moves.visit(tree, YamlTree::ROOT, None, true, wish, before);
        moves.nodes.values_mut().for_each(|nodes| nodes.sort_unstable_by(|a, b| b.cmp(a)));
        moves
    }

    pub fn sources(&self) -> impl Iterator<Item = YamlId> {
        self.nodes.values().flatten().map(|(id, _)| *id)
    }

    /// A node that is reached through an alias or a merge key is not `is_own`: its text stays.
    fn visit(
        &mut self,
        tree: &YamlTree<'_>,
        id: YamlId,
        parent: Option<YamlId>,
        is_own: bool,
        wish: &ChangeTree<'_>,
        value: &'v Value,
    ) {
        if wish.action == EntryAction::Remove {
            self.nodes.entry(value).or_default().push((id, parent.filter(|_| is_own)));
            self.replaced.extend(wish.set.map(|_| id));
        }
        let (parent, is_own) = (tree.target(id), is_own && tree.target(id) == id);
        let mut below = |at, id, is_own, value| {
            if let Some((wish, value)) = wish.child(at).zip(value) {
                ensure_stack(|| self.visit(tree, id, Some(parent), is_own, wish, value));
            }
        };
        match value {
            _ if wish.children.is_empty() => {}
            Value::Array(array) => {
                for (index, child) in tree.children(parent).enumerate() {
                    below(ChildKey::Index(index), child, is_own, array.get(index));
                }
            }
            Value::Object(map) => {
                for (key, member) in tree.merged_members(parent).unwrap_or_default() {
                    let is_own = is_own && member.mapping == parent;
                    below(ChildKey::Key(key), member.value, is_own, map.get(key));
                }
            }
            _ => {}
        }
    }
}

impl<'t> YamlEditor<'_, 't> {
    /// Looks for moved nodes, which may lie inside containers that the move has created.
    pub fn spell_moved(
        &mut self,
        value: &Value,
        line: Option<usize>,
        spellings: &mut Spellings<'t>,
    ) {
        if self.moves.nodes.is_empty() {
            return;
        }
        if let Some((id, parent)) = self.moves.nodes.get_mut(value).and_then(Vec::pop) {
            self.spell(value, id, spellings);
            let is_same = self.old(id).is_ok_and(|old| identical(&old, value));
            let line = line.filter(|_| is_same);
            spellings.entry(value).or_default().lines =
                line.zip(parent).and_then(|(line, parent)| self.lines(id, parent, line));
            return;
        }
        for (_, child) in value.entries() {
            ensure_stack(|| self.spell_moved(child, line, spellings));
        }
    }

    /// The whole text of a child of a block collection, if it would mean the same at another line.
    fn lines(&self, id: YamlId, parent: YamlId, line: usize) -> Option<OriginalLines<'t>> {
        let (tree, node) = (self.tree, &self.tree[id]);
        let slot = match tree[parent].kind {
            YamlKind::Mapping(CollectionStyle::Block) if node.is_introduced => {
                BlockSlot::Value(self.column(parent))
            }
            YamlKind::Sequence(CollectionStyle::Block) => BlockSlot::Element(self.column(parent)),
            _ => return None,
        };
        let still_works = |inner: YamlId| {
            // A second anchor of one name would take over the aliases after it.
            if self.moves.are_copies && tree[inner].anchor().is_some() {
                return false;
            }
            let target = tree.target(inner);
            target >= id
                || tree[target].content.end < line
                    && !self.anchors.is_hidden(target, line)
                    && self.old(target).is_ok_and(|old| self.anchors.holds(target, &old))
        };
        // After the colon of a `? key`, a collection may start on the same line; after others not.
        let is_after_key =
            !matches!(slot, BlockSlot::Value(_)) || !self.source.starts_line(node.lead - 1);
        let last_block = match tree[node.after - 1].style() {
            Some(ScalarStyle::Block(block)) => Some(block),
            _ => None,
        };
        // In a node that gives way to a container for it, only the lines of entries are taken out.
        let start = match node.kind {
            _ if !self.moves.replaced.contains(&id) => node.lead,
            _ if line != node.lead => return None,
            YamlKind::Mapping(CollectionStyle::Block)
            | YamlKind::Sequence(CollectionStyle::Block)
                if node.properties.is_none() && self.source.starts_line(node.content.start) =>
            {
                self.source.before_break(self.source.line_start(node.content.start))
            }
            _ => return None,
        };
        let text = &self.source.0[start..self.source.line_end(node.content.end)];
        (is_after_key && (id..node.after).all(still_works)).then_some(OriginalLines {
            text,
            slot,
            last_block,
        })
    }
}
