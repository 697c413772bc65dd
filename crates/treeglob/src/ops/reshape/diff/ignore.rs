//! A value without its ignored nodes, which still knows where its elements were.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::ops::select::{StepRef, children};
use crate::value::deep;
use crate::{DiffOptions, Map, Path, Value};

pub(super) struct View<'a> {
    pub value: Cow<'a, Value>,
    /// The indexes that the remaining elements had, by the path of each array that lost some.
    pub indexes: HashMap<Path, Vec<usize>>,
}

impl<'a> View<'a> {
    /// `None` if all of the value is ignored.
    pub fn of(value: &'a Value, options: &DiffOptions) -> Option<Self> {
        let Some(ignore) = &options.ignore else {
            return Some(Self { value: Cow::Borrowed(value), indexes: HashMap::default() });
        };
        let mut matcher = ignore.matcher();
        let mut strip =
            Strip { matcher: &mut matcher, path: Path::root(), indexes: HashMap::default() };
        let rest = if options.records && value.as_array().is_some() {
            strip.children(value, |matcher, _, record| matcher.root(record))
        } else {
            let root = strip.matcher.root(value);
            strip.node(root, value)?
        };
        Some(Self { value: Cow::Owned(rest), indexes: strip.indexes })
    }
}

struct Strip<'a> {
    matcher: &'a mut Matcher,
    path: Path,
    indexes: HashMap<Path, Vec<usize>>,
}

impl Strip<'_> {
    fn node(&mut self, state: State, node: &Value) -> Option<Value> {
        if state.allows_all() || state.allows_none() || node.is_leaf() {
            return (!state.is_allowed()).then(|| node.clone());
        }
        let rest =
            self.children(node, |matcher, step, child| matcher.child(state, step.edge(), child));
        (!state.is_allowed() || !rest.is_leaf()).then_some(rest)
    }

    /// What remains of a container.
    fn children(
        &mut self,
        node: &Value,
        state_of: impl Fn(&mut Matcher, StepRef<'_>, &Value) -> State,
    ) -> Value {
        let (mut members, mut elements, mut indexes) = (Map::new(), Vec::new(), Vec::new());
        for (step, child) in children(node) {
            let state = state_of(self.matcher, step, child);
            self.path.push(step);
            match (step, deep(|| self.node(state, child))) {
                (_, None) => {}
                (StepRef::Key(key), Some(child)) => _ = members.insert(key, child),
                (StepRef::Index(index, _), Some(child)) => {
                    elements.push(child);
                    indexes.push(index);
                }
            }
            self.path.pop();
        }
        if node.as_array().is_some_and(|array| array.len() > indexes.len()) {
            self.indexes.insert(self.path.clone(), indexes);
        }
        if node.as_array().is_some() { elements.into() } else { members.into() }
    }
}
