//! Reusing old text for a new value that is a copy, either of an anchored node or of a moved or
//! copied node.
//!
//! A [`Value`] has at most the annotations that its meaning needs, so its quotes and its lines are
//! taken from the original.

use foldhash::HashMap;

use super::editor::YamlEditor;
use super::moved::SourceNode;
use super::new_value::NewValue;
use crate::Value;
use crate::edit::change::Origin;
use crate::edit::text::revision::SourceKind;
use crate::format::yaml::emit_options::{BlockSlot, OriginalLines, Spellings};
use crate::format::yaml::quoting::is_one_token;
use crate::format::yaml::tree::{CollectionStyle, ScalarStyle, YamlId, YamlKind};
use crate::value::{ensure_stack, identical};

impl<'t> YamlEditor<'_, 't> {
    /// Collects the old spellings for the parts of a new value. `line` is the offset at which the
    /// value is written, or `None` if whole old lines cannot be reused there.
    pub fn spellings(&self, new: &NewValue, line: Option<usize>) -> Spellings<'t> {
        let mut spellings = Spellings::default();
        if let Some(original) = new.original {
            self.copy_spelling(&new.value, original, &mut spellings);
        }
        match (new.original, new.value.as_object().and_then(|map| map.get_index(0))) {
            (Some(alias), Some((_, merged))) if new.has_merge_key => {
                let spelling = spellings.entry(merged).or_default();
                spelling.key = Some("<<");
                spelling.scalar = Some(&self.source.0[self.tree[alias].content.clone()]);
            }
            _ => self.spell_moved(new, line, &mut spellings),
        }
        spellings
    }

    /// Gives each moved or copied part of a new value the spelling of its origin.
    fn spell_moved(&self, new: &NewValue, line: Option<usize>, spellings: &mut Spellings<'t>) {
        for Origin { part, from } in &new.origins {
            let Some((value, source)) = new.value.get(part).zip(self.moves.get(from)) else {
                continue;
            };
            self.copy_spelling(value, source.id, spellings);
            let is_same = self.old(source.id).is_ok_and(|old| identical(&old, value));
            spellings.entry(value).or_default().lines =
                line.filter(|_| is_same).and_then(|line| self.lines(source, line));
        }
    }

    /// Gives `value` and its descendants the tags, keys and scalars as they are spelled in
    /// `original`, where those still fit.
    fn copy_spelling(&self, value: &Value, original: YamlId, spellings: &mut Spellings<'t>) {
        let (tree, id) = (self.tree, self.tree.target(original));
        let spelling = spellings.entry(value).or_default();
        let tag = tree[id].tag().filter(|(tag, _)| tag.fits(value));
        // A node from YAML has its own tag, or none.
        let tag =
            tag.filter(|_| value.annotation().is_none() || value.tag() == tree.portable_tag(id));
        spelling.tag = tag.map(|(_, span)| &self.source.0[span]);
        match (value.bare(), &tree[id].kind) {
            (_, YamlKind::Scalar(..)) if self.old(id).is_ok_and(|old| identical(&old, value)) => {
                spelling.scalar = self.portable_text(id);
            }
            (Value::Array(array), YamlKind::Sequence(_)) => {
                // Elements may have been added or removed, so each is paired with an equal old one
                // if there is one.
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
                        ensure_stack(|| self.copy_spelling(element, partner, spellings));
                    }
                }
            }
            (Value::Object(map), YamlKind::Mapping(_)) => {
                let written = tree.merged_members(id).unwrap_or_default();
                for (name, child) in map {
                    let Some(member) = written.get(name) else { continue };
                    ensure_stack(|| self.copy_spelling(child, member.value, spellings));
                    spellings.entry(child).or_default().key =
                        self.portable_text(member.key).filter(|key| *key != "<<");
                }
            }
            _ => {}
        }
    }

    /// Returns the text of a scalar, if it would mean the same at any other position.
    fn portable_text(&self, id: YamlId) -> Option<&'t str> {
        let span = self.tree[id].content.clone();
        let text = &self.source.0[span.clone()];
        match self.tree[id].style()? {
            ScalarStyle::Plain => is_one_token(text, true),
            ScalarStyle::Single | ScalarStyle::Double => !self.source.has_break(span),
            _ => false,
        }
        .then_some(text)
    }

    /// Returns the whole text of a child of a block collection, with its comments, if it would mean
    /// the same at the offset `line`.
    fn lines(&self, source: SourceNode, line: usize) -> Option<OriginalLines<'t>> {
        let (id, parent) = (source.id, source.parent?);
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
            if source.kind == SourceKind::Copied && tree[inner].anchor().is_some() {
                return false;
            }
            // An alias to an earlier anchor needs that anchor to come before the new position too,
            // with the same name and the same value.
            let target = tree.target(inner);
            target >= id
                || tree[target].content.end < line
                    && !self.anchors.is_hidden(target, line)
                    && self.old(target).is_ok_and(|old| self.anchors.holds(target, &old))
        };
        // After the colon of an explicit `? key`, a collection may start on the same line. That is
        // not valid after an ordinary key, so such text is not reused.
        let is_after_key =
            !matches!(slot, BlockSlot::Value(_)) || !self.source.starts_line(node.lead - 1);
        let last_block = match tree[node.after - 1].style() {
            Some(ScalarStyle::Block(block)) => Some(block),
            _ => None,
        };
        // A node that is replaced by a container that holds it keeps its key's line. Only the lines
        // of its entries can be reused.
        let start = match node.kind {
            _ if source.kind != SourceKind::Replaced => node.lead,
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
        let lines = OriginalLines { text, slot, last_block };
        (is_after_key && (id..node.after).all(still_works)).then_some(lines)
    }
}
