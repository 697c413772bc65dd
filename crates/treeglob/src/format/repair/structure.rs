//! Repairs containers, with their commas, colons and closing brackets.

use super::FixKind;
use super::lookahead::{self, QuoteMarks};
use super::notation::{ellipsis, is_placeholder, is_set, is_tuple};
use super::repairer::{OpenContainer, Repairer};
use crate::Result;
use crate::value::{MAX_DEPTH, too_deep};

impl Repairer<'_> {
    /// Repairs the container that starts here. If a quoted key starts here instead, it is taken as
    /// the start of an object that lacks its opening brace.
    pub fn container(&mut self) -> Result<()> {
        if QuoteMarks::at(self.rest()).is_some() {
            self.add(FixKind::MissingOpener);
            self.push(true, '}')?;
        } else {
            self.value()?;
        }
        let mut comma = None;
        while let Some(&top) = self.open.last() {
            self.skip_blanks();
            let rest = self.rest();
            if let Some(after) = lookahead::after_comma(rest) {
                let span = self.at..self.offset_of(after);
                self.at = span.end;
                if comma.is_some() || top.last_child.is_none() {
                    self.fix(FixKind::ExtraComma, span);
                    continue;
                }
                if !rest.starts_with(',') {
                    self.fix(FixKind::MissingComma, span.clone());
                }
                comma = Some(span);
            } else if self.is_at_end() || self.is_at_prose() {
                comma.take().into_iter().for_each(|span| self.fix(FixKind::ExtraComma, span));
                self.add(FixKind::CutOff);
                (0..self.open.len()).for_each(|_| self.pop());
            } else if rest.starts_with(['}', ']', ')']) {
                comma.take().into_iter().for_each(|span| self.fix(FixKind::ExtraComma, span));
                self.closer(top);
            } else if let Some(length) = ellipsis(rest) {
                self.pass(FixKind::Ellipsis, length);
            } else if rest.starts_with(':') {
                self.pass(FixKind::Stray, 1);
            } else if self.belongs_outside(top) {
                self.add(FixKind::MissingCloser);
                self.pop();
            } else if let Some(length) = self.prose_length(top) {
                self.pass(FixKind::Prose, length);
            } else if let Some(length) = self.cut_key() {
                self.looks_like_data = true;
                self.pass(FixKind::CutKey, length);
            } else if top.is_object && rest.starts_with('[') && self.out.ends_with(']') {
                self.reopen_array()?;
            } else {
                if top.last_child.is_some() {
                    self.out.push(',');
                    if comma.is_none() {
                        self.add(FixKind::MissingComma);
                    }
                }
                comma = None;
                self.child(top)?;
            }
        }
        // A comma is left over if the next document started before this one was closed.
        comma.into_iter().for_each(|span| self.fix(FixKind::ExtraComma, span));
        Ok(())
    }

    /// Whether the text returns to prose here, although the document has not been closed.
    fn is_at_prose(&self) -> bool {
        self.last_closer.is_none_or(|closer| closer < self.at)
            && self.rest().starts_with(char::is_alphabetic)
            && self.text[..self.at].ends_with('\n')
            && !lookahead::starts_value(self.rest())
            && !lookahead::starts_bare_key(self.rest())
    }

    /// Whether what comes next shows that the innermost container was never closed.
    fn belongs_outside(&self, top: OpenContainer) -> bool {
        let parent = self.open.len().checked_sub(2).map(|at| self.open[at]);
        let starts_document =
            || self.rest().starts_with('{') && self.text[..self.at].ends_with('\n');
        match top.is_object {
            _ if top.last_child.is_none() => false,
            true if top.in_array => self.rest().starts_with(['{', '[']),
            true => starts_document(),
            false => {
                parent.is_some_and(|parent| parent.is_object)
                    && lookahead::starts_key(self.rest())
                    && !self.starts_like_last_child(top)
            }
        }
    }

    /// Whether the next key is also the first key of the previous element. If so, it starts another
    /// element that lacks its opening brace.
    fn starts_like_last_child(&self, top: OpenContainer) -> bool {
        let key = lookahead::after_string(self.rest())
            .map(|end| &self.text[self.at..self.offset_of(end)]);
        let last = top.last_child.and_then(|at| self.out[at..].strip_prefix('{'));
        last.zip(key).is_some_and(|(last, key)| last.starts_with(key))
    }

    /// Treats an array that has no key as a continuation of the array just before it.
    fn reopen_array(&mut self) -> Result<()> {
        self.push(false, ']')?;
        self.out.truncate(self.out.len() - "][".len());
        let last_child = (!self.out.ends_with('[')).then_some(self.out.len());
        self.open.last_mut().into_iter().for_each(|top| top.last_child = last_child);
        self.pass(FixKind::Stray, 1);
        Ok(())
    }

    /// If prose stands here among the members of an object, returns its length.
    fn prose_length(&self, top: OpenContainer) -> Option<usize> {
        if !top.is_object || QuoteMarks::at(self.rest()).is_some() {
            return None;
        }
        let rest = self.rest();
        let after_prose = lookahead::after_parentheses(rest).map(lookahead::trim);
        if let Some(after) = after_prose.filter(|after| after.starts_with([',', '}'])) {
            return Some(rest[..rest.len() - after.len()].trim_end().len());
        }
        let end =
            rest.find([':', '=', '：', ',', '\n', '"', '{', '}', '[', ']']).unwrap_or(rest.len());
        let (words, after) = (rest[..end].trim_end(), &rest[end..]);
        let is_key = lookahead::after_colon(after.strip_prefix('"').unwrap_or(after)).is_some();
        let is_prose = words.contains(' ') && !words.ends_with(|char: char| char.is_ascii_digit())
            || !words.is_empty() && lookahead::starts_quoted_key(after);
        (is_prose && !is_key).then_some(words.len())
    }

    fn child(&mut self, top: OpenContainer) -> Result<()> {
        if let Some(top) = self.open.last_mut() {
            top.last_child = Some(self.out.len());
        }
        if top.is_object {
            self.member()
        } else if lookahead::starts_key(self.rest()) {
            self.add(FixKind::MissingOpener);
            self.push(true, '}')
        } else {
            self.value()
        }
    }

    fn member(&mut self) -> Result<()> {
        if self.rest().starts_with(['{', '[']) {
            self.add(FixKind::MissingKey);
            self.out.push_str("\"\":");
            return self.value();
        }
        match QuoteMarks::at(self.rest()) {
            Some(quote) => self.quoted_key(quote),
            None => self.bare_key(),
        }
        self.skip_blanks();
        self.out.push(':');
        let (start, colon) = (self.at, lookahead::after_colon(self.rest()));
        if let Some(after) = colon {
            (self.looks_like_data, self.at) = (true, self.offset_of(after));
            if !self.text[start..].starts_with(':') {
                self.fix(FixKind::MissingColon, start..self.at);
            }
            self.skip_blanks();
            while self.rest().starts_with(':') {
                self.pass(FixKind::Stray, 1);
                self.skip_blanks();
            }
        }
        if let Some(length) = ellipsis(self.rest()) {
            self.pass(FixKind::Ellipsis, length);
            self.skip_blanks();
        }
        let rest = self.rest();
        let is_next_key = self.starts_line() && lookahead::starts_quoted_key(rest);
        let ends = rest.starts_with(['}', ']', ')']) || lookahead::after_comma(rest).is_some();
        if self.is_at_end() || ends || is_next_key {
            self.add(FixKind::MissingValue);
            self.out.push_str("null");
            return Ok(());
        }
        if colon.is_none() {
            self.fix(FixKind::MissingColon, start..start);
        }
        self.value()
    }

    /// Writes a scalar, or opens a container.
    pub fn value(&mut self) -> Result<()> {
        let rest = self.rest();
        let (is_object, closer) = match rest.as_bytes()[0] {
            b'{' if !self.open.is_empty() && is_placeholder(rest) => {
                self.bare_value();
                return Ok(());
            }
            b'{' => (!is_set(&rest[1..]), '}'),
            b'[' => (false, ']'),
            b'(' if is_tuple(&rest[1..]) => (false, ')'),
            _ => {
                match QuoteMarks::at(rest) {
                    Some(quote) => self.quoted_value(quote),
                    None => self.bare_value(),
                }
                return Ok(());
            }
        };
        self.push(is_object, closer)?;
        if !is_object && closer != ']' {
            self.fix(FixKind::Sequence, self.at..self.at + 1);
        }
        self.at += 1;
        // Doubled braces come from a format string.
        while is_object && self.rest().starts_with('{') {
            self.pass(FixKind::Stray, 1);
        }
        Ok(())
    }

    fn push(&mut self, is_object: bool, closer: char) -> Result<()> {
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep().at_offset(self.text.as_bytes(), self.at));
        }
        let around = self.open.last();
        self.open.push(OpenContainer {
            is_object,
            closer,
            last_child: None,
            in_array: !is_object || around.is_some_and(|around| around.in_array),
            in_object: is_object || around.is_some_and(|around| around.in_object),
        });
        self.out.push(if is_object { '{' } else { '[' });
        Ok(())
    }

    fn pop(&mut self) {
        self.out.extend(self.open.pop().map(|top| if top.is_object { '}' } else { ']' }));
    }

    /// Handles the closing bracket at the current position, which may not be the one expected.
    fn closer(&mut self, top: OpenContainer) {
        let (closer, after) = (char::from(self.rest().as_bytes()[0]), &self.rest()[1..]);
        if self.open.len() == 1 && top.is_object && self.at >= self.closers_end {
            // If more members follow, this bracket was not meant to close the root.
            let beyond =
                after.trim_start_matches(|char| lookahead::is_space(char) || "}]".contains(char));
            self.closers_end = self.offset_of(beyond);
            let is_closed_later = self.last_closer.is_some_and(|last| last > self.closers_end);
            let more = beyond.strip_prefix(',').or(is_closed_later.then_some(beyond));
            if more.is_some_and(|more| lookahead::starts_quoted_key(lookahead::trim(more))) {
                return self.pass(FixKind::Stray, self.offset_of(beyond) - self.at);
            }
        }
        if closer == top.closer {
            self.at += 1;
            return self.pop();
        }
        let next = lookahead::trim(after);
        let is_open = closer == ']' && top.in_array || closer == '}' && top.in_object;
        let sibling =
            || next.strip_prefix(',').is_some_and(|more| lookahead::trim(more).starts_with('{'));
        let doubled = self.out.ends_with(closer) && (!is_open || !top.is_object && sibling());
        if closer == ')' || doubled || next.starts_with(top.closer) {
            return self.pass(FixKind::Stray, 1);
        }
        self.pass(FixKind::MissingCloser, usize::from(!is_open));
        self.pop();
    }
}
