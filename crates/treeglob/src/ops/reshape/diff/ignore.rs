//! Removing the ignored nodes from a value before a diff, while remembering the original indexes of
//! the remaining elements.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};

use crate::glob::State;
use crate::glob::matcher::Matcher;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{DiffOptions, Map, Path, Step, Value};

/// One side of a diff, without its ignored nodes.
pub(super) struct VisibleValue<'a> {
    pub value: Cow<'a, Value>,
    /// For each array that lost elements, by its path: the original indexes of the remaining ones.
    pub indexes: HashMap<Path, Vec<usize>>,
    /// The paths of ignored containers that have nothing left in them. They stay in `value`. If the
    /// other side has a visible node in such a container, the diff then adds or removes only that
    /// node, and not the container.
    pub placeholders: HashSet<Path>,
}

impl<'a> VisibleValue<'a> {
    pub fn of(value: &'a Value, options: &DiffOptions) -> Self {
        let (indexes, placeholders) = Default::default();
        let Some(ignore) = &options.ignore else {
            return Self { value: Cow::Borrowed(value), indexes, placeholders };
        };
        let mut matcher = ignore.matcher();
        let mut walk =
            IgnoreWalk { matcher: &mut matcher, path: Path::root(), indexes, placeholders };
        let rest = if options.records && value.as_array().is_some() {
            walk.children(value, |matcher, _, record| matcher.root(record)).0
        } else {
            let root = walk.matcher.root(value);
            walk.node(root, value).unwrap_or_else(|| {
                walk.placeholders.insert(Path::root());
                Value::Null
            })
        };
        Self { value: Cow::Owned(rest), indexes: walk.indexes, placeholders: walk.placeholders }
    }

    /// Returns a copy of `node`, which is at `path`, without the placeholders in it.
    pub fn visible(&self, path: &mut Path, node: &Value) -> Value {
        if self.placeholders.is_empty() {
            return node.clone();
        }
        let indexes = self.indexes.get(path);
        let mut child = |step: Step, child| {
            path.push(step);
            let copy = (!self.placeholders.contains(path))
                .then(|| ensure_stack(|| self.visible(path, child)));
            path.pop();
            copy
        };
        let copy: Value = match node.bare() {
            Value::Array(array) => {
                let step = |at: usize| Step::Index(indexes.map_or(at, |indexes| indexes[at]));
                array.iter().enumerate().filter_map(|(at, each)| child(step(at), each)).collect()
            }
            Value::Object(map) => {
                let member = |(key, each)| Some((key, child(Step::from(key), each)?));
                map.iter().filter_map(member).collect::<Map>().into()
            }
            scalar => scalar.clone(),
        };
        copy.annotated_like(node)
    }
}

struct IgnoreWalk<'a> {
    matcher: &'a mut Matcher,
    path: Path,
    indexes: HashMap<Path, Vec<usize>>,
    placeholders: HashSet<Path>,
}

impl IgnoreWalk<'_> {
    fn node(&mut self, state: State, node: &Value) -> Option<Value> {
        if state.allows_all() || state.allows_none() || !node.type_of().is_container() {
            return (!state.is_allowed()).then(|| node.clone());
        }
        let (rest, shows_any) =
            self.children(node, |matcher, step, child| matcher.child(state, step.edge(), child));
        if state.is_allowed() && !shows_any {
            self.placeholders.insert(self.path.clone());
        }
        Some(rest)
    }

    /// Returns what remains of a container, and whether it contains anything other than
    /// placeholders.
    fn children(
        &mut self,
        node: &Value,
        state_of: impl Fn(&mut Matcher, StepRef<'_>, &Value) -> State,
    ) -> (Value, bool) {
        let mut shows_any = false;
        let (mut members, mut elements, mut indexes) = (Map::new(), Vec::new(), Vec::new());
        for (step, child) in children(node) {
            let state = state_of(self.matcher, step, child);
            self.path.push(step);
            let rest = ensure_stack(|| self.node(state, child));
            shows_any |= rest.is_some() && !self.placeholders.contains(&self.path);
            match (step, rest) {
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
        let rest: Value = if node.as_array().is_some() { elements.into() } else { members.into() };
        (rest.annotated_like(node), shows_any)
    }
}
