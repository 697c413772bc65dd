//! Indented text, and drawings of trees read as such.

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
        /// Whether each node gets its label as an id, and its parent's. No id may repeat.
        ids: bool = false,
        /// The key of a node's id.
        id: String = "id".into(),
        /// The key of the id of a node's parent.
        parent_id: String = "parentId".into(),
        /// Whether there must be exactly one root, which is then the value in place of an array.
        single_root: bool = false,
        /// Whether an empty line after the first node is a node with an empty label. It has the
        /// level of the next line, or at the end that of the line before it.
        keep_empty: bool = false,
        /// The spaces or tabs of one level, to which each line must then keep. By default any
        /// indent is read, and two spaces are written.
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
