//! Plans a `set` whose value is a template, which is filled for each place where it goes.

use std::borrow::Cow;
use std::cell::Cell;

use super::set::SetOptions;
use super::{Notice, Plan, own_text};
use crate::edit::from_yaml::marked_like;
use crate::format::untyped::TEXT;
use crate::glob::single_steps::all_allowed;
use crate::ops::reshape::placeholders;
use crate::ops::select::SelectWalk;
use crate::value::ensure_stack;
use crate::value::meaning::yaml11_text;
use crate::{Delimiter, Error, ErrorKind, Glob, Map, Path, Result, Setting, Step, Template, Value};

pub(super) struct RenderedValue {
    template: Template,
    variables: Map,
    delimiter: Delimiter,
    is_string: bool,
}

impl RenderedValue {
    pub fn new(value: &Value, glob: &Glob, options: &SetOptions) -> Result<Self> {
        if has_unquoted_placeholder(value) {
            let error = Error::new(
                ErrorKind::Pattern,
                "YAML reads a placeholder without quotes as a mapping",
            );
            return Err(error.with_hint("put it in quotes, as in name: \"{{path}}\""));
        }
        Ok(Self {
            template: Template::with_delimiter(value.clone(), glob.delimiter())?,
            variables: options.variables.clone(),
            delimiter: glob.delimiter().clone(),
            is_string: options.render_as_string,
        })
    }

    /// Fills the template for the node at `path`, which need not exist. `plan` gets only notices.
    pub fn at(&self, document: &Value, path: &[Step], plan: &mut Plan) -> Result<Value> {
        let path = Path::from_iter(path.iter().cloned());
        let has_meaning =
            |node: &Value| node.significant_tag().is_some() || yaml11_text(node).is_some();
        let takes_meaning = Cell::new(false);
        let filled = self.template.render_by(&|wanted, written| {
            let found = self.look_up(document, &path, wanted, written)?;
            takes_meaning.set(takes_meaning.get() || has_meaning(&found));
            Ok(found)
        });
        let mut filled = filled.map_err(|error| error.with_path(path.clone()))?;
        if self.is_string {
            let mut text = String::new();
            placeholders::push_value(&filled, &mut text);
            filled = text.into();
        }
        if filled.has_annotation(|_| true) {
            return Ok(marked_like(document, filled));
        }
        if takes_meaning.get() {
            plan.note(Notice::MeaningLostInText, &path);
        }
        Ok(filled)
    }

    /// Returns the value of a placeholder for the node at `path`.
    fn look_up<'v>(
        &'v self,
        document: &'v Value,
        path: &Path,
        wanted: &Path,
        written: &str,
    ) -> Result<Cow<'v, Value>> {
        let first = wanted.steps().first().and_then(Step::as_key);
        let name = first.filter(|_| written.starts_with('$')).and_then(|it| it.strip_prefix('$'));
        let variable = name.and_then(|name| self.variables.get(name));
        let (start, skipped) = match (variable, name, path.steps().last()) {
            (Some(variable), ..) => (Some(variable), 1),
            (_, Some("value"), _) => (document.get(path), 1),
            (_, Some("key"), Some(last)) if wanted.len() == 1 => {
                return Ok(Cow::Owned(last.clone().into()));
            }
            (_, Some("path"), _) if wanted.len() == 1 => {
                return Ok(Cow::Owned(path.to_string_with(&self.delimiter).into()));
            }
            _ => (document.get(path.parent().unwrap_or_default()), 0),
        };
        let rest = Path::from_iter(wanted.steps()[skipped..].iter().cloned());
        let cause = match start.map(|start| start.require(&rest)) {
            Some(Ok(found)) => return Ok(Cow::Borrowed(found)),
            Some(Err(error)) => error.to_string(),
            None if skipped == 1 => "the node is new".into(),
            None => "the container of the node is new".into(),
        };
        let error =
            Error::new(ErrorKind::Missing, format!("{{{{{written}}}}} is missing ({cause})"));
        Err(match placeholders::expression_hint(written) {
            Some(hint) => error.with_hint(hint),
            None if name.is_some() && skipped == 0 => {
                error.with_advice(Setting::PatternVariables.hint("gives a variable"))
            }
            None => error.with_hint("a path starts at the container of the node that is set"),
        })
    }

    /// Plans to replace each selected node. One inside another goes with the outer one.
    pub fn replace(&self, glob: &Glob, document: &Value, plan: &mut Plan) -> Result<()> {
        let mut walk = SelectWalk::new(glob.matcher(), document);
        while let Some((state, node)) = walk.next_selected() {
            let path = walk.path();
            if !all_allowed(&mut walk.matcher, state, node) {
                plan.note(Notice::Denied, &path);
                continue;
            }
            let new = self.at(document, path.steps(), plan)?;
            match own_text::replaced_text(node, &new).filter(|_| plan.has_own_text) {
                Some(text) => plan.set(path.join(TEXT), text, new),
                None => {
                    walk.skip_below();
                    own_text::note_losses(node, &new, &path, plan);
                    plan.set(path, node, new);
                }
            }
        }
        Ok(())
    }
}

/// Whether the value has what YAML makes of `{{name}}`: a mapping with the key `{name}` and no value.
fn has_unquoted_placeholder(node: &Value) -> bool {
    node.entries().any(|(step, child)| {
        let is_braced = step.as_key().is_some_and(|key| {
            key.starts_with('{') && !key.starts_with("{{") && key.ends_with('}')
        });
        is_braced && child.is_null() || ensure_stack(|| has_unquoted_placeholder(child))
    })
}
