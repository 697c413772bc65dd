//! Applies a projection to a selected node of a value.

use super::field::{Field, FieldSource};
use super::{Projection, ResultForm, has_no_length, length_of};
use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::ops::filter::{Keep, ValueFilter};
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Gaps, Path, Result, Step, Value};

/// A selected node, and where it is.
pub(crate) struct Selected<'a> {
    /// The matcher of the list that has selected it, which says what is denied in it.
    pub matcher: &'a mut Matcher,
    pub state: State,
    pub node: &'a Value,
    pub path: &'a Path,
    pub file: Option<&'a str>,
    /// Is called with each value that goes into a line, where it loses any tag or spelling.
    pub before_line: &'a mut dyn FnMut(&Value),
}

impl Projection {
    /// Returns the results for one selected node.
    pub(crate) fn results(&self, selected: Selected<'_>) -> Result<Vec<Value>> {
        let Selected { matcher, state, node, path, file, before_line } = selected;
        Ok(match self.form() {
            ResultForm::Keys => {
                visible_steps(matcher, state, node).map(|step| Step::from(step).into()).collect()
            }
            ResultForm::Length => vec![match node.as_str() {
                Some(text) => length_of(text).into(),
                None if node.type_of().is_container() => {
                    visible_steps(matcher, state, node).count().into()
                }
                None => return Err(has_no_length(node.type_of()).with_path(path.clone())),
            }],
            ResultForm::Object(_) | ResultForm::Line(_) => {
                let captured = self.all_fields().iter().map(|field| {
                    let mut own = field.glob()?.matcher();
                    let own_state = own.root(node);
                    let mut search =
                        ValueCapture { field, list: matcher, own: &mut own, captured: None };
                    search.node(state, own_state, node);
                    search.captured
                });
                let mut captured = Vec::from_iter(captured);
                if matches!(self.form(), ResultForm::Line(_)) {
                    captured.iter().flatten().for_each(before_line);
                }
                let delimiter = &matcher.program().options.delimiter;
                vec![self.assemble(&mut captured, |source| match source {
                    FieldSource::Key => path.steps().last().cloned().map(Value::from),
                    FieldSource::Path => Some(path.to_string_with(delimiter).into()),
                    _ => file.map(Value::from),
                })]
            }
        })
    }
}

/// Returns a copy of a node without what is denied, or `None` if all of it is.
pub(crate) fn visible_part(matcher: &mut Matcher, state: State, node: &Value) -> Option<Value> {
    ValueFilter::new(matcher, Keep::Allowed, Gaps::Close).node(state, node)
}

/// The steps to the children that are allowed, or that lead to an allowed node.
fn visible_steps<'v>(
    matcher: &mut Matcher,
    state: State,
    node: &'v Value,
) -> impl Iterator<Item = StepRef<'v>> {
    children(node).filter_map(move |(step, child)| {
        let state = matcher.child(state, step.edge(), child);
        (state.is_allowed() || visible_part(matcher, state, child).is_some()).then_some(step)
    })
}

/// Walks a result with two matchers: that of the list, and the field's own.
struct ValueCapture<'a> {
    field: &'a Field,
    list: &'a mut Matcher,
    own: &'a mut Matcher,
    captured: Option<Value>,
}

impl ValueCapture<'_> {
    fn node(&mut self, state: State, own_state: State, node: &Value) {
        if own_state.is_selected()
            && let Some(visible) = visible_part(self.list, state, node)
        {
            self.field.capture(visible, &mut self.captured);
        }
        for (step, child) in children(node).take_while(|_| own_state.may_select_below()) {
            let own_state = self.own.child(own_state, step.edge(), child);
            if own_state.is_selected() || own_state.may_select_below() {
                let state = self.list.child(state, step.edge(), child);
                ensure_stack(|| self.node(state, own_state, child));
            }
        }
    }
}
