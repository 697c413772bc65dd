//! Keeping the comments of a moved node. Those that cannot move with it stay at the old position,
//! on lines of their own.

use std::collections::BTreeMap;
use std::ops::Range;

use foldhash::HashMap;

use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{ScalarStyle, YamlId, YamlKind, YamlTree};

/// How many `#` of a new line are tried as the start of its comment.
const MAX_SIGNS: usize = 16;

/// Maps the offset of each comment in a moved node to the start of that node's line.
#[derive(Default)]
pub(super) struct MovedComments(BTreeMap<usize, usize>);

impl MovedComments {
    /// Notes the comments in a node and at the end of its last line.
    pub fn note(&mut self, tree: &YamlTree<'_>, id: YamlId) {
        let (source, mut starts, mut at) = (tree.source, Vec::new(), tree[id].lead);
        for node in &tree.nodes[id..tree[id].after] {
            if matches!(node.kind, YamlKind::Scalar(..) | YamlKind::Alias(_)) {
                let end = match node.style() {
                    Some(ScalarStyle::Block(_)) => source.line_end(node.content.start),
                    _ => node.content.start,
                };
                starts.extend(comments(source, at..end));
                at = at.max(node.content.end);
            }
        }
        let end = source.skip_blanks(tree[id].content.end);
        let end = if source.byte(end) == Some(b',') { source.skip_blanks(end + 1) } else { end };
        starts.extend(comments(source, at..source.len().min(end + 1)));
        if !starts.is_empty() {
            let line = source.line_start(tree[id].lead);
            self.0.extend(starts.into_iter().map(|start| (start, line)));
        }
    }

    /// Finds the comments that the splices remove and do not insert elsewhere. Returns a line of
    /// text for each, with the offset at which to insert it.
    pub fn left_behind<'c>(
        self,
        source: YamlSource<'_>,
        changes: impl Iterator<Item = (&'c Range<usize>, &'c str)>,
    ) -> Vec<(usize, String)> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let (mut taken_out, mut put_in) = (BTreeMap::new(), HashMap::<_, usize>::default());
        for (range, text) in changes {
            taken_out.extend(self.0.range(range.clone()).map(|(start, line)| (*start, *line)));
            for line in text.lines() {
                // A string before the comment may hold a `#` too.
                for (at, _) in line.match_indices('#').take(MAX_SIGNS) {
                    *put_in.entry(&line[at..]).or_default() += 1;
                }
            }
        }
        let left_behind = taken_out.into_iter().filter_map(|(start, line)| {
            let comment = &source.0[start..source.line_end(start)];
            if let Some(count @ 1..) = put_in.get_mut(comment) {
                *count -= 1;
                return None;
            }
            Some((line, [&source[line..source.skip_blanks(line)], comment, "\n"].concat()))
        });
        left_behind.collect()
    }
}

/// The starts of the comments in a range that holds no scalar.
fn comments(source: YamlSource<'_>, range: Range<usize>) -> impl Iterator<Item = usize> {
    let next = move |from: usize| {
        let follows_space = |at: usize| at == 0 || source.as_bytes()[at - 1].is_ascii_whitespace();
        (from..range.end).find(|at| source.byte(*at) == Some(b'#') && follows_space(*at))
    };
    std::iter::successors(next(range.start), move |start| next(source.line_end(*start)))
}
