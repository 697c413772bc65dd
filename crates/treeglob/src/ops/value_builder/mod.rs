//! A value that is being put together from paths, which may come in any order.

mod finish;

pub(crate) use finish::ValueEvent;

use compact_str::CompactString;
use foldhash::HashMap;

use crate::path::parse::{WrittenStep, index_spelled};
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Arrays, Error, ErrorKind, Path, Result, Setting, Step, UnflattenOptions, Value};

/// A node with more children than this, and not in order, finds them through a table.
const FEW: u32 = 24;

/// A node of a draft.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BuilderId(u32);

/// A step. Digits are one name whether they came as a key, an index or bare.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum StepName {
    Key(CompactString),
    Number(usize),
}

/// What the steps from a node have shown it to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ContainerKind {
    Open,
    /// It has a value and no children.
    Leaf,
    Object,
    Array,
}

/// Where a leaf's value is.
#[derive(Clone, Copy)]
enum LeafStorage {
    Nowhere,
    /// A span of `spellings`.
    Spelled(u32, u32),
    /// A place in `values`.
    Value(u32),
}

/// How to find out whether a node has some child.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ChildLookup {
    /// Each child came after those with lesser names, so a greater name is new.
    Ascending,
    OneByOne,
    Table,
}

struct BuilderNode {
    name: StepName,
    held: LeafStorage,
    search: ChildLookup,
    shape: ContainerKind,
    depth: u16,
    parent: BuilderId,
    count: u32,
    /// The latest child, and the sibling before this node; the root stands for none.
    last: BuilderId,
    previous: BuilderId,
}

pub(crate) struct ValueBuilder {
    nodes: Vec<BuilderNode>,
    values: Vec<Value>,
    /// The JSON of scalars that have not had to become values.
    spellings: String,
    crowded: HashMap<(BuilderId, StepName), BuilderId>,
    options: UnflattenOptions,
    padding: usize,
}

impl BuilderNode {
    fn new(name: StepName, parent: BuilderId, depth: u16, previous: BuilderId) -> Self {
        let (held, search, shape, last) =
            (LeafStorage::Nowhere, ChildLookup::Ascending, ContainerKind::Open, ValueBuilder::ROOT);
        Self { name, held, search, shape, depth, parent, count: 0, last, previous }
    }
}

impl ValueBuilder {
    pub const ROOT: BuilderId = BuilderId(0);

    pub fn new(options: &UnflattenOptions) -> Self {
        let nodes = vec![BuilderNode::new(StepName::Number(0), Self::ROOT, 0, Self::ROOT)];
        Self {
            nodes,
            values: Vec::new(),
            spellings: String::new(),
            crowded: HashMap::default(),
            options: options.clone(),
            padding: 0,
        }
    }

    pub fn insert<'a>(
        &mut self,
        steps: impl IntoIterator<Item = WrittenStep<'a>>,
        value: Value,
    ) -> Result<()> {
        let place =
            steps.into_iter().try_fold(Self::ROOT, |place, step| self.child(place, &step))?;
        self.set(place, value)
    }

    fn node(&mut self, place: BuilderId) -> &mut BuilderNode {
        &mut self.nodes[place.0 as usize]
    }

    /// The children of a node, latest first.
    fn children(&self, parent: BuilderId) -> impl Iterator<Item = BuilderId> {
        let some = |place: BuilderId| (place != Self::ROOT).then_some(place);
        let before = move |place: &BuilderId| some(self.nodes[place.0 as usize].previous);
        std::iter::successors(some(self.nodes[parent.0 as usize].last), before)
    }

    /// The child of a node, which is made if it is not there.
    pub fn child(&mut self, parent: BuilderId, step: &WrittenStep<'_>) -> Result<BuilderId> {
        let (name, shape) = match step {
            WrittenStep::Key(key) => (
                index_spelled(key)
                    .map_or_else(|| StepName::Key(key.as_ref().into()), StepName::Number),
                ContainerKind::Object,
            ),
            WrittenStep::Digits(number) if self.options.arrays == Some(Arrays::Brackets) => {
                (StepName::Number(*number), ContainerKind::Object)
            }
            WrittenStep::Digits(number) => (StepName::Number(*number), ContainerKind::Open),
            WrittenStep::Index(index) => (StepName::Number(*index), ContainerKind::Array),
        };
        if !self.make_container(parent, shape)? {
            let mut path = self.path(parent);
            let message = format!("clashes with the value that {path} already has");
            path.push(step.clone());
            return Err(clash(message, path));
        }
        self.find_child(parent, &name).map_or_else(|| self.add_child(parent, name), Ok)
    }

    fn find_child(&mut self, parent: BuilderId, name: &StepName) -> Option<BuilderId> {
        let BuilderNode { search, count, last, .. } = *self.node(parent);
        if count == 0 || search == ChildLookup::Ascending && self.node(last).name < *name {
            return None;
        }
        if self.node(last).name == *name {
            return Some(last);
        }
        let name_of = |child: BuilderId| &self.nodes[child.0 as usize].name;
        if count <= FEW {
            let found = self.children(parent).find(|child| name_of(*child) == name);
            self.node(parent).search = ChildLookup::OneByOne;
            return found;
        }
        if search != ChildLookup::Table {
            let entries =
                self.children(parent).map(|child| ((parent, name_of(child).clone()), child));
            let entries = Vec::from_iter(entries);
            self.crowded.extend(entries);
            self.node(parent).search = ChildLookup::Table;
        }
        self.crowded.get(&(parent, name.clone())).copied()
    }

    fn add_child(&mut self, parent: BuilderId, name: StepName) -> Result<BuilderId> {
        let too_many = |_| Error::new(ErrorKind::Limit, "the document has too many nodes");
        let place = BuilderId(self.nodes.len().try_into().map_err(too_many)?);
        let node = self.node(parent);
        if usize::from(node.depth) >= MAX_DEPTH {
            return Err(too_deep());
        }
        node.count += 1;
        let (depth, previous) = (node.depth + 1, std::mem::replace(&mut node.last, place));
        if node.search == ChildLookup::Table {
            self.crowded.insert((parent, name.clone()), place);
        }
        self.nodes.push(BuilderNode::new(name, parent, depth, previous));
        Ok(place)
    }

    /// Readies a node for children of a shape. Returns `false` if what it holds is in the way.
    fn make_container(&mut self, place: BuilderId, shape: ContainerKind) -> Result<bool> {
        if self.node(place).shape == ContainerKind::Leaf
            && self.value(place)?.type_of().is_container()
        {
            let value = std::mem::take(self.value(place)?);
            self.node(place).shape = ContainerKind::Open;
            self.merge(place, value)?;
        }
        let (overwrite, node) = (self.options.overwrite, self.node(place));
        match node.shape {
            ContainerKind::Open => node.shape = shape,
            known
                if known == shape
                    || known != ContainerKind::Leaf && shape == ContainerKind::Open => {}
            _ if overwrite => self.clear(place).shape = shape,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn clear(&mut self, place: BuilderId) -> &mut BuilderNode {
        for child in self.children(place).collect::<Vec<_>>() {
            let name = self.node(child).name.clone();
            self.crowded.remove(&(place, name));
        }
        let node = self.node(place);
        (node.search, node.count, node.last) = (ChildLookup::Ascending, 0, Self::ROOT);
        node
    }

    /// The value of a leaf.
    fn value(&mut self, place: BuilderId) -> Result<&mut Value> {
        let value = match self.node(place).held {
            LeafStorage::Value(at) => return Ok(&mut self.values[at as usize]),
            LeafStorage::Spelled(start, end) => {
                self.spellings[start as usize..end as usize].parse()?
            }
            LeafStorage::Nowhere => Value::Null,
        };
        Ok(self.make_leaf(place, value))
    }

    fn make_leaf(&mut self, place: BuilderId, value: Value) -> &mut Value {
        // A node keeps its place among the values, so there are no more of those than of nodes.
        let at = match self.node(place).held {
            LeafStorage::Value(at) => at as usize,
            _ => self.values.len(),
        };
        self.values.resize_with(self.values.len().max(at + 1), Value::default);
        let node = self.node(place);
        (node.held, node.shape) = (LeafStorage::Value(at as u32), ContainerKind::Leaf);
        self.values[at] = value;
        &mut self.values[at]
    }

    /// As [`set`](Self::set), for a scalar in valid JSON without escapes.
    pub fn set_spelled(&mut self, place: BuilderId, spelling: &str) -> Result<()> {
        let (start, node) = (self.spellings.len() as u32, &mut self.nodes[place.0 as usize]);
        match u32::try_from(self.spellings.len() + spelling.len()) {
            Ok(end) if node.shape == ContainerKind::Open && node.count == 0 => {
                (node.held, node.shape) = (LeafStorage::Spelled(start, end), ContainerKind::Leaf);
                self.spellings.push_str(spelling);
                Ok(())
            }
            _ => self.set(place, spelling.parse()?),
        }
    }

    pub fn set(&mut self, place: BuilderId, value: Value) -> Result<()> {
        let (overwrite, &mut BuilderNode { shape, count, .. }) =
            (self.options.overwrite, self.node(place));
        let merges = match (&value, shape) {
            (_, ContainerKind::Open) if count == 0 => {
                self.make_leaf(place, value);
                return Ok(());
            }
            (Value::Object(_), ContainerKind::Leaf) => self.value(place)?.as_object().is_some(),
            (_, ContainerKind::Leaf) if !overwrite && *self.value(place)? == value => return Ok(()),
            (Value::Object(_), shape) => shape != ContainerKind::Array,
            (Value::Array(_), shape) => matches!(shape, ContainerKind::Open | ContainerKind::Array),
            _ => false,
        };
        if merges {
            return self.merge(place, value);
        }
        if !overwrite {
            return Err(clash("has two different values".into(), self.path(place)));
        }
        self.clear(place);
        self.make_leaf(place, value);
        Ok(())
    }

    /// Sets each child of a container below a node that can take them.
    fn merge(&mut self, place: BuilderId, container: Value) -> Result<()> {
        self.make_container(
            place,
            if container.as_array().is_some() {
                ContainerKind::Array
            } else {
                ContainerKind::Object
            },
        )?;
        let mut put = |step: WrittenStep<'_>, child| {
            ensure_stack(|| self.child(place, &step).and_then(|at| self.set(at, child)))
        };
        match container {
            Value::Array(array) => array
                .into_iter()
                .enumerate()
                .try_for_each(|(index, child)| put(WrittenStep::Index(index), child)),
            Value::Object(map) => map
                .into_iter()
                .try_for_each(|(key, child)| put(WrittenStep::Key(key.into()), child)),
            _ => Ok(()),
        }
    }

    fn path(&self, mut place: BuilderId) -> Path {
        let mut steps = Vec::new();
        while place != Self::ROOT {
            let node = &self.nodes[place.0 as usize];
            steps.push(match &node.name {
                StepName::Key(key) => key.as_str().into(),
                StepName::Number(key)
                    if self.nodes[node.parent.0 as usize].shape == ContainerKind::Object =>
                {
                    key.to_string().into()
                }
                StepName::Number(index) => Step::Index(*index),
            });
            place = node.parent;
        }
        steps.into_iter().rev().collect()
    }
}

fn clash(message: String, path: Path) -> Error {
    Error::new(ErrorKind::Conflict, message)
        .with_path(path)
        .with_advice(Setting::Overwrite.hint("lets the later value win"))
}
