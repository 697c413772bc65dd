//! A regular expression for the printed paths that a pattern matches.

use super::escaped_keys::{KeyEscaper, NEVER, any_of, literal, nonempty};
use super::refusals::{check_analyzable, depends_on_document};
use super::{key_language, numerals};
use crate::glob::selector::{Indexes, Selector};
use crate::path::print::PathStyle;
use crate::{Error, ErrorKind, Glob, GlobOptions, Result};

impl Glob {
    /// Returns a regular expression that matches a printed path if and only if one of the patterns
    /// matches that path.
    ///
    /// The expression works in the `regex` crate, PCRE, Python and JavaScript (with the flag `u`).
    /// There is one exception. A delimiter such as `::`, which starts with a character that
    /// unquoted keys can contain, needs a look-ahead, and the `regex` crate has none.
    ///
    /// ```
    /// use treeglob::Glob;
    ///
    /// let regex = Glob::new("users[*].name")?.to_regex()?;
    /// assert_eq!(regex, r"^users\[[0-9]+\]\.name$");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Unsupported`] if the list has a deny, or tests something that a path does not
    /// show: a condition, `select`, an index from the end, or the option `types` or `value`. Also
    /// if a step's regular expression has an assertion such as `\b`; only a leading `^` and a final
    /// `$` are supported.
    pub fn to_regex(&self) -> Result<String> {
        check_analyzable(self)?;
        let (program, mut choices) = (self.program(), Vec::new());
        for pattern in &program.patterns {
            if pattern.deny {
                let message = "a regular expression is made from patterns that allow, with no !";
                return Err(Error::new(ErrorKind::Unsupported, message));
            }
            for steps in &pattern.alternatives {
                choices.push(path(steps, &program.options)?);
            }
        }
        Ok(format!("^{}$", any_of(choices).unwrap_or_default()))
    }
}

fn path(steps: &[Selector], options: &GlobOptions) -> Result<String> {
    let delimiter = literal(options.delimiter.as_str());
    let either = format!("(?:^|{delimiter})");
    let mut regex = String::new();
    for (at, selector) in steps.iter().enumerate() {
        // The first key of a path has no delimiter before it.
        let before = match &steps[..at] {
            [] => "",
            [Selector::Deep] => &either,
            _ => &delimiter,
        };
        regex += &match selector {
            Selector::Deep => {
                let any = step(&Selector::Any, if at == 0 { &either } else { before }, options)?;
                // `**` never matches the root.
                any + if steps.len() == 1 { "+" } else { "*" }
            }
            _ => step(selector, before, options)?,
        };
    }
    Ok(if steps.is_empty() { r"\.".into() } else { regex })
}

/// Returns the expression for one step. `before` is the expression for what precedes an unquoted
/// key.
fn step(selector: &Selector, before: &str, options: &GlobOptions) -> Result<String> {
    let mut choices = Vec::new();
    let readings = match selector {
        Selector::Any => Some([Selector::AnyKey, Selector::Indexes(Indexes::ALL)]),
        _ => selector.readings(),
    };
    for reading in readings.as_ref().map_or(std::slice::from_ref(selector), |both| both) {
        match reading {
            Selector::Condition(..) => {
                return Err(depends_on_document("a path does not show what passes a condition"));
            }
            Selector::Indexes(range) if range.is_empty() => {}
            Selector::Indexes(range) if range.from_end != Indexes::ALL.from_end => {
                return Err(depends_on_document("a path does not show how long an array is"));
            }
            Selector::Indexes(Indexes { index: (first, end), .. }) => {
                let last = (*end != usize::MAX).then(|| end - 1);
                choices.push(format!(r"\[{}\]", numerals::range(*first, last)));
            }
            Selector::Key(key) if !options.ignore_case => {
                let mut printed = String::new();
                PathStyle::path(&options.delimiter).push_key(&mut printed, key);
                let before = if printed.starts_with('[') { "" } else { before };
                choices.push(before.to_owned() + &literal(&printed));
            }
            _ => {
                let keys = key_language::language(reading, options.ignore_case);
                let keys = keys.filter(|keys| keys.properties().look_set().is_empty());
                let keys = keys.ok_or_else(|| {
                    let message = "of the assertions in a step's regular expression, only a \
                                   leading ^ and a final $ can be carried over to paths";
                    Error::new(ErrorKind::Unsupported, message)
                })?;
                let bare = KeyEscaper::Bare(options.delimiter.as_str()).of(&nonempty(&keys));
                choices.extend(bare.map(|key| format!("{before}{key}")));
                choices.extend(KeyEscaper::Quoted.of(&keys).map(|key| format!(r#"\["{key}"\]"#)));
            }
        }
    }
    Ok(any_of(choices).unwrap_or_else(|| NEVER.into()))
}
