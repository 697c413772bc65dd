//! Reads a whole outline into trees or into a value.

use foldhash::HashMap;

use super::{OutlineLine, OutlineOptions, OutlineReader};
use crate::tree::TreeBuilder;
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Error, ErrorKind, Map, Result, Tree, Value};

type Ids<'c> = &'c mut dyn FnMut(&OutlineLine) -> Value;

impl OutlineReader<'_> {
    /// Reads the rest of the outline, and returns one tree for each root.
    ///
    /// # Errors
    ///
    /// Fails if the input cannot be read or decoded, if a line's indentation is inconsistent, or if
    /// there is a second root although [`single_root`](OutlineOptions::single_root) is set.
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{OutlineOptions, OutlineReader};
    ///
    /// let reader = OutlineReader::new("tea\n green\n".as_bytes(), &OutlineOptions::new())?;
    /// assert_eq!(reader.into_trees()?[0].to_string(), "tea\n└─ green\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn into_trees(self) -> Result<Vec<Tree<OutlineLine>>> {
        self.assemble(Ok)
    }

    /// Reads the rest of the outline as an array of root nodes, or as the one root if
    /// [`single_root`](OutlineOptions::single_root) is set. Each node is an object with a label and
    /// an array of children.
    ///
    /// # Errors
    ///
    /// Fails as [`into_trees`](Self::into_trees) does. Also fails if the outline is nested too
    /// deeply, an id is repeated, the options use one key for two purposes, or a single root is
    /// required and there is none.
    pub fn into_value(self) -> Result<Value> {
        match self.options.ids {
            true => self.into_value_with_ids(|line| line.label.clone()),
            false => self.value(None),
        }
    }

    /// Like [`into_value`](Self::into_value), but gives each node the id that `id` returns for it,
    /// and the id of its parent.
    ///
    /// # Errors
    ///
    /// Fails if two nodes get the same id, and in the other cases of
    /// [`into_value`](Self::into_value).
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{OutlineOptions, OutlineReader};
    ///
    /// let reader = OutlineReader::new("a\n  a\n".as_bytes(), &OutlineOptions::new())?;
    /// let roots = reader.into_value_with_ids(|line| line.number())?;
    /// assert_eq!(roots.get("[0].children[0].parentId"), Some(&1.into()));
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn into_value_with_ids<I: Into<Value>>(
        self,
        mut id: impl FnMut(&OutlineLine) -> I,
    ) -> Result<Value> {
        self.value(Some(&mut |line| id(line).into()))
    }

    fn value(self, mut id_of: Option<Ids<'_>>) -> Result<Value> {
        let options = self.options.clone();
        check_keys(&options, id_of.is_some())?;
        let (mut lines_by_id, mut ids_above) = (HashMap::default(), Vec::new());
        let trees = self.assemble(|line| {
            if line.depth >= MAX_DEPTH {
                return Err(line.locate(too_deep()));
            }
            let mut node = Map::from_iter([(&options.label, line.label())]);
            if let Some(id) = id_of.as_mut().map(|id_of| id_of(&line)) {
                if let Some(first) = lines_by_id.insert(id.clone(), line.number()) {
                    let message = format!("the id is repeated: line {first} has it too");
                    return Err(line.locate(Error::new(ErrorKind::Conflict, message)));
                }
                ids_above.truncate(line.depth);
                node.insert(&options.id, id.clone());
                node.insert(&options.parent_id, ids_above.last().cloned().unwrap_or(Value::Null));
                ids_above.push(id);
            }
            Ok(node)
        })?;
        let mut roots = trees.into_iter().map(|tree| nest(tree, &options.children));
        let no_root = || Error::new(ErrorKind::Missing, "expected a root, but there is no node");
        if options.single_root { roots.next().ok_or_else(no_root) } else { Ok(roots.collect()) }
    }

    fn assemble<T>(self, mut value: impl FnMut(OutlineLine) -> Result<T>) -> Result<Vec<Tree<T>>> {
        let mut trees = TreeBuilder::new();
        for line in self {
            let line = line?;
            trees.add(line.depth, value(line)?);
        }
        Ok(trees.finish())
    }
}

/// Converts a tree to nested objects. Unlike [`Tree::into_value`], this gives a leaf an empty array
/// of children.
fn nest(tree: Tree<Map>, key: &str) -> Value {
    let (mut node, children) = tree.into_parts();
    let children = children.into_iter().map(|tree| nest(tree, key));
    node.insert(key, ensure_stack(|| children.collect::<Value>()));
    node.into()
}

fn check_keys(options: &OutlineOptions, has_ids: bool) -> Result<()> {
    let keys = [&options.label, &options.children, &options.id, &options.parent_id];
    let keys = &keys[..if has_ids { 4 } else { 2 }];
    match (1..keys.len()).find(|index| keys[..*index].contains(&keys[*index])) {
        Some(index) => {
            let message = format!("the key {:?} cannot name two parts of a node", keys[index]);
            Err(Error::new(ErrorKind::Usage, message))
        }
        None => Ok(()),
    }
}
