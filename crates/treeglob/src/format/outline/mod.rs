//! Reads and writes outlines: text in which indentation shows nesting. Drawings of trees can be
//! read as outlines too.

mod escape;
#[cfg(feature = "csv")]
mod legacy;
mod line;
mod nodes;
mod read;
mod write;

pub use read::{OutlineLine, OutlineReader};

use super::{Bytes, Encoder, Values};
use crate::options::options;
use crate::{Error, ErrorKind, ReadOptions, Result};

options! {
    /// How outlines are read and written.
    ///
    /// ```
    /// use treeglob::{OutlineOptions, OutlineReader};
    ///
    /// let options = OutlineOptions::new().label("name".into()).single_root(true);
    /// let root = OutlineReader::new("tea\n\tgreen\n".as_bytes(), &options)?.into_value()?;
    /// assert_eq!(root.get("children[0].name"), Some(&"green".into()));
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub struct OutlineOptions {
        /// The key of a node's label.
        label: String = "text".into(),
        /// The key of a node's children.
        children: String = "children".into(),
        /// Whether each node gets an id, which is its label, and the id of its parent. Labels must
        /// then be unique.
        ids: bool = false,
        /// The key of a node's id.
        id: String = "id".into(),
        /// The key of the id of a node's parent.
        parent_id: String = "parentId".into(),
        /// Whether the outline must have exactly one root. The value is then that node, not an
        /// array of roots.
        single_root: bool = false,
        /// Whether empty lines after the first node are read as nodes with an empty label. Such a
        /// node has the depth of the next line, or that of the previous line if none follows.
        keep_empty: bool = false,
        /// The spaces or tabs of one level of indentation. If this is set, every line must use it.
        /// By default, any indentation is read and two spaces are written.
        indent: Option<String> = None,
    }
}

impl OutlineOptions {
    fn fixed_indent(&self) -> Result<Option<&str>> {
        match self.indent.as_deref() {
            Some(indent) if indent.is_empty() || !indent.trim_matches([' ', '\t']).is_empty() => {
                Err(Error::new(ErrorKind::Usage, "an outline's indent must be spaces or tabs"))
            }
            indent => Ok(indent),
        }
    }
}

pub(crate) fn read<'a>(bytes: Bytes<'a>, options: &ReadOptions) -> Result<Values<'a>> {
    #[cfg(feature = "csv")]
    let bytes = Box::new(std::io::Cursor::new(legacy::to_utf8(bytes, options)?));
    let reader = OutlineReader::decoded(bytes, &options.outline)?;
    Ok(Box::new(std::iter::once_with(|| reader.into_value())))
}

pub(crate) fn encoder(options: &OutlineOptions) -> Result<Box<dyn Encoder>> {
    Ok(Box::new(write::OutlineEncoder::new(options)?))
}
