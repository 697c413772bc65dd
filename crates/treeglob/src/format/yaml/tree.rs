//! A YAML document as it is written: its nodes, their styles, and where each lies in the text.

use std::borrow::Cow;
use std::ops::{Index, Range};

use super::schema::Tag;
use super::source::Source;

/// A node's place among the nodes of its tree, which are in the order of the text.
pub(crate) type Id = usize;

pub(crate) struct Tree<'t> {
    pub source: Source<'t>,
    pub nodes: Vec<Node<'t>>,
    pub has_aliases: bool,
}

pub(crate) struct Node<'t> {
    pub kind: Kind<'t>,
    /// The end of the `-`, `?`, `:` or `---` that introduces the node, or else of what is before it.
    pub lead: usize,
    /// Whether there is such an indicator.
    pub is_introduced: bool,
    pub properties: Option<Box<Properties>>,
    /// The text after the properties, from its first token to its last.
    pub content: Range<usize>,
    /// The first node that is not inside this one.
    pub after: Id,
}

pub(crate) struct Properties {
    pub tag: Option<(Tag, Range<usize>)>,
    pub anchor: Option<Range<usize>>,
    /// From the first of the tag and the anchor to the last.
    pub span: Range<usize>,
}

pub(crate) enum Kind<'t> {
    Scalar(Cow<'t, str>, Style),
    Alias(Id),
    Sequence(Form),
    /// Its children are keys and values in turn.
    Mapping(Form),
}

/// How a scalar is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    /// Not at all, as the value of `key:`.
    Omitted,
    Plain,
    Single,
    Double,
    Block(Block),
}

/// A scalar that starts with `|` or `>`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Block {
    /// The column of its lines.
    pub indent: u32,
    pub is_folded: bool,
    /// Whether the empty lines after it are part of it.
    pub keeps: bool,
}

/// How a collection is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Block,
    Flow,
    /// A mapping of one member and no braces, in a flow sequence.
    Pair,
}

impl Node<'_> {
    /// Where the node starts, with its properties.
    pub fn start(&self) -> usize {
        self.properties.as_ref().map_or(self.content.start, |properties| properties.span.start)
    }

    /// The end of the last token before the content.
    pub fn before_content(&self) -> usize {
        self.properties.as_ref().map_or(self.lead, |properties| properties.span.end)
    }

    pub fn tag(&self) -> Option<(Tag, Range<usize>)> {
        self.properties.as_ref()?.tag.clone()
    }

    pub fn anchor(&self) -> Option<Range<usize>> {
        self.properties.as_ref()?.anchor.clone()
    }

    pub fn style(&self) -> Option<Style> {
        if let Kind::Scalar(_, style) = self.kind { Some(style) } else { None }
    }
}

impl<'t> Tree<'t> {
    pub const ROOT: Id = 0;

    pub fn children(&self, parent: Id) -> impl Iterator<Item = Id> {
        let inside = move |id: Id| (id < self[parent].after).then_some(id);
        std::iter::successors(inside(parent + 1), move |id| inside(self[*id].after))
    }

    /// The keys and values of a mapping.
    pub fn members(&self, mapping: Id) -> impl Iterator<Item = (Id, Id)> {
        self.children(mapping).step_by(2).map(|key| (key, self[key].after))
    }

    /// The node that an alias stands for, or any other node itself.
    pub fn target(&self, id: Id) -> Id {
        if let Kind::Alias(target) = self[id].kind { target } else { id }
    }

    /// A node as a key: a string's text, or the spelling of anything else.
    pub fn key(&self, id: Id) -> &str {
        let node = &self[self.target(id)];
        match &node.kind {
            Kind::Scalar(text, _) => text,
            _ => &self.source[node.content.clone()],
        }
    }

    pub fn is_merge_key(&self, id: Id) -> bool {
        matches!(&self[id].kind, Kind::Scalar(text, style) if text == "<<" && match self[id].tag() {
            Some((tag, _)) => tag == Tag::Merge,
            None => *style == Style::Plain,
        })
    }
}

impl<'t> Index<Id> for Tree<'t> {
    type Output = Node<'t>;

    fn index(&self, id: Id) -> &Node<'t> {
        &self.nodes[id]
    }
}
