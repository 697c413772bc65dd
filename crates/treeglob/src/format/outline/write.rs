//! Writes nodes as indented lines.

use std::io::Write;

use super::OutlineOptions;
use super::escape::{GUARD, escape};
use super::line::is_summary;
use crate::format::Encoder;
use crate::tree::shape::NodeKeys;
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Result, Tree, Value};

/// Writes the roots of all documents as one outline.
pub(super) struct OutlineEncoder {
    options: OutlineOptions,
    indent: String,
    /// The depth of the last line, unless there is none yet.
    depth: Option<usize>,
    /// The depths of unwritten nodes that have empty labels. Whether each can be written as an
    /// empty line depends on the node that follows.
    waiting: Vec<usize>,
}

impl OutlineEncoder {
    pub fn new(options: &OutlineOptions) -> Result<Self> {
        let indent = options.fixed_indent()?.unwrap_or("  ").into();
        Ok(Self { options: options.clone(), indent, depth: None, waiting: Vec::new() })
    }

    fn node(&mut self, depth: usize, label: &str, out: &mut dyn Write) -> Result<()> {
        if label.is_empty() && self.options.keep_empty && self.depth.is_some() {
            self.waiting.push(depth);
            return Ok(());
        }
        let mut spelled = escape(label);
        if !self.waiting.is_empty() && is_summary(&spelled) {
            spelled.push_str(GUARD);
        }
        self.empty_nodes(Some(depth), out)?;
        self.line(depth, &spelled, out)
    }

    /// Writes the waiting nodes. An empty line is read back at the depth of the next line, or of
    /// the previous line at the end. A node at any other depth is written as a [`GUARD`] instead.
    fn empty_nodes(&mut self, mut next: Option<usize>, out: &mut dyn Write) -> Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        let mut labels = vec![""; waiting.len()];

        for (index, depth) in waiting.iter().enumerate().rev() {
            let before = index.checked_sub(1).map(|before| waiting[before]).or(self.depth);
            if next.or(before) != Some(*depth) {
                (labels[index], next) = (GUARD, Some(*depth));
            }
        }
        waiting.into_iter().zip(labels).try_for_each(|(depth, label)| self.line(depth, label, out))
    }

    fn line(&mut self, depth: usize, spelled: &str, out: &mut dyn Write) -> Result<()> {
        self.depth = Some(depth);
        Ok(writeln!(out, "{}{spelled}", self.indent.repeat(depth))?)
    }
}

impl Encoder for OutlineEncoder {
    fn write(&mut self, document: &Value, out: &mut dyn Write) -> Result<()> {
        let OutlineOptions { label, children, .. } = &self.options;
        let trees = NodeKeys { label, children }.trees(document)?;
        check_nothing_is_lost(document, &Value::Null, &self.options)?;
        let mut nodes = trees.iter().flat_map(Tree::iter);
        nodes.try_for_each(|node| self.node(node.depth(), node.value().text(), out))
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<()> {
        self.empty_nodes(None, out)
    }
}

/// Fails if a node has a member that the outline would lose. `nodes` is a node or an array of
/// nodes, and `parent` is the label of their parent. Ids may be dropped if the options ask for ids,
/// or if they only repeat the labels.
fn check_nothing_is_lost(nodes: &Value, parent: &Value, options: &OutlineOptions) -> Result<()> {
    let Some(node) = nodes.as_object() else {
        return nodes.entries().try_for_each(|(index, node)| {
            check_nothing_is_lost(node, parent, options).map_err(|error| error.below(index))
        });
    };
    let label = node.get(&options.label).unwrap_or(&Value::Null);
    node.iter().try_for_each(|(key, value)| {
        let is_id = |name: &str, of: &Value| key == name && (options.ids || value == of);
        let outcome = if key == options.children {
            ensure_stack(|| check_nothing_is_lost(value, label, options))
        } else if key == options.label
            || is_id(&options.id, label)
            || is_id(&options.parent_id, parent)
        {
            Ok(())
        } else {
            let message = "an outline holds only the labels and the children of nodes";
            let hint =
                format!("`filter` with the pattern **.{} keeps the labels alone", options.label);
            Err(Error::new(ErrorKind::Unsupported, message).with_hint(hint))
        };
        outcome.map_err(|error| error.below(key))
    })
}
