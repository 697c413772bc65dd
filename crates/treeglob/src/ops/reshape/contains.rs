//! Whether one value is a part of another.

use super::unexpected;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Path, Result, Value};

impl Value {
    /// Whether `part` is contained in this value.
    ///
    /// An object must have each key of `part`, with a value that contains the one in `part`. Arrays
    /// must have the same length, and are compared in this way element by element. Scalars must be
    /// equal.
    ///
    /// ```
    /// use treeglob::Value;
    ///
    /// let car: Value = r#"{"brand": "Ford", "age": 52}"#.parse()?;
    /// assert!(car.contains(&r#"{"age": 52.0}"#.parse()?));
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn contains(&self, part: &Value) -> bool {
        self.require_part(part).is_ok()
    }

    /// Like [`contains`](Self::contains), but reports the first difference as an error.
    ///
    /// ```
    /// use treeglob::Value;
    ///
    /// let doc: Value = r#"{"ports": [80, 443]}"#.parse()?;
    /// let error = doc.require_part(&r#"{"ports": [80]}"#.parse()?).unwrap_err();
    /// assert_eq!(error.to_string(), "ports: expected an array of length 1, found length 2");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Missing`] for a missing key, [`ErrorKind::Type`] for a node of another type,
    /// and [`ErrorKind::Conflict`] for another scalar or array length. The error has the
    /// [path](Error::path) of the node.
    pub fn require_part(&self, part: &Value) -> Result<()> {
        let differs = |cause| Err(Error::new(ErrorKind::Conflict, cause).with_path(Path::root()));
        match (self.bare(), part.bare()) {
            (Self::Object(map), Self::Object(part)) => part.iter().try_for_each(|(key, part)| {
                let outcome = match map.get(key) {
                    Some(child) => ensure_stack(|| child.require_part(part)),
                    None => Err(unexpected(part.type_of(), None)),
                };
                outcome.map_err(|error| error.below(key))
            }),
            (Self::Array(array), Self::Array(part)) if array.len() != part.len() => {
                let (expected, found) = (part.len(), array.len());
                differs(format!("expected an array of length {expected}, found length {found}"))
            }
            (Self::Array(array), Self::Array(part)) => {
                array.iter().zip(part).enumerate().try_for_each(|(index, (child, part))| {
                    ensure_stack(|| child.require_part(part)).map_err(|error| error.below(index))
                })
            }
            _ if self.type_of() != part.type_of() => Err(unexpected(part.type_of(), Some(self))),
            // Neither value is shown, as it may be a secret.
            _ if self != part => differs(format!("found a different {}", self.type_of())),
            _ => Ok(()),
        }
    }
}
