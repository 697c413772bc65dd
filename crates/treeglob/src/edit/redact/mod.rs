//! Redacting: replacing the selected nodes by a mask, and erring on the side of hiding.
//!
//! All of it works on JSON text. [`walk`] finds what is to be hidden in a document, and [`strings`]
//! in its strings. [`key_search`] finds `KEY=value` in plain text. [`log`] uses them on the pieces of
//! a log, [`tokens`] on the nodes of a stream, and [`values`] serves the other formats by writing their documents as JSON.

mod key_search;
pub(crate) mod log;
mod mask;
mod plain_text;
#[cfg(feature = "csv")]
pub(crate) mod repeats;
mod strings;
mod subject;
pub(crate) mod tokens;
pub(crate) mod values;
pub(crate) mod walk;

use std::sync::{Arc, Mutex};

use key_search::KeySearch;
pub use mask::Mask;
use mask::Masker;
use regex::bytes::Regex;

use super::Planner;
use crate::glob::lenient::LenientMatcher;
use crate::glob::selector::Selector;
use crate::options::options;
use crate::{Edit, Error, ErrorKind, Glob, Result};

options! {
    /// How [`Edit::redact`] hides what it finds.
    pub struct RedactOptions {
        /// What takes the place of a hidden value.
        mask: Mask = Mask::default(),
        /// A regular expression. With one, a selected node stays, and only the matches in its strings
        /// are hidden. With the pattern `**`, so are those in comments and in a log's other text.
        matching: Option<String> = None,
        /// Whether the patterns select only what they would for [`Edit::set`].
        exact: bool = false,
    }
}

/// A compiled list with the options of a redaction. Threads share it.
pub(crate) struct Redaction {
    glob: Glob,
    /// The list with wider allows. It is `None` for an exact redaction.
    lenient: Option<Glob>,
    masker: Masker,
    matching: Option<Regex>,
    /// The keys to search for in text, if the list has any.
    keys: Option<KeySearch>,
    /// Whether an allow has more after a `**` than one of those keys.
    has_deep_paths: bool,
    /// The pattern `**`, if the list has it and `matching` is to search all text.
    all_text: Option<usize>,
    /// Matchers that are not in use, with their caches.
    pool: Mutex<Vec<LenientMatcher>>,
}

impl Edit {
    /// Creates an edit that replaces each selected node by a [`Mask`].
    ///
    /// Unlike [`set`](Self::set), it creates nothing, and it errs on the side of hiding:
    ///
    /// - The allows ignore letter case, and their `[*]` takes members too.
    /// - A key such as `"user.pin"` also counts as the steps `user` and `pin`, and `**.pin` also
    ///   takes keys such as `"old pin"`, `@pin` and `ns:pin`.
    /// - Strings that hold JSON are entered.
    /// - A pattern `**.KEY` also finds `KEY=value`, `KEY: value` and `<KEY>value` in strings, in
    ///   comments and in a log's other text.
    /// - A node that holds a denied node is redacted around that node.
    ///
    /// It can still miss a secret that no pattern names. Only [`Glob::filter`] promises that
    /// nothing else gets through. `docs/redacting.md` in the repository has the details.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if [`RedactOptions::matching`] is not valid, [`ErrorKind::Usage`] if
    /// the key of [`Mask::Hash`] is empty, and [`ErrorKind::Limit`] if the list has too many keys to
    /// search for.
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{Edit, Glob, Mask, ReadOptions, Reader, RedactOptions, Value, stream};
    ///
    /// let options = RedactOptions::new().mask(Mask::Text("X".into()));
    /// let redact = Edit::redact(&Glob::new("**.token")?, &options)?;
    ///
    /// let mut event: Value = r#"{"Token": "t0", "url": "/a?token=t1&page=2"}"#.parse()?;
    /// redact.apply(&mut event)?;
    /// assert_eq!(event.to_string(), r#"{"Token":"X","url":"/a?token=X&page=2"}"#);
    ///
    /// let log = "09:00:01 INFO {\"token\":\"t2\"}\n09:00:02 WARN token=t3 has expired\n";
    /// let mut out = Vec::new();
    /// let summary = stream::edit(&redact, Reader::new(log.as_bytes(), &ReadOptions::new())?, &mut out)?;
    /// assert_eq!(out, b"09:00:01 INFO {\"token\":\"X\"}\n09:00:02 WARN token=X has expired\n");
    /// assert_eq!(summary.redacted().collect::<Vec<_>>(), [("**.token", 2)]);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn redact(glob: &Glob, options: &RedactOptions) -> Result<Self> {
        let redaction = Arc::new(Redaction::new(glob, options)?);
        Ok(Self::new(Planner::Redaction(redaction)).selecting(glob))
    }
}

impl Redaction {
    fn new(glob: &Glob, options: &RedactOptions) -> Result<Self> {
        let lenient = (!options.exact).then(|| glob.lenient()).transpose()?;
        let patterns = &glob.program().patterns;
        let all_text = patterns.iter().position(|pattern| {
            !pattern.deny && pattern.alternatives.iter().any(|steps| steps == &[Selector::Deep])
        });
        Ok(Self {
            glob: glob.clone(),
            masker: Masker::new(&options.mask)?,
            matching: options.matching.as_deref().map(compile).transpose()?,
            keys: if options.exact { None } else { KeySearch::new(glob)? },
            has_deep_paths: key_search::has_deep_paths(glob),
            all_text: all_text.filter(|_| options.matching.is_some()),
            lenient,
            pool: Mutex::default(),
        })
    }

    pub fn is_exact(&self) -> bool {
        self.lenient.is_none()
    }

    /// The list whose patterns are matched, and so the one that knows which have matched.
    pub fn matched_list(&self) -> &Glob {
        self.lenient.as_ref().unwrap_or(&self.glob)
    }

    /// The index and the text of each allow.
    pub fn allows(&self) -> Vec<(usize, String)> {
        let patterns = self.glob.program().patterns.iter().enumerate();
        patterns.filter(|(_, it)| !it.deny).map(|(at, it)| (at, it.text.clone())).collect()
    }

    /// What stands for something that is hidden and has no value of its own to mask.
    pub fn marker(&self) -> &str {
        self.masker.marker()
    }
}

fn compile(matching: &str) -> Result<Regex> {
    let invalid = |cause: &dyn std::fmt::Display| {
        Error::new(ErrorKind::Pattern, format!("the regular expression is not valid: {cause}"))
    };
    // Unlike the regex for bytes, this refuses an expression that could match half a character.
    match regex_syntax::parse(matching) {
        _ if matching.is_empty() => Err(invalid(&"it is empty")),
        Err(regex_syntax::Error::Parse(error)) => Err(invalid(error.kind())),
        Err(regex_syntax::Error::Translate(error)) => Err(invalid(error.kind())),
        _ => Regex::new(matching).map_err(|error| invalid(&error)),
    }
}
