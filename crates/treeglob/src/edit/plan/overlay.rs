//! Collects changes in a tree that lies over a document, which itself stays unchanged.
//!
//! An edit that puts several values needs this: each must see the containers that earlier ones have
//! created, and two must not end up in the same place.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use super::{Plan, own_text};
use crate::edit::change::{self, Action, Change, Origin};
use crate::edit::change_tree::ChangeTree;
use crate::edit::origins::Origins;
use crate::glob::single_steps;
use crate::value::{MAX_DEPTH, ensure_stack, identical, too_deep};
use crate::{Error, ErrorKind, Map, Path, Result, Setting, Step, Value};

/// The planned changes of one existing node and of the nodes below it.
#[derive(Default)]
pub(super) struct Overlay {
    /// In the root: whether a scalar can get members, and then becomes their `$text`.
    pub extends_scalars: bool,
    pub is_removed: bool,
    pub new_key: Option<String>,
    /// What takes the node's place.
    new: Option<NewNode>,
    /// The children that it gains.
    added: Option<NewNode>,
    below: IndexMap<Step, Overlay, RandomState>,
}

/// A new value, and the paths from which its parts were moved or copied.
pub(super) struct Traced(pub Value, pub Vec<Origin>);

impl Traced {
    /// Wraps a copy of the node at `from`, or with `None` a value from outside the document.
    pub fn new(value: Value, from: Option<&Path>) -> Self {
        let origin = from.map(|from| Origin { part: Path::root(), from: from.clone() });
        Self(value, origin.into_iter().collect())
    }
}

enum NewNode {
    /// A value that was put. Nothing else can be put inside it.
    Value(Traced),
    /// A container that was created on the way to such values.
    Container(IndexMap<Step, NewNode, RandomState>),
}

/// Why a value cannot be put at a path. The first number in a variant is the depth of the node that
/// is the cause.
pub(super) enum PutError {
    /// The node is not the kind of container that the next step needs. The text names its type.
    WrongType(usize, &'static str),
    /// The node is an array of this length, and the next step is an index greater than that.
    TooShort(usize, usize),
    /// There already is a node at the path.
    Exists,
    /// Another new value is at the path, above it or below it.
    Claimed,
    TooDeep,
}

impl Overlay {
    /// Returns an empty overlay for the document of a plan.
    pub fn new(plan: &Plan) -> Self {
        Self { extends_scalars: plan.has_own_text, ..Self::default() }
    }

    /// Returns the overlay of the existing node at `path`, adding an empty one if needed.
    pub fn at(&mut self, path: &[Step]) -> &mut Self {
        path.iter().fold(self, |overlay, step| overlay.below.entry(step.clone()).or_default())
    }

    /// Puts a value at a path, and creates the containers that are missing on the way.
    ///
    /// A removed node counts as missing, unless it is one of the first `shared` nodes on the path.
    /// Those also contain the source of a move. If one of them is moved too, it is
    /// [taken](Self::take) later, and the new value moves with it.
    pub fn put(
        &mut self,
        document: &Value,
        path: &[Step],
        value: Traced,
        shared: usize,
        overwrite: bool,
    ) -> Result<(), PutError> {
        if path.len() > MAX_DEPTH {
            return Err(PutError::TooDeep);
        }
        let extends_scalars = self.extends_scalars;
        let (mut overlay, mut node) = (self, document);
        for (depth, step) in path.iter().enumerate() {
            let is_replaced =
                if overlay.is_removed { depth >= shared } else { overlay.new.is_some() };
            if is_replaced || node.is_null() {
                return put_below(&mut overlay.new, path, depth, 0, value);
            }
            if let Some((_, child)) = single_steps::child(node, step) {
                (overlay, node) = (overlay.at(&path[depth..=depth]), child);
                continue;
            }
            let length = match (node.bare(), step) {
                (Value::Object(_), Step::Key(_)) => 0,
                (Value::Array(array), Step::Index(_)) => array.len(),
                (_, Step::Key(_)) if extends_scalars && node.as_array().is_none() => 0,
                _ => return Err(PutError::WrongType(depth, described(node))),
            };
            return put_below(&mut overlay.added, path, depth, length, value);
        }
        // An empty input shows as a `null` root.
        if !(overwrite || overlay.is_removed || overlay.new.is_some() || document.is_null()) {
            return Err(PutError::Exists);
        }
        put_below(&mut overlay.new, path, path.len(), 0, value)
    }

    /// Returns a copy of `node`, which is at `from`, with the changes below it applied. Those
    /// changes are taken out of the overlay.
    pub fn take(&mut self, node: &Value, from: &Path) -> Result<Traced> {
        let (below, added) = (std::mem::take(&mut self.below), self.added.take());
        let mut plan = Plan::default();
        Self { below, added, ..Self::default() }.plan(node, &mut Path::root(), &mut plan);
        let Traced(mut value, mut origins) = Traced::new(node.clone(), Some(from));
        origins.extend(Origins::of(&plan.changes).after(&ChangeTree::of(&plan.changes)));
        change::apply(&mut value, plan.changes).map(|()| Traced(value, origins))
    }

    /// Turns the overlay of `node`, which is at `path`, into changes in `plan`.
    pub fn plan(self, node: &Value, path: &mut Path, plan: &mut Plan) {
        if let Some(new) = self.new {
            let Traced(value, origins) = new.into_value();
            plan.matched = true;
            if !identical(node, &value) {
                let action = Action::Set(value);
                plan.changes.push(Change { origins, ..Change::new(path.clone(), action) });
            }
            return;
        }
        if self.is_removed {
            return plan.push(path.clone(), Action::Remove);
        }
        if let Some(key) = self.new_key {
            plan.push(path.clone(), Action::Rename(key));
        }
        for (step, overlay) in self.below {
            if let Some(child) = node.child(&step) {
                path.push(step);
                ensure_stack(|| overlay.plan(child, path, plan));
                path.pop();
            }
        }
        let Some(NewNode::Container(added)) = self.added else { return };
        if !node.type_of().is_container() {
            let Traced(mut members, origins) = NewNode::Container(added).into_value();
            let members = members.as_object_mut().map(std::mem::take).unwrap_or_default();
            let action = Action::Set(own_text::with_members(node, members));
            plan.matched = true;
            return plan.changes.push(Change { origins, ..Change::new(path.clone(), action) });
        }
        let length = node.as_array().map(|array| Step::Index(array.len()));
        for (step, new) in added {
            let Traced(value, origins) = new.into_value();
            let path = path.join(length.clone().unwrap_or(step));
            plan.matched = true;
            plan.changes.push(Change { origins, ..Change::new(path, Action::Insert(value)) });
        }
    }
}

/// Puts a value into the new node in `slot`, which is at `depth` of `path`, or creates that node.
/// If it adds elements to an existing array, `length` is that array's length, and otherwise 0.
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
        let (NewNode::Container(children), Some(step)) = (new, path.get(depth)) else {
            return Err(PutError::Claimed);
        };
        let is_array = children.keys().next().is_some_and(|first| first.as_index().is_some());
        if is_array != step.as_index().is_some() {
            let found = if is_array { "an array" } else { "an object" };
            return Err(PutError::WrongType(depth, found));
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
    /// Wraps a value in a container for each step from `depth` on. `length` is as in [`put_below`].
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
        let wrap = |new, step: &Step| Self::Container(IndexMap::from_iter([(step.clone(), new)]));
        Ok(path[depth..].iter().rfold(Self::Value(value), wrap))
    }

    fn into_value(self) -> Traced {
        let children = match self {
            Self::Value(value) => return value,
            Self::Container(children) => children,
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
            Self::WrongType(depth, found) => {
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
        Value::Annotated(node) => described(&node.value),
        Value::Null => "null",
        Value::Bool(_) => "a boolean",
        Value::Number(_) => "a number",
        Value::String(_) | Value::DateTime(_) => "a string",
        Value::Array(_) => "an array",
        Value::Object(_) => "an object",
    }
}
