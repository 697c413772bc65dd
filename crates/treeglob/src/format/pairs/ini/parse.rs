//! Finds the sections and pairs of an INI file, by the rules of Python's configparser.

use std::ops::Range;

use foldhash::HashSet;

use super::{Dialect, Ini, git, values};
use crate::format::pairs::layout::{Header, Pair, PairFile};
use crate::format::pairs::{Syntax, indentation};
use crate::format::text_lines::{TextLine, lines_from};
use crate::format::untyped::{leaf, syntax_error};
use crate::{Result, Value};

pub(super) fn parse(text: &str, ini: &Ini) -> Result<PairFile> {
    let mut parser = Parser { text, ini, file: PairFile::default() };
    let mut start = 0;
    while start < text.len() {
        let line = TextLine::at(text, start);
        start = line.next;
        if is_comment(line.text) {
            parser.file.comments.push(line.trimmed());
        } else if line.text.trim_start().starts_with('[') {
            parser.header(line)?;
        } else if !line.is_blank() {
            start = parser.pair(line)?;
        }
    }
    let file = parser.file;
    let in_root = file.pairs.iter().filter(|pair| pair.header.is_none());
    let root_keys = HashSet::from_iter(in_root.map(|pair| &pair.path[0]));
    if let Some(header) = file.headers.iter().find(|header| root_keys.contains(&header.name)) {
        let message = "this section has the name of a key that comes before all sections";
        return Err(syntax_error(message, text, header.spelling.start));
    }
    drop(root_keys);
    Ok(file.finish())
}

pub(super) fn is_comment(text: &str) -> bool {
    text.trim_start().starts_with(['#', ';'])
}

struct Parser<'t> {
    text: &'t str,
    ini: &'t Ini,
    file: PairFile,
}

impl Parser<'_> {
    fn header(&mut self, line: TextLine<'_>) -> Result<()> {
        let start = line.trimmed().start + 1;
        let inside = &self.text[start..line.end()];
        // A name may have brackets of its own, as in `[*.[ch]]`.
        let is_last = |at: &usize| {
            let rest = inside[at + 1..].trim_start();
            *at > 0 && (rest.is_empty() || is_comment(rest))
        };
        let Some(length) = inside.match_indices(']').map(|(at, _)| at).find(is_last) else {
            return Err(syntax_error("expected `[name]` alone on its line", self.text, start - 1));
        };
        self.comment_after(start + length + 1);
        self.file.headers.push(Header {
            name: inside[..length].into(),
            line: line.start..line.next,
            spelling: start..start + length,
        });
        Ok(())
    }

    /// Notes the rest of a line as a comment, unless it is blank.
    fn comment_after(&mut self, at: usize) {
        let rest = TextLine::at(self.text, at).trimmed();
        self.file.comments.extend((!rest.is_empty()).then_some(rest));
    }

    /// Reads the pair that starts on this line, and returns the offset after its last line.
    fn pair(&mut self, line: TextLine<'_>) -> Result<usize> {
        let content = line.trimmed();
        let first = &self.text[content.clone()];
        let word = first.split(|it: char| !it.is_alphanumeric() && !"_-./".contains(it)).next();
        let after_word = first[word.unwrap_or_default().len()..].trim_start();
        let is_bare =
            after_word.is_empty() || is_comment(after_word) && !first.contains(['=', ':']);
        let sign = first.find(['=', ':']).filter(|_| !is_bare);
        let name = match sign {
            Some(0) => return Err(syntax_error("expected a key", self.text, content.start)),
            Some(sign) => first[..sign].trim_end(),
            None if is_bare => word.unwrap_or_default(),
            None => {
                let message = "expected `key = value`, `[section]` or a comment";
                return Err(syntax_error(message, self.text, content.start));
            }
        };
        let key = content.start..content.start + name.len();
        let (spelling, mut value) = match sign {
            None => (key.end..key.end, Value::Null),
            Some(sign) => {
                let rest = TextLine::at(self.text, content.start + sign + 1).trimmed();
                match self.ini.dialect {
                    Dialect::Git => git::read(self.text, rest.start, self.ini.strings)?,
                    _ => self.value(line, rest),
                }
            }
        };
        let header = self.file.headers.len().checked_sub(1);
        if header.is_none() && value.as_object().is_some() {
            // Outside the sections, an object would be taken for one of them.
            value = "{}".into();
        }
        self.comment_after(spelling.end);
        let section = header.map(|header| self.file.headers[header].name.clone());
        let end = TextLine::at(self.text, spelling.end).next;
        self.file.pairs.push(Pair {
            path: section.into_iter().chain([name.into()]).collect(),
            value,
            lines: line.start..end,
            key,
            spelling,
            header,
            is_overridden: false,
            is_open: false,
        });
        Ok(end)
    }

    /// Reads a value whose part on the key's `line` is `first`. Returns its range too.
    fn value(&mut self, line: TextLine<'_>, first: Range<usize>) -> (Range<usize>, Value) {
        let is_content = |line: &TextLine<'_>| !line.is_blank() && !is_comment(line.text);
        let depth = indentation(line.text);
        let mut later = lines_from(self.text, line.next).filter(is_content).peekable();
        let mut last = line;
        while self.ini.continues_by_indentation()
            && let Some(next) = later.next_if(|next| indentation(next.text) > depth)
        {
            last = next;
        }
        let end = last.trimmed().end.max(first.end);
        // The bracket that closes an array need not be indented.
        let closer = later.next().filter(|next| next.text.trim_start().starts_with(']'));
        let typed = &self.text[first.start..closer.map_or(end, |line| line.trimmed().end)];
        if let Some((length, value)) = values::read_typed(typed, self.ini.strings) {
            let inner = values::comments(&typed[..length]).into_iter();
            self.file.comments.extend(inner.map(|it| first.start + it.start..first.start + it.end));
            return (first.start..first.start + length, value);
        }
        let mut text = self.text[first.clone()].to_owned();
        for line in lines_from(self.text, line.next).take_while(|line| line.start <= last.start) {
            if is_comment(line.text) {
                self.file.comments.push(line.trimmed());
            } else {
                text.extend(["\n", line.text.trim()]);
            }
        }
        (first.start..end, leaf(&text, self.ini.strings))
    }
}
