//! JSON Pointer (RFC 6901), both ways.

use super::{Path, Step};
use crate::{Error, ErrorKind, Result};

impl Path {
    /// Reads a JSON Pointer. A pointer does not tell indexes from keys, so every step is a key;
    /// look-ups read a key of digits as an index where they meet an array.
    ///
    /// ```
    /// use treeglob::Path;
    ///
    /// let path = Path::from_pointer("/a~1b/0")?;
    /// assert_eq!(path, Path::from_iter(["a/b", "0"]));
    /// assert_eq!(path.to_pointer(), "/a~1b/0");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn from_pointer(pointer: &str) -> Result<Self> {
        let invalid = |cause| Err(Error::new(ErrorKind::Pattern, cause));
        if !pointer.is_empty() && !pointer.starts_with('/') {
            return invalid("a JSON Pointer is empty or starts with /");
        }
        if pointer.split('~').skip(1).any(|rest| !rest.starts_with(['0', '1'])) {
            return invalid("in a JSON Pointer, ~ is followed by 0 or 1");
        }
        Ok(pointer
            .split('/')
            .skip(1)
            .map(|key| key.replace("~1", "/").replace("~0", "~"))
            .collect())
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
