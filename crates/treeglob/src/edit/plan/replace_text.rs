//! Plans the replacement of a regular expression's matches in the selected strings.

use regex::Regex;

use super::Notice;
use crate::edit::Edit;
use crate::edit::change::Change;
use crate::{Error, ErrorKind, Glob, Result};

impl Edit {
    /// Creates an edit that replaces each match of a regular expression in the selected strings. In
    /// `replacement`, `${1}` and `${name}` stand for groups, and `$$` for a dollar sign. The edit
    /// matches only if the expression does.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if the expression is not valid, or has no group that `replacement` names.
    ///
    /// ```
    /// use treeglob::{Edit, Glob, Value};
    ///
    /// let mut doc: Value = r#"{"image": "shop:1.4"}"#.parse()?;
    /// Edit::replace_text(&Glob::new("image")?, r"(\w+):.*", "${1}:2")?.apply(&mut doc)?;
    /// assert_eq!(doc.to_string(), r#"{"image":"shop:2"}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn replace_text(glob: &Glob, regex: &str, replacement: &str) -> Result<Self> {
        let regex =
            Regex::new(regex).map_err(|error| Error::new(ErrorKind::Pattern, error.to_string()))?;
        check_groups(&regex, replacement)?;
        let (list, replacement) = (glob.clone(), replacement.to_owned());
        let edit = Self::planned(move |document, plan| {
            for (path, node) in list.select(document) {
                let Some(text) =
                    node.scalar_text().filter(|text| !node.is_null() && regex.is_match(text))
                else {
                    continue;
                };
                if node.as_str().is_none() {
                    plan.note(Notice::MatchInOtherType, &path);
                    continue;
                }
                plan.matched = true;
                let new = regex.replace_all(text, &replacement);
                plan.changes.extend((new != text).then(|| Change::inside_string(path, new.into())));
            }
            Ok(())
        });
        Ok(edit.selecting(glob))
    }
}

/// Fails if the replacement names a group that the expression lacks, which would be replaced by nothing.
fn check_groups(regex: &Regex, replacement: &str) -> Result<()> {
    let mistake = |message, hint| Err(Error::new(ErrorKind::Pattern, message).with_hint(hint));
    if regex.captures_len() > 1 && replacement.contains(r"\1") {
        return mistake(r"\1 in the replacement is plain text", "the first group is ${1}");
    }
    let mut is_known = true;
    regex_automata::util::interpolate::string(
        replacement,
        |index, _| is_known &= index < regex.captures_len(),
        |name| Some(regex.capture_names().position(|it| it == Some(name)).unwrap_or(usize::MAX)),
        &mut String::new(),
    );
    match is_known {
        true => Ok(()),
        false => mistake(
            "the replacement names a group that the regular expression does not have",
            "write a group as ${1} if a letter or a digit follows it, and a dollar sign as $$",
        ),
    }
}
