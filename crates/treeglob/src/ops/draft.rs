//! A value that is being put together from paths, which may come in any order.

use compact_str::{CompactString, ToCompactString};
use foldhash::HashMap;

use crate::path::parse::{Written, index_spelled};
use crate::value::{MAX_DEPTH, deep, too_deep};
use crate::{Arrays, Error, ErrorKind, Gaps, Map, Path, Result, Step, UnflattenOptions, Value};

/// How many missing indexes of one document may be filled with `null`.
const MAX_PADDING: usize = 1_000_000;
/// A node with more children than this finds them through a table.
const FEW: u32 = 24;

/// A node of a draft.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Place(u32);

/// A step. Digits are one name whether they came as a key, an index or bare.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Name {
    Key(CompactString),
    Number(usize),
}

/// What the steps from a node have shown it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Open,
    /// It has a value and no children.
    Leaf,
    Object,
    Array,
}

struct Node {
    name: Name,
    value: Value,
    shape: Shape,
    depth: u16,
    parent: Place,
    count: u32,
    /// The latest child, and the sibling before this node; the root stands for none.
    last: Place,
    previous: Place,
}

pub(crate) struct Draft {
    nodes: Vec<Node>,
    crowded: HashMap<(Place, Name), Place>,
    options: UnflattenOptions,
    padding: usize,
}

impl Node {
    fn new(name: Name, parent: Place, depth: u16, previous: Place) -> Self {
        let (value, shape, last) = (Value::Null, Shape::Open, Draft::ROOT);
        Self { name, value, shape, depth, parent, count: 0, last, previous }
    }
}

impl Draft {
    pub const ROOT: Place = Place(0);

    pub fn new(options: &UnflattenOptions) -> Self {
        let nodes = vec![Node::new(Name::Number(0), Self::ROOT, 0, Self::ROOT)];
        Self { nodes, crowded: HashMap::default(), options: options.clone(), padding: 0 }
    }

    pub fn insert<'a>(
        &mut self,
        steps: impl IntoIterator<Item = Written<'a>>,
        value: Value,
    ) -> Result<()> {
        let place =
            steps.into_iter().try_fold(Self::ROOT, |place, step| self.child(place, &step))?;
        self.set(place, value)
    }

    fn node(&mut self, place: Place) -> &mut Node {
        &mut self.nodes[place.0 as usize]
    }

    /// The children of a node, latest first.
    fn children(&self, parent: Place) -> impl Iterator<Item = Place> {
        let some = |place: Place| (place != Self::ROOT).then_some(place);
        let before = move |place: &Place| some(self.nodes[place.0 as usize].previous);
        std::iter::successors(some(self.nodes[parent.0 as usize].last), before)
    }

    /// The child of a node, which is made if it is not there.
    pub fn child(&mut self, parent: Place, step: &Written<'_>) -> Result<Place> {
        let (name, shape) = match step {
            Written::Key(key) => (
                index_spelled(key).map_or_else(|| Name::Key(key.as_ref().into()), Name::Number),
                Shape::Object,
            ),
            Written::Digits(number) if self.options.arrays == Some(Arrays::Brackets) => {
                (Name::Number(*number), Shape::Object)
            }
            Written::Digits(number) => (Name::Number(*number), Shape::Open),
            Written::Index(index) => (Name::Number(*index), Shape::Array),
        };
        if !self.make_container(parent, shape)? {
            let mut path = self.path(parent);
            let message = format!("clashes with the value that {path} already has");
            path.push(step.clone());
            return Err(clash(message, path));
        }
        let known = match self.node(parent).count {
            ..=FEW => self.children(parent).find(|child| self.nodes[child.0 as usize].name == name),
            _ => self.crowded.get(&(parent, name.clone())).copied(),
        };
        known.map_or_else(|| self.add_child(parent, name), Ok)
    }

    fn add_child(&mut self, parent: Place, name: Name) -> Result<Place> {
        let too_many = |_| Error::new(ErrorKind::Limit, "the document has too many nodes");
        let place = Place(self.nodes.len().try_into().map_err(too_many)?);
        let node = self.node(parent);
        if usize::from(node.depth) >= MAX_DEPTH {
            return Err(too_deep());
        }
        node.count += 1;
        let (count, child) = (
            node.count,
            Node::new(name, parent, node.depth + 1, std::mem::replace(&mut node.last, place)),
        );
        self.nodes.push(child);
        if count > FEW {
            let new = if count == FEW + 1 { self.children(parent).collect() } else { vec![place] };
            self.crowded.extend(
                new.into_iter()
                    .map(|child| ((parent, self.nodes[child.0 as usize].name.clone()), child)),
            );
        }
        Ok(place)
    }

    /// Readies a node for children of a shape. Returns `false` if what it holds is in the way.
    fn make_container(&mut self, place: Place, shape: Shape) -> Result<bool> {
        let node = self.node(place);
        if node.shape == Shape::Leaf && node.value.type_of().is_container() {
            let value = std::mem::take(&mut node.value);
            node.shape = Shape::Open;
            self.merge(place, value)?;
        }
        let (overwrite, node) = (self.options.overwrite, self.node(place));
        match node.shape {
            Shape::Open => node.shape = shape,
            known if known == shape || known != Shape::Leaf && shape == Shape::Open => {}
            _ if overwrite => self.clear(place).shape = shape,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn clear(&mut self, place: Place) -> &mut Node {
        for child in self.children(place).collect::<Vec<_>>() {
            let name = self.node(child).name.clone();
            self.crowded.remove(&(place, name));
        }
        let node = self.node(place);
        (node.value, node.count, node.last) = (Value::Null, 0, Self::ROOT);
        node
    }

    pub fn set(&mut self, place: Place, value: Value) -> Result<()> {
        let (overwrite, node) = (self.options.overwrite, self.node(place));
        let merges = match (&value, node.shape) {
            (_, Shape::Open) if node.count == 0 => {
                (node.value, node.shape) = (value, Shape::Leaf);
                return Ok(());
            }
            (Value::Object(_), Shape::Leaf) => node.value.as_object().is_some(),
            (_, Shape::Leaf) if node.value == value && !overwrite => return Ok(()),
            (Value::Object(_), shape) => shape != Shape::Array,
            (Value::Array(_), shape) => matches!(shape, Shape::Open | Shape::Array),
            _ => false,
        };
        if merges {
            return self.merge(place, value);
        }
        if !overwrite {
            return Err(clash("has two different values".into(), self.path(place)));
        }
        let node = self.clear(place);
        (node.value, node.shape) = (value, Shape::Leaf);
        Ok(())
    }

    /// Sets each child of a container below a node that can take them.
    fn merge(&mut self, place: Place, container: Value) -> Result<()> {
        self.make_container(
            place,
            if container.as_array().is_some() { Shape::Array } else { Shape::Object },
        )?;
        let mut put = |step: Written<'_>, child| {
            deep(|| self.child(place, &step).and_then(|at| self.set(at, child)))
        };
        match container {
            Value::Array(array) => array
                .into_iter()
                .enumerate()
                .try_for_each(|(index, child)| put(Written::Index(index), child)),
            Value::Object(map) => {
                map.into_iter().try_for_each(|(key, child)| put(Written::Key(key.into()), child))
            }
            _ => Ok(()),
        }
    }

    fn path(&self, mut place: Place) -> Path {
        let mut steps = Vec::new();
        while place != Self::ROOT {
            let node = &self.nodes[place.0 as usize];
            steps.push(match &node.name {
                Name::Key(key) => key.as_str().into(),
                Name::Number(key) if self.nodes[node.parent.0 as usize].shape == Shape::Object => {
                    key.to_string().into()
                }
                Name::Number(index) => Step::Index(*index),
            });
            place = node.parent;
        }
        steps.into_iter().rev().collect()
    }

    pub fn finish(mut self) -> Result<Value> {
        self.build(Self::ROOT, &mut Vec::new())
    }

    /// Children wait on `stack` until their container can be made at its size.
    fn build(&mut self, place: Place, stack: &mut Vec<(Name, Value)>) -> Result<Value> {
        let Node { shape, last: mut child, count, .. } = *self.node(place);
        if shape == Shape::Leaf {
            return Ok(std::mem::take(&mut self.node(place).value));
        }
        let start = stack.len();
        while child != Self::ROOT {
            let value = deep(|| self.build(child, stack))?;
            let node = self.node(child);
            stack.push((std::mem::replace(&mut node.name, Name::Number(0)), value));
            child = node.previous;
        }
        let index = |(name, _): &(Name, Value)| {
            if let Name::Number(index) = name { *index } else { usize::MAX }
        };
        let is_dense =
            || count > 0 && stack[start..].iter().all(|child| index(child) < count as usize);
        if shape == Shape::Object || shape == Shape::Open && !is_dense() {
            let member = |(name, value)| match name {
                Name::Key(key) => (key, value),
                Name::Number(number) => (number.to_compact_string(), value),
            };
            return Ok(Map::from_members(stack.drain(start..).rev().map(member)).into());
        }
        stack[start..].sort_unstable_by_key(index);
        let mut elements = Vec::with_capacity(count as usize);
        for child in stack.drain(start..) {
            if self.options.gaps == Gaps::Null {
                self.padding = self.padding.saturating_add(index(&child) - elements.len());
                if self.padding > MAX_PADDING {
                    let error = Error::new(
                        ErrorKind::Limit,
                        "more than 1,000,000 missing indexes would become null",
                    );
                    return Err(error
                        .with_path(self.path(place))
                        .with_hint("--gaps close closes arrays up"));
                }
                elements.resize(index(&child), Value::Null);
            }
            elements.push(child.1);
        }
        Ok(Value::Array(elements.into()))
    }
}

fn clash(message: String, path: Path) -> Error {
    Error::new(ErrorKind::Conflict, message)
        .with_path(path)
        .with_hint("--overwrite lets the later value win")
}
