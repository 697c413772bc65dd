//! Building a value from pairs of a path and a value, which may come in any order.
//!
//! The nodes are kept in one vector and linked by index. In a path such as `a.0`, the digits may be
//! a key or an index, so the type of a container may stay undecided until the end.

mod finish;

pub(crate) use finish::ValueEvent;

use compact_str::CompactString;
use foldhash::HashMap;

use crate::path::parse::{WrittenStep, index_spelled};
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Arrays, Error, ErrorKind, Path, Result, Setting, Step, UnflattenOptions, Value};

/// Up to this many children are searched one by one. More are put in a hash table, unless they
/// arrive in ascending order.
const MAX_SCANNED: u32 = 24;

/// The index of a node in a [`ValueBuilder`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct BuilderId(u32);

/// The key or index of a child. `["0"]`, `[0]` and `.0` all have the same name.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum StepName {
    Key(CompactString),
    Number(usize),
}

/// What a node is known to be, from the steps and values so far.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NodeKind {
    /// It has no children yet, or only steps of digits, which fit both an object and an array.
    Unknown,
    /// It has a value and no children.
    Leaf,
    Object,
    Array,
}

/// Where the value of a leaf is stored.
#[derive(Clone, Copy)]
enum LeafStorage {
    Nowhere,
    /// A byte range of `spellings`.
    Spelled(u32, u32),
    /// An index in `values`.
    Value(u32),
}

/// How to find out whether a node has some child.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ChildLookup {
    /// The children were added in ascending order, so a name greater than the last one is new.
    Ascending,
    OneByOne,
    Table,
}

struct BuilderNode {
    name: StepName,
    storage: LeafStorage,
    lookup: ChildLookup,
    kind: NodeKind,
    depth: u16,
    parent: BuilderId,
    /// The number of children.
    count: u32,
    /// The child that was added last. [`ValueBuilder::ROOT`] means none.
    last: BuilderId,
    /// The sibling that was added before this node. [`ValueBuilder::ROOT`] means none.
    previous: BuilderId,
}

pub(crate) struct ValueBuilder {
    nodes: Vec<BuilderNode>,
    values: Vec<Value>,
    /// The JSON text of scalars that have not been parsed, and can be printed as they are.
    spellings: String,
    /// The children of the nodes that use [`ChildLookup::Table`].
    child_table: HashMap<(BuilderId, StepName), BuilderId>,
    options: UnflattenOptions,
    /// How many missing indexes have been filled with `null`.
    padding: usize,
}

impl BuilderNode {
    fn new(name: StepName, parent: BuilderId, depth: u16, previous: BuilderId) -> Self {
        let storage = LeafStorage::Nowhere;
        let lookup = ChildLookup::Ascending;
        let kind = NodeKind::Unknown;
        let last = ValueBuilder::ROOT;
        Self { name, storage, lookup, kind, depth, parent, count: 0, last, previous }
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
            child_table: HashMap::default(),
            options: options.clone(),
            padding: 0,
        }
    }

    pub fn insert<'a>(
        &mut self,
        steps: impl IntoIterator<Item = WrittenStep<'a>>,
        value: Value,
    ) -> Result<()> {
        let id = steps.into_iter().try_fold(Self::ROOT, |id, step| self.child(id, &step))?;
        self.set(id, value)
    }

    fn node(&mut self, id: BuilderId) -> &mut BuilderNode {
        &mut self.nodes[id.0 as usize]
    }

    /// The children of a node, latest first.
    fn children(&self, parent: BuilderId) -> impl Iterator<Item = BuilderId> {
        let some = |id: BuilderId| (id != Self::ROOT).then_some(id);
        let before = move |id: &BuilderId| some(self.nodes[id.0 as usize].previous);
        std::iter::successors(some(self.nodes[parent.0 as usize].last), before)
    }

    /// Returns the child at a step, and creates it if necessary.
    pub fn child(&mut self, parent: BuilderId, step: &WrittenStep<'_>) -> Result<BuilderId> {
        let (name, kind) = match step {
            WrittenStep::Key(key) => {
                let name = index_spelled(key).map(StepName::Number);
                (name.unwrap_or_else(|| StepName::Key(key.as_ref().into())), NodeKind::Object)
            }
            WrittenStep::Digits(number) if self.options.arrays == Some(Arrays::Brackets) => {
                (StepName::Number(*number), NodeKind::Object)
            }
            WrittenStep::Digits(number) => (StepName::Number(*number), NodeKind::Unknown),
            WrittenStep::Index(index) => (StepName::Number(*index), NodeKind::Array),
        };
        if !self.make_container(parent, kind)? {
            let mut path = self.path(parent);
            let message = format!("clashes with the value that {path} already has");
            path.push(step.clone());
            return Err(conflict(message, path));
        }
        self.find_child(parent, &name).map_or_else(|| self.add_child(parent, name), Ok)
    }

    fn find_child(&mut self, parent: BuilderId, name: &StepName) -> Option<BuilderId> {
        let BuilderNode { lookup, count, last, .. } = *self.node(parent);
        if count == 0 || lookup == ChildLookup::Ascending && self.node(last).name < *name {
            return None;
        }
        if self.node(last).name == *name {
            return Some(last);
        }
        let name_of = |child: BuilderId| &self.nodes[child.0 as usize].name;
        if count <= MAX_SCANNED {
            let found = self.children(parent).find(|child| name_of(*child) == name);
            self.node(parent).lookup = ChildLookup::OneByOne;
            return found;
        }
        if lookup != ChildLookup::Table {
            let entries =
                self.children(parent).map(|child| ((parent, name_of(child).clone()), child));
            let entries = Vec::from_iter(entries);
            self.child_table.extend(entries);
            self.node(parent).lookup = ChildLookup::Table;
        }
        self.child_table.get(&(parent, name.clone())).copied()
    }

    fn add_child(&mut self, parent: BuilderId, name: StepName) -> Result<BuilderId> {
        let too_many = |_| Error::new(ErrorKind::Limit, "the document has too many nodes");
        let id = BuilderId(self.nodes.len().try_into().map_err(too_many)?);
        let node = self.node(parent);
        if usize::from(node.depth) >= MAX_DEPTH {
            return Err(too_deep());
        }
        node.count += 1;
        let (depth, previous) = (node.depth + 1, std::mem::replace(&mut node.last, id));
        if node.lookup == ChildLookup::Table {
            self.child_table.insert((parent, name.clone()), id);
        }
        self.nodes.push(BuilderNode::new(name, parent, depth, previous));
        Ok(id)
    }

    /// Makes a node a container of this kind. Returns false if that conflicts with what it already
    /// holds.
    fn make_container(&mut self, id: BuilderId, kind: NodeKind) -> Result<bool> {
        if self.node(id).kind == NodeKind::Leaf && self.value(id)?.type_of().is_container() {
            let value = std::mem::take(self.value(id)?);
            self.node(id).kind = NodeKind::Unknown;
            self.merge(id, value)?;
        }
        let (overwrite, node) = (self.options.overwrite, self.node(id));
        match node.kind {
            NodeKind::Unknown => node.kind = kind,
            known if known == kind || known != NodeKind::Leaf && kind == NodeKind::Unknown => {}
            _ if overwrite => self.clear(id).kind = kind,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn clear(&mut self, id: BuilderId) -> &mut BuilderNode {
        for child in self.children(id).collect::<Vec<_>>() {
            let name = self.node(child).name.clone();
            self.child_table.remove(&(id, name));
        }
        let node = self.node(id);
        (node.lookup, node.count, node.last) = (ChildLookup::Ascending, 0, Self::ROOT);
        node
    }

    /// Returns the value of a leaf, and parses it first if it is stored as text.
    fn value(&mut self, id: BuilderId) -> Result<&mut Value> {
        let value = match self.node(id).storage {
            LeafStorage::Value(at) => return Ok(&mut self.values[at as usize]),
            LeafStorage::Spelled(start, end) => {
                self.spellings[start as usize..end as usize].parse()?
            }
            LeafStorage::Nowhere => Value::Null,
        };
        Ok(self.make_leaf(id, value))
    }

    fn make_leaf(&mut self, id: BuilderId, value: Value) -> &mut Value {
        // A node reuses its slot in `values`, so there are never more values than nodes, and the
        // index fits in a `u32`.
        let at = match self.node(id).storage {
            LeafStorage::Value(at) => at as usize,
            _ => self.values.len(),
        };
        self.values.resize_with(self.values.len().max(at + 1), Value::default);
        let node = self.node(id);
        (node.storage, node.kind) = (LeafStorage::Value(at as u32), NodeKind::Leaf);
        self.values[at] = value;
        &mut self.values[at]
    }

    /// Like [`set`](Self::set), for a scalar given as valid JSON without escapes. It avoids parsing
    /// the text.
    pub fn set_spelled(&mut self, id: BuilderId, spelling: &str) -> Result<()> {
        let (start, node) = (self.spellings.len() as u32, &mut self.nodes[id.0 as usize]);
        match u32::try_from(self.spellings.len() + spelling.len()) {
            Ok(end) if node.kind == NodeKind::Unknown && node.count == 0 => {
                (node.storage, node.kind) = (LeafStorage::Spelled(start, end), NodeKind::Leaf);
                self.spellings.push_str(spelling);
                Ok(())
            }
            _ => self.set(id, spelling.parse()?),
        }
    }

    /// Sets the value of a node. A container is merged with compatible contents. Any other
    /// different value is a conflict, unless `overwrite` is on.
    pub fn set(&mut self, id: BuilderId, value: Value) -> Result<()> {
        let overwrite = self.options.overwrite;
        let BuilderNode { kind, count, .. } = *self.node(id);
        let merges = match (value.bare(), kind) {
            (_, NodeKind::Unknown) if count == 0 => {
                self.make_leaf(id, value);
                return Ok(());
            }
            (Value::Object(_), NodeKind::Leaf) => self.value(id)?.as_object().is_some(),
            (_, NodeKind::Leaf) if !overwrite && *self.value(id)? == value => return Ok(()),
            (Value::Object(_), kind) => kind != NodeKind::Array,
            (Value::Array(_), kind) => matches!(kind, NodeKind::Unknown | NodeKind::Array),
            _ => false,
        };
        if merges {
            return self.merge(id, value);
        }
        if !overwrite {
            return Err(conflict("has two different values".into(), self.path(id)));
        }
        self.clear(id);
        self.make_leaf(id, value);
        Ok(())
    }

    /// Adds each child of `container` to a node of a compatible kind.
    fn merge(&mut self, id: BuilderId, container: Value) -> Result<()> {
        let is_array = container.as_array().is_some();
        let kind = if is_array { NodeKind::Array } else { NodeKind::Object };
        self.make_container(id, kind)?;
        let mut put = |step: WrittenStep<'_>, child| {
            ensure_stack(|| self.child(id, &step).and_then(|at| self.set(at, child)))
        };
        match container.into_bare() {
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

    fn path(&self, mut id: BuilderId) -> Path {
        let mut steps = Vec::new();
        while id != Self::ROOT {
            let node = &self.nodes[id.0 as usize];
            steps.push(match &node.name {
                StepName::Key(key) => key.as_str().into(),
                StepName::Number(key)
                    if self.nodes[node.parent.0 as usize].kind == NodeKind::Object =>
                {
                    key.to_string().into()
                }
                StepName::Number(index) => Step::Index(*index),
            });
            id = node.parent;
        }
        steps.into_iter().rev().collect()
    }
}

fn conflict(message: String, path: Path) -> Error {
    Error::new(ErrorKind::Conflict, message)
        .with_path(path)
        .with_advice(Setting::Overwrite.hint("lets the later value win"))
}
