//! Finding one node by its path.

use super::Value;
use crate::{Error, ErrorKind, Path, Result, Step, ToPath};

/// How many of an object's keys an error lists.
const KEYS_SHOWN: usize = 20;

impl Value {
    /// Returns the node at a path, or `None` if there is no such node or the text is not a valid
    /// path. To get the reason, use [`require`](Self::require).
    ///
    /// In an array, a key of digits is read as an index, as in a JSON Pointer.
    ///
    /// ```
    /// let shop: treeglob::Value = r#"{"users": [{"name": "Ann"}]}"#.parse()?;
    /// assert_eq!(shop.get("users[0].name").and_then(|name| name.as_str()), Some("Ann"));
    /// assert_eq!(shop.get("users[1]"), None);
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn get(&self, path: impl ToPath) -> Option<&Value> {
        path.to_path().ok()?.steps().iter().try_fold(self, Self::child)
    }

    /// Like [`get`](Self::get), but returns a mutable reference.
    pub fn get_mut(&mut self, path: impl ToPath) -> Option<&mut Value> {
        path.to_path().ok()?.steps().iter().try_fold(self, Self::child_mut)
    }

    /// Whether there is a node at a path, even if it is `null`.
    pub fn has(&self, path: impl ToPath) -> bool {
        self.get(path).is_some()
    }

    /// Like [`get`](Self::get), but returns an error that explains why there is no node.
    ///
    /// ```
    /// let shop: treeglob::Value = r#"{"user": {"id": 1, "name": "Ann"}}"#.parse()?;
    /// let error = shop.require("user.mail.host").unwrap_err();
    /// assert_eq!(error.to_string(), "user.mail: not found; the keys there are id, name");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// - [`ErrorKind::Missing`] if there is no such node. The error has the path up to the missing
    ///   step, and says what is there instead.
    /// - [`ErrorKind::Pattern`] if the text is not a valid path.
    pub fn require(&self, path: impl ToPath) -> Result<&Value> {
        let path = path.to_path()?;
        path.steps().iter().enumerate().try_fold(self, |node, (depth, step)| {
            node.child(step).ok_or_else(|| {
                Error::new(ErrorKind::Missing, format!("not found; {}", node.contents()))
                    .with_path(path.steps()[..=depth].iter().cloned().collect())
            })
        })
    }

    pub(crate) fn child(&self, step: &Step) -> Option<&Value> {
        match self.bare() {
            Self::Object(map) => map.get(step.as_key()?),
            _ => self.as_array()?.get(step.as_position()?),
        }
    }

    pub(crate) fn child_mut(&mut self, step: &Step) -> Option<&mut Value> {
        match self.bare_mut() {
            Self::Object(map) => map.get_mut(step.as_key()?),
            other => other.as_array_mut()?.get_mut(step.as_position()?),
        }
    }

    /// Describes this node, for the error about a child that it does not have.
    fn contents(&self) -> String {
        match self.bare() {
            Self::Object(map) if map.is_empty() => "the object there is empty".into(),
            Self::Object(map) => {
                let printed = |key| Path::from_iter([key]).to_string();
                let mut keys: Vec<String> = map.keys().take(KEYS_SHOWN).map(printed).collect();
                if map.len() > KEYS_SHOWN {
                    keys.push(format!("and {} more", map.len() - KEYS_SHOWN));
                }
                format!("the keys there are {}", keys.join(", "))
            }
            Self::Array(array) => format!("the array there has length {}", array.len()),
            scalar => format!("its parent is of type {}", scalar.type_of()),
        }
    }
}
