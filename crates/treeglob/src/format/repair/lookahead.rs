//! Tests of what a text starts with, on which the repair bases its guesses.
//!
//! Each test stops at the next quote or punctuation, or after a few words, so that the whole repair
//! takes linear time.

pub(super) const FENCE: &str = "```";
/// How many bytes a key without quotes may have.
const MAX_BARE_KEY: usize = 100;

/// The quote that opens a string, and the quotes that may close it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct QuoteMarks {
    pub opener: &'static str,
    pub closers: &'static [&'static str],
}

impl QuoteMarks {
    pub const JSON: Self = Self { opener: "\"", closers: &["\""] };
    /// `\"`, as in JSON that was copied out of a string literal.
    pub const ESCAPED: Self = Self { opener: "\\\"", closers: &["\\\""] };

    /// `""`, as in JSON that was copied out of a CSV file.
    pub const DOUBLED: Self = Self { opener: "\"\"", closers: &["\"\""] };

    /// The quote that opens a string at the start of `text`.
    pub fn at(text: &str) -> Option<Self> {
        const DOUBLE: &[&str] = &["”", "“", "„", "\""];
        const SINGLE: &[&str] = &["’", "‘", "'"];
        let quote = |opener, closers| Some(Self { opener, closers });
        // Three quotes before a delimiter are an empty string with one quote too many.
        let triple = |marks| text.strip_prefix(marks).is_some_and(|rest: &str| !ends_value(rest));
        match text.chars().next()? {
            '"' if triple("\"\"\"") => quote("\"\"\"", &["\"\"\""]),
            '\'' if triple("'''") => quote("'''", &["'''"]),
            '"' => Some(Self::JSON),
            '\'' => quote("'", &["'"]),
            '`' if !text.starts_with(FENCE) => quote("`", &["`"]),
            '\\' if text.starts_with("\\\"") => Some(Self::ESCAPED),
            '“' => quote("“", DOUBLE),
            '”' => quote("”", DOUBLE),
            '„' => quote("„", DOUBLE),
            '‘' => quote("‘", SINGLE),
            '’' => quote("’", SINGLE),
            _ => None,
        }
    }

    /// Returns the start and the end of the next unescaped closing quote, searching from `at`.
    pub fn next_closer(self, text: &str, mut at: usize) -> Option<(usize, usize)> {
        let bytes = text.as_bytes();
        while at < bytes.len() {
            if matches!(bytes[at], b'"' | b'\'' | b'`' | b'\\' | 0xE2) {
                let is_here = |closer: &&&str| bytes[at..].starts_with(closer.as_bytes());
                if let Some(closer) = self.closers.iter().find(is_here) {
                    return Some((at, at + closer.len()));
                }
            }
            at += if bytes[at] == b'\\' { 2 } else { 1 };
        }
        None
    }
}

fn ends_value(text: &str) -> bool {
    text.is_empty() || text.starts_with([',', '}', ']', ':'])
}

pub(super) fn is_space(char: char) -> bool {
    char.is_whitespace() || matches!(char, '\u{FEFF}' | '\u{200B}'..='\u{200D}' | '\u{2060}' | '\0')
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_start_matches(is_space)
}

pub(super) fn starts_comment(text: &str) -> bool {
    text.starts_with("//") || text.starts_with("/*") || text.starts_with('#')
}

pub(super) fn after_comma(text: &str) -> Option<&str> {
    text.strip_prefix([',', ';', '，'])
}

/// If `text` starts with a colon or a substitute such as `=>`, returns the rest.
pub(super) fn after_colon(text: &str) -> Option<&str> {
    text.strip_prefix("=>").or_else(|| text.strip_prefix([':', '=', '：']))
}

/// If `text` starts with a quoted string, returns what follows its first closing quote.
pub(super) fn after_string(text: &str) -> Option<&str> {
    let quote = QuoteMarks::at(text)?;
    quote.next_closer(text, quote.opener.len()).map(|(_, end)| &text[end..])
}

pub(super) fn starts_quoted_key(text: &str) -> bool {
    after_string(text).is_some_and(|rest| trim(rest).starts_with([':', '：']))
}

/// Whether the text is one string, or the start of one that was cut off.
pub(super) fn is_last_string(text: &str) -> bool {
    let is_cut = || QuoteMarks::at(text).is_some() && !text.contains(['}', ']', ',']);
    after_string(text).map_or_else(is_cut, |rest| trim(rest).is_empty())
}

pub(super) fn starts_doubled_key(text: &str) -> bool {
    let key = text.strip_prefix("\"\"").and_then(|inside| inside.split_once('"'));
    key.is_some_and(|(key, rest)| !key.is_empty() && rest.starts_with("\":"))
}

/// If `text` closes one code block and opens another that continues with a key, returns what
/// follows the second fence.
pub(super) fn after_split_block(text: &str) -> Option<&str> {
    let next = trim(text.strip_prefix(FENCE)?).strip_prefix(FENCE)?;
    Some(next.strip_prefix("json").unwrap_or(next)).filter(|next| starts_quoted_key(trim(next)))
}

/// If `text` starts with words in parentheses, returns what follows them.
pub(super) fn after_parentheses(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('(').filter(|inside| inside.starts_with(char::is_alphabetic))?;
    inside[inside.find(['(', ')', '"', '\n', '{', '}', '[', ']'])?..].strip_prefix(')')
}

/// Whether `text` starts with one word and a colon, and is not a URL or a time.
pub(super) fn starts_bare_key(text: &str) -> bool {
    let in_word = |char: char| char.is_alphanumeric() || matches!(char, '_' | '$' | '-' | '@');
    let end = text.char_indices().find(|(at, char)| !in_word(*char) || *at > MAX_BARE_KEY);
    let (word, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
    let value = trim(rest.strip_prefix('"').unwrap_or(rest)).strip_prefix(':');
    let is_time = |value: &str| {
        word.ends_with(|char: char| char.is_ascii_digit())
            && word.starts_with(|char: char| char.is_ascii_digit())
            && value.starts_with(|char: char| char.is_ascii_digit())
    };
    !word.is_empty() && value.is_some_and(|value| !value.starts_with("//") && !is_time(value))
}

pub(super) fn starts_key(text: &str) -> bool {
    starts_quoted_key(text) || starts_bare_key(text)
}

/// The start of `text`, up to the first space, quote or delimiter.
pub(super) fn word(text: &str) -> &str {
    let ends = |char| is_space(char) || ",;，{}[]()\"'“”`/#".contains(char);
    &text[..text.find(ends).unwrap_or(text.len())]
}

/// Whether `text` starts with a container, a quoted string, a number or a constant.
pub(super) fn starts_value(text: &str) -> bool {
    text.starts_with(['{', '['])
        || QuoteMarks::at(text).is_some()
        || super::bare::is_literal(word(text))
}
