//! Trees from values and from lists of depths, and values from trees.

use super::Tree;
use super::shape::ErrorPath;
use crate::value::ensure_stack;
use crate::{Array, Map, Result, Value};

/// Makes trees of nodes that come in pre-order.
pub(crate) struct TreeBuilder<T> {
    roots: Vec<Tree<T>>,
    /// The last node and those above it.
    open: Vec<Tree<T>>,
}

impl<T> TreeBuilder<T> {
    pub fn new() -> Self {
        Self { roots: Vec::new(), open: Vec::new() }
    }

    /// A node is at most one level below the one before it.
    pub fn add(&mut self, depth: usize, value: T) {
        self.close(depth);
        self.open.push(Tree::new(value));
    }

    pub fn finish(mut self) -> Vec<Tree<T>> {
        self.close(0);
        self.roots
    }

    fn close(&mut self, depth: usize) {
        for _ in depth..self.open.len() {
            let closed = self.open.pop();
            self.open.last_mut().map_or(&mut self.roots, Tree::children_mut).extend(closed);
        }
    }
}

impl Tree<Value> {
    /// Makes a tree of objects that have their children in an array under the key `children`.
    /// Any other value is a leaf.
    ///
    /// The key stays in each node's value with an empty array, so that
    /// [`into_value`](Self::into_value) gives back the same keys in the same order.
    ///
    /// ```
    /// use treeglob::{Tree, Value};
    ///
    /// let thread: Value = r#"{"replies":[{"id":2},{"id":3,"spam":true}],"id":1}"#.parse()?;
    /// let tree = Tree::from_value(thread, "replies")?;
    /// let clean = tree.prune(|node| node.value().has("spam")).unwrap();
    /// assert_eq!(clean.into_value("replies").to_string(), r#"{"replies":[{"id":2}],"id":1}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn from_value(value: Value, children: &str) -> Result<Self> {
        Self::grow(value, children, &mut ErrorPath::default())
    }

    fn grow<'k>(mut value: Value, key: &'k str, trail: &mut ErrorPath<'k>) -> Result<Self> {
        let elements = match value.as_object_mut().and_then(|map| map.get_mut(key)) {
            None | Some(Value::Null) => Array::new(),
            Some(Value::Array(elements)) => std::mem::take(elements),
            Some(other) => return trail.key(key, |trail| Err(trail.not_children(other))),
        };
        let children = trail.key(key, |trail| {
            let grow = |(index, child)| trail.index(index, |trail| Self::grow(child, key, trail));
            elements.into_iter().enumerate().map(grow).collect::<Result<Vec<_>>>()
        })?;
        Ok(Self::new(value).with_children(children))
    }
}

impl<T: Into<Value>> Tree<T> {
    /// Turns the tree into objects that have their children in an array under the key `children`.
    ///
    /// A leaf is its value alone. Any other node whose value is no object becomes an object with
    /// that value under `text`, or under `label` if `children` is `text`.
    pub fn into_value(self, children: &str) -> Value {
        let (value, below) = self.into_parts();
        if below.is_empty() {
            return value.into();
        }
        let mut map = match value.into() {
            Value::Object(map) => map,
            label => Map::from_iter([(if children == "text" { "label" } else { "text" }, label)]),
        };
        let below = below.into_iter().map(|child| child.into_value(children));
        map.insert(children, ensure_stack(|| below.collect::<Value>()));
        map.into()
    }
}
