//! The marks, such as `├─`, that come before the labels in a drawing.

use std::str::FromStr;

use crate::options::choices;
use crate::{Error, ErrorKind, Result};

choices! {
    /// A predefined set of [`Marks`].
    pub enum DrawStyle {
        /// `├─ `, `└─ ` and `│  `.
        Unicode = "unicode",
        /// `|- `, `` `- `` and `|  `.
        Ascii = "ascii",
        /// Spaces alone.
        Plain = "plain",
    }
}

choices! {
    /// How the roots of a drawing look.
    pub enum Roots {
        /// With branch marks, like all other nodes.
        Branch = "branch",
        /// Without marks.
        Bare = "bare",
    }
}

/// The four marks that a drawing is made of. They can be parsed from comma-separated text.
///
/// ```
/// use treeglob::Marks;
///
/// assert_eq!("+ ,= ,: ,  ".parse::<Marks>()?, Marks::new("+ ", "= ", ": ", "  "));
/// # Ok::<(), treeglob::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Marks {
    pub(super) branch: String,
    pub(super) last_branch: String,
    pub(super) pipe: String,
    pub(super) space: String,
}

impl Marks {
    /// Makes a set of marks. `branch` comes before a node that has a later sibling, and
    /// `last_branch` before one that has none. Below such a node, its descendants are indented with
    /// `pipe` and `space` respectively.
    pub fn new(branch: &str, last_branch: &str, pipe: &str, space: &str) -> Self {
        let [branch, last_branch, pipe, space] = [branch, last_branch, pipe, space].map(Into::into);
        Self { branch, last_branch, pipe, space }
    }
}

impl From<DrawStyle> for Marks {
    fn from(style: DrawStyle) -> Self {
        match style {
            DrawStyle::Unicode => Self::new("├─ ", "└─ ", "│  ", "   "),
            DrawStyle::Ascii => Self::new("|- ", "`- ", "|  ", "   "),
            DrawStyle::Plain => Self::new("   ", "   ", "   ", "   "),
        }
    }
}

impl Default for Marks {
    fn default() -> Self {
        DrawStyle::Unicode.into()
    }
}

impl FromStr for Marks {
    type Err = Error;

    /// Parses four marks that are separated by commas, in the order of [`Marks::new`].
    ///
    /// # Errors
    ///
    /// Fails unless the text has exactly three commas.
    fn from_str(text: &str) -> Result<Self> {
        match text.split(',').collect::<Vec<_>>()[..] {
            [branch, last_branch, pipe, space] => Ok(Self::new(branch, last_branch, pipe, space)),
            _ => Err(Error::new(
                ErrorKind::Usage,
                "expected four marks between commas: a branch, a last branch, a pipe and a space",
            )),
        }
    }
}
