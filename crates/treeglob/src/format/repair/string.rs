//! Repairs strings in quotes of any kind, and their escapes.

use super::FixKind;
use super::backslash::{Backslashes, code_escape, is_cut_escape};
use super::lookahead::{self, QuoteMarks};
use super::repairer::Repairer;
use super::string_end::StringEnd;
use crate::value::text::{self, Escaped};

impl Repairer<'_> {
    pub fn quoted_key(&mut self, quote: QuoteMarks) {
        self.doubles_quotes = lookahead::starts_doubled_key(self.rest());
        let quote = if self.doubles_quotes { QuoteMarks::DOUBLED } else { quote };
        let ending = self.key_ending(quote, self.at + quote.opener.len());
        self.out.push('"');
        self.string(quote, ending);
        self.out.push('"');
    }

    /// If the input ends inside the key that starts here, returns its length so that it can be
    /// dropped. Half a key would be a wrong key, and could replace the value of an earlier one.
    pub fn cut_key(&self) -> Option<usize> {
        let quote = QuoteMarks::at(self.rest()).filter(|_| self.is_in_object())?;
        let start = self.at + quote.opener.len();
        let is_cut = quote.next_closer(self.text, start).is_none()
            && self.key_ending(quote, start).0 == self.text.len();
        Some(self.rest().trim_end()).filter(|key| is_cut && !key.contains('\n')).map(str::len)
    }

    pub fn quoted_value(&mut self, mut quote: QuoteMarks) {
        if self.doubles_quotes && self.rest().starts_with(QuoteMarks::DOUBLED.opener) {
            quote = QuoteMarks::DOUBLED;
        }
        self.out.push('"');
        loop {
            self.string(quote, self.value_ending(quote, self.at + quote.opener.len()));
            let more = lookahead::trim(self.rest()).strip_prefix('+').map(lookahead::trim);
            let Some((more, next)) = more.and_then(|more| Some((more, QuoteMarks::at(more)?)))
            else {
                break;
            };
            self.pass(FixKind::Joined, self.offset_of(more) - self.at);
            quote = next;
        }
        self.out.push('"');
    }

    /// Writes the inside of the string whose opening quote is here.
    fn string(&mut self, quote: QuoteMarks, (mut end, after): StringEnd) {
        self.looks_like_data = true;
        if quote != QuoteMarks::JSON {
            self.fix(FixKind::Quotes, self.at..self.at + quote.opener.len());
        }
        self.at += quote.opener.len();
        let is_cut = end == after && lookahead::trim(&self.text[after..]).is_empty();
        let content = &self.text[self.at..end];
        let mut closer = end..after;
        if end == after && !is_cut && content.ends_with('”') && !content.contains('“') {
            end -= '”'.len_utf8();
            closer.start = end;
        }
        self.content(quote, end, is_cut);
        match &self.text[closer.clone()] {
            "" if is_cut => self.fix(FixKind::CutOff, closer),
            "" => self.fix(FixKind::MissingQuote, closer),
            "\"" => {}
            _ if quote == QuoteMarks::JSON => self.fix(FixKind::Quotes, closer),
            _ => {}
        }
        self.at = after;
    }

    fn content(&mut self, quote: QuoteMarks, end: usize, is_cut: bool) {
        // Decide for the whole string: in `C:\new\dir`, `\d` shows that `\n` is not an escape.
        let backslashes = Backslashes::of(&self.text[self.at..end]);
        loop {
            let rest = &self.text[self.at..end];
            let plain =
                rest.bytes().position(|byte| byte < 0x20 || matches!(byte, b'"' | b'\\' | b'\''));
            let (plain, rest) = rest.split_at(plain.unwrap_or(rest.len()));
            self.out.push_str(plain);
            self.at += plain.len();
            match rest.as_bytes().first() {
                None => return,
                Some(b'\\') if backslashes.is_plain(rest) => {
                    self.out.push_str("\\\\");
                    self.pass(FixKind::Escape, if rest.starts_with("\\\\") { 2 } else { 1 });
                }
                Some(b'\\') if is_cut && is_cut_escape(rest) => {
                    self.pass(FixKind::CutCharacter, rest.len())
                }
                Some(b'\\') => self.escape(quote, rest),
                Some(b'\r') if rest.starts_with("\r\n") => {
                    self.out.push_str("\\n");
                    self.pass(FixKind::Control, 2);
                }
                Some(byte) => {
                    text::escape(&rest[..1], |piece| self.out.push_str(piece));
                    match byte {
                        ..0x20 => self.pass(FixKind::Control, 1),
                        _ if quote.opener == &rest[..1] => self.pass(FixKind::InnerQuote, 1),
                        _ => self.at += 1,
                    }
                }
            }
        }
    }

    /// Writes what the backslash at the start of `rest` stands for.
    fn escape(&mut self, quote: QuoteMarks, rest: &str) {
        if quote == QuoteMarks::ESCAPED
            && let Some(twice) = rest.strip_prefix("\\\\")
        {
            // The text was escaped twice. The fix for its quotes has already reported that.
            let skipped = usize::from(twice.starts_with("\\\"") || twice.starts_with("\\\\"));
            if let Some(letter) =
                twice[skipped..].chars().next().filter(|char| "\"\\/bfnrt".contains(*char))
            {
                self.out.extend(['\\', letter]);
                self.at += 3 + skipped;
                return;
            }
        }
        if let Some((_, length)) = Escaped::read(rest.as_bytes()) {
            self.out.push_str(&rest[..length]);
            self.at += length;
            return;
        }
        let known = match rest[1..].chars().next() {
            Some('x' | 'U') => code_escape(rest),
            Some('\n') => Some(('\n', 2)),
            Some(mark @ ('\'' | '`' | '_' | '“' | '”' | '‘' | '’')) => {
                Some((mark, 1 + mark.len_utf8()))
            }
            _ => None,
        };
        // Any other backslash is literal, as in a regular expression or in TeX.
        let (char, length) = known.unwrap_or(('\\', 1));
        text::escape(char.encode_utf8(&mut [0; 4]), |piece| self.out.push_str(piece));
        self.pass(FixKind::Escape, length);
    }
}
