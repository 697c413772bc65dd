//! Helpers for edits that follow a pattern one step at a time, such as to nodes that do not exist
//! yet.

use super::State;
use super::matcher::{Edge, Matcher};
use super::selector::Selector;
use super::syntax::parse_list;
use crate::path::parse::WrittenStep;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Glob, Result, Step, Value};

/// One alternative of an allowing pattern.
pub(crate) struct Alternative {
    pub steps: Vec<Selector>,
    /// The same steps with their keys as they were written, even where case is ignored.
    pub written: Vec<Selector>,
}

/// Returns the alternatives of all allows of a list.
pub(crate) fn alternatives(glob: &Glob) -> Vec<Alternative> {
    let program = glob.program();
    let original = || parse_list(&program.list, &program.options.clone().ignore_case(false)).ok();
    let original = program.options.ignore_case.then(original).flatten();
    let patterns = program.patterns.iter().zip(original.as_ref().unwrap_or(&program.patterns));
    patterns
        .filter(|(pattern, _)| !pattern.deny)
        .flat_map(|(pattern, original)| pattern.alternatives.iter().zip(&original.alternatives))
        .map(|(steps, written)| Alternative { steps: steps.clone(), written: written.clone() })
        .collect()
}

/// Turns a written step into a key or an index. Digits are an index only if `parent` is an array.
pub(crate) fn resolve(step: WrittenStep<'_>, parent: Option<&Value>) -> Step {
    match (step, parent.map(Value::bare)) {
        (WrittenStep::Digits(index), Some(Value::Array(_))) => index.into(),
        (step, _) => step.into(),
    }
}

/// Looks up a child. Unlike [`Value::get`], it never reads a key of digits as an index.
pub(crate) fn child<'v, 's>(node: &'v Value, step: &'s Step) -> Option<(StepRef<'s>, &'v Value)> {
    match (node.bare(), step) {
        (Value::Object(map), Step::Key(key)) => Some((StepRef::Key(key), map.get(key)?)),
        (Value::Array(array), Step::Index(index)) => {
            Some((StepRef::Index(*index, array.len()), array.get(*index)?))
        }
        _ => None,
    }
}

/// Returns the state that a node would have if `value` were created at `steps` below a node with
/// `state`. Conditions see the missing containers in between as `null`.
pub(crate) fn state_if_created(
    matcher: &mut Matcher,
    state: State,
    steps: &[Step],
    value: &Value,
) -> State {
    steps.iter().enumerate().fold(state, |state, (at, step)| {
        let edge = match step {
            Step::Key(key) => Edge::Key(key.as_bytes()),
            Step::Index(index) => Edge::Index(*index, 1),
        };
        matcher.child(state, edge, if at + 1 == steps.len() { value } else { &Value::Null })
    })
}

/// Finds out whether a list denies a node, which is stronger than not allowing it. It holds `None`
/// if the list has no deny.
#[derive(Clone)]
pub(crate) struct Denies(Option<Glob>);

impl Denies {
    pub fn of(glob: &Glob) -> Result<Self> {
        let program = glob.program();
        // With the root allowed as well, only a deny can keep a node from being allowed.
        let with_root = || {
            let options = program.options.clone().types(Vec::new()).value(None);
            Glob::with_options(&[&program.list, "\n", glob.delimiter().as_str()].concat(), &options)
        };
        Ok(Self(program.patterns.iter().any(|pattern| pattern.deny).then(with_root).transpose()?))
    }

    /// Whether putting a value at a path would make or replace a denied node.
    pub fn forbid(&self, document: &Value, path: &[Step], value: &Value) -> bool {
        let Some(mut matcher) = self.0.as_ref().map(Glob::matcher) else { return false };
        let (mut state, mut node) = (matcher.root(document), document);
        for (at, step) in path.iter().enumerate() {
            let Some((step, child)) = child(node, step) else {
                return !state_if_created(&mut matcher, state, &path[at..], value).is_allowed();
            };
            (state, node) = (matcher.child(state, step.edge(), child), child);
        }
        !all_allowed(&mut matcher, state, node)
    }
}

/// Whether the node and all that is below it are allowed.
pub(crate) fn all_allowed(matcher: &mut Matcher, state: State, node: &Value) -> bool {
    let mut allowed = |(step, child): (StepRef<'_>, &Value)| {
        let state = matcher.child(state, step.edge(), child);
        all_allowed(matcher, state, child)
    };
    state.allows_all() || state.is_allowed() && ensure_stack(|| children(node).all(&mut allowed))
}
