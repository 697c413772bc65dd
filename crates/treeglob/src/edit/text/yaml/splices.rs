//! Putting the new text together, and mending the seams.

use std::ops::Range;

use super::comments::MovedComments;
use crate::format::yaml::source::YamlSource;
use crate::format::yaml::tree::{BlockScalar, ScalarStyle, YamlTree};

/// The changes of a text. Ranges that are only taken out may overlap.
pub(super) struct Splices<'t> {
    source: YamlSource<'t>,
    /// Whether the last line break is not the author's.
    has_added_break: bool,
    splices: Vec<Splice>,
    /// The old block scalars, each with its end.
    blocks: Vec<(usize, BlockScalar)>,
    pub comments: MovedComments,
}

struct Splice {
    range: Range<usize>,
    /// Its lines end in `\n`, whatever the file's do.
    text: String,
    /// Whether it comes before what was put in the same place earlier.
    goes_first: bool,
    seam: Option<LineFix>,
}

/// A place where what is right depends on what ends up after it.
enum LineFix {
    /// The end of a block scalar, which must not take the following lines for its own.
    AfterBlock(BlockScalar),
    /// A line break that is taken out again, for this gap, if an entry starts the next line.
    Join { column: usize, gap: Range<usize> },
}

impl<'t> Splices<'t> {
    pub fn new(source: YamlSource<'t>, has_added_break: bool) -> Self {
        let (splices, blocks) = (Vec::new(), Vec::new());
        Self { source, has_added_break, splices, blocks, comments: MovedComments::default() }
    }

    pub fn guard_block_scalars(&mut self, tree: &YamlTree<'_>) {
        for node in &tree.nodes {
            if let Some(ScalarStyle::Block(block)) = node.style() {
                self.blocks.push((node.content.end, block));
            }
        }
    }

    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.lines(range, text.into(), None);
    }

    pub fn remove(&mut self, range: Range<usize>) {
        self.replace(range, "");
    }

    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    pub fn insert_first(&mut self, at: usize, text: String) {
        self.splices.push(Splice { range: at..at, text, goes_first: true, seam: None });
    }

    /// Puts in whole lines, of which the last may be those of a block scalar.
    pub fn lines(&mut self, range: Range<usize>, text: String, last_block: Option<BlockScalar>) {
        if !(range.is_empty() && text.is_empty()) {
            let seam = last_block.map(LineFix::AfterBlock);
            self.splices.push(Splice { range, text, goes_first: false, seam });
        }
    }

    /// Breaks the line at a gap, and joins it to whichever entry then comes first.
    pub fn break_and_join(&mut self, gap: Range<usize>, column: usize) {
        let seam = Some(LineFix::Join { column, gap: gap.clone() });
        self.splices.push(Splice { range: gap, text: "\n".into(), goes_first: false, seam });
    }

    pub fn finish(mut self) -> String {
        let source = self.source;
        let changes = self.splices.iter().map(|splice| (&splice.range, splice.text.as_str()));
        for (line, text) in std::mem::take(&mut self.comments).stranded(source, changes) {
            self.insert(line, text);
        }
        self.splices
            .sort_by_key(|splice| (splice.range.start, splice.range.end, !splice.goes_first));
        let ends_as_before = self.splices.iter().all(|splice| splice.range.end < source.len());
        let (mut text, mut seams, mut done) = (String::new(), Vec::new(), 0);
        let mut blocks = self.blocks.into_iter().peekable();
        for Splice { range, text: new, seam, .. } in self.splices {
            while let Some((end, block)) = blocks.next_if(|(end, _)| *end < range.start) {
                if end > done && source.next_token(end) >= range.start {
                    seams.push((
                        text.len() + source.next_line(end) - done,
                        LineFix::AfterBlock(block),
                    ));
                }
            }
            text.push_str(&source[done..range.start.max(done)]);
            done = range.end.max(done);
            match new.contains('\n') {
                true => text.push_str(&new.replace('\n', source.line_break(range.start))),
                false => text.push_str(&new),
            }
            seams.extend(seam.map(|seam| (text.len(), seam)));
        }
        text.push_str(&source[done..]);
        // Readers disagree about a block scalar whose last line has no line break.
        let needs_break = !ends_as_before && seams.last().is_some_and(|(at, _)| *at == text.len());
        let mut text = mend(YamlSource(&text), seams, source);
        if self.has_added_break && !needs_break {
            text.truncate(YamlSource(&text).before_break(text.len()));
        }
        text
    }
}

/// Each seam is at the start of a line.
fn mend(text: YamlSource<'_>, seams: Vec<(usize, LineFix)>, original: YamlSource<'_>) -> String {
    let (mut mended, mut done) = (String::with_capacity(text.len()), 0);
    let mut replace = |range: Range<usize>, new: &str| {
        mended.extend([&text[done..range.start.max(done)], new]);
        done = range.end.max(done);
    };
    for (mut line, seam) in seams {
        match seam {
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
