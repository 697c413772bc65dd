//! Plans a `set` whose value is a template, which is filled for each place where it goes.

use std::borrow::Cow;

use super::{Notice, Plan, own_text};
use crate::format::untyped::TEXT;
use crate::glob::single_steps::all_allowed;
use crate::ops::select::SelectWalk;
use crate::{Error, ErrorKind, Glob, Map, Path, Result, Setting, Step, Template, Value};

pub(super) struct RenderedValue {
    pub template: Template,
    pub variables: Map,
}

impl RenderedValue {
    /// Fills the template for the node at `path`, which need not exist.
    pub fn at(&self, document: &Value, path: &[Step]) -> Result<Value> {
        let node_at = |steps: &[Step]| steps.iter().try_fold(document, Value::child);
        let container = node_at(path.split_last().map_or(path, |(_, above)| above));
        let own_path = || Path::from_iter(path.iter().cloned());
        let filled = self.template.render_by(&|wanted, written| {
            let name =
                wanted.steps().first().and_then(Step::as_key).filter(|_| written.starts_with('$'));
            let name = name.and_then(|name| name.strip_prefix('$'));
            let (start, skipped) = match (name.and_then(|name| self.variables.get(name)), name) {
                (Some(variable), _) => (Some(variable), 1),
                (_, Some("value")) => (node_at(path), 1),
                (_, Some("key")) if wanted.len() == 1 && !path.is_empty() => {
                    return Ok(Cow::Owned(path[path.len() - 1].clone().into()));
                }
                (_, Some("path")) if wanted.len() == 1 => {
                    return Ok(Cow::Owned(own_path().to_string().into()));
                }
                _ => (container, 0),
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
            Err(match name.is_some() && skipped == 0 {
                true => error.with_advice(Setting::PatternVariables.hint("gives a variable")),
                false => error.with_hint("a path starts at the container of the node that is set"),
            })
        });
        filled.map_err(|error| error.with_path(own_path()))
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
            let new = self.at(document, path.steps())?;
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
