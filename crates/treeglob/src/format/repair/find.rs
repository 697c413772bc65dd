//! Finding the documents in a text that also holds prose and code fences.

use std::ops::Range;

use super::lookahead::{self, FENCE, QuoteMarks};
use super::repairer::Repairer;
use super::{Fix, FixKind, bare, notation};
use crate::format::json;
use crate::{Error, ErrorKind, Result};

/// How surely something is the JSON that was meant. Only the surest are kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// Brackets within a sentence, as in `see [1]`.
    Aside,
    /// Something with strings or keys, or on lines of its own.
    Data,
    Fenced,
}

/// A document that was mended: its place in the text, and its share of the JSON and of the fixes.
struct Candidate {
    text: Range<usize>,
    json: Range<usize>,
    fixes: Range<usize>,
}

struct DocumentSearch<'a> {
    mender: Repairer<'a>,
    /// Whether the open fence is one that JSON is put in.
    fence_is_json: bool,
    best: Rank,
    found: Vec<Candidate>,
}

/// The documents, each on a line, and their fixes. With `by_line`, none goes beyond its line.
pub(super) fn documents(text: &str, by_line: bool, allow_nan: bool) -> Result<(String, Vec<Fix>)> {
    let mender = Repairer { allows_nan: allow_nan, ..Repairer::new(text) };
    let mut search =
        DocumentSearch { mender, fence_is_json: false, best: Rank::Aside, found: Vec::new() };
    let mut end = 0;
    for part in text.split_inclusive(|char| by_line && char == '\n') {
        (search.mender.at, end) = (end, end + part.len());
        search.mender.text = &text[..end];
        search.run()?;
    }
    if search.found.is_empty() {
        return Err(Error::new(ErrorKind::Syntax, "found no JSON in the text"));
    }
    search.finish(text)
}

impl<'a> DocumentSearch<'a> {
    fn run(&mut self) -> Result<()> {
        self.start_of_block()?;
        while let Some(offset) = self.mender.rest().find(['{', '[', '`', '<', '/']) {
            self.mender.at += offset;
            let rest = self.mender.rest();
            if rest.starts_with(FENCE) {
                self.fence()?;
            } else if rest.starts_with(['{', '[']) && self.may_start(rest) {
                self.document(Repairer::container)?;
            } else if rest.starts_with("</think>") && self.mender.starts_line() {
                // The opening tag was part of the prompt, so all before this was reasoning.
                self.found.clear();
                self.best = Rank::Aside;
                self.mender.at += 1;
            } else {
                self.mender.at += self.aside(rest).unwrap_or(1);
            }
        }
        Ok(())
    }

    /// The length of a comment or of a model's reasoning, whose brackets are not the answer.
    fn aside(&self, rest: &str) -> Option<usize> {
        let is_first = || self.mender.starts_line();
        let end = match () {
            _ if rest.starts_with("<think>") && is_first() => "</think>",
            _ if rest.starts_with("<thinking>") && is_first() => "</thinking>",
            _ if rest.starts_with("/*") && is_first() => "*/",
            _ if rest.starts_with("//") && self.mender.before().len() < self.mender.at => "\n",
            _ if rest.starts_with("//") && is_first() => "\n",
            _ => return None,
        };
        Some(rest.find(end).map_or(rest.len(), |at| at + end.len()))
    }

    fn fence(&mut self) -> Result<()> {
        let (mark, language) = fence(self.mender.rest());
        self.mender.at += mark.len();
        // A fence that names a language opens a block, even if the last one was never closed.
        self.mender.in_fence = !self.mender.in_fence || !language.is_empty();
        let language = language.to_ascii_lowercase();
        self.fence_is_json =
            self.mender.in_fence && (language.is_empty() || language.contains("json"));
        if self.fence_is_json { self.start_of_block() } else { Ok(()) }
    }

    /// Finds what is JSON only where a text or a fence starts: a scalar that fills it, or an object
    /// whose opening brace was part of the prompt.
    fn start_of_block(&mut self) -> Result<()> {
        let (text, rest) = (self.mender.text, lookahead::trim(self.mender.rest()));
        self.mender.at = self.mender.place_of(rest);
        if lookahead::starts_quoted_key(rest) {
            return self.document(Repairer::container);
        }
        // Single quotes around a container are those of a shell or of Python.
        let is_string = QuoteMarks::at(rest).is_some_and(|quote| quote.opener != "`")
            && !rest.starts_with("'{")
            && !rest.starts_with("'[");
        let block = rest.split(FENCE).next().unwrap_or(rest).trim_end();
        let fills_string = || match lookahead::after_string(block) {
            Some(after) => {
                after.is_empty() || !block.contains(['{', '[']) && block.ends_with(['"', '\'', '”'])
            }
            None => !block.contains(['{', '[']),
        };
        let inside = block.strip_prefix('(').and_then(|inside| inside.strip_suffix(')'));
        let is_tuple = inside.is_some_and(|inside| {
            notation::is_tuple(inside)
                && inside.contains(',')
                && !lookahead::trim(inside).starts_with(['{', '['])
        });
        if is_tuple || bare::is_literal(block) || is_string && !block.is_empty() && fills_string() {
            self.mender.text = &text[..self.mender.at + block.len()];
            self.document(if is_tuple { Repairer::container } else { Repairer::value })?;
            self.mender.text = text;
        }
        Ok(())
    }

    /// Whether a bracket starts data, and is not part of a sentence or of a link.
    fn may_start(&self, rest: &str) -> bool {
        // In a block quote, each line starts with a mark.
        let inside = rest[1..].trim_start_matches(|char| lookahead::is_space(char) || char == '>');
        let before = self.mender.before();
        let is_first = before.ends_with(FENCE) || self.mender.starts_line();
        let is_announced = is_first || before.ends_with(':') || self.fence_is_json;
        if QuoteMarks::at(inside).is_some() || lookahead::starts_comment(inside) && is_announced {
            return true;
        }
        let end = inside.find([':', '=', ',', '\n', '[', ']', '{', '}']).unwrap_or(inside.len());
        let (words, after) = inside.split_at(end);
        let stands_alone = || {
            let after = after.strip_prefix([']', '}']).unwrap_or(after);
            is_first && (lookahead::trim(after).is_empty() || self.fence_is_json)
        };
        match (rest.as_bytes()[0], after.bytes().next()) {
            _ if stands_alone() => true,
            (b'{', Some(b':' | b'=')) => is_announced || lookahead::starts_bare_key(inside),
            (b'{', Some(b'}')) => words.is_empty(),
            (b'[', _) if lookahead::starts_value(inside) || inside.starts_with(']') => {
                !before.ends_with(char::is_alphanumeric) || before.len() < self.mender.at
            }
            (b'[', Some(b',')) => is_announced,
            (b'[', Some(b']')) => false,
            _ => is_first,
        }
    }

    fn document(&mut self, mend: impl FnOnce(&mut Repairer<'a>) -> Result<()>) -> Result<()> {
        let mender = &mut self.mender;
        let (start, json, fixes) = (mender.at, mender.out.len(), mender.fixes.len());
        let before = mender.before();
        let follows = self.found.last().is_some_and(|last| {
            let before = before.trim_end();
            before.strip_suffix(',').unwrap_or(before).trim_end().len() <= last.text.end
        });
        let is_first = mender.starts_line();
        mender.convincing = false;
        mend(mender)?;
        let after = mender.rest().trim_start_matches([' ', '\t', ',', ';', '}', ']']);
        let is_last = after.is_empty() || after.starts_with(['\n', '\r']);
        let rank = match () {
            _ if self.fence_is_json => Rank::Fenced,
            _ if mender.convincing || is_last && (is_first || before.ends_with(':')) => Rank::Data,
            _ if follows => self.best,
            _ => Rank::Aside,
        };
        if rank > self.best {
            self.found.clear();
            self.best = rank;
        }
        if rank == self.best {
            let (json, fixes) = (json..mender.out.len(), fixes..mender.fixes.len());
            self.found.push(Candidate { text: start..mender.at, json, fixes });
        }
        // The next document's first fix must not be taken into this one's last.
        mender.fixes.push(Fix::new(FixKind::Fence, 0..0));
        Ok(())
    }

    /// Puts the documents together, and reports all that lies around them.
    fn finish(self, text: &str) -> Result<(String, Vec<Fix>)> {
        let between = |pair: &[Candidate]| text[pair[0].text.end..pair[1].text.start].trim();
        let is_list =
            self.found.len() > 1 && self.found.windows(2).all(|pair| between(pair) == ",");
        let mut report = Repairer::new(text);
        for (number, found) in self.found.iter().enumerate() {
            match (number, is_list) {
                (0, true) => {
                    report.drop_up_to(found.text.start);
                    report.add(FixKind::MissingOpener);
                    report.out.push('[');
                }
                (_, true) => report.out.push(','),
                (_, false) => {
                    report.drop_up_to(found.text.start);
                    report.out.extend((number > 0).then_some('\n'));
                }
            }
            report.out.push_str(&self.mender.out[found.json.clone()]);
            report.fixes.extend_from_slice(&self.mender.fixes[found.fixes.clone()]);
            report.at = found.text.end;
        }
        if is_list {
            report.out.push(']');
            // The added level may be one too many.
            json::validate(report.out.as_bytes(), false, true)?;
        }
        report.drop_up_to(text.len());
        Ok((report.out, report.fixes))
    }
}

impl Repairer<'_> {
    /// Reports the text from here to `end`, which is no document.
    fn drop_up_to(&mut self, end: usize) {
        loop {
            let rest = self.text[self.at..end].trim_start_matches([' ', '\t', '\n', '\r']);
            self.at = end - rest.len();
            let words =
                rest.split(FENCE).next().unwrap_or(rest).trim_end_matches([' ', '\t', '\n', '\r']);
            let only = |marks: &str| {
                words.chars().all(|char| marks.contains(char) || lookahead::is_space(char))
            };
            match () {
                _ if rest.is_empty() => return,
                _ if words.is_empty() => self.pass(FixKind::Fence, fence(rest).0.len()),
                _ if only("") => self.pass(FixKind::Space, words.len()),
                _ if only(",") => self.pass(FixKind::ExtraComma, words.len()),
                _ if only("}],") => self.pass(FixKind::Stray, words.len()),
                _ if words.starts_with("//") || words.starts_with("/*") => {
                    self.pass(FixKind::Comment, words.len())
                }
                _ => self.pass(FixKind::Prose, words.len()),
            }
        }
    }
}

/// The mark of the fence at the start of `text`, and the language that it names.
fn fence(text: &str) -> (&str, &str) {
    let after = text.trim_start_matches('`');
    let name =
        &after[..after.find(|char: char| !char.is_ascii_alphanumeric()).unwrap_or(after.len())];
    let language = if bare::is_literal(name) { "" } else { name };
    (&text[..text.len() - after.len() + language.len()], language)
}
