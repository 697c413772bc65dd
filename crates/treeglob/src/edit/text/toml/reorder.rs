//! Moves pairs, elements and sections into a new order. A pair stays under its header, so the pairs of
//! a table still come before its sections.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Result;
use crate::edit::order::Order;
use crate::edit::text::reorder::arrangement::Arrangement;
use crate::edit::text::reorder::entries::HASH_COMMENTS;
use crate::edit::text::reorder::moves::Moves;
use crate::format::toml::layout::{EntryId, NodeId, ROOT, TomlContent, TomlForm, TomlTree};
use crate::value::ensure_stack;

pub(super) fn children(text: &str, order: &Order) -> Result<String> {
    let tree = &TomlTree::parse(text)?;
    let mut arrangement = Arrangement::new(tree.entries.len());
    arrange(tree, ROOT, order, &mut arrangement);
    let ranks = |entries: &[EntryId]| Vec::from_iter(entries.iter().map(|id| arrangement.0[*id]));
    let line_end = |id: EntryId| {
        let end = tree.entries[id].span.end;
        text[end..].find(['\r', '\n']).map_or(text.len(), |length| end + length)
    };
    let mut moves = Moves::new(text, HASH_COMMENTS);
    for (id, node) in tree.nodes.iter().enumerate().filter(|(_, node)| node.body.len() > 1) {
        let own =
            node.mentions.iter().map(|(entry, _)| *entry).find(|it| tree.entries[*it].node == id);
        let mut spans = Vec::from_iter(node.body.iter().map(|id| tree.entries[*id].span.clone()));
        let bounds = match own {
            Some(own) if node.form == TomlForm::Inline => {
                let brackets = tree.entries[own].value_span();
                brackets.start + 1..brackets.end - 1
            }
            header => {
                spans.iter_mut().zip(&node.body).for_each(|(span, id)| span.end = line_end(*id));
                header.map_or(0, line_end)..spans[spans.len() - 1].end
            }
        };
        moves.sort(bounds, &spans, &ranks(&node.body));
    }
    let headers =
        Vec::from_iter((0..tree.entries.len()).filter(|id| tree.entries[*id].owner.is_none()));
    let section = |header: &EntryId| -> Range<usize> {
        let last = tree.nodes[tree.entries[*header].node].body.last().unwrap_or(header);
        tree.entries[*header].span.start..HASH_COMMENTS.end_of_those_below(text, line_end(*last))
    };
    let sections = Vec::from_iter(headers.iter().map(section));
    let start = tree.nodes[ROOT].body.last().map_or(0, |last| line_end(*last));
    moves.sort(start..sections.last().map_or(start, |last| last.end), &sections, &ranks(&headers));
    Ok(moves.finish())
}

/// Sorts the entries that mention the children of a node, and does the same below it.
fn arrange(tree: &TomlTree, node: NodeId, order: &Order, arrangement: &mut Arrangement) {
    let children = match &tree.nodes[node].content {
        TomlContent::Members(members) => &Vec::from_iter(members.values().copied()),
        TomlContent::Elements(elements) => elements,
        TomlContent::Scalar(_) => return,
    };
    let mut by_owner = BTreeMap::<_, Vec<_>>::new();
    for (child, rank) in children.iter().zip(&order.ranks) {
        for (entry, _) in &tree.nodes[*child].mentions {
            by_owner.entry(tree.entries[*entry].owner).or_default().push((*entry, *rank));
        }
    }
    by_owner.into_values().for_each(|entries| arrangement.sort(entries));
    for (position, order) in &order.below {
        ensure_stack(|| arrange(tree, children[*position], order, arrangement));
    }
}
