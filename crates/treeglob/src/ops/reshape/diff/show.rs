//! Displaying a value from YAML with all that a diff compares.

use std::fmt::Write;

use crate::Value;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::value::meaning::yaml11_text;
use crate::value::text::quote;

/// Returns the value as JSON, but with its tags, and with spellings such as `0644` as they are.
/// Returns `None` if it has no annotations.
pub(super) fn with_tags(value: &Value) -> Option<String> {
    value.has_annotation(|_| true).then(|| {
        let mut text = String::new();
        show(value, &mut text);
        text
    })
}

fn show(value: &Value, out: &mut String) {
    out.extend(value.significant_tag().into_iter().flat_map(|tag| [tag, " "]));
    if let Some(text) = yaml11_text(value) {
        return out.push_str(text);
    }
    if value.is_leaf() {
        _ = write!(out, "{value}");
        return;
    }
    let (open, close) = if value.as_array().is_some() { ('[', ']') } else { ('{', '}') };
    for (index, (step, child)) in children(value).enumerate() {
        out.push(if index == 0 { open } else { ',' });
        if let StepRef::Key(key) = step {
            quote(key, out);
            out.push(':');
        }
        ensure_stack(|| show(child, out));
    }
    out.push(close);
}
