//! Paths. A path is the address of one node, such as `users[0].name`.

mod delimiter;
pub(crate) mod parse;
mod pointer;
pub(crate) mod print;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

pub use delimiter::Delimiter;

use crate::{Error, Result};

/// One step down from a container to a child.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Step {
    /// A key of an object.
    Key(String),
    /// An index of an array, from 0.
    Index(usize),
}

impl Step {
    /// Returns the key, or `None` if the step is an index.
    pub fn as_key(&self) -> Option<&str> {
        match self {
            Self::Key(key) => Some(key),
            Self::Index(_) => None,
        }
    }

    /// Returns the index, or `None` if the step is a key.
    pub fn as_index(&self) -> Option<usize> {
        match self {
            Self::Key(_) => None,
            Self::Index(index) => Some(*index),
        }
    }

    /// Returns the index that the step means in an array, where a key of digits also counts as an
    /// index.
    pub(crate) fn as_position(&self) -> Option<usize> {
        self.as_index().or_else(|| parse::index_spelled(self.as_key()?))
    }
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.into())
    }
}

impl From<String> for Step {
    fn from(key: String) -> Self {
        Self::Key(key)
    }
}

impl From<usize> for Step {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

/// The steps from the root to one node. The default is the root.
///
/// A printed path, used as a pattern, matches that node and no other. So building a path from steps
/// is a safe way to put untrusted text into a pattern.
///
/// ```
/// use treeglob::Path;
///
/// let path = Path::root().join("users").join(0).join("a.b");
/// assert_eq!(path.to_string(), r#"users[0]["a.b"]"#);
/// assert_eq!(path.parent(), Some("users[0]".parse()?));
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path(Vec<Step>);

impl Path {
    /// Returns the path of the root, which has no steps and is printed as `.`.
    pub fn root() -> Self {
        Self::default()
    }

    /// Parses a path that has `delimiter` between its steps. For the default `.`, use `str::parse`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`](crate::ErrorKind::Pattern) if the text is not a valid path. The error
    /// has the line and column of the mistake.
    pub fn parse_with(text: &str, delimiter: &Delimiter) -> Result<Self> {
        let steps = parse::whole(text, delimiter, parse::PathContext::Path)?;
        Ok(steps.into_iter().map(Step::from).collect())
    }

    /// Prints the path with `delimiter` between its steps.
    pub fn to_string_with(&self, delimiter: &Delimiter) -> String {
        print::PathStyle::path(delimiter).print(&self.0)
    }

    /// Returns the steps, from the root down.
    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    /// Returns the number of steps.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether this is the root.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the path without its last step, or `None` for the root.
    pub fn parent(&self) -> Option<Self> {
        self.0.split_last().map(|(_, steps)| Self(steps.to_vec()))
    }

    /// Returns a new path with `step` added at the end.
    #[must_use]
    pub fn join(&self, step: impl Into<Step>) -> Self {
        self.0.iter().cloned().chain([step.into()]).collect()
    }

    /// Adds a step at the end.
    pub fn push(&mut self, step: impl Into<Step>) {
        self.0.push(step.into());
    }

    /// Removes the last step and returns it, or returns `None` for the root.
    pub fn pop(&mut self) -> Option<Step> {
        self.0.pop()
    }

    pub(crate) fn prepend(&mut self, step: Step) {
        self.0.insert(0, step);
    }
}

impl<S: Into<Step>> FromIterator<S> for Path {
    fn from_iter<I: IntoIterator<Item = S>>(steps: I) -> Self {
        Self(steps.into_iter().map(Into::into).collect())
    }
}

impl IntoIterator for Path {
    type Item = Step;
    type IntoIter = std::vec::IntoIter<Step>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl FromStr for Path {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse_with(text, &Delimiter::default())
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.to_string_with(&Delimiter::default()))
    }
}

impl fmt::Debug for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Path({self})")
    }
}

/// An argument that can be either a [`Path`] or the text of one, such as `"users[0].name"`.
pub trait ToPath {
    /// Returns the path, and parses it first if it is text.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Pattern`](crate::ErrorKind::Pattern) if the text is not a valid path.
    fn to_path(&self) -> Result<Cow<'_, Path>>;
}

impl ToPath for Path {
    fn to_path(&self) -> Result<Cow<'_, Path>> {
        Ok(Cow::Borrowed(self))
    }
}

impl ToPath for str {
    fn to_path(&self) -> Result<Cow<'_, Path>> {
        self.parse().map(Cow::Owned)
    }
}

impl ToPath for String {
    fn to_path(&self) -> Result<Cow<'_, Path>> {
        self.as_str().to_path()
    }
}

impl<T: ToPath + ?Sized> ToPath for &T {
    fn to_path(&self) -> Result<Cow<'_, Path>> {
        (**self).to_path()
    }
}
