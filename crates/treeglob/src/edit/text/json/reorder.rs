//! Moves members, elements and documents into a new order.

use super::nodes::JsonNodes;
use crate::Value;
use crate::edit::order::Order;
use crate::edit::text::reorder::entries::CommentMarks;
use crate::edit::text::reorder::moves::Moves;
use crate::value::ensure_stack;

const COMMENTS: &CommentMarks = &CommentMarks { line: &["//"], block: Some(("/*", "*/")) };

pub(super) fn children(text: &str, documents: &[(&Value, &Order)]) -> String {
    let mut moves = Moves::new(text, COMMENTS);
    for (nodes, (value, order)) in each_document(text).zip(documents) {
        container(&nodes, 0, value, order, &mut moves);
    }
    moves.finish()
}

pub(super) fn documents(text: &str, ranks: &[usize]) -> String {
    let spans = Vec::from_iter(each_document(text).map(|nodes| nodes[0].start..nodes[0].end));
    let mut moves = Moves::new(text, COMMENTS);
    moves.sort(0..text.len(), &spans, ranks);
    moves.finish()
}

fn each_document(text: &str) -> impl Iterator<Item = JsonNodes<'_>> {
    let read = |at| Some(JsonNodes::read(text, at)).filter(|nodes| nodes.root().is_some());
    std::iter::successors(read(0), move |nodes| read(nodes[0].end))
}

fn container(
    nodes: &JsonNodes<'_>,
    node: usize,
    value: &Value,
    order: &Order,
    moves: &mut Moves<'_>,
) {
    let children = Vec::from_iter(nodes.children(node));
    // The members with a repeated key have the same position, and the last of them is in the value.
    let position = |(index, child): (usize, &usize)| match value.as_object() {
        Some(members) => members.index_of(&nodes.key(*child)).unwrap_or_default(),
        None => index,
    };
    let positions = Vec::from_iter(children.iter().enumerate().map(position));
    if !order.ranks.is_empty() {
        let spans =
            Vec::from_iter(children.iter().map(|child| nodes[*child].lead..nodes[*child].end));
        let ranks = Vec::from_iter(positions.iter().map(|position| order.rank(*position)));
        moves.sort(nodes[node].start + 1..nodes[node].end - 1, &spans, &ranks);
    }
    let mut by_position = vec![0; children.len()];
    positions.into_iter().zip(children).for_each(|(position, child)| by_position[position] = child);
    for (position, value, order) in order.children_of(value) {
        ensure_stack(|| container(nodes, by_position[position], value, order, moves));
    }
}
