//! New text that is a copy of old text, of what an alias stands for or what is moved. A value has
//! no tags, and does not tell `0755` from `755`, so these are taken from the original.

use foldhash::HashMap;

use super::editor::YamlEditor;
use crate::format::yaml::emit_options::Spellings;
use crate::format::yaml::merge::MergedMember;
use crate::format::yaml::quoting::is_one_token;
use crate::format::yaml::tree::{ScalarStyle, YamlId, YamlKind};
use crate::value::ensure_stack;
use crate::value::identical;
use crate::{Map, Value};

/// A value to write.
pub(super) struct NewValue {
    pub value: Value,
    /// The node that it is a changed copy of.
    original: Option<YamlId>,
    /// Whether its first member stands for a merge key, whose value is that node.
    has_merge_key: bool,
}

impl NewValue {
    pub fn fresh(value: Value) -> Self {
        Self { value, original: None, has_merge_key: false }
    }

    pub fn like(value: Value, original: YamlId) -> Self {
        Self { value, original: Some(original), has_merge_key: false }
    }

    /// A mapping that takes in an alias, whose value is `seen`, and adds only what differs.
    pub fn merging(wanted: &Value, alias: YamlId, seen: &Value) -> Option<Self> {
        let (wanted, seen) = (wanted.as_object()?, seen.as_object()?);
        if wanted.contains_key("<<") || !wanted.keys().take(seen.len()).eq(seen.keys()) {
            return None;
        }
        let differs =
            |(key, new): &(&str, &Value)| !seen.get(key).is_some_and(|old| identical(old, new));
        let mut members = Map::from_iter([("<<", Value::Null)]);
        members.extend(wanted.iter().filter(differs).map(|(key, new)| (key, new.clone())));
        let inherits = members.len() <= wanted.len();
        inherits.then(|| Self { value: members.into(), original: Some(alias), has_merge_key: true })
    }
}

impl<'t> YamlEditor<'_, 't> {
    /// How to spell new text. `line` is where it goes, if old lines can stand there.
    pub fn spellings(&mut self, new: &NewValue, line: Option<usize>) -> Spellings<'t> {
        let mut spellings = Spellings::default();
        if let Some(original) = new.original {
            self.spell(&new.value, original, &mut spellings);
        }
        match (new.original, new.value.as_object().and_then(|map| map.get_index(0))) {
            (Some(alias), Some((_, merged))) if new.has_merge_key => {
                let spelling = spellings.entry(merged).or_default();
                spelling.key = Some("<<");
                spelling.scalar = Some(&self.source.0[self.tree[alias].content.clone()]);
            }
            _ => self.spell_moved(&new.value, line, &mut spellings),
        }
        spellings
    }

    pub fn spell(&self, value: &Value, original: YamlId, spellings: &mut Spellings<'t>) {
        let (tree, id) = (self.tree, self.tree.target(original));
        let spelling = spellings.entry(value).or_default();
        let tag = tree[id].tag().filter(|(tag, _)| tag.fits(value));
        spelling.tag = tag.map(|(_, span)| &self.source.0[span]);
        match (value, &tree[id].kind) {
            (_, YamlKind::Scalar(..)) if self.old(id).is_ok_and(|old| identical(&old, value)) => {
                spelling.scalar = self.portable(id);
            }
            (Value::Array(array), YamlKind::Sequence(_)) => {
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
                        ensure_stack(|| self.spell(element, partner, spellings));
                    }
                }
            }
            (Value::Object(map), YamlKind::Mapping(_)) => {
                let written = tree.merged_members(id).unwrap_or_default();
                for (name, child) in map {
                    let Some(MergedMember { key, value: original, .. }) = written.get(name) else {
                        continue;
                    };
                    ensure_stack(|| self.spell(child, *original, spellings));
                    spellings.entry(child).or_default().key =
                        self.portable(*key).filter(|key| *key != "<<");
                }
            }
            _ => {}
        }
    }

    /// The text of a scalar, if that would mean the same anywhere.
    fn portable(&self, id: YamlId) -> Option<&'t str> {
        let span = self.tree[id].content.clone();
        let text = &self.source.0[span.clone()];
        match self.tree[id].style()? {
            ScalarStyle::Plain => is_one_token(text, true),
            ScalarStyle::Single | ScalarStyle::Double => !self.source.has_break(span),
            _ => false,
        }
        .then_some(text)
    }
}
