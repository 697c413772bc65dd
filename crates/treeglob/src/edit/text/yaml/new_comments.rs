//! Writing the comments of a node from another document, where it replaces an existing node.

use super::block::above_comments;
use super::editor::{Parent, YamlEditor};
use crate::Value;
use crate::format::yaml::tree::{CollectionStyle, YamlId, YamlKind};

impl YamlEditor<'_, '_> {
    /// Gives the entry of the node `id` the comments of `new`. A comment at the end of its line is
    /// replaced. Comment lines above it stay, and are not repeated.
    pub fn bring_comments(&mut self, id: YamlId, new: &Value, parent: Parent) {
        let comments = new.annotation().and_then(|it| it.comments.as_ref());
        let (Some(comments), Parent::Value(_) | Parent::Element(_)) = (comments, parent) else {
            return;
        };
        let (node, source) = (&self.tree[id], self.source);
        if !node.is_introduced {
            return;
        }
        let line = source.line_start(node.lead);
        let head_end = self.old_parts(id).head.end;
        let is_block = matches!(
            node.kind,
            YamlKind::Mapping(CollectionStyle::Block) | YamlKind::Sequence(CollectionStyle::Block)
        );
        // Otherwise the first line ends inside the old node, whose text may be replaced.
        let owns_line_end = !source.has_break(line..head_end)
            && (!is_block || source.starts_line(node.content.start));
        let mut above: Vec<&String> = comments.above.iter().collect();
        match &comments.beside {
            Some(text) if owns_line_end => {
                let old = source.skip_blanks(head_end)..source.line_end(head_end);
                let gap = if old.is_empty() { " " } else { "" };
                self.splices.replace(old, format!("{gap}{text}"));
            }
            beside => above.extend(beside),
        }
        let column = source.skip_blanks(line) - line;
        let present = &source.0[above_comments(source, line, column, None)..line];
        for text in above {
            if !present.lines().any(|old| old.trim() == text) {
                self.splices.insert(line, format!("{:column$}{text}\n", ""));
            }
        }
    }
}
