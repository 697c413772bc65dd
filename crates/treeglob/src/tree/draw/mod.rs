//! Drawing trees with branch marks.

mod buffer;
mod drawing;
mod marks;
mod prefix;
pub(crate) mod text;
mod value;

pub(crate) use buffer::{DrawBuffer, LabelText};
pub use drawing::Drawing;
pub use marks::{DrawStyle, Marks, Roots};
use prefix::LinePrefix;

use super::TreeShape;
use crate::options::options;

options! {
    /// How a tree is drawn.
    ///
    /// ```
    /// use treeglob::{DrawOptions, DrawStyle, Value};
    ///
    /// let doc: Value = r#"{"b": {"c": 1}, "a": 2}"#.parse()?;
    /// let options = DrawOptions::new().marks(DrawStyle::Ascii.into()).sort(true).depth(Some(1));
    /// assert_eq!(doc.draw(&options)?, "|- a: 2\n`- b …\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub struct DrawOptions {
        /// Which parts of a document are the nodes. The default is [`TreeShape::Data`], or
        /// [`TreeShape::Nodes`] when a [`Reader`](crate::Reader) of an outline is drawn.
        shape: Option<TreeShape> = None,
        /// The key of a node's label in [`TreeShape::Nodes`].
        label: String = "text".into(),
        /// The key of a node's children in [`TreeShape::Nodes`].
        children: String = "children".into(),
        /// Whether roots have branch marks. By default they do, except in [`TreeShape::Nested`] and
        /// in the drawing of one [`Tree`](super::Tree).
        roots: Option<Roots> = None,
        /// The marks before the labels.
        marks: Marks = Marks::default(),
        /// The text between a key and its scalar value in [`TreeShape::Data`].
        separator: String = ": ".into(),
        /// Whether siblings are sorted by key or label, in code point order. Array elements in
        /// [`TreeShape::Data`] keep their order.
        sort: bool = false,
        /// How many levels are drawn. A node whose children are cut off ends in ` …`.
        depth: Option<usize> = None,
        /// The text that marks a cycle. In a directory, it follows a link to an ancestor, after the
        /// separator. A [`Value`](crate::Value) has no cycles.
        circular: Option<String> = None,
        /// Whether the drawing is coloured with terminal escape codes.
        color: bool = false,
    }
}

impl DrawOptions {
    /// Whether nodes at this depth are drawn.
    #[inline]
    pub(crate) fn shows(&self, depth: usize) -> bool {
        self.depth.is_none_or(|levels| depth < levels)
    }
}
