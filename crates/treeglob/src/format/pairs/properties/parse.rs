//! Finds the pairs of a `.properties` file, by the rules of `java.util.Properties.load`.

use foldhash::HashSet;

use super::Properties;
use crate::Result;
use crate::format::pairs::layout::{Pair, PairFile};
use crate::format::text_lines::TextLine;
use crate::format::untyped::{TEXT, leaf, syntax_error};
use crate::value::text::unescape;
use crate::value::{MAX_DEPTH, too_deep};

const BLANKS: [char; 3] = [' ', '\t', '\u{C}'];

pub(super) fn parse(text: &str, options: &Properties) -> Result<PairFile> {
    let mut file = PairFile::default();
    let mut start = 0;
    while start < text.len() {
        let line = TextLine::at(text, start);
        let content = line.text.trim_start_matches(BLANKS);
        let at = line.end() - content.len();
        start = line.next;
        if content.starts_with(['#', '!']) {
            file.comments.push(at..line.end());
        } else if !matches!(content, "" | "\\") {
            let pair = Cursor { text, at, is_open: false }.pair(line.start, options)?;
            start = pair.lines.end;
            file.pairs.push(pair);
        }
    }
    mark_texts(&mut file.pairs);
    Ok(file.finish())
}

/// Adds the step `$text` to each path that is also the start of a longer one.
fn mark_texts(pairs: &mut [Pair]) {
    let mut parents = HashSet::default();
    for Pair { path, .. } in &*pairs {
        for length in (1..path.len()).rev() {
            if !parents.insert(&path[..length]) {
                // This parent is known already, and so are those above it.
                break;
            }
        }
    }
    let are_parents = Vec::from_iter(pairs.iter().map(|pair| parents.contains(&pair.path[..])));
    for (pair, _) in pairs.iter_mut().zip(are_parents).filter(|(_, is_parent)| *is_parent) {
        pair.path.push(TEXT.into());
    }
}

/// Reads one pair, whose lines are joined wherever one ends in a backslash.
struct Cursor<'t> {
    text: &'t str,
    at: usize,
    /// Whether the text ends in such a backslash.
    is_open: bool,
}

impl Cursor<'_> {
    fn pair(mut self, start: usize, options: &Properties) -> Result<Pair> {
        let key_start = self.at;
        let name = self.decode_until(|char| BLANKS.contains(&char) || matches!(char, '=' | ':'))?;
        let key = key_start..self.at;
        self.skip_blanks();
        if self.peek().is_some_and(|char| matches!(char, '=' | ':')) {
            self.at += 1;
            self.skip_blanks();
        }
        // An empty value starts before the backslashes that lead to it, so that a new one replaces
        // them.
        let separator = self.text[key.end..self.at].trim_end_matches(|it| !matches!(it, '=' | ':'));
        let is_empty_later = self.peek().is_none() && self.text[key.end..self.at].contains('\\');
        let value_start = if is_empty_later { key.end + separator.len() } else { self.at };
        let value = leaf(&self.decode_until(|_| false)?, options.strings);
        let path = match options.flat {
            true => vec![name],
            false => Vec::from_iter(name.split('.').take(MAX_DEPTH + 1).map(String::from)),
        };
        if path.len() > MAX_DEPTH {
            return Err(too_deep().at_offset(self.text.as_bytes(), key.start));
        }
        if !options.flat && path.iter().any(|step| step == TEXT) {
            let error = syntax_error("`$text` cannot be a part of a key", self.text, key.start);
            return Err(error.with_advice(crate::Setting::FlatHeaders.hint("reads each key whole")));
        }
        Ok(Pair {
            path,
            value,
            lines: start..TextLine::at(self.text, self.at).next,
            key,
            spelling: value_start..self.at,
            header: None,
            is_overridden: false,
            is_open: self.is_open,
        })
    }

    /// Returns the next character, or `None` at the end of the pair.
    fn peek(&mut self) -> Option<char> {
        while let [b'\\'] | [b'\\', b'\r' | b'\n', ..] = self.text.as_bytes()[self.at..] {
            let line = TextLine::at(self.text, self.at);
            let rest = self.text[line.next..].trim_start_matches(BLANKS);
            if rest.is_empty() {
                self.is_open = true;
                self.at = line.end();
                return None;
            }
            self.at = self.text.len() - rest.len();
        }
        self.text[self.at..].chars().next().filter(|char| !matches!(char, '\r' | '\n'))
    }

    fn skip_blanks(&mut self) {
        while self.peek().is_some_and(|char| BLANKS.contains(&char)) {
            self.at += 1;
        }
    }

    /// Decodes up to the end of the pair, or up to an unescaped character that passes `ends`.
    fn decode_until(&mut self, ends: impl Fn(char) -> bool) -> Result<String> {
        let mut decoded = String::new();
        // Consecutive `\u` escapes are decoded together, since two may form one character.
        let mut units = String::new();
        while let Some(mut char) = self.peek().filter(|char| !ends(*char)) {
            self.at += char.len_utf8();
            if char == '\\' {
                let escape = self.text[self.at..].chars().next().unwrap_or('\\');
                self.at += escape.len_utf8();
                char = match escape {
                    'u' => {
                        self.code_unit(&mut units)?;
                        continue;
                    }
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    'f' => '\u{C}',
                    _ => escape,
                };
            }
            unescape(&std::mem::take(&mut units), &mut decoded);
            decoded.push(char);
        }
        unescape(&units, &mut decoded);
        Ok(decoded)
    }

    /// Reads the digits after `\u`, and appends the whole escape to `units`.
    fn code_unit(&mut self, units: &mut String) -> Result<()> {
        let start = self.at - 2;
        units.push_str("\\u");
        for _ in 0..4 {
            let digit = self.peek().filter(char::is_ascii_hexdigit).ok_or_else(|| {
                syntax_error("expected four hexadecimal digits after `\\u`", self.text, start)
            })?;
            units.push(digit);
            self.at += 1;
        }
        Ok(())
    }
}
