//! Warnings for the paths of a projection that no result has.

use std::sync::atomic::Ordering::Relaxed;

use super::field::{Field, FieldSource};
use super::field_list::FORM;
use super::{Projection, ResultForm};
use crate::glob::warnings::{PatternWarning, pattern_warnings};
use crate::ops::reshape::placeholders;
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
    let text = field.text.as_str();
    let are_arrays = !results.is_empty() && results.iter().all(|it| it.type_of() == Type::Array);
    let hint = match (&field.source, placeholders::expression_hint(text)) {
        (FieldSource::Variable(_), _) => Hint::plain("the variable has no such part"),
        (FieldSource::Key, _) => Hint::plain("the root of a document has no key"),
        (FieldSource::Path | FieldSource::File, _) => Hint::plain("the input has no name"),
        (_, Some(hint)) => Hint::plain(hint),
        _ if matches!(text, "key" | "value") => {
            Hint::plain("$key is the key of a result, and $value the result itself")
        }
        _ if text.starts_with('$') => Setting::PatternVariables
            .hint("gives a variable; $key, $value, $path and $file are always there"),
        _ if text.parse::<Value>().is_ok() => {
            Hint::plain("this is a path; --var-json NAME=JSON gives a constant as $NAME")
        }
        _ if are_arrays && !text.starts_with('[') => Hint::plain(
            "the results are arrays; with [*] at its end, a pattern selects their elements",
        ),
        _ if text.contains([' ', ':']) && !text.contains('[') => Hint::plain(FORM),
        (FieldSource::Result(glob), _) => {
            match pattern_warnings(glob.program(), results.iter().collect()).pop() {
                Some(with_reason) => return with_reason,
                None => {
                    Hint::plain("a path starts at the result, and `get --keys` lists what is there")
                }
            }
        }
    };
    PatternWarning::new(format!("{text} is missing from every result"), hint)
}
