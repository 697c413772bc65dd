//! Puts a text together from its old pieces in a new order. Commas, empty lines and the comments that
//! belong to no entry stay where they are.

use std::cmp::Reverse;
use std::ops::Range;

use super::entries::{self, CommentMarks};
use crate::edit::text::editor::line_end;
use crate::value::ensure_stack;

/// The lists of one text whose entries move. A list may lie inside an entry of another.
pub(crate) struct Moves<'t> {
    text: &'t str,
    marks: &'static CommentMarks,
    line_end: &'static str,
    lists: Vec<MovedList>,
}

/// A range of the old text, and what takes its place.
struct MovedList {
    span: Range<usize>,
    pieces: Vec<Piece>,
}

enum Piece {
    Old(Range<usize>),
    LineEnd,
}

impl<'t> Moves<'t> {
    pub fn new(text: &'t str, marks: &'static CommentMarks) -> Self {
        Self { text, marks, line_end: line_end(text), lists: Vec::new() }
    }

    /// Sorts the entries with these spans by their `ranks`, and keeps the order of equal ones.
    /// `bounds` is the range of the whole list, without its brackets.
    pub fn sort(&mut self, bounds: Range<usize>, spans: &[Range<usize>], ranks: &[usize]) {
        if ranks.is_sorted() {
            return;
        }
        let entries = entries::with_comments(self.text, bounds, spans, self.marks);
        let mut sorted = Vec::from_iter(entries.iter().zip(ranks));
        sorted.sort_by_key(|(_, rank)| **rank);
        let (mut pieces, mut done) = (Vec::new(), entries[0].above);
        let mut has_broken_line = false;
        // After a new line end, the text is indented like the first entry that starts a line.
        let model = entries.iter().find(|entry| entry.starts_line);
        for (slot, (entry, _)) in entries.iter().zip(sorted) {
            pieces.push(Piece::Old(done..slot.above));
            if entry.above < entry.blanks {
                pieces.extend((!slot.starts_line && !has_broken_line).then_some(Piece::LineEnd));
                pieces.push(Piece::Old(entry.above..entry.body.end));
            } else {
                let model = model.filter(|_| has_broken_line).unwrap_or(slot);
                pieces.push(Piece::Old(model.blanks..model.body.start));
                pieces.push(Piece::Old(entry.body.clone()));
            }
            pieces.push(Piece::Old(slot.body.end..slot.after.start));
            pieces.push(Piece::Old(entry.after.clone()));
            has_broken_line = entry.needs_line_end && !slot.ends_line;
            pieces.extend(has_broken_line.then_some(Piece::LineEnd));
            done = slot.after.end;
        }
        if let Some(model) = model.filter(|_| has_broken_line) {
            pieces.push(Piece::Old(model.blanks..model.body.start));
        }
        pieces.retain(|piece| !matches!(piece, Piece::Old(range) if range.is_empty()));
        self.lists.push(MovedList { span: entries[0].above..done, pieces });
    }

    pub fn finish(mut self) -> String {
        self.lists.sort_by_key(|list| (list.span.start, Reverse(list.span.end)));
        let mut new = String::with_capacity(self.text.len());
        self.copy(0..self.text.len(), &mut new);
        new
    }

    /// Appends a range of the old text, with the lists inside it in their new order.
    fn copy(&self, mut range: Range<usize>, out: &mut String) {
        loop {
            let first = self.lists.partition_point(|list| list.span.start < range.start);
            // A list that starts here and ends later is one that the range is a part of.
            let mut starting =
                self.lists[first..].iter().take_while(|list| list.span.start < range.end);
            let Some(list) = starting.find(|list| list.span.end <= range.end) else {
                return out.push_str(&self.text[range]);
            };
            out.push_str(&self.text[range.start..list.span.start]);
            for piece in &list.pieces {
                match piece {
                    Piece::Old(range) => ensure_stack(|| self.copy(range.clone(), out)),
                    Piece::LineEnd => out.push_str(self.line_end),
                }
            }
            range.start = list.span.end;
        }
    }
}
