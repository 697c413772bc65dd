//! Flattening: listing the leaves of a value with their paths.

use std::convert::Infallible;

use crate::glob::{PooledMatcher, State};
use crate::options::{choices, options};
use crate::path::print::PathStyle;
use crate::value::children::children;
use crate::value::ensure_stack;
use crate::{Delimiter, Glob, Map, Path, Type, Value};

choices! {
    /// How arrays are written in flat paths.
    pub enum Arrays {
        /// An index is in brackets, as in `a[0]`.
        Brackets = "brackets",
        /// An index is written like a key, as in `a.0`.
        Dots = "dots",
        /// Arrays are not flattened, but kept whole as leaves.
        Keep = "keep",
    }
}

options! {
    /// Options for flattening a value. With any of them, the value can be restored by unflattening.
    pub struct FlattenOptions {
        /// How arrays are written in paths.
        arrays: Arrays = Arrays::Brackets,
        /// The maximum number of steps in a path. Containers at that depth are kept whole.
        depth: Option<usize> = None,
        /// The nodes that this list selects are kept whole, as leaves.
        keep: Option<Glob> = None,
        /// The text between steps.
        delimiter: Delimiter = Delimiter::default(),
    }
}

impl FlattenOptions {
    /// The style for printing paths: as keys of a flat object if `flat`, and otherwise for
    /// `path = value` lines.
    pub(crate) fn style(&self, flat: bool) -> PathStyle {
        PathStyle { delimiter: self.delimiter.clone(), flat, dots: self.arrays == Arrays::Dots }
    }

    /// Whether a container is kept whole even though it has children. `state` is its state in the
    /// matcher of `keep`.
    #[inline]
    pub(crate) fn stops_at(&self, node_type: Type, depth: usize, state: State) -> bool {
        state.is_selected()
            || self.depth == Some(depth)
            || self.arrays == Arrays::Keep && node_type == Type::Array
    }
}

/// Calls `visit` for each leaf, in document order.
pub(crate) fn each_leaf<'a, E>(
    value: &'a Value,
    options: &FlattenOptions,
    visit: impl FnMut(&Path, &'a Value) -> Result<(), E>,
) -> Result<(), E> {
    let mut keep = options.keep.as_ref().map(Glob::matcher);
    let state = keep.as_mut().map_or(State::DEAD, |keep| keep.root(value));
    LeafWalk { options, keep, path: Path::root(), visit }.node(value, state)
}

struct LeafWalk<'o, F> {
    options: &'o FlattenOptions,
    keep: Option<PooledMatcher>,
    path: Path,
    visit: F,
}

impl<F> LeafWalk<'_, F> {
    fn node<'a, E>(&mut self, node: &'a Value, state: State) -> Result<(), E>
    where
        F: FnMut(&Path, &'a Value) -> Result<(), E>,
    {
        if node.is_leaf() || self.options.stops_at(node.type_of(), self.path.len(), state) {
            return (self.visit)(&self.path, node);
        }
        children(node).try_for_each(|(step, child)| {
            let state =
                self.keep.as_mut().map_or(state, |keep| keep.child(state, step.edge(), child));
            self.path.push(step);
            ensure_stack(|| self.node(child, state))?;
            self.path.pop();
            Ok(())
        })
    }
}

impl Value {
    /// Returns each leaf with its path, in document order. [`from_leaves`](Self::from_leaves) is
    /// the inverse.
    ///
    /// ```
    /// use treeglob::{FlattenOptions, UnflattenOptions, Value};
    ///
    /// let doc: Value = r#"{"a": {"b": [1, 2]}}"#.parse()?;
    /// let leaves = doc.leaves(&FlattenOptions::new());
    /// assert_eq!(leaves[1].0.to_string(), "a.b[1]");
    /// let owned = leaves.into_iter().map(|(path, leaf)| (path, leaf.clone()));
    /// assert_eq!(Value::from_leaves(owned, &UnflattenOptions::new())?, doc);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn leaves(&self, options: &FlattenOptions) -> Vec<(Path, &Value)> {
        let mut leaves = Vec::new();
        let Ok(()) = each_leaf::<Infallible>(self, options, |path, leaf| {
            leaves.push((path.clone(), leaf));
            Ok(())
        });
        leaves
    }

    /// Returns a flat object, whose keys are the paths of the leaves.
    /// [`unflatten`](Self::unflatten) is the inverse.
    ///
    /// ```
    /// use treeglob::{FlattenOptions, Value};
    ///
    /// let doc: Value = r#"{"a": {"b": [1]}, "x.y": 2}"#.parse()?;
    /// let flat = Value::from(doc.flatten(&FlattenOptions::new()));
    /// assert_eq!(flat.to_string(), r#"{"a.b[0]":1,"[\"x.y\"]":2}"#);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn flatten(&self, options: &FlattenOptions) -> Map {
        let (mut flat, style) = (Map::new(), options.style(true));
        if self.as_object().is_none_or(|map| !map.is_empty()) {
            let Ok(()) = each_leaf::<Infallible>(self, options, |path, leaf| {
                flat.insert(style.print(path.steps()), leaf.clone());
                Ok(())
            });
        }
        flat
    }
}
