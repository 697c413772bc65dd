//! The steps of a pattern taken one at a time, for edits that must know more than what matches.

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

pub(crate) fn alternatives(glob: &Glob) -> Vec<Alternative> {
    let program = glob.program();
    let cased = || parse_list(&program.list, &program.options.clone().ignore_case(false)).ok();
    let cased = program.options.ignore_case.then(cased).flatten();
    let patterns = program.patterns.iter().zip(cased.as_ref().unwrap_or(&program.patterns));
    patterns
        .filter(|(pattern, _)| !pattern.deny)
        .flat_map(|(pattern, cased)| pattern.alternatives.iter().zip(&cased.alternatives))
        .map(|(steps, written)| Alternative { steps: steps.clone(), written: written.clone() })
        .collect()
}

/// The step from a node, if there is one. Digits are an index only where an array is there.
pub(crate) fn resolve(step: WrittenStep<'_>, parent: Option<&Value>) -> Step {
    match (step, parent) {
        (WrittenStep::Digits(index), Some(Value::Array(_))) => index.into(),
        (step, _) => step.into(),
    }
}

/// The child at a step, where a key is never an index.
pub(crate) fn child<'v, 's>(node: &'v Value, step: &'s Step) -> Option<(StepRef<'s>, &'v Value)> {
    match (node, step) {
        (Value::Object(map), Step::Key(key)) => Some((StepRef::Key(key), map.get(key)?)),
        (Value::Array(array), Step::Index(index)) => {
            Some((StepRef::Index(*index, array.len()), array.get(*index)?))
        }
        _ => None,
    }
}

/// The state of a node that is yet to be made, some steps below one that is there.
pub(crate) fn state_when_made(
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

/// Tells which places a list denies, as against those that it merely does not allow.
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
                return !state_when_made(&mut matcher, state, &path[at..], value).is_allowed();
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
