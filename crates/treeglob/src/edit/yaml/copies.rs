//! New text that is a copy of old text, of what an alias stands for or what is moved. A value has
//! no tags, and does not tell `0755` from `755`, so these are taken from the original.

use foldhash::HashMap;

use super::editor::Editor;
use super::wish::{At, Fate, Wish};
use crate::format::yaml::emit::Spellings;
use crate::format::yaml::quoting::is_one_token;
use crate::format::yaml::tree::{Id, Kind, Style, Tree};
use crate::ops::modify::identical;
use crate::value::deep;
use crate::{Map, Value};

/// A value to write.
pub(super) struct New {
    pub value: Value,
    /// The node that it is a changed copy of.
    original: Option<Id>,
    /// Whether its first member stands for a merge key, whose value is that node.
    is_heir: bool,
}

impl New {
    pub fn fresh(value: Value) -> Self {
        Self { value, original: None, is_heir: false }
    }

    pub fn like(value: Value, original: Id) -> Self {
        Self { value, original: Some(original), is_heir: false }
    }

    /// A mapping that takes in an alias, whose value is `seen`, and adds only what differs.
    pub fn heir(wanted: &Value, alias: Id, seen: &Value) -> Option<Self> {
        let (wanted, seen) = (wanted.as_object()?, seen.as_object()?);
        if wanted.contains_key("<<") || !wanted.keys().take(seen.len()).eq(seen.keys()) {
            return None;
        }
        let differs =
            |(key, new): &(&str, &Value)| !seen.get(key).is_some_and(|old| identical(old, new));
        let mut members = Map::from_iter([("<<", Value::Null)]);
        members.extend(wanted.iter().filter(differs).map(|(key, new)| (key, new.clone())));
        let inherits = members.len() <= wanted.len();
        inherits.then(|| Self { value: members.into(), original: Some(alias), is_heir: true })
    }
}

/// The key and the value that count for each member of a mapping, inherited ones included.
pub(super) fn members_by_key<'a>(tree: &'a Tree<'_>, mapping: Id) -> HashMap<&'a str, (Id, Id)> {
    let mut members = HashMap::default();
    for (key, value) in tree.members(mapping) {
        if !tree.is_merge_key(key) {
            members.insert(tree.key(key), (key, value));
            continue;
        }
        let sources = match tree[tree.target(value)].kind {
            Kind::Sequence(_) => tree.children(tree.target(value)).collect(),
            _ => vec![value],
        };
        for source in sources {
            for (name, member) in deep(|| members_by_key(tree, tree.target(source))) {
                members.entry(name).or_insert(member);
            }
        }
    }
    members
}

/// The nodes that an edit removes, by their values. Where it also adds such a value, that is a move.
#[derive(Default)]
pub(super) struct Moves<'v> {
    /// Equal values can be spelled differently; then it is not known which was moved where.
    nodes: HashMap<&'v Value, Option<Id>>,
}

impl<'v> Moves<'v> {
    pub fn of(tree: &Tree<'_>, wish: &Wish<'_>, before: &'v Value) -> Self {
        let mut moves = Self::default();
        moves.find(tree, Tree::ROOT, wish, before);
        moves
    }

    fn find(&mut self, tree: &Tree<'_>, id: Id, wish: &Wish<'_>, value: &'v Value) {
        if wish.fate == Fate::Remove {
            let text = |id: Id| &tree.source[tree[id].start()..tree[id].content.end];
            let known = self.nodes.entry(value).or_insert(Some(id));
            *known = known.filter(|known| text(*known) == text(id));
        }
        let mut below = |at, id, value: Option<&'v Value>| {
            if let Some((wish, value)) = wish.child(at).zip(value) {
                deep(|| self.find(tree, tree.target(id), wish, value));
            }
        };
        match value {
            _ if wish.children.is_empty() => {}
            Value::Array(array) => (tree.children(id).enumerate())
                .for_each(|(index, child)| below(At::Index(index), child, array.get(index))),
            Value::Object(map) => (members_by_key(tree, id).into_iter())
                .for_each(|(key, (_, child))| below(At::Key(key), child, map.get(key))),
            _ => {}
        }
    }
}

impl<'t> Editor<'_, 't> {
    pub fn spellings(&self, new: &New) -> Spellings<'t> {
        let mut spellings = Spellings::default();
        if !self.spell_moved(&new.value, &mut spellings)
            && let Some(original) = new.original
        {
            self.spell(&new.value, original, &mut spellings);
            if new.is_heir
                && let Some((_, merged)) = new.value.as_object().and_then(|map| map.get_index(0))
            {
                let spelling = spellings.entry(merged).or_default();
                spelling.key = Some("<<");
                spelling.scalar = Some(&self.source.0[self.tree[original].content.clone()]);
            }
        }
        spellings
    }

    /// Looks for moved nodes, which may lie inside containers that the move has created.
    /// Returns whether the value itself is one.
    fn spell_moved(&self, value: &Value, spellings: &mut Spellings<'t>) -> bool {
        if self.moves.nodes.is_empty() {
            return false;
        }
        if let Some(Some(original)) = self.moves.nodes.get(value) {
            self.spell(value, *original, spellings);
            return true;
        }
        for (_, child) in value.entries() {
            deep(|| self.spell_moved(child, spellings));
        }
        false
    }

    fn spell(&self, value: &Value, original: Id, spellings: &mut Spellings<'t>) {
        let (tree, id) = (self.tree, self.tree.target(original));
        let spelling = spellings.entry(value).or_default();
        let tag = tree[id].tag().filter(|(tag, _)| tag.fits(value));
        spelling.tag = tag.map(|(_, span)| &self.source.0[span]);
        match (value, &tree[id].kind) {
            (_, Kind::Scalar(..)) if self.old(id).is_ok_and(|old| identical(&old, value)) => {
                spelling.scalar = self.portable(id);
            }
            (Value::Array(array), Kind::Sequence(_)) => {
                // Elements may have come or gone, so each is paired with an equal one if it can be.
                let old: Vec<_> = tree.children(id).map(|id| (self.old(id).ok(), id)).collect();
                let by_value: HashMap<_, _> =
                    old.iter().map(|(old, id)| (old.as_ref(), *id)).collect();
                for (index, element) in array.iter().enumerate() {
                    let in_place = old.get(index).filter(|_| old.len() == array.len());
                    let partner = match in_place {
                        Some((old, id)) if old.as_ref() == Some(element) => Some(*id),
                        _ => by_value.get(&Some(element)).copied().or(in_place.map(|(_, id)| *id)),
                    };
                    if let Some(partner) = partner {
                        deep(|| self.spell(element, partner, spellings));
                    }
                }
            }
            (Value::Object(map), Kind::Mapping(_)) => {
                let written = members_by_key(tree, id);
                for (name, child) in map {
                    let Some((key, original)) = written.get(name) else { continue };
                    deep(|| self.spell(child, *original, spellings));
                    spellings.entry(child).or_default().key =
                        self.portable(*key).filter(|key| *key != "<<");
                }
            }
            _ => {}
        }
    }

    /// The text of a scalar, if that would mean the same anywhere.
    fn portable(&self, id: Id) -> Option<&'t str> {
        let span = self.tree[id].content.clone();
        let text = &self.source.0[span.clone()];
        match self.tree[id].style()? {
            Style::Plain => is_one_token(text, true),
            Style::Single | Style::Double => !self.source.has_break(span),
            _ => false,
        }
        .then_some(text)
    }
}
