//! Changes as data. An operation says what is to change as a list of [`Change`]s, which is the same
//! for every format. The list is then applied to a value or to a text.

use foldhash::HashMap;

use super::inherit::inherit_annotations;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Path, Result, Step, Value};

/// One change at a path.
///
/// In a list of changes, every path refers to the document as it was before any of them. No change
/// lies below a node that another change sets or removes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Change {
    pub path: Path,
    pub action: Action,
    /// Where the parts of the new value come from, if they are moved or copied within the document.
    pub origins: Vec<Origin>,
    /// Whether it sets a string to itself with some parts replaced. An editor may then keep the
    /// spelling of the other parts.
    pub is_inside_string: bool,
}

/// A part of a new value that is a moved or copied node, so that it can keep that node's text.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Origin {
    /// The path of the part inside the new value.
    pub part: Path,
    /// The path of the node in the document before the edit.
    pub from: Path,
}

impl Change {
    pub fn new(path: Path, action: Action) -> Self {
        Self { path, action, origins: Vec::new(), is_inside_string: false }
    }

    pub fn inside_string(path: Path, new: String) -> Self {
        Self { is_inside_string: true, ..Self::new(path, Action::Set(new.into())) }
    }

    /// The value that is set or inserted.
    pub fn new_value(&self) -> Option<&Value> {
        match &self.action {
            Action::Set(value) | Action::Insert(value) => Some(value),
            Action::Remove | Action::Rename(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// Replaces the node, which must exist.
    Set(Value),
    /// Adds a child to the parent, which must exist. A new key goes last. A new element goes before
    /// the index, which may be the length of the array. Inserts at the same position keep their
    /// order.
    Insert(Value),
    /// Removes the node, which must not be the root.
    Remove,
    /// Gives a member another key. The member keeps its position.
    Rename(String),
}

/// Applies the changes to a value.
///
/// # Errors
///
/// Fails with [`ErrorKind::Missing`] if a path does not fit the value. Some of the changes may have
/// been applied by then.
pub(crate) fn apply(value: &mut Value, changes: Vec<Change>) -> Result<()> {
    apply_at(value, changes, 0)
}

/// Like [`apply`], but each new value keeps what it should of the YAML node that it replaces.
pub(crate) fn apply_inheriting(value: &mut Value, mut changes: Vec<Change>) -> Result<()> {
    if value.is_annotated_document() {
        inherit_annotations(value, &mut changes);
    }
    apply(value, changes)
}

/// Applies changes whose first `depth` steps lead to `node`.
fn apply_at(node: &mut Value, changes: Vec<Change>, depth: usize) -> Result<()> {
    let missing = |path: Path| {
        Error::new(ErrorKind::Missing, "there is no such place to change").with_path(path)
    };
    let mut below: HashMap<Step, Vec<Change>> = HashMap::default();
    // The new key of each renamed child, and `None` for each removed child.
    let mut new_keys: HashMap<Step, Option<String>> = HashMap::default();
    let mut inserts: Vec<(Step, Value)> = Vec::new();
    for Change { path, action, .. } in changes {
        let step = path.steps().get(depth).cloned();
        let is_insert = matches!(action, Action::Insert(_));
        let fits = match (node.bare(), &step) {
            (Value::Object(map), Some(Step::Key(key))) => is_insert || map.contains_key(key),
            (Value::Array(array), Some(Step::Index(index))) => {
                *index < array.len() || is_insert && *index == array.len()
            }
            _ => false,
        };
        match (step, action, path.len() == depth + 1) {
            (None, Action::Set(value), _) => *node = value,
            (Some(step), Action::Insert(value), true) if fits => inserts.push((step, value)),
            (Some(step), Action::Remove, true) if fits => _ = new_keys.insert(step, None),
            (Some(step), Action::Rename(key), true) if fits => _ = new_keys.insert(step, Some(key)),
            (Some(step), action, _) if fits => {
                below.entry(step).or_default().push(Change::new(path, action))
            }
            _ => return Err(missing(path)),
        }
    }
    for (step, mut changes) in below {
        match node.child_mut(&step) {
            Some(child) => ensure_stack(|| apply_at(child, changes, depth + 1))?,
            None => return Err(missing(changes.swap_remove(0).path)),
        }
    }
    match node.bare_mut() {
        _ if new_keys.is_empty() && inserts.is_empty() => {}
        Value::Object(map) => {
            if !new_keys.is_empty() {
                for (key, value) in std::mem::take(map) {
                    let new_key = new_keys.remove(&Step::Key(key.clone())).unwrap_or(Some(key));
                    map.extend(new_key.map(|key| (key, value)));
                }
            }
            let member = |(step, value): (Step, Value)| Some((step.as_key()?.to_owned(), value));
            map.extend(inserts.into_iter().filter_map(member));
        }
        Value::Array(array) => {
            inserts.sort_by_key(|(step, _)| step.as_index());
            let mut inserts = inserts.into_iter().peekable();
            for (index, element) in std::mem::take(array).into_iter().enumerate() {
                let here = Step::Index(index);
                while let Some((_, value)) = inserts.next_if(|(step, _)| *step == here) {
                    array.push(value);
                }
                array.extend((!new_keys.contains_key(&here)).then_some(element));
            }
            array.extend(inserts.map(|(_, value)| value));
        }
        _ => {}
    }
    Ok(())
}
