//! Converting between paths and JSON Pointers (RFC 6901).

use super::{Path, Step};
use crate::{Error, ErrorKind, Result};

impl Path {
    /// Parses a JSON Pointer. A pointer does not distinguish indexes from keys, so every step
    /// becomes a key. Lookups such as [`Value::get`](crate::Value::get) read a key of digits as an
    /// index when the node is an array.
    ///
    /// ```
    /// use treeglob::Path;
    ///
    /// let path = Path::from_pointer("/a~1b/0")?;
    /// assert_eq!(path, Path::from_iter(["a/b", "0"]));
    /// assert_eq!(path.to_pointer(), "/a~1b/0");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`] if the pointer is not empty and does not start with `/`, or has a `~`
    /// that is not followed by `0` or `1`.
    pub fn from_pointer(pointer: &str) -> Result<Self> {
        let invalid = |cause| Err(Error::new(ErrorKind::Pattern, cause));
        if !pointer.is_empty() && !pointer.starts_with('/') {
            return invalid("a JSON Pointer is empty or starts with /");
        }
        if pointer.split('~').skip(1).any(|rest| !rest.starts_with(['0', '1'])) {
            return invalid("in a JSON Pointer, ~ is followed by 0 or 1");
        }
        let keys = pointer.split('/').skip(1);
        Ok(keys.map(|key| key.replace("~1", "/").replace("~0", "~")).collect())
    }

    /// Prints the path as a JSON Pointer.
    pub fn to_pointer(&self) -> String {
        let segment = |step: &Step| match step {
            Step::Key(key) => format!("/{}", key.replace('~', "~0").replace('/', "~1")),
            Step::Index(index) => format!("/{index}"),
        };
        self.steps().iter().map(segment).collect()
    }
}
