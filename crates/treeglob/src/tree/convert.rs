//! Converts between trees and values, and builds trees from nodes with depths.

use super::Tree;
use super::shape::ErrorPath;
use crate::value::ensure_stack;
use crate::{Array, Map, Result, Value};

/// Builds trees from nodes that are added in pre-order, each with its depth.
pub(crate) struct TreeBuilder<T> {
    roots: Vec<Tree<T>>,
    /// The latest node and its ancestors, outermost first.
    open: Vec<Tree<T>>,
}

impl<T> TreeBuilder<T> {
    pub fn new() -> Self {
        Self { roots: Vec::new(), open: Vec::new() }
    }

    /// Adds a node. `depth` may be at most one more than that of the previous node.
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
    /// Makes a tree from objects that hold their children in an array, under the key that
    /// `children` names. Any other value is a leaf.
    ///
    /// The key stays in each node's value with an empty array, so that
    /// [`into_value`](Self::into_value) gives back the same keys in the same order.
    ///
    /// # Errors
    ///
    /// Returns an error of kind [`Type`](crate::ErrorKind::Type), with the path, if the value under
    /// that key is neither an array nor null.
    ///
    /// # Examples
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
        Self::from_node(value, children, &mut ErrorPath::default())
    }

    fn from_node<'k>(mut value: Value, key: &'k str, path: &mut ErrorPath<'k>) -> Result<Self> {
        let elements =
            match value.as_object_mut().and_then(|map| map.get_mut(key)).map(Value::bare_mut) {
                None | Some(Value::Null) => Array::new(),
                Some(Value::Array(elements)) => std::mem::take(elements),
                Some(other) => return path.key(key, |path| Err(path.not_children(other))),
            };
        let children = path.key(key, |path| {
            let from_node =
                |(index, child)| path.index(index, |path| Self::from_node(child, key, path));
            elements.into_iter().enumerate().map(from_node).collect::<Result<Vec<_>>>()
        })?;
        Ok(Self::new(value).with_children(children))
    }
}

impl<T: Into<Value>> Tree<T> {
    /// Turns the tree into objects that hold their children in an array, under the key that
    /// `children` names.
    ///
    /// A leaf becomes just its value. If a node has children and its value is not an object, the
    /// value is wrapped in an object under the key `text`, or under `label` if `children` is
    /// `text`.
    pub fn into_value(self, children: &str) -> Value {
        let (value, below) = self.into_parts();
        if below.is_empty() {
            return value.into();
        }
        let mut map = match value.into().into_bare() {
            Value::Object(map) => map,
            label => Map::from_iter([(if children == "text" { "label" } else { "text" }, label)]),
        };
        let below = below.into_iter().map(|child| child.into_value(children));
        map.insert(children, ensure_stack(|| below.collect::<Value>()));
        map.into()
    }
}
