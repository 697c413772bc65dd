//! The nodes of a TOML document, and where they are in its text.
//!
//! The parts of a table can be spread over the file, so a node has no single span. Instead it lists
//! the entries (headers, pairs and array elements) that mention it.

use std::ops::Range;

use compact_str::CompactString;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::value::ensure_stack;
use crate::{Map, Value};

pub(crate) type NodeId = usize;
pub(crate) type EntryId = usize;

pub(crate) const ROOT: NodeId = 0;

pub(crate) struct TomlTree {
    pub nodes: Vec<TomlNode>,
    /// All entries, in the order of the text.
    pub entries: Vec<TomlEntry>,
    pub comments: Vec<Range<usize>>,
}

/// How a node is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TomlForm {
    /// As one value: a scalar, `[…]` or `{…}`.
    Inline,
    /// The root, or a table with a header of its own.
    Section,
    /// A table that appears only in the headers of its descendants, like `a` in `[a.b]`.
    Implied,
    /// A table that is defined by dotted keys, like `a` in `a.b = 1`.
    Dotted,
    /// An array of `[[tables]]`.
    Sections,
}

pub(crate) enum TomlContent {
    Scalar(Value),
    Elements(Vec<NodeId>),
    Members(IndexMap<CompactString, NodeId, RandomState>),
}

pub(crate) struct TomlNode {
    pub form: TomlForm,
    pub content: TomlContent,
    /// The entries whose key path includes this node, each with the span of this node's key in it.
    pub mentions: Vec<(EntryId, Range<usize>)>,
    /// The entries under its header or between its brackets.
    pub body: Vec<EntryId>,
}

/// A `[header]`, a `key = value` pair, or an element between brackets.
pub(crate) struct TomlEntry {
    pub span: Range<usize>,
    /// From the end of a pair's key to the start of its value. Empty for other entries.
    pub equals: Range<usize>,
    /// The position of the comma after it, inside an array or an inline table.
    pub comma: Option<usize>,
    /// The node whose body it is part of. A header has none.
    pub owner: Option<NodeId>,
    /// The node that it defines.
    pub node: NodeId,
}

impl TomlContent {
    pub fn empty_table() -> Self {
        Self::Members(IndexMap::default())
    }
}

impl TomlEntry {
    /// The span of the value of a pair or an element.
    pub fn value_span(&self) -> Range<usize> {
        self.equals.end..self.span.end
    }
}

impl TomlNode {
    pub fn new(form: TomlForm, content: TomlContent) -> Self {
        Self { form, content, mentions: Vec::new(), body: Vec::new() }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.content, TomlContent::Members(_))
    }
}

impl TomlTree {
    pub fn value(&self, node: NodeId) -> Value {
        ensure_stack(|| match &self.nodes[node].content {
            TomlContent::Scalar(value) => value.clone(),
            TomlContent::Elements(elements) => {
                elements.iter().map(|node| self.value(*node)).collect()
            }
            TomlContent::Members(members) => {
                let members = members.iter().map(|(key, node)| (key.clone(), self.value(*node)));
                Map::from_members(members).into()
            }
        })
    }
}
