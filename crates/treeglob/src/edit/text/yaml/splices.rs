//! Putting the new text together, and fixing the lines where old and new text meet.

use std::ops::Range;

use super::comments::MovedComments;
use crate::edit::text::splices::{Splice, Splices};
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{BlockScalar, ScalarStyle, YamlTree};

/// The splices of a YAML text. New text always uses `\n`, which `finish` converts to the line
/// ending of the file.
pub(super) type YamlSplices = Splices<Mark>;

#[derive(Default)]
pub(super) struct Mark {
    /// Whether the splice goes before those that were added earlier at the same offset.
    goes_first: bool,
    fix: Option<LineFix>,
}

/// A fix that can only be made once the text after a splice is known.
enum LineFix {
    /// A block scalar ends here. The blank lines and comments after it must not become part of its
    /// value.
    AfterBlock(BlockScalar),
    /// A temporary line break. If the next line has an entry at `column`, the break and the
    /// indentation are replaced by `gap`, the range of the blanks that were there before.
    Join { column: usize, gap: Range<usize> },
}

impl YamlSplices {
    pub fn insert_first(&mut self, at: usize, text: String) {
        self.push(at..at, text, Mark { goes_first: true, fix: None });
    }

    /// Replaces a range with whole lines. `last_block` is the block scalar that they end with, if
    /// any.
    pub fn lines(&mut self, range: Range<usize>, text: String, last_block: Option<BlockScalar>) {
        let fix = last_block.map(LineFix::AfterBlock);
        self.push(range, text, Mark { goes_first: false, fix });
    }

    /// Breaks the line at the blanks `gap`. `finish` joins it again to whichever entry then comes
    /// first.
    pub fn break_and_join(&mut self, gap: Range<usize>, column: usize) {
        let fix = Some(LineFix::Join { column, gap: gap.clone() });
        self.push(gap, "\n".into(), Mark { goes_first: false, fix });
    }

    /// Returns the new text. `edited` are the documents that have changes. `has_added_break` says
    /// that the caller added the last line break of `source`, so it is removed again if that is
    /// safe.
    pub fn finish(
        mut self,
        source: YamlSource<'_>,
        edited: &[&YamlTree<'_>],
        comments: MovedComments,
        has_added_break: bool,
    ) -> String {
        let changes = self.0.iter().map(|splice| (&splice.range, splice.text.as_str()));
        for (line, text) in comments.left_behind(source, changes) {
            self.insert(line, text);
        }
        let ends_as_before = self.0.iter().all(|splice| splice.range.end < source.len());
        let blocks =
            edited.iter().flat_map(|tree| &tree.nodes).filter_map(|node| match node.style()? {
                ScalarStyle::Block(block) => Some((node.content.end, block)),
                _ => None,
            });
        let (mut text, mut fixes, mut blocks) = (String::new(), Vec::new(), blocks.peekable());
        let rank = |mark: &Mark| !mark.goes_first;
        let rest = self.in_order(rank, |kept, Splice { range, text: new, mark }| {
            while let Some((end, block)) = blocks.next_if(|(end, _)| *end < range.start) {
                if end > kept.start && source.next_token(end) >= range.start {
                    let line = text.len() + source.next_line(end) - kept.start;
                    fixes.push((line, LineFix::AfterBlock(block)));
                }
            }
            text.push_str(&source[kept]);
            match new.contains('\n') {
                true => text.push_str(&new.replace('\n', source.line_break(range.start))),
                false => text.push_str(&new),
            }
            fixes.extend(mark.fix.map(|fix| (text.len(), fix)));
        });
        text.push_str(&source[rest..]);
        // Readers disagree about a block scalar whose last line has no line break.
        let needs_break = !ends_as_before && fixes.last().is_some_and(|(at, _)| *at == text.len());
        let mut text = apply_fixes(YamlSource(&text), fixes, source);
        if has_added_break && !needs_break {
            text.truncate(YamlSource(&text).before_break(text.len()));
        }
        text
    }
}

/// Applies the fixes to `text`. Each comes with an offset in `text`, which is the start of a line.
fn apply_fixes(
    text: YamlSource<'_>,
    fixes: Vec<(usize, LineFix)>,
    original: YamlSource<'_>,
) -> String {
    let (mut fixed, mut done) = (String::with_capacity(text.len()), 0);
    let mut replace = |range: Range<usize>, new: &str| {
        fixed.extend([&text[done..range.start.max(done)], new]);
        done = range.end.max(done);
    };
    for (mut line, fix) in fixes {
        match fix {
            LineFix::Join { column, gap } => {
                if text.skip_blanks(line) == line + column && !text.ends_line(line) {
                    replace(text.before_break(line)..line + column, &original[gap]);
                }
            }
            LineFix::AfterBlock(block) => {
                let is_inside = |blanks: &Range<usize>, most: usize| {
                    blanks.len() > most || text[blanks.clone()].contains('\t')
                };
                let indent = block.indent as usize;
                while line < text.len() && text.ends_line(line) {
                    let blanks = line..text.skip_blanks(line);
                    if text.byte(blanks.end) == Some(b'#') {
                        if is_inside(&blanks, indent.saturating_sub(1)) {
                            let column = text.column(text.next_token(line));
                            replace(blanks, &" ".repeat(column.min(indent.saturating_sub(1))));
                        }
                        break;
                    }
                    if block.keeps {
                        replace(line..text.next_line(line), "");
                    } else if is_inside(&blanks, indent) {
                        replace(blanks, "");
                    }
                    line = text.next_line(line);
                }
            }
        }
    }
    fixed + &text[done..]
}
