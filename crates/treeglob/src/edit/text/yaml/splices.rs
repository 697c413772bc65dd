//! Putting the new text together, and mending the seams.

use std::ops::Range;

use super::comments::MovedComments;
use crate::edit::text::splices::{Splice, Splices};
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{BlockScalar, ScalarStyle, YamlTree};

/// The lines of each new text end in `\n`, whatever the file's do.
pub(super) type YamlSplices = Splices<Mark>;

#[derive(Default)]
pub(super) struct Mark {
    /// Whether the splice comes before what was put in the same place earlier.
    goes_first: bool,
    fix: Option<LineFix>,
}

/// A place where what is right depends on what ends up after it.
enum LineFix {
    /// The end of a block scalar, which must not take the following lines for its own.
    AfterBlock(BlockScalar),
    /// A line break that is taken out again, for this gap, if an entry starts the next line.
    Join { column: usize, gap: Range<usize> },
}

impl YamlSplices {
    pub fn insert_first(&mut self, at: usize, text: String) {
        self.push(at..at, text, Mark { goes_first: true, fix: None });
    }

    /// Puts in whole lines, of which the last may be those of a block scalar.
    pub fn lines(&mut self, range: Range<usize>, text: String, last_block: Option<BlockScalar>) {
        let fix = last_block.map(LineFix::AfterBlock);
        self.push(range, text, Mark { goes_first: false, fix });
    }

    /// Breaks the line at a gap, and joins it to whichever entry then comes first.
    pub fn break_and_join(&mut self, gap: Range<usize>, column: usize) {
        let fix = Some(LineFix::Join { column, gap: gap.clone() });
        self.push(gap, "\n".into(), Mark { goes_first: false, fix });
    }

    /// Returns the new text. `edited` are the documents that have changes, and `has_added_break` says
    /// whether the last line break of the source is not the author's.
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

/// Each seam is at the start of a line.
fn apply_fixes(
    text: YamlSource<'_>,
    fixes: Vec<(usize, LineFix)>,
    original: YamlSource<'_>,
) -> String {
    let (mut mended, mut done) = (String::with_capacity(text.len()), 0);
    let mut replace = |range: Range<usize>, new: &str| {
        mended.extend([&text[done..range.start.max(done)], new]);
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
    mended + &text[done..]
}
