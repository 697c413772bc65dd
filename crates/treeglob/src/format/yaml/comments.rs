//! Finds the comments of a text, and the member or element that each belongs to.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::parse::YamlTrees;
use super::source::YamlSource;
use super::tree::{CollectionStyle, ScalarStyle, YamlId, YamlKind, YamlTree};
use crate::Result;
use crate::value::annotation::Comments;

/// Returns the range of each comment of a text, in order.
pub(crate) fn comment_ranges(text: &str) -> Result<Vec<Range<usize>>> {
    let source = YamlSource(text);
    let mut scalars = Vec::new();
    for tree in YamlTrees::new(text) {
        scalars.extend(tree?.nodes.iter().filter_map(|node| match node.style()? {
            ScalarStyle::Omitted => None,
            // The line of the `|` or `>` can have a comment.
            ScalarStyle::Block(_) => Some(source.line_end(node.content.start)..node.content.end),
            _ => Some(node.content.clone()),
        }));
    }
    let mut scalars = scalars.into_iter().peekable();
    let mut comments = Vec::<Range<usize>>::new();
    for at in memchr::memchr_iter(b'#', text.as_bytes()) {
        while scalars.next_if(|scalar| scalar.end <= at).is_some() {}
        let is_inside = |range: &Range<usize>| range.contains(&at);
        let starts_word =
            text[..at].chars().next_back().is_none_or(|it| " \t\r\n\u{FEFF}".contains(it));
        if starts_word
            && !scalars.peek().is_some_and(is_inside)
            && !comments.last().is_some_and(is_inside)
        {
            comments.push(at..source.line_end(at));
        }
    }
    Ok(comments)
}

/// Returns the comments of each entry that has any, by the node of its value.
///
/// A comment on its own line belongs to the entry after it. If it is indented further than that
/// entry, it belongs to the one before it.
pub(super) fn comments_by_node(tree: &YamlTree<'_>) -> HashMap<YamlId, Arc<Comments>> {
    let mut search = CommentSearch { tree, source: tree.source, found: HashMap::default() };
    search.beside(YamlTree::ROOT);
    (0..tree.nodes.len()).for_each(|id| search.collection(id));
    search.found.into_iter().map(|(id, comments)| (id, Arc::new(comments))).collect()
}

struct CommentSearch<'s, 't> {
    tree: &'s YamlTree<'t>,
    source: YamlSource<'t>,
    found: HashMap<YamlId, Comments>,
}

impl CommentSearch<'_, '_> {
    fn collection(&mut self, id: YamlId) {
        let (tree, source) = (self.tree, self.source);
        let entries: Vec<_> = match tree[id].kind {
            YamlKind::Mapping(_) => tree.members(id).collect(),
            _ => tree.children(id).map(|element| (element, element)).collect(),
        };
        let (mut previous, mut column) = (None, 0);
        for (first, value) in entries {
            let start = tree.entry_start(first);
            if source.starts_line(start) {
                column = source.column(start);
                let line = start - column;
                let from = match previous {
                    Some(previous) => source.next_line(tree[previous].content.end),
                    None if id == YamlTree::ROOT => self.start_of_comments_above(line),
                    None => source.next_line(tree[id].before_content()),
                };
                self.own_lines(from..line, column, previous, Some(value));
            }
            self.beside(value);
            previous = Some(value);
        }
        if id == YamlTree::ROOT {
            let from = source.next_line(tree[id].content.end);
            self.own_lines(from..source.next_token(from), column, previous, None);
        }
    }

    /// The start of the comment lines directly above a line. Those that an empty line sets off from
    /// the first entry are about the whole document.
    fn start_of_comments_above(&self, mut line: usize) -> usize {
        while line > 0 {
            let above = self.source.line_start(self.source.before_break(line));
            if self.comment_at(above).is_none() {
                break;
            }
            line = above;
        }
        line
    }

    /// Shares the comment lines in a range among the entries before and after it, which start at
    /// `column`.
    fn own_lines(
        &mut self,
        lines: Range<usize>,
        column: usize,
        mut before: Option<YamlId>,
        after: Option<YamlId>,
    ) {
        let mut line = lines.start;
        while line < lines.end {
            if let Some(text) = self.comment_at(line) {
                let indent = (self.source.skip_blanks(line) - line).saturating_sub(column);
                before = before.filter(|_| indent > 0);
                match (before, after) {
                    (Some(id), _) => self.found.entry(id).or_default().below.push((indent, text)),
                    (_, Some(id)) => self.found.entry(id).or_default().above.push(text),
                    _ => {}
                }
            }
            line = self.source.next_line(line);
        }
    }

    /// Notes the comments at the ends of the lines on which a node starts and ends.
    fn beside(&mut self, id: YamlId) {
        let (node, source) = (&self.tree[id], self.source);
        let Range { start, end } = node.content;
        let after_comma = source.skip_blanks(end);
        let after_comma = after_comma + usize::from(source.byte(after_comma) == Some(b','));
        let mut places = Vec::from_iter(node.is_introduced.then_some(node.lead));
        places.extend(node.properties.as_ref().map(|properties| properties.span.end));
        match node.kind {
            YamlKind::Scalar(_, ScalarStyle::Block(_)) => {
                places.extend(source[start..source.line_end(start)].find('#').map(|at| start + at));
            }
            YamlKind::Scalar(..) | YamlKind::Alias(_) => places.push(after_comma),
            YamlKind::Sequence(CollectionStyle::Flow)
            | YamlKind::Mapping(CollectionStyle::Flow) => places.extend([start + 1, after_comma]),
            _ => {}
        }
        places.dedup_by_key(|at| source.skip_blanks(*at));
        let texts: Vec<_> = places.into_iter().filter_map(|at| self.comment_at(at)).collect();
        if !texts.is_empty() {
            self.found.entry(id).or_default().beside = Some(texts.join(" "));
        }
    }

    /// The comment that follows the blanks at `at`, if one does.
    fn comment_at(&self, at: usize) -> Option<String> {
        let start = self.source.skip_blanks(at);
        let is_comment = self.source.byte(start) == Some(b'#');
        let text = || self.source[start..self.source.line_end(start)].trim_end();
        // In YAML 1.1 these end a line, and so the comment.
        is_comment.then(|| text().replace(['\u{85}', '\u{2028}', '\u{2029}'], " "))
    }
}
