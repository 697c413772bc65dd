//! Reading a list of patterns.
//!
//! A pattern is read into pieces, its braces and index lists are expanded, and each alternative
//! is put together into steps.

mod bracket;
mod pieces;
mod steps;

use super::GlobOptions;
use super::selector::Selector;
use super::wildcard::Wildcard;
use crate::path::parse::Cursor;
use crate::value::{number, text};
use crate::{Error, ErrorKind, Result};
use pieces::Lexer;

/// How many alternatives a list may expand to.
pub(crate) const MAX_ALTERNATIVES: usize = 10_000;
/// How many characters all alternatives together may have.
const MAX_EXPANDED: usize = 4_000_000;

/// One pattern of a list.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    /// As it was written, without the `!`.
    pub text: String,
    pub deny: bool,
    /// The steps of each alternative. `**` never follows `**`.
    pub alternatives: Vec<Vec<Selector>>,
}

pub(crate) fn parse_list(list: &str, options: &GlobOptions) -> Result<Vec<Pattern>> {
    if options.delimiter.as_str().contains([',', '!', '*', '?', '{', '}', '#', '\'']) {
        let message = "the delimiter of a pattern cannot hold any of , ! * ? { } # '";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let mut lexer = Lexer::new(Cursor::new(list, &options.delimiter), options);
    let (mut patterns, mut size) = (Vec::new(), Size::default());
    while let Some(written) = lexer.pattern().map_err(|mistake| mistake.shown_in(list))? {
        size.add(&written.pieces)?;
        let build = |pieces: Vec<_>| steps::build(&pieces, written.start, options);
        let alternatives = pieces::expand(&written.pieces).into_iter().map(build);
        patterns.push(Pattern {
            text: written.text.into(),
            deny: written.deny,
            alternatives: alternatives
                .collect::<Result<_, _>>()
                .map_err(|mistake| mistake.shown_in(list))?,
        });
    }
    if patterns.is_empty() {
        let error = Error::new(ErrorKind::Pattern, "the list has no pattern");
        return Err(error.with_hint("the whole document is ."));
    }
    if patterns.iter().all(|pattern| pattern.deny) {
        let denies: Vec<String> =
            patterns.iter().take(5).map(|deny| format!("!{}", deny.text)).collect();
        let more = if patterns.len() > denies.len() { ", …" } else { "" };
        let message = format!(
            "the list only denies, so it allows nothing; to allow all the rest, write: *, {}{more}",
            denies.join(", ")
        );
        return Err(Error::new(ErrorKind::Pattern, message));
    }
    Ok(patterns)
}

/// Reads the glob of [`GlobOptions::value`].
pub(crate) fn parse_value(glob: &str, options: &GlobOptions) -> Result<Vec<Wildcard>> {
    let lexer = Lexer::new(Cursor::new(glob, &options.delimiter), options);
    let pieces = lexer.value().map_err(|mistake| mistake.shown_in(glob))?;
    Size::default().add(&pieces)?;
    Ok(pieces::expand(&pieces).iter().map(|pieces| steps::wildcard(pieces, options)).collect())
}

/// How much a list has expanded to so far.
#[derive(Default)]
struct Size {
    alternatives: usize,
    characters: usize,
}

impl Size {
    fn add(&mut self, pieces: &[pieces::Piece]) -> Result<()> {
        let (alternatives, longest) = pieces::measure(pieces);
        self.alternatives = self.alternatives.saturating_add(alternatives);
        self.characters = self.characters.saturating_add(alternatives.saturating_mul(longest));
        let what = match *self {
            Self { alternatives, .. } if alternatives > MAX_ALTERNATIVES => "10,000 alternatives",
            Self { characters, .. } if characters > MAX_EXPANDED => "4,000,000 characters",
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::Limit, format!("the list expands to more than {what}")))
    }
}

pub(crate) fn escape(plain: &str) -> String {
    let mut escaped = String::new();
    if plain.is_empty() || plain.contains(['\n', '\r']) {
        escaped.push('[');
        text::quote(plain, &mut escaped);
        return escaped + "]";
    }
    // Unescaped, these would also match an index, or a value that is no string.
    let typed = plain.bytes().all(|byte| byte.is_ascii_digit())
        || number::is_number(plain)
        || matches!(plain, "true" | "false" | "null");
    for (at, char) in plain.char_indices() {
        if !char.is_alphanumeric() || typed && at == 0 {
            escaped.push('\\');
        }
        escaped.push(char);
    }
    escaped
}
