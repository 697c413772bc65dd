//! Parsing a list of patterns.
//!
//! Each pattern goes through three stages: [`lexer`] splits it into tokens, [`lexer::expand`]
//! expands its braces and index lists into alternatives, and [`steps`] groups the tokens of each
//! alternative into steps.

mod bracket;
mod condition;
mod lexer;
mod lookahead;
mod steps;
mod value;

use super::GlobOptions;
use super::selector::Selector;
use super::wildcard::Wildcard;
use crate::path::parse::Cursor;
use crate::value::{number, text};
use crate::{Error, ErrorKind, Result};
use lexer::Lexer;
pub(super) use lookahead::seems_joined;
pub(super) use steps::{below_root, key as key_step};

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
    /// The values in its conditions that have no quotes or escapes. They are checked for likely
    /// mistakes when warnings are made.
    pub unquoted_values: Vec<String>,
}

/// Parses a list, and checks that it has at least one allow.
pub(crate) fn parse_list(list: &str, options: &GlobOptions) -> Result<Vec<Pattern>> {
    if options.delimiter.as_str().contains([',', '!', '*', '?', '{', '}', '#', '\'']) {
        let message = "the delimiter of a pattern cannot hold any of , ! * ? { } # '";
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let is_name = |name: &str| {
        !name.is_empty() && name.chars().all(|char| char.is_alphanumeric() || "_-".contains(char))
    };
    if let Some((name, _)) = options.variables.iter().find(|(name, _)| !is_name(name)) {
        let message = format!("{name:?} is no name for a variable: use letters, digits, _ and -");
        return Err(Error::new(ErrorKind::Usage, message));
    }
    let mut lexer = Lexer::new(Cursor::new(list, &options.delimiter), options);
    let mut patterns = Vec::new();
    while let Some(written) = lexer.pattern().map_err(|error| error.shown_in(list))? {
        lexer.size.add(&written.tokens)?;
        let build = |tokens: Vec<_>| steps::build(&tokens, written.start, options);
        let alternatives = lexer::expand(&written.tokens).into_iter().map(build);
        patterns.push(Pattern {
            text: written.text.into(),
            deny: written.deny,
            alternatives: alternatives
                .collect::<Result<_, _>>()
                .map_err(|error| error.shown_in(list))?,
            unquoted_values: std::mem::take(&mut lexer.unquoted_values),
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
    let tokens = lexer.value().map_err(|error| error.shown_in(glob))?;
    ExpandedSize::default().add(&tokens)?;
    Ok(lexer::expand(&tokens).iter().map(|tokens| steps::wildcard(tokens, options)).collect())
}

/// The text of the variable, if `word` is `$NAME` for a name that was given.
fn variable<'o>(word: &str, options: &'o GlobOptions) -> Option<&'o str> {
    let wanted = word.strip_prefix('$')?;
    options.variables.iter().rfind(|(name, _)| name == wanted).map(|(_, text)| text.as_str())
}

/// The size of a list after expansion. It is checked before expanding, so that a short text cannot
/// use up memory.
#[derive(Default)]
struct ExpandedSize {
    alternatives: usize,
    characters: usize,
}

impl ExpandedSize {
    /// Adds the path of a condition. Its first alternative is not counted, because the enclosing
    /// pattern already counts it.
    fn add_path(&mut self, tokens: &[lexer::Token]) -> Result<()> {
        let (alternatives, longest) = lexer::measure(tokens);
        self.grow(alternatives.saturating_sub(1), longest)
    }

    fn add(&mut self, tokens: &[lexer::Token]) -> Result<()> {
        let (alternatives, longest) = lexer::measure(tokens);
        self.grow(alternatives, longest)
    }

    fn grow(&mut self, alternatives: usize, longest: usize) -> Result<()> {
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

/// See [`Glob::escape`](crate::Glob::escape).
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
