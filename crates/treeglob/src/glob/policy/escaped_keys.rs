//! Translating a regular expression for keys into one for the same keys in a printed path, where
//! they may be quoted and escaped.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Repetition};

use crate::value::text;

/// Matches nothing.
pub(super) const NEVER: &str = r"[^\s\S]";

/// One of the two ways in which a path prints a key.
#[derive(Clone, Copy)]
pub(super) enum KeyEscaper<'a> {
    /// Without quotes, in a path with this delimiter.
    Bare(&'a str),
    /// Inside a JSON string.
    Quoted,
}

impl KeyEscaper<'_> {
    /// Returns the translated expression, or `None` if none of its keys can be printed this way.
    /// `hir` must not contain assertions such as `\b`.
    pub fn of(self, hir: &Hir) -> Option<String> {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => Some(String::new()),
            HirKind::Literal(bytes) => {
                let text = str::from_utf8(&bytes.0).ok()?;
                text.chars().map(|char| self.class(class([(char, char)]))).collect()
            }
            HirKind::Class(Class::Unicode(chars)) => self.class(chars.clone()),
            HirKind::Class(Class::Bytes(bytes)) => self.class(bytes.to_unicode_class()?),
            HirKind::Capture(group) => self.of(&group.sub),
            HirKind::Concat(all) => all.iter().map(|one| self.of(one)).collect(),
            HirKind::Alternation(all) => any_of(all.iter().filter_map(|one| self.of(one))),
            HirKind::Repetition(Repetition { min, max, sub, .. }) => {
                let times = match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => "+".into(),
                    (_, None) => format!("{{{min},}}"),
                    (_, Some(max)) => format!("{{{min},{max}}}"),
                };
                let repeated = self.of(sub).map(|sub| format!("(?:{sub}){times}"));
                repeated.or((*min == 0).then(String::new))
            }
        }
    }

    fn class(self, mut chars: ClassUnicode) -> Option<String> {
        let Self::Bare(delimiter) = self else {
            let mut escaped = class([('\0', '\x1F'), ('"', '"'), ('\\', '\\')]);
            let is_all_escaped = escaped.ranges().iter().all(|range| includes(&chars, range));
            escaped.intersect(&chars);
            chars.difference(&escaped);
            let escapes =
                escaped.iter().flat_map(|range| range.start()..=range.end()).map(|char| {
                    let mut escape = String::new();
                    text::escape(&char.to_string(), |part| escape.push_str(part));
                    literal(&escape)
                });
            let escapes = match is_all_escaped {
                true => Some(r"\\[^u]|\\u[0-9a-f]{4}".into()),
                false => any_of(escapes),
            };
            return any_of(one_of(&chars).into_iter().chain(escapes));
        };
        // A few non-ASCII characters are never printed without quotes. Including them does no harm,
        // because no printed path has them there.
        let letters = [('0', ':'), ('@', 'Z'), ('a', 'z'), ('\u{80}', char::MAX)];
        chars.intersect(&class(letters.into_iter().chain("_-$/".chars().map(|c| (c, c)))));
        let first = delimiter.chars().next().map(|char| ClassUnicodeRange::new(char, char))?;
        if delimiter.chars().count() == 1 {
            chars.difference(&ClassUnicode::new([first]));
        }
        let guard = includes(&chars, &first).then(|| format!("(?!{})", literal(delimiter)));
        Some(guard.unwrap_or_default() + &one_of(&chars)?)
    }
}

fn class(ranges: impl IntoIterator<Item = (char, char)>) -> ClassUnicode {
    ClassUnicode::new(ranges.into_iter().map(|(start, end)| ClassUnicodeRange::new(start, end)))
}

fn includes(chars: &ClassUnicode, inner: &ClassUnicodeRange) -> bool {
    chars.iter().any(|outer| outer.start() <= inner.start() && inner.end() <= outer.end())
}

/// Joins expressions with `|`, in a group if there are several. Returns `None` if there are none.
pub(super) fn any_of(choices: impl IntoIterator<Item = String>) -> Option<String> {
    let mut choices: Vec<String> = choices.into_iter().collect();
    if choices.len() > 1 { Some(format!("(?:{})", choices.join("|"))) } else { choices.pop() }
}

/// Escapes text for a regular expression, in the syntax that the common engines share.
pub(super) fn literal(text: &str) -> String {
    let one = |char: char| match char {
        _ if char.is_control() => format!("\\x{:02x}", u32::from(char)),
        _ if r"\.+*?()|[]{}^$".contains(char) => format!("\\{char}"),
        _ => char.to_string(),
    };
    text.chars().map(one).collect()
}

/// Prints a character class. Returns `None` if it is empty.
fn one_of(chars: &ClassUnicode) -> Option<String> {
    let last = chars.ranges().last()?;
    if chars.ranges()[0].start() == last.end() {
        return Some(literal(&last.end().to_string()));
    }
    // A class that includes the highest character is printed negated, so that it also works in
    // engines that match bytes.
    let (mut listed, negated) = (chars.clone(), last.end() == char::MAX);
    if negated {
        listed.negate();
    }
    let member = |char: char| match char {
        '-' | '&' | '~' => format!("\\x{:02x}", u32::from(char)),
        _ => literal(&char.to_string()),
    };
    let range = |range: &ClassUnicodeRange| match range.start() == range.end() {
        true => member(range.start()),
        false => format!("{}-{}", member(range.start()), member(range.end())),
    };
    let members: String = listed.iter().map(range).collect();
    Some(format!("[{}{members}]", if negated { "^" } else { "" }))
}

/// Returns an expression that matches the same keys except the empty one, which is always quoted.
pub(super) fn nonempty(hir: &Hir) -> Hir {
    let may_be_empty = |hir: &Hir| hir.properties().minimum_len().is_none_or(|length| length == 0);
    match hir.kind() {
        _ if !may_be_empty(hir) => hir.clone(),
        HirKind::Capture(group) => nonempty(&group.sub),
        HirKind::Alternation(all) => Hir::alternation(all.iter().map(nonempty).collect()),
        HirKind::Concat(all) if hir.properties().minimum_len().is_some() => {
            let from = |at: usize| Hir::concat([&[nonempty(&all[at])], &all[at + 1..]].concat());
            Hir::alternation((0..all.len()).map(from).collect())
        }
        HirKind::Repetition(repetition) if !may_be_empty(&repetition.sub) => {
            Hir::repetition(Repetition { min: 1, ..repetition.clone() })
        }
        HirKind::Repetition(repetition) => {
            let max = repetition.max.map(|max| max.saturating_sub(1));
            let rest = Hir::repetition(Repetition { min: 0, max, ..repetition.clone() });
            Hir::concat(vec![nonempty(&repetition.sub), rest])
        }
        _ => Hir::fail(),
    }
}
