//! Changes laid over a document, so that each new value can see those that came before it.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::Plan;
use crate::edit::change::{self, Action, Change, Origin};
use crate::edit::change_tree::ChangeTree;
use crate::edit::origins::Origins;
use crate::glob::single_steps;
use crate::value::{MAX_DEPTH, ensure_stack, identical, too_deep};
use crate::{Error, ErrorKind, Map, Path, Result, Setting, Step, Value};

/// What becomes of one node that is there, and of those below it.
#[derive(Default)]
pub(super) struct Overlay {
    pub is_gone: bool,
    pub new_key: Option<String>,
    /// What takes the node's place.
    new: Option<NewNode>,
    /// The children that it gains.
    added: Option<NewNode>,
    below: IndexMap<Step, Overlay, RandomState>,
}

/// A new value, with the origins of its parts.
pub(super) struct Traced(pub Value, pub Vec<Origin>);

impl Traced {
    /// A copy of the node at `from`, or a value from elsewhere if there is no such path.
    pub fn new(value: Value, from: Option<&Path>) -> Self {
        let origin = from.map(|from| Origin { part: Path::root(), from: from.clone() });
        Self(value, origin.into_iter().collect())
    }
}

enum NewNode {
    /// A value that was put. Nothing more goes into it.
    Value(Traced),
    /// A container that was made to lead to such values.
    Made(IndexMap<Step, NewNode, RandomState>),
}

/// Why a value cannot be put at a path. A number is how many steps lead to the cause.
pub(super) enum PutError {
    /// A node of another type than the next step needs.
    InTheWay(usize, &'static str),
    /// An array of this length, which is less than the next step.
    TooShort(usize, usize),
    /// A node is at the path.
    Exists,
    /// Another new value is at the path, above it or below it.
    Claimed,
    TooDeep,
}

impl Overlay {
    /// The sketch of a node that is there.
    pub fn at(&mut self, path: &[Step]) -> &mut Self {
        path.iter().fold(self, |sketch, step| sketch.below.entry(step.clone()).or_default())
    }

    /// Puts a value at a path, and makes what is missing on the way.
    ///
    /// A node that is gone counts as missing, but for the first `travelling` on the way: those
    /// are yet to be [taken](Self::take), and the value then goes along.
    pub fn put(
        &mut self,
        document: &Value,
        path: &[Step],
        value: Traced,
        travelling: usize,
        overwrite: bool,
    ) -> Result<(), PutError> {
        if path.len() > MAX_DEPTH {
            return Err(PutError::TooDeep);
        }
        let (mut sketch, mut node) = (self, document);
        for (depth, step) in path.iter().enumerate() {
            let is_replaced =
                if sketch.is_gone { depth >= travelling } else { sketch.new.is_some() };
            if is_replaced || node.is_null() {
                return put_below(&mut sketch.new, path, depth, 0, value);
            }
            match (single_steps::child(node, step), node, step) {
                (Some((_, child)), ..) => (sketch, node) = (sketch.at(&path[depth..=depth]), child),
                (None, Value::Object(_), Step::Key(_)) => {
                    return put_below(&mut sketch.added, path, depth, 0, value);
                }
                (None, Value::Array(array), Step::Index(_)) => {
                    return put_below(&mut sketch.added, path, depth, array.len(), value);
                }
                _ => return Err(PutError::InTheWay(depth, described(node))),
            }
        }
        // An empty input shows as a `null` root.
        if !(overwrite || sketch.is_gone || sketch.new.is_some() || document.is_null()) {
            return Err(PutError::Exists);
        }
        put_below(&mut sketch.new, path, path.len(), 0, value)
    }

    /// A copy of the sketch's node with the changes below it, which then are no longer planned.
    pub fn take(&mut self, node: &Value, from: &Path) -> Result<Traced> {
        let (below, added) = (std::mem::take(&mut self.below), self.added.take());
        let mut plan = Plan::default();
        Self { below, added, ..Self::default() }.plan(node, &mut Path::root(), &mut plan);
        let Traced(mut value, mut origins) = Traced::new(node.clone(), Some(from));
        origins.extend(Origins::of(&plan.changes).after(&ChangeTree::of(&plan.changes)));
        change::apply(&mut value, plan.changes).map(|()| Traced(value, origins))
    }

    /// Adds the changes for the sketch's node, which is at `path`.
    pub fn plan(self, node: &Value, path: &mut Path, plan: &mut Plan) {
        if let Some(new) = self.new {
            let Traced(value, origins) = new.into_value();
            plan.matched = true;
            if !identical(node, &value) {
                plan.changes.push(Change {
                    path: path.clone(),
                    action: Action::Set(value),
                    origins,
                });
            }
            return;
        }
        if self.is_gone {
            return plan.push(path.clone(), Action::Remove);
        }
        if let Some(key) = self.new_key {
            plan.push(path.clone(), Action::Rename(key));
        }
        for (step, sketch) in self.below {
            if let Some(child) = node.child(&step) {
                path.push(step);
                ensure_stack(|| sketch.plan(child, path, plan));
                path.pop();
            }
        }
        let Some(NewNode::Made(added)) = self.added else { return };
        let length = node.as_array().map(|array| Step::Index(array.len()));
        for (step, new) in added {
            let (Traced(value, origins), path) =
                (new.into_value(), path.join(length.clone().unwrap_or(step)));
            plan.matched = true;
            plan.changes.push(Change { path, action: Action::Insert(value), origins });
        }
    }
}

/// Puts a value below what is new at `depth`, where an array has `length` old elements first.
fn put_below(
    slot: &mut Option<NewNode>,
    path: &[Step],
    mut depth: usize,
    mut length: usize,
    value: Traced,
) -> Result<(), PutError> {
    let Some(mut new) = slot.as_mut() else {
        *slot = Some(NewNode::leading_to(value, path, depth, length)?);
        return Ok(());
    };
    loop {
        let (NewNode::Made(children), Some(step)) = (new, path.get(depth)) else {
            return Err(PutError::Claimed);
        };
        let is_array = children.keys().next().is_some_and(|first| first.as_index().is_some());
        if is_array != step.as_index().is_some() {
            return Err(PutError::InTheWay(depth, if is_array { "an array" } else { "an object" }));
        }
        if !children.contains_key(step) {
            if step.as_index().is_some_and(|index| index != length + children.len()) {
                return Err(PutError::TooShort(depth, length + children.len()));
            }
            children.insert(step.clone(), NewNode::leading_to(value, path, depth + 1, 0)?);
            return Ok(());
        }
        (new, depth, length) = (&mut children[step], depth + 1, 0);
    }
}

impl NewNode {
    /// The containers for the steps from `depth` on, where the first has `length` old elements.
    fn leading_to(
        value: Traced,
        path: &[Step],
        depth: usize,
        length: usize,
    ) -> Result<Self, PutError> {
        let length_at = |at: usize| if at == depth { length } else { 0 };
        let too_far =
            |at: &usize| path[*at].as_index().is_some_and(|index| index != length_at(*at));
        if let Some(at) = (depth..path.len()).find(too_far) {
            return Err(PutError::TooShort(at, length_at(at)));
        }
        let around = |new, step: &Step| Self::Made(IndexMap::from_iter([(step.clone(), new)]));
        Ok(path[depth..].iter().rfold(Self::Value(value), around))
    }

    fn into_value(self) -> Traced {
        let children = match self {
            Self::Value(value) => return value,
            Self::Made(children) => children,
        };
        let (mut map, mut array, mut all_origins) = (Map::new(), Vec::new(), Vec::new());
        for (step, new) in children {
            let Traced(value, mut origins) = ensure_stack(|| new.into_value());
            origins.iter_mut().for_each(|origin| origin.part.prepend(step.clone()));
            all_origins.extend(origins);
            match step {
                Step::Key(key) => _ = map.insert(key, value),
                Step::Index(_) => array.push(value),
            }
        }
        Traced(if array.is_empty() { map.into() } else { array.into() }, all_origins)
    }
}

impl PutError {
    pub fn into_error(self, path: &[Step]) -> Error {
        let whole: Path = path.iter().cloned().collect();
        let at = |depth: usize, kind, cause: String| {
            let error = Error::new(kind, format!("{cause}, so {whole} cannot be made"));
            error.with_path(path[..depth].iter().cloned().collect())
        };
        let conflict = |message| Error::new(ErrorKind::Conflict, message).with_path(whole.clone());
        match self {
            Self::InTheWay(depth, found) => {
                let wanted = if path[depth].as_key().is_some() { "an object" } else { "an array" };
                at(depth, ErrorKind::Type, format!("this is {found}, not {wanted}"))
            }
            Self::TooShort(depth, length) => {
                at(depth, ErrorKind::Missing, format!("the next free index here is {length}"))
            }
            Self::Exists => conflict("this is there already")
                .with_advice(Setting::Overwrite.hint("replaces it")),
            Self::Claimed => conflict("two values would end up in this place"),
            Self::TooDeep => too_deep(),
        }
    }
}

/// A value's type as a message names it.
pub(super) fn described(value: &Value) -> &'static str {
    match value {
        Value::Null => "null",
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) | Value::DateTime(_) => "a string",
        Value::Array(_) => "an array",
        Value::Object(_) => "an object",
    }
}
