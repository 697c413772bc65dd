//! Draws a [`Value`] as a tree.

use super::text::push_shown;
use super::{DrawOptions, Drawing, Roots};
use crate::{Labelled, Result, TreeShape, Value};

impl Value {
    /// Draws the value as a tree, and returns the lines as one string.
    ///
    /// # Errors
    ///
    /// Fails, with the path of the node, if the value does not have the shape that the options
    /// name. Every value has the default shape, [`TreeShape::Data`].
    ///
    /// # Examples
    ///
    /// ```
    /// use treeglob::{DrawOptions, Value};
    ///
    /// let doc: Value = r#"{"tea": [2.50], "note": null}"#.parse()?;
    /// assert_eq!(doc.draw(&DrawOptions::new())?, "├─ tea\n│  └─ [0]: 2.50\n└─ note\n");
    /// # Ok::<(), treeglob::Error>(())
    /// ```
    pub fn draw(&self, options: &DrawOptions) -> Result<String> {
        let mut text = String::new();
        self.draw_lines(options, |line| {
            text.extend([line, "\n"]);
            Ok(())
        })?;
        Ok(text)
    }

    pub(crate) fn draw_lines(
        &self,
        options: &DrawOptions,
        mut put: impl FnMut(&str) -> Result<()>,
    ) -> Result<()> {
        let shape = options.shape.unwrap_or(TreeShape::Data);
        if shape == TreeShape::Data && self.is_leaf() {
            let mut line = String::new();
            self.push_if_leaf(true, options, &mut line);
            return put(&line);
        }
        let trees = self.to_trees(options)?;
        let mut drawing = Drawing::escaped(&trees, |node, options, out| {
            let node: &Labelled<'_> = node.value();
            if shape == TreeShape::Data {
                options.push_name(node.name, out);
                node.value().push_if_leaf(false, options, out);
            } else {
                push_shown(node.text(), out);
            }
        });
        if shape == TreeShape::Nested {
            drawing.default_roots = Roots::Bare;
        }
        if options.sort {
            drawing = drawing.sort_by(|a, b| a.name.cmp(&b.name));
        }
        drawing.options(options).each_line(put)
    }

    fn push_if_leaf(&self, is_root: bool, options: &DrawOptions, out: &mut String) {
        if self.is_leaf() {
            options.push_leaf(is_root, self.type_of(), self.scalar_text().unwrap_or(""), out);
        }
    }
}
