//! The text between the steps of a path.

use std::str::FromStr;

use compact_str::CompactString;

use crate::{Error, ErrorKind, Result};

/// The text between steps, in patterns and printed paths alike. The default is `.`.
///
/// ```
/// use treeglob::Path;
///
/// let path: Path = "a.b[0]".parse()?;
/// assert_eq!(path.to_string_with(&"/".parse()?), "a/b[0]");
/// # Ok::<(), treeglob::Error>(())
/// ```
///
/// A delimiter is made with `str::parse`. That fails with [`ErrorKind::Usage`] if the text is
/// blank, or contains a digit, a control character or one of `[ ] \ " =`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Delimiter(CompactString);

impl Delimiter {
    /// Returns the delimiter as text.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Default for Delimiter {
    fn default() -> Self {
        Self(CompactString::const_new("."))
    }
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let clashes = |c: char| c.is_ascii_digit() || c.is_control() || "[]\\\"=".contains(c);
        if text.trim_ascii().is_empty() || text.contains(clashes) {
            let message = "a delimiter cannot be blank, or hold a digit, a control character \
                           or any of [ ] \\ \" =";
            return Err(Error::new(ErrorKind::Usage, message));
        }
        Ok(Self(text.into()))
    }
}
