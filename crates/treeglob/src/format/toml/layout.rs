//! The nodes of a TOML document, and where they lie in its text.
//!
//! A table need not be in one piece, so a node has no span. It has the entries that mention it.

use std::ops::Range;

use compact_str::CompactString;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::value::deep;
use crate::{Map, Value};

pub(crate) type NodeId = usize;
pub(crate) type EntryId = usize;

pub(crate) const ROOT: NodeId = 0;

pub(crate) struct Layout {
    pub nodes: Vec<Node>,
    /// In the order of the text.
    pub entries: Vec<Entry>,
    pub comments: Vec<Range<usize>>,
}

/// How a node is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// In one piece: a scalar, `[…]` or `{…}`.
    Inline,
    /// The root, or a table with a header of its own.
    Section,
    /// A table that only the headers of its descendants mention.
    Implied,
    /// A table that dotted keys make.
    Dotted,
    /// An array of `[[tables]]`.
    Sections,
}

pub(crate) enum Content {
    Scalar(Value),
    Elements(Vec<NodeId>),
    Members(IndexMap<CompactString, NodeId, RandomState>),
}

pub(crate) struct Node {
    pub form: Form,
    pub content: Content,
    /// The entries that lead to or through the node, each with the span of the node's key.
    pub mentions: Vec<(EntryId, Range<usize>)>,
    /// The entries under its header or between its brackets.
    pub body: Vec<EntryId>,
}

/// A `[header]`, a `key = value` pair, or an element between brackets.
pub(crate) struct Entry {
    pub span: Range<usize>,
    /// From the end of a pair's key to the start of its value. Empty for other entries.
    pub equals: Range<usize>,
    /// The comma that follows it between brackets.
    pub comma: Option<usize>,
    /// The node whose body it is part of. A header has none.
    pub owner: Option<NodeId>,
    /// The node that it defines.
    pub node: NodeId,
}

impl Entry {
    pub fn value_span(&self) -> Range<usize> {
        self.equals.end..self.span.end
    }
}

impl Node {
    pub fn new(form: Form, content: Content) -> Self {
        Self { form, content, mentions: Vec::new(), body: Vec::new() }
    }

    pub fn is_table(&self) -> bool {
        matches!(self.content, Content::Members(_))
    }
}

impl Layout {
    pub fn value(&self, node: NodeId) -> Value {
        deep(|| match &self.nodes[node].content {
            Content::Scalar(value) => value.clone(),
            Content::Elements(elements) => elements.iter().map(|node| self.value(*node)).collect(),
            Content::Members(members) => {
                let members = members.iter().map(|(key, node)| (key.clone(), self.value(*node)));
                Map::from_members(members).into()
            }
        })
    }
}
