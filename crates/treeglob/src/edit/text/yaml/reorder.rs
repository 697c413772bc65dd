//! Moves entries and documents into a new order.

use std::ops::Range;

use foldhash::HashMap;

use super::block::{above_comments, after_entry};
use super::warnings::final_open_block;
use crate::edit::order::{Order, permuted};
use crate::edit::text::editor::{Rewritten, end_line, line_end};
use crate::edit::text::reorder::arrangement::Arrangement;
use crate::edit::text::reorder::entries::HASH_COMMENTS;
use crate::edit::text::reorder::moves::Moves;
use crate::format::yaml::parse::YamlTrees;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::split;
use crate::format::yaml::tree::{CollectionStyle, YamlId, YamlKind, YamlTree};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Path, Result, Value};

/// The order of each collection that is written in the text, with the collection's value.
type Orders<'a> = HashMap<YamlId, (&'a Value, &'a Order)>;

pub(super) fn children(text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten> {
    let mut moves = Moves::new(text, HASH_COMMENTS);
    let (mut meant, mut has_aliases) = (Vec::new(), false);
    for (tree, (value, order)) in YamlTrees::new(text).zip(documents) {
        let tree = &tree?;
        let mut search = OrderSearch {
            tree,
            orders: Orders::default(),
            through_aliases: Vec::new(),
            path: Path::root(),
        };
        search.node(YamlTree::ROOT, value, order, false)?;
        let orders = search.finish()?;
        for (id, (value, order)) in &orders {
            sort(tree, *id, value, order, &mut moves)?;
        }
        let mut sorted = (*value).clone();
        sort_value(tree, YamlTree::ROOT, &orders, &mut sorted)?;
        meant.push(sorted);
        has_aliases |= tree.has_aliases;
    }
    let text = keeping_last_line_end(moves.finish(), text);
    if has_aliases && YamlTrees::new(&text).any(|tree| tree.is_err()) {
        let message = "the sort is refused: it would put an alias before its anchor";
        let hint = "leave the container that holds both out of the patterns";
        return Err(Error::new(ErrorKind::Conflict, message).with_hint(hint));
    }
    Ok(Rewritten { text, meant: Some(meant) })
}

/// Finds the written collection for each node that has an order.
struct OrderSearch<'a> {
    tree: &'a YamlTree<'a>,
    orders: Orders<'a>,
    /// The collections that were reached through an alias, each with that path and its order there.
    through_aliases: Vec<(YamlId, Path, &'a Order)>,
    path: Path,
}

impl<'a> OrderSearch<'a> {
    fn node(
        &mut self,
        id: YamlId,
        value: &'a Value,
        order: &'a Order,
        is_aliased: bool,
    ) -> Result<()> {
        let tree = self.tree;
        let is_aliased = is_aliased || tree.target(id) != id;
        let id = tree.target(id);
        match order.ranks.is_empty() {
            true => {}
            false if is_aliased => self.through_aliases.push((id, self.path.clone(), order)),
            false => _ = self.orders.insert(id, (value, order)),
        }
        if order.below.is_empty() {
            return Ok(());
        }
        let written = written_children(tree, id, value)?;
        for (position, child, order) in order.children_of(value) {
            let Some(node) = written[position] else { continue };
            let is_inherited = !(id..tree[id].after).contains(&node);
            match value.as_object().and_then(|members| members.get_index(position)) {
                Some((key, _)) => self.path.push(key),
                None => self.path.push(position),
            }
            ensure_stack(|| self.node(node, child, order, is_aliased || is_inherited))?;
            self.path.pop();
        }
        Ok(())
    }

    /// Fails if an alias is to be sorted, but its anchor is not.
    fn finish(self) -> Result<Orders<'a>> {
        let is_sorted_so = |id, order: &Order| {
            self.orders.get(id).is_some_and(|(_, own)| own.ranks == order.ranks)
        };
        match self.through_aliases.iter().find(|(id, _, order)| !is_sorted_so(id, order)) {
            None => Ok(self.orders),
            Some((id, path, _)) => {
                let message = "this comes from an anchor, so it cannot be sorted alone";
                let error = Error::new(ErrorKind::Conflict, message).with_path(path.clone());
                let hint = "sort it at this line, where it is written, and its aliases follow";
                Err(self.tree.source.place(error, self.tree[*id].start()).with_hint(hint))
            }
        }
    }
}

/// Returns the node in the text for each child of a collection's value.
fn written_children(tree: &YamlTree<'_>, id: YamlId, value: &Value) -> Result<Vec<Option<YamlId>>> {
    let Some(members) = value.as_object() else { return Ok(tree.children(id).map(Some).collect()) };
    let written = tree.merged_members(id)?;
    Ok(members.keys().map(|key| Some(written.get(key)?.value)).collect())
}

/// Sorts a value as its text is sorted, so also where it has an alias of a sorted collection.
fn sort_value(
    tree: &YamlTree<'_>,
    id: YamlId,
    orders: &Orders<'_>,
    value: &mut Value,
) -> Result<()> {
    if value.is_leaf() {
        return Ok(());
    }
    let id = tree.target(id);
    let written = written_children(tree, id, value)?;
    let children: Vec<&mut Value> = match value.bare_mut() {
        Value::Object(members) => members.iter_mut().map(|(_, child)| child).collect(),
        other => other.as_array_mut().into_iter().flat_map(|array| array.iter_mut()).collect(),
    };
    for (child, node) in children.into_iter().zip(written) {
        node.map_or(Ok(()), |node| ensure_stack(|| sort_value(tree, node, orders, child)))?;
    }
    if let Some((_, order)) = orders.get(&id) {
        order.move_children(value);
    }
    Ok(())
}

/// Moves the entries of one collection. A merge key stays where it is.
fn sort(
    tree: &YamlTree<'_>,
    id: YamlId,
    value: &Value,
    order: &Order,
    moves: &mut Moves<'_>,
) -> Result<()> {
    let (node, source) = (&tree[id], tree.source);
    let span = |first, last: YamlId| tree.entry_start(first)..tree[last].content.end;
    let (spans, ranks): (Vec<Range<usize>>, Vec<usize>) = match value.as_object() {
        None => (tree.children(id).map(|child| span(child, child)).collect(), order.ranks.clone()),
        Some(members) => {
            let own = tree.members(id).enumerate().filter(|(_, (key, _))| !tree.is_merge_key(*key));
            let ranked = own.filter_map(|(entry, (key, _))| {
                Some((entry, order.rank(members.index_of(tree.key(key))?)))
            });
            let mut arrangement = Arrangement::new(tree.members(id).count());
            arrangement.sort(ranked.collect());
            check_overrides(tree, id, &arrangement.0)?;
            (tree.members(id).map(|(key, value)| span(key, value)).collect(), arrangement.0)
        }
    };
    if !matches!(
        node.kind,
        YamlKind::Mapping(CollectionStyle::Block) | YamlKind::Sequence(CollectionStyle::Block)
    ) {
        moves.sort(node.content.start + 1..node.content.end - 1, &spans, &ranks);
        return Ok(());
    }
    let column = source.column(node.content.start);
    let whole_lines = |span: Range<usize>| {
        let next = after_entry(source, span.end, column);
        span.start..source.before_break(next).max(span.end)
    };
    let mut spans = Vec::from_iter(spans.into_iter().map(whole_lines));
    // The comments after the last entry may be about the parent.
    for span in spans.iter_mut().rev().skip(1).filter(|span| source.has_break((*span).clone())) {
        span.end = HASH_COMMENTS.end_of_those_below(&source, span.end);
    }
    let end = spans.last().map_or(node.content.end, |last| last.end);
    // Nothing comes before a root that has no `---`, so its comments must be looked for.
    let first_comment =
        || above_comments(source, source.line_start(node.content.start), column, None);
    let is_bare_root = id == YamlTree::ROOT && !node.is_introduced && node.properties.is_none();
    let start = if is_bare_root { first_comment() } else { node.before_content() };
    moves.sort(start..end, &spans, &ranks);
    Ok(())
}

/// Fails if a key would pass a merge key that has it too. Some readers, such as yq and Ruby's, let the
/// later of the two win. `ranks` has the new place of each entry.
fn check_overrides(tree: &YamlTree<'_>, mapping: YamlId, ranks: &[usize]) -> Result<()> {
    let entries = || tree.members(mapping).enumerate();
    for (place, (_, merged)) in entries().filter(|(_, (key, _))| tree.is_merge_key(*key)) {
        let merged = tree.target(merged);
        let is_list = matches!(tree[merged].kind, YamlKind::Sequence(_));
        let sources = if is_list { tree.children(merged).collect() } else { vec![merged] };
        for source in sources {
            let inherited = tree.merged_members(tree.target(source))?;
            let mut passing = entries().filter(|(own, _)| (*own < place) != (ranks[*own] < place));
            if let Some((_, (key, _))) =
                passing.find(|(_, (key, _))| inherited.contains_key(tree.key(*key)))
            {
                let message = "the sort is refused: this key would pass the << that it overrides, \
                               and some readers let the later one win";
                let error = Error::new(ErrorKind::Conflict, message)
                    .with_hint("put << first in its mapping");
                return Err(tree.source.place(error, tree[key].start()));
            }
        }
    }
    Ok(())
}

/// Moves whole documents, each with the comments directly above it and all that is below it.
pub(super) fn documents(text: &str, ranks: &[usize]) -> Result<String> {
    let (source, end) = (YamlSource(text), line_end(text));
    let spans = split::documents(text)?;
    let floors = [None].into_iter().chain(spans.iter().map(|span| span.end.checked_sub(1)));
    let start = |(span, floor): (&Range<usize>, _)| above_comments(source, span.start, 0, floor);
    let starts = Vec::from_iter(spans.iter().zip(floors).map(start).chain([text.len()]));
    let documents = starts
        .windows(2)
        .zip(&spans)
        .map(|(ends, span)| (&text[ends[0]..ends[1]], text[span.start..].starts_with("---")));
    let mut new = String::from(&text[..starts[0]]);
    for (index, (document, has_marker)) in permuted(documents, ranks).enumerate() {
        end_line(&mut new, end);
        new.extend(["---", end].into_iter().filter(|_| index > 0 && !has_marker));
        new.push_str(document);
    }
    Ok(keeping_last_line_end(new, text))
}

/// Ends the last line if a block scalar has moved there. Without a line end, PyYAML would read it
/// differently.
fn keeping_last_line_end(mut new: String, old: &str) -> String {
    let last_block = |text| final_open_block(text).map(|(block, _)| block);
    if last_block(&new).is_some_and(|block| last_block(old) != Some(block)) {
        new.push_str(line_end(old));
    }
    new
}
