//! Finds where a string ends when its quotes may be missing or unescaped.
//!
//! A quote ends a string if what follows it can continue the document. After an odd number of inner
//! quotes, the next quote is probably their partner, so stronger evidence is required. In valid
//! JSON, the first unescaped quote always passes the test.

use super::backslash::is_unescaped;
use super::lookahead::{self, FENCE, QuoteMarks};
use super::repairer::Repairer;

/// The end of a string's content, and the position after its closing quote. The two are equal if
/// the closing quote is missing.
pub(super) type StringEnd = (usize, usize);

impl Repairer<'_> {
    /// The end of the key whose content starts at `start`.
    pub fn key_ending(&self, quote: QuoteMarks, start: usize) -> StringEnd {
        let has_colon = |rest: &str| lookahead::trim(rest).starts_with(':');
        if let Some(ending) = self.ending_after_backslash(quote, start, has_colon) {
            return ending;
        }
        let first = quote.next_closer(self.text, start);
        let mut next = first;
        // A key has few inner quotes, so only a few are tried in the search for its colon.
        for _ in 0..5 {
            let Some((end, after)) = next else { break };
            let rest = lookahead::trim(&self.text[after..]);
            if rest.is_empty() || lookahead::after_colon(rest).is_some() {
                if next == first || !self.text[start..end].contains([',', ':', '\n', '{', '[']) {
                    return (end, after);
                }
                break;
            }
            next = quote.next_closer(self.text, after);
        }
        let ending = first.unwrap_or((self.text.len(), self.text.len()));
        let content = &self.text[start..ending.0];
        // A colon ends the key, unless the input is cut off inside the key.
        let is_whole =
            first.is_some() || self.open_ending(start).0 < start + content.trim_end().len();
        let colon = content.find(':').filter(|_| is_whole);
        colon.map_or(ending, |colon| (start + colon, start + colon))
    }

    /// The end of the value whose content starts at `start`.
    pub fn value_ending(&self, quote: QuoteMarks, start: usize) -> StringEnd {
        let goes_on = |rest: &str| self.surely_follows(rest);
        if let Some(ending) = self.ending_after_backslash(quote, start, goes_on) {
            return ending;
        }
        let (mut at, mut inner, mut nested) = (start, 0_usize, 0_usize);
        while let Some((end, after)) = quote.next_closer(self.text, at) {
            // JSON or code inside the string continues until its brackets are closed.
            let passed = &self.text[at..end];
            if nested > 0 && inner.is_multiple_of(2) {
                nested = nested.saturating_add_signed(unclosed(passed));
            }
            let rest = &self.text[after..];
            let is_closer = match nested {
                _ if quote.opener.len() == 3 && quote.opener.is_ascii() => true,
                0 if inner.is_multiple_of(2) => {
                    self.may_follow(rest) || inner > 0 && self.surely_follows(rest)
                }
                0 => self.surely_follows(rest),
                _ => false,
            };
            if is_closer {
                return (end, after);
            }
            if let Some(end) = self.end_before_sibling(at, end).filter(|_| nested == 0) {
                return self.without_own_closers(start, end);
            }
            if inner == 0 && passed.trim_end().ends_with(['{', '[']) {
                nested = unclosed(passed).max(0).unsigned_abs();
            }
            // An apostrophe inside a word needs no partner, so it counts as a pair.
            let in_word =
                passed.ends_with(char::is_alphanumeric) && rest.starts_with(char::is_alphabetic);
            inner += if in_word && !quote.closers.contains(&"\"") { 2 } else { 1 };
            at = after;
        }
        self.open_ending(start)
    }

    /// Finds the end of a string such as `"C:\work\"`, whose author did not escape backslashes. The
    /// quote after the backslash ends the string if `goes_on` accepts the text after that quote,
    /// but not the text after the next one.
    fn ending_after_backslash(
        &self,
        quote: QuoteMarks,
        start: usize,
        goes_on: impl Fn(&str) -> bool,
    ) -> Option<StringEnd> {
        if !matches!(quote.opener, "\"" | "'") {
            return None;
        }
        let end = start + self.text[start..].find(quote.opener)?;
        let content = &self.text[start..end];
        let ends_later = || {
            let next = quote.next_closer(self.text, end + 1);
            next.is_some_and(|(_, after)| goes_on(&self.text[after..]))
        };
        let is_end = content.ends_with('\\') && is_unescaped(content);
        (is_end && goes_on(&self.text[end + 1..]) && !ends_later()).then_some((end, end + 1))
    }

    /// The weak test: whether `rest` could be what follows the string in the document.
    fn may_follow(&self, rest: &str) -> bool {
        let next = lookahead::trim(rest);
        let gap = &rest[..rest.len() - next.len()];
        let in_object = self.is_in_object();
        if let Some(more) = next.strip_prefix(',') {
            return !(in_object && continues_sentence(more));
        }
        match next.chars().next() {
            None | Some('}' | ']') => true,
            Some(')') => self.open.last().is_some_and(|top| top.closer == ')'),
            Some('.') if in_object => lookahead::starts_quoted_key(lookahead::trim(&next[1..])),
            Some('(') if in_object && !gap.is_empty() && !gap.contains('\n') => {
                lookahead::after_parentheses(next).is_some_and(|more| self.surely_follows(more))
            }
            Some('+') => QuoteMarks::at(lookahead::trim(&next[1..])).is_some(),
            Some('\\') if next.starts_with("\\n") => true,
            _ if gap.contains('\n') || next.starts_with(FENCE) => true,
            _ if lookahead::starts_comment(next) => {
                !gap.is_empty() || next[1..].starts_with(['*', ' ']) || next.starts_with("// ")
            }
            _ if lookahead::after_comma(next).is_some() => self.surely_follows(rest),
            _ if in_object => {
                lookahead::starts_quoted_key(next)
                    || !gap.is_empty() && lookahead::starts_bare_key(next)
            }
            _ if gap.is_empty() => {
                lookahead::after_string(next).is_some_and(|more| more.starts_with([',', ']', '"']))
            }
            _ => lookahead::starts_value(next),
        }
    }

    /// The strong test: whether `rest` is almost certainly what follows the string in the document.
    fn surely_follows(&self, rest: &str) -> bool {
        let (mut next, mut open) = (lookahead::trim(rest), self.open.as_slice());
        while let [around @ .., top] = open
            && let Some(after) = next.strip_prefix(top.closer)
        {
            if around.is_empty() {
                return QuoteMarks::at(after).is_none();
            }
            (next, open) = (lookahead::trim(after), around);
        }
        let in_object = open.last().is_some_and(|top| top.is_object);
        let Some(more) = lookahead::after_comma(next).map(lookahead::trim) else {
            return next.is_empty() || in_object && lookahead::starts_quoted_key(next);
        };
        let ends =
            more.is_empty() || more.starts_with(['}', ']']) || lookahead::starts_comment(more);
        ends || if in_object { lookahead::starts_key(more) } else { lookahead::starts_value(more) }
    }

    /// If the quote at `quote` opens the next key or element, then this string lacks its closing
    /// quote. Returns where it ends, before the punctuation that leads to that quote.
    fn end_before_sibling(&self, from: usize, quote: usize) -> Option<usize> {
        let passed = &self.text[from..quote];
        let content =
            passed.trim_end_matches(|char| lookahead::is_space(char) || ",{}[]".contains(char));
        let (marks, next) = (&passed[content.len()..], &self.text[quote..]);
        let opens =
            marks.contains(['{', '[']) && !marks.contains(['}', ']']) && !marks.contains("\n{");
        let is_element = || {
            !self.is_in_object()
                && lookahead::after_string(next).is_some_and(|rest| self.surely_follows(rest))
        };
        let separates = marks.contains([',', '\n']) && !opens;
        (separates && (lookahead::starts_quoted_key(next) || is_element()))
            .then_some(from + content.len())
    }

    /// Finds the end of a string that has no closing quote. It runs to the end of the input, minus
    /// a final code fence and any brackets that close the document.
    fn open_ending(&self, start: usize) -> StringEnd {
        let mut content = &self.text[start..];
        if self.in_fence {
            // A fence inside a line counts only after a closing bracket or at the end of the input.
            let within_line = content.rsplit_once(FENCE).filter(|(before, after)| {
                before.trim_end().ends_with(['}', ']']) || lookahead::trim(after).is_empty()
            });
            let parts = content.rsplit_once("\n```").or(within_line);
            content = parts.map_or(content, |(before, _)| before);
        }
        let words =
            content.trim_end_matches(|char| lookahead::is_space(char) || "}]".contains(char));
        let (end, _) = self.without_own_closers(start, start + words.len());
        let closers = self.text[end..start + content.len()]
            .chars()
            .filter(|char| !lookahead::is_space(*char));
        let closes_all = closers.eq(self.open.iter().rev().map(|container| container.closer));
        let end = match closes_all && !self.open.is_empty() {
            true => end,
            false => start + content.trim_end_matches(['\n', '\r']).len(),
        };
        (end, end)
    }

    /// Extends a guessed end over the closing brackets that match opening ones inside the string.
    fn without_own_closers(&self, start: usize, mut end: usize) -> StringEnd {
        for _ in 0..unclosed(&self.text[start..end]) {
            let Some(after) = lookahead::trim(&self.text[end..]).strip_prefix(['}', ']']) else {
                break;
            };
            end = self.offset_of(after);
        }
        (end, end)
    }
}

/// How many more brackets the text opens than it closes.
fn unclosed(text: &str) -> isize {
    let change =
        |byte| isize::from(matches!(byte, b'{' | b'[')) - isize::from(matches!(byte, b'}' | b']'));
    text.bytes().map(change).sum()
}

/// Whether the words after a comma lead up to a quote that looks like the real end of the string.
fn continues_sentence(after_comma: &str) -> bool {
    let words = after_comma.trim_start_matches(' ');
    let end = words.find(['"', '\'', ':', '\n', '{', '}', '[', ']']).unwrap_or(words.len());
    words.starts_with(char::is_alphabetic)
        && words[end..]
            .strip_prefix('"')
            .is_some_and(|rest| lookahead::trim(rest).starts_with([',', '}']))
}
