//! Warnings for the paths of a projection that no result has.

use std::sync::atomic::Ordering::Relaxed;

use super::field::Field;
use super::{Projection, ResultForm};
use crate::glob::warnings::{PatternWarning, pattern_warnings};
use crate::{Hint, Setting, Type, Value};

impl Projection {
    /// Whether there would be a warning if the input ended now.
    pub(crate) fn may_warn(&self) -> bool {
        self.0.is_used.load(Relaxed)
            && (self.has_no_placeholder() || self.0.fields.iter().any(Field::is_always_missing))
    }

    fn has_no_placeholder(&self) -> bool {
        matches!(self.form(), ResultForm::Line(_)) && self.0.fields.is_empty()
    }

    /// Returns the warnings. `results` are some of the selected nodes, in which to look for reasons.
    pub(crate) fn warnings(&self, results: &[Value]) -> Vec<PatternWarning> {
        if self.has_no_placeholder() {
            let hint = "a placeholder is a path in double braces, as in '{{name}}: {{user.id}}'";
            return vec![PatternWarning::new(
                "the template has no placeholder".into(),
                Hint::plain(hint),
            )];
        }
        let missing = self.0.fields.iter().filter(|field| field.is_always_missing());
        missing.map(|field| warning(field, results)).collect()
    }
}

fn warning(field: &Field, results: &[Value]) -> PatternWarning {
    let are_all = |wanted| !results.is_empty() && results.iter().all(|it| it.type_of() == wanted);
    let message = format!("{} is missing from every result", field.text);
    let hint = match field.glob() {
        None => Hint::plain("the variable has no such part"),
        Some(_) if field.text.starts_with('$') => Setting::PatternVariables
            .hint("gives a variable; $key, $path and $file are always there"),
        Some(_) if are_all(Type::Array) && !field.text.starts_with('[') => Hint::plain(
            "the results are arrays; with [*] at its end, a pattern selects their elements",
        ),
        Some(glob) => match pattern_warnings(glob.program(), results.iter().collect()).pop() {
            Some(with_reason) => return with_reason,
            None => {
                Hint::plain("a path starts at the result, and `get --keys` lists what is there")
            }
        },
    };
    PatternWarning::new(message, hint)
}
