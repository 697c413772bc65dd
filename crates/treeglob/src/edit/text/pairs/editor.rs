//! Changes and removes the pairs and sections that a text has.

use std::ops::Range;

use super::targets::Targets;
use crate::edit::change_tree::ChangeTree;
use crate::edit::text::editor::{end_line, line_end};
use crate::edit::text::revision::Revision;
use crate::edit::text::splices::Splices;
use crate::format::pairs::flat::{FlatDocument, FlatValue};
use crate::format::pairs::layout::{Pair, PairFile};
use crate::format::pairs::write::{PairStyle, PairWriter};
use crate::format::pairs::{Syntax, indentation};
use crate::format::text_lines::{TextLine, lines_before, lines_from};
use crate::value::identical;
use crate::{ErrorKind, Result, Value, Warnings};

pub(super) struct PairEditor<'a> {
    /// The old text, which is empty or ends with a line end.
    pub text: &'a str,
    pub file: &'a PairFile,
    /// The edited document.
    pub flat: &'a FlatDocument<'a>,
    pub targets: &'a Targets<'a>,
    /// The style of a pair that has no neighbour.
    pub file_style: PairStyle<'a>,
    pub writer: PairWriter<'a>,
    pub splices: Splices,
    /// Whether the comment after a replaced value goes too, since it may be a part of a secret.
    drops_comments: bool,
}

/// Returns the text with the changes made.
pub(super) fn rewrite(
    syntax: &dyn Syntax,
    old: &str,
    revision: &Revision,
    warnings: &Warnings,
) -> Result<String> {
    // With a line end after it, the last line needs no special cases.
    let mut whole = old.to_owned();
    end_line(&mut whole, line_end(old));
    let text = whole.as_str();
    let file = &syntax.parse(text)?;
    let after = revision.after()?;
    let flat = &syntax.flatten(&after)?;
    let targets = &Targets::find(syntax, file, flat, revision);
    let file_style = PairStyle {
        line_end: line_end(text),
        is_ascii: file.pairs.iter().all(|pair| text[pair.lines.clone()].is_ascii()),
        ..syntax.default_style()
    };
    let writer = PairWriter::new(syntax, warnings);
    let splices = Splices::default();
    let drops_comments = revision.is_redaction && syntax.has_ambiguous_comments();
    let mut editor =
        PairEditor { text, file, flat, targets, file_style, writer, splices, drops_comments };
    editor.edit_headers()?;
    let overridden = revision.overridden.by_node();
    for (index, pair) in file.pairs.iter().enumerate() {
        match (targets.of_pairs[index], overridden.get(&index)) {
            (None, _) => editor.splices.remove(pair.lines.clone()),
            (Some(target), None) => editor.edit_pair(pair, target, flat.pairs[target].value)?,
            (Some(target), Some((_, member))) => {
                let changes = ChangeTree::of(&member.changes);
                let value = changes.apply(&pair.value, None);
                if changes.is_removed() || value.as_object().is_some_and(|it| !it.is_empty()) {
                    editor.splices.remove(pair.lines.clone());
                } else {
                    editor.edit_pair(pair, target, &value)?;
                }
            }
        }
    }
    editor.add_rest()?;
    // The line end that was added goes again, unless it has gone with its line.
    let loses_last_line = editor.splices.0.iter().any(|it| it.range.contains(&old.len()));
    let new = editor.splices.apply(text);
    let shorter = new.strip_suffix(&text[old.len()..]).filter(|_| !loses_last_line);
    Ok(shorter.unwrap_or(&new).into())
}

impl<'a> PairEditor<'a> {
    pub fn style_of(&self, pair: &Pair) -> PairStyle<'a> {
        let separator = &self.text[pair.key.end..pair.spelling.start];
        PairStyle {
            prefix: &self.text[pair.lines.start..pair.key.start],
            separator: if separator.is_empty() { self.file_style.separator } else { separator },
            suffix: TextLine::at(self.text, pair.spelling.end).text,
            ..self.file_style
        }
    }

    /// Returns the old pair whose text can be used for the value of a new one.
    ///
    /// A moved or copied value keeps its spelling, so `"$HOME"` still means the same to a shell.
    pub fn source_of(&self, target: usize, value: &Value) -> Option<&'a Pair> {
        let source = &self.file.pairs[self.targets.sources[target]?];
        let is_usable = identical(&source.value, value) && !value.is_null() && !source.is_open;
        is_usable.then_some(source)
    }

    /// Gives a pair the key of the new pair `target`, and `value`.
    fn edit_pair(&mut self, pair: &Pair, target: usize, value: &Value) -> Result<()> {
        let Some((name, FlatValue { path, .. })) = self.flat.pairs.get_index(target) else {
            return Ok(());
        };
        let style = self.style_of(pair);
        let old_keys = Vec::from_iter(pair.path.iter().map(String::as_str));
        if self.writer.syntax.name(&old_keys).key != name.key {
            self.splices.replace(pair.key.clone(), self.writer.key(&name.key, path, &style)?);
        }
        if identical(&pair.value, value) {
            return Ok(());
        }
        let old = &self.text[pair.spelling.clone()];
        let new = match self.source_of(target, value) {
            Some(source) => Some(self.text[source.spelling.clone()].to_owned()),
            None => self.writer.value(&FlatValue { path: path.clone(), value }, old, &style)?,
        };
        let was_key_alone = pair.spelling.start == pair.key.end;
        if was_key_alone && new.is_some() && self.would_continue(pair) {
            let cause = "the next line is indented further, so it would become a part of the value";
            let error = pair.error(ErrorKind::Conflict, cause, self.text);
            return Err(error.with_hint("indent both lines alike"));
        }
        // Where the old value was not on the key's line, the blank before it may be missing.
        let was_absent = old.is_empty() || old.starts_with(['\r', '\n']);
        let is_unbalanced =
            style.separator.starts_with(' ') && style.separator.ends_with(['=', ':']);
        let needs_blank = was_absent && is_unbalanced && style.suffix.is_empty();
        let separator = [style.separator, if needs_blank { " " } else { "" }].concat();
        let style = self.writer.syntax.safe_style(PairStyle { separator: &separator, ..style });
        let assignment = new.map(|new| style.assignment(&new)).unwrap_or_default();
        self.replace_assignment(pair, assignment);
        Ok(())
    }

    /// Whether a value of this pair would continue on the next pair or header that stays.
    fn would_continue(&self, pair: &Pair) -> bool {
        let PairFile { pairs, headers, .. } = self.file;
        let next_pair = (pairs.partition_point(|it| it.lines.start < pair.lines.end)..pairs.len())
            .find(|index| self.targets.of_pairs[*index].is_some())
            .map(|index| pairs[index].lines.start);
        let next_header = (pair.header.map_or(0, |index| index + 1)..headers.len())
            .find(|index| self.targets.sections[*index].is_some())
            .map(|index| headers[index].line.start);
        let depth = |start: usize| indentation(&self.text[start..]);
        let next = next_pair.into_iter().chain(next_header).min();
        self.writer.syntax.continues_by_indentation()
            && next.is_some_and(|next| depth(next) > depth(pair.lines.start))
    }

    /// Replaces the separator and the value of a pair. If the comment after them would become a part
    /// of the new value, as it does after plain text in INI, it goes on the line above.
    fn replace_assignment(&mut self, pair: &Pair, assignment: String) {
        let style = self.style_of(pair);
        let line = [style.prefix, "k", &assignment, style.suffix].concat();
        let keeps_suffix =
            style.suffix.trim().is_empty() || !self.drops_comments && self.ends_in_comment(&line);
        let end = pair.spelling.end + if keeps_suffix { 0 } else { style.suffix.len() };
        self.splices.replace(pair.key.end..end, assignment);
        if !keeps_suffix && !self.drops_comments {
            let indent = &style.prefix[..style.prefix.len() - style.prefix.trim_start().len()];
            let comment = [indent, style.suffix.trim(), style.line_end].concat();
            self.splices.insert(pair.lines.start, comment);
        }
    }

    fn ends_in_comment(&self, line: &str) -> bool {
        let file = self.writer.syntax.parse(line);
        file.is_ok_and(|file| {
            file.comments.last().is_some_and(|it| it.end >= line.trim_end().len())
        })
    }

    /// Renames and removes sections.
    fn edit_headers(&mut self) -> Result<()> {
        let mut ends = Vec::from_iter(self.file.headers.iter().map(|header| header.line.end));
        for pair in &self.file.pairs {
            if let Some(header) = pair.header {
                ends[header] = pair.lines.end;
            }
        }
        // Sections that follow each other are removed as one range.
        let mut removed: Vec<Range<usize>> = Vec::new();
        for ((header, new), end) in self.file.headers.iter().zip(&self.targets.sections).zip(ends) {
            match (new, removed.last_mut()) {
                (Some(new), _) if *new == header.name => {}
                (Some(new), _) => {
                    self.writer.check_section(new)?;
                    self.splices.replace(header.spelling.clone(), *new);
                }
                (None, Some(last)) if self.text[last.end..header.line.start].trim().is_empty() => {
                    last.end = end;
                }
                (None, _) => removed.push(header.line.start..end),
            }
        }
        for range in removed {
            self.splices.remove(self.with_blank_lines(range));
        }
        Ok(())
    }

    /// Extends whole lines by the blank lines after them, or at the end of the text by those before.
    fn with_blank_lines(&self, lines: Range<usize>) -> Range<usize> {
        if let Some(next) = lines_from(self.text, lines.end).find(|line| !line.is_blank()) {
            let follows_gap =
                lines_before(self.text, lines.start).next().is_none_or(TextLine::is_blank);
            return lines.start..if follows_gap { next.start } else { lines.end };
        }
        self.after_content(lines.start)..lines.end
    }

    /// Returns the offset after the last line before `start` that is not blank.
    pub fn after_content(&self, start: usize) -> usize {
        lines_before(self.text, start).find(|line| !line.is_blank()).map_or(0, |line| line.next)
    }
}
