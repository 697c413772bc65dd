//! Finds the JSON documents in a text that may also hold prose and Markdown code fences.

use std::ops::Range;

use super::lookahead::{self, FENCE, QuoteMarks};
use super::repairer::Repairer;
use super::{Fix, FixKind, bare, notation};
use crate::format::json;
use crate::{Error, ErrorKind, Result};

const JSON_SPACE: [char; 4] = [' ', '\t', '\n', '\r'];

/// How likely a candidate is to be the intended JSON. Only those of the highest rank found are
/// kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// Brackets within a sentence, as in `see [1]`.
    InProse,
    /// Something that has quoted strings or keys, or that is on lines of its own.
    Data,
    Fenced,
}

/// A repaired document, as ranges of the input text, of the JSON output and of the list of fixes.
struct Candidate {
    text: Range<usize>,
    json: Range<usize>,
    fixes: Range<usize>,
}

struct DocumentSearch<'a> {
    repairer: Repairer<'a>,
    /// Whether the open code fence names JSON or no language.
    fence_is_json: bool,
    best: Rank,
    found: Vec<Candidate>,
}

/// Returns the repaired documents, one on each line, and the fixes. If `by_line` is set, no
/// document extends past the end of its line.
pub(super) fn documents(text: &str, by_line: bool, allow_nan: bool) -> Result<(String, Vec<Fix>)> {
    let repairer = Repairer { allows_nan: allow_nan, ..Repairer::new(text) };
    let mut search =
        DocumentSearch { repairer, fence_is_json: false, best: Rank::InProse, found: Vec::new() };
    let mut end = 0;
    for part in text.split_inclusive(|char| by_line && char == '\n') {
        (search.repairer.at, end) = (end, end + part.len());
        search.repairer.text = &text[..end];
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
        while let Some(offset) = self.repairer.rest().find(['{', '[', '`', '<', '/']) {
            self.repairer.at += offset;
            let rest = self.repairer.rest();
            if rest.starts_with(FENCE) {
                self.fence()?;
            } else if rest.starts_with(['{', '[']) && self.may_start(rest) {
                self.document(Repairer::container)?;
            } else if rest.starts_with("</think>") && self.repairer.starts_line() {
                // The opening tag was in the prompt, so all text so far was the model's reasoning.
                self.found.clear();
                self.best = Rank::InProse;
                self.repairer.at += 1;
            } else {
                self.repairer.at += self.ignored_length(rest).unwrap_or(1);
            }
        }
        Ok(())
    }

    /// If `rest` starts with a comment or with a model's reasoning, returns its length. Brackets in
    /// those are not the answer.
    fn ignored_length(&self, rest: &str) -> Option<usize> {
        let is_first = || self.repairer.starts_line();
        let end = match () {
            _ if rest.starts_with("<think>") && is_first() => "</think>",
            _ if rest.starts_with("<thinking>") && is_first() => "</thinking>",
            _ if rest.starts_with("/*") && is_first() => "*/",
            _ if rest.starts_with("//") && self.repairer.before().len() < self.repairer.at => "\n",
            _ if rest.starts_with("//") && is_first() => "\n",
            _ => return None,
        };
        Some(rest.find(end).map_or(rest.len(), |at| at + end.len()))
    }

    fn fence(&mut self) -> Result<()> {
        let (mark, language) = fence(self.repairer.rest());
        self.repairer.at += mark.len();
        // A fence that names a language opens a block, even if the last one was never closed.
        self.repairer.in_fence = !self.repairer.in_fence || !language.is_empty();
        let language = language.to_ascii_lowercase();
        self.fence_is_json =
            self.repairer.in_fence && (language.is_empty() || language.contains("json"));
        if self.fence_is_json { self.start_of_block() } else { Ok(()) }
    }

    /// Handles the forms that count as JSON only at the start of the text or of a code block: a
    /// scalar or a tuple that fills the block, or an object whose opening brace was in the prompt.
    fn start_of_block(&mut self) -> Result<()> {
        let (text, rest) = (self.repairer.text, lookahead::trim(self.repairer.rest()));
        self.repairer.at = self.repairer.offset_of(rest);
        if lookahead::starts_quoted_key(rest) {
            return self.document(Repairer::container);
        }
        // Single quotes around a container come from a shell or from Python, and make no string.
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
            self.repairer.text = &text[..self.repairer.at + block.len()];
            self.document(if is_tuple { Repairer::container } else { Repairer::value })?;
            self.repairer.text = text;
        }
        Ok(())
    }

    /// Whether the bracket at the start of `rest` opens data, rather than being part of prose.
    fn may_start(&self, rest: &str) -> bool {
        // In a Markdown block quote, each line starts with `>`.
        let inside = rest[1..].trim_start_matches(|char| lookahead::is_space(char) || char == '>');
        let before = self.repairer.before();
        let is_first = before.ends_with(FENCE) || self.repairer.starts_line();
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
                !before.ends_with(char::is_alphanumeric) || before.len() < self.repairer.at
            }
            (b'[', Some(b',')) => is_announced,
            (b'[', Some(b']')) => false,
            _ => is_first,
        }
    }

    /// Repairs one document with `repair`, and keeps it unless a better candidate is known.
    fn document(&mut self, repair: impl FnOnce(&mut Repairer<'a>) -> Result<()>) -> Result<()> {
        let repairer = &mut self.repairer;
        let (start, json, fixes) = (repairer.at, repairer.out.len(), repairer.fixes.len());
        let before = repairer.before();
        let follows = self.found.last().is_some_and(|last| {
            let before = before.trim_end();
            before.strip_suffix(',').unwrap_or(before).trim_end().len() <= last.text.end
        });
        let is_first = repairer.starts_line();
        repairer.looks_like_data = false;
        repair(repairer)?;
        let after = repairer.rest().trim_start_matches([' ', '\t', ',', ';', '}', ']']);
        let is_last = after.is_empty() || after.starts_with(['\n', '\r']);
        let rank = match () {
            _ if self.fence_is_json => Rank::Fenced,
            _ if repairer.looks_like_data || is_last && (is_first || before.ends_with(':')) => {
                Rank::Data
            }
            _ if follows => self.best,
            _ => Rank::InProse,
        };
        if rank > self.best {
            self.found.clear();
            self.best = rank;
        }
        if rank == self.best {
            let (json, fixes) = (json..repairer.out.len(), fixes..repairer.fixes.len());
            self.found.push(Candidate { text: start..repairer.at, json, fixes });
        }
        // A separator that is never reported. It keeps the first fix of the next document from
        // being merged into the last fix of this one.
        repairer.fixes.push(Fix::new(FixKind::Fence, 0..0));
        Ok(())
    }

    /// Joins the documents that were kept, and reports the text around them as dropped.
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
            report.out.push_str(&self.repairer.out[found.json.clone()]);
            report.fixes.extend_from_slice(&self.repairer.fixes[found.fixes.clone()]);
            report.at = found.text.end;
        }
        if is_list {
            report.out.push(']');
            // The added array may exceed the depth limit.
            json::validate(report.out.as_bytes(), false, true)?;
        }
        report.drop_up_to(text.len());
        Ok((report.out, report.fixes))
    }
}

impl Repairer<'_> {
    /// Moves to `end`, and reports the text before it as dropped.
    fn drop_up_to(&mut self, end: usize) {
        loop {
            let rest = self.text[self.at..end].trim_start_matches(JSON_SPACE);
            self.at = end - rest.len();
            let words = rest.split(FENCE).next().unwrap_or(rest).trim_end_matches(JSON_SPACE);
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

/// Returns the fence marker at the start of `text`, including its language, and the language alone.
fn fence(text: &str) -> (&str, &str) {
    let after = text.trim_start_matches('`');
    let name =
        &after[..after.find(|char: char| !char.is_ascii_alphanumeric()).unwrap_or(after.len())];
    let language = if bare::is_literal(name) { "" } else { name };
    (&text[..text.len() - after.len() + language.len()], language)
}
