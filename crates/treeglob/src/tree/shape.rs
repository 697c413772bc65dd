//! Interprets a [`Value`] as labelled trees, in one of three shapes.

use super::{DrawOptions, Tree};
use crate::options::choices;
use crate::value::children::{StepRef, children};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result, Setting, Step, Type, Value};

choices! {
    /// Which parts of a document become the nodes of a tree.
    pub enum TreeShape {
        /// Each member and each element is a node, labelled with its key or index.
        Data = "data",
        /// Each string in an array is a node, and a nested array holds the children of the string
        /// before it, as in `["tea", ["green", "black"]]`.
        Nested = "nested",
        /// Each node is a string, or an object with a label and children, as in
        /// `{"text": "tea", "children": ["green"]}`.
        Nodes = "nodes",
    }
}

/// A node of the trees that [`Value::to_trees`] returns: a label, and the value that it stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labelled<'a> {
    pub(super) name: NodeName<'a>,
    value: &'a Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NodeName<'a> {
    Text(&'a str),
    Index(usize),
}

impl<'a> Labelled<'a> {
    /// Returns the node's label. In [`TreeShape::Data`], that is its key or index.
    pub fn label(&self) -> Step {
        match self.name {
            NodeName::Text(text) => text.into(),
            NodeName::Index(index) => index.into(),
        }
    }

    /// Returns the part of the document that the node stands for.
    pub fn value(&self) -> &'a Value {
        self.value
    }

    /// The label in a shape other than [`TreeShape::Data`].
    pub(crate) fn text(&self) -> &'a str {
        match self.name {
            NodeName::Text(text) => text,
            NodeName::Index(_) => "",
        }
    }
}

type Trees<'a> = Vec<Tree<Labelled<'a>>>;

impl Value {
    /// Returns the trees that [`draw`](Self::draw) would draw, so that you can draw them with your
    /// own closures. Only the options `shape`, `label` and `children` are used.
    ///
    /// # Errors
    ///
    /// Fails, with the path of the node, if the value does not have the shape that the options
    /// name. Every value has the shape [`TreeShape::Data`].
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{DrawOptions, Drawing, Value};
    ///
    /// let doc: Value = r#"{"a": [true]}"#.parse()?;
    /// let trees = doc.to_trees(&DrawOptions::new())?;
    /// let types = Drawing::new(&trees, |node| node.value().value().type_of());
    /// assert_eq!(types.to_string(), "└─ array\n   └─ bool\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn to_trees(&self, options: &DrawOptions) -> Result<Vec<Tree<Labelled<'_>>>> {
        match options.shape.unwrap_or(TreeShape::Data) {
            TreeShape::Data => Ok(data(self)),
            TreeShape::Nested => nested(self, &mut ErrorPath::default()),
            TreeShape::Nodes => {
                NodeKeys { label: &options.label, children: &options.children }.trees(self)
            }
        }
    }
}

fn data(container: &Value) -> Trees<'_> {
    let tree = |(step, value)| {
        let name = match step {
            StepRef::Key(key) => NodeName::Text(key),
            StepRef::Index(index, _) => NodeName::Index(index),
        };
        let mut tree = Tree::new(Labelled { name, value });
        *tree.children_mut() = ensure_stack(|| data(value));
        tree
    };
    let mut trees = Vec::with_capacity(container.entries().len());
    trees.extend(children(container).map(tree));
    trees
}

fn nested<'a>(list: &'a Value, path: &mut ErrorPath<'_>) -> Result<Trees<'a>> {
    let elements = list.as_array().ok_or_else(|| path.expected("an array of nodes", list))?;
    let mut trees = Trees::new();
    for (index, value) in elements.iter().enumerate() {
        path.index(index, |path| {
            match (value.as_str(), value.as_array(), trees.last_mut()) {
                (Some(text), ..) => trees.push(leaf(text, value)),
                (_, Some(_), Some(parent)) => parent.children_mut().extend(nested(value, path)?),
                (_, Some(_), None) => {
                    let message = "an array holds the children of the node before it, \
                                   but there is none";
                    return Err(path.error(ErrorKind::Type, message));
                }
                _ => return Err(path.expected("a string or an array of children", value)),
            }
            Ok(())
        })?;
    }
    Ok(trees)
}

fn leaf<'a>(label: &'a str, value: &'a Value) -> Tree<Labelled<'a>> {
    Tree::new(Labelled { name: NodeName::Text(label), value })
}

/// The keys of a node in [`TreeShape::Nodes`].
#[derive(Clone, Copy)]
pub(crate) struct NodeKeys<'k> {
    pub label: &'k str,
    pub children: &'k str,
}

impl<'k> NodeKeys<'k> {
    /// The trees of a document that is one node or an array of them.
    pub fn trees(self, document: &Value) -> Result<Trees<'_>> {
        let path = &mut ErrorPath::default();
        match document.as_array() {
            Some(roots) => self.each(roots, path),
            None => Ok(vec![self.node(document, path)?]),
        }
    }

    fn each<'a>(self, nodes: &'a [Value], path: &mut ErrorPath<'k>) -> Result<Trees<'a>> {
        let tree = |(index, node)| path.index(index, |path| self.node(node, path));
        nodes.iter().enumerate().map(tree).collect()
    }

    fn node<'a>(self, node: &'a Value, path: &mut ErrorPath<'k>) -> Result<Tree<Labelled<'a>>> {
        let Some(members) = node.as_object() else {
            let expected = || path.expected("a node: a string, or an object with a label", node);
            return Ok(leaf(node.as_str().ok_or_else(expected)?, node));
        };
        let Some(label) = members.get(self.label) else {
            let message = format!("expected a node, but the key {:?} is not there", self.label);
            let hint =
                Setting::Label.hint("names the key of a node's label; `tree` draws any data");
            return Err(path.error(ErrorKind::Missing, message).with_advice(hint));
        };
        let text = path.key(self.label, |path| {
            let text = label.scalar_text().filter(|_| !label.is_null());
            text.ok_or_else(|| path.expected("a label: a string, a number or a bool", label))
        })?;
        let children =
            path.key(self.children, |path| match members.get(self.children).map(Value::bare) {
                None | Some(Value::Null) => Ok(Vec::new()),
                Some(Value::Array(children)) => self.each(children, path),
                Some(other) => Err(path.not_children(other)),
            })?;
        Ok(leaf(text, node).with_children(children))
    }
}

/// The path of the value that is being converted, kept for error messages.
#[derive(Default)]
pub(super) struct ErrorPath<'k>(Vec<StepRef<'k>>);

impl<'k> ErrorPath<'k> {
    pub fn key<R>(&mut self, key: &'k str, descend: impl FnOnce(&mut Self) -> R) -> R {
        self.below(StepRef::Key(key), descend)
    }

    pub fn index<R>(&mut self, index: usize, descend: impl FnOnce(&mut Self) -> R) -> R {
        self.below(StepRef::Index(index, 0), descend)
    }

    fn below<R>(&mut self, step: StepRef<'k>, descend: impl FnOnce(&mut Self) -> R) -> R {
        self.0.push(step);
        let outcome = ensure_stack(|| descend(self));
        self.0.pop();
        outcome
    }

    pub fn not_children(&self, found: &Value) -> Error {
        self.expected("an array of children", found)
    }

    fn expected(&self, what: &str, found: &Value) -> Error {
        let article = match found.type_of() {
            Type::Null => "",
            Type::Array | Type::Object => "an ",
            _ => "a ",
        };
        self.error(ErrorKind::Type, format!("expected {what}, not {article}{}", found.type_of()))
    }

    fn error(&self, kind: ErrorKind, message: impl Into<String>) -> Error {
        let error = Error::new(kind, message);
        if self.0.is_empty() { error } else { error.with_path(self.0.iter().copied().collect()) }
    }
}
