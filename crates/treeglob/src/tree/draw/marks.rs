//! The marks that stand before labels.

use std::str::FromStr;

use crate::options::choices;
use crate::{Error, ErrorKind, Result};

choices! {
    /// A ready set of [`Marks`].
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

/// The four marks of a drawing. They parse from text that has commas between them.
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
    /// The marks before a node that has a later sibling and before one that has none, and the
    /// marks that continue below each of those.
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
