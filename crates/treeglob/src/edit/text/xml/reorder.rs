//! Moves attributes and child elements into a new order.

use crate::edit::order::Order;
use crate::edit::text::reorder::arrangement::Arrangement;
use crate::edit::text::reorder::entries::CommentMarks;
use crate::edit::text::reorder::moves::Moves;
use crate::format::xml::tree::{ElementId, ROOT, XmlTree};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result, Value};

const COMMENTS: &CommentMarks = &CommentMarks { line: &[], block: Some(("<!--", "-->")) };

pub(super) fn children(text: &str, document: &Value, order: &Order) -> Result<String> {
    let tree = &XmlTree::parse(text)?;
    let mut moves = Moves::new(text, COMMENTS);
    for (_, value, order) in order.children_of(document) {
        named_elements(tree, &[ROOT], value, order, &mut moves)?;
    }
    Ok(moves.finish())
}

/// Sorts inside the children that share a name. `value` is the only one, or the array of them.
fn named_elements(
    tree: &XmlTree<'_>,
    group: &[ElementId],
    value: &Value,
    order: &Order,
    moves: &mut Moves<'_>,
) -> Result<()> {
    if value.as_array().is_none() {
        return element(tree, group[0], value, order, moves);
    }
    order
        .children_of(value)
        .try_for_each(|(index, value, order)| element(tree, group[index], value, order, moves))
}

fn element(
    tree: &XmlTree<'_>,
    id: ElementId,
    value: &Value,
    order: &Order,
    moves: &mut Moves<'_>,
) -> Result<()> {
    let (own, Some(members)) = (&tree.elements[id], value.as_object()) else { return Ok(()) };
    let rank = |key: &str| order.rank(members.index_of(key).unwrap_or_default());
    let spans = Vec::from_iter(own.attributes.iter().map(|attribute| attribute.span.clone()));
    let ranks = Vec::from_iter(own.attributes.iter().map(|it| rank(&["@", it.name].concat())));
    moves.sort(own.name_end()..spans.last().map_or(0, |last| last.end), &spans, &ranks);

    let mut arrangement = Arrangement::new(own.children.len());
    if !order.ranks.is_empty() {
        arrangement.sort(
            own.children.iter().map(|child| rank(tree.elements[*child].name)).enumerate().collect(),
        );
    }
    let groups = tree.groups(id);
    for (position, value, order) in order.children_of(value) {
        let Some(group) = members.get_index(position).and_then(|(name, _)| groups.get(name)) else {
            continue;
        };
        ensure_stack(|| named_elements(tree, group, value, order, moves))?;
        if value.as_array().is_some() {
            let entries =
                group.iter().map(|child| own.children.partition_point(|other| other < child));
            arrangement.sort(entries.zip(order.ranks.iter().copied()).collect());
        }
    }
    if own.has_text() && !arrangement.0.is_sorted() {
        let message = "the sort is refused: this element has text between its children";
        return Err(Error::new(ErrorKind::Conflict, message)
            .at_offset(tree.text.as_bytes(), own.span.start));
    }
    let spans = Vec::from_iter(own.children.iter().map(|child| tree.elements[*child].span.clone()));
    moves.sort(own.content.clone().unwrap_or_default(), &spans, &arrangement.0);
    Ok(())
}
