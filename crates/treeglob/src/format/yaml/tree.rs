//! A YAML document as it is written: its nodes, their styles, and where each lies in the text.

use std::borrow::Cow;
use std::ops::{Index, Range};

use super::schema::Tag;
use super::source::YamlSource;

/// The index of a node in its tree. Nodes are stored in the order of the text.
pub(crate) type YamlId = usize;

pub(crate) struct YamlTree<'t> {
    pub source: YamlSource<'t>,
    pub nodes: Vec<YamlNode<'t>>,
    pub has_aliases: bool,
}

pub(crate) struct YamlNode<'t> {
    pub kind: YamlKind<'t>,
    /// The end of the `-`, `?`, `:` or `---` that introduces the node. If there is none, the end of
    /// the previous token.
    pub lead: usize,
    /// Whether one of those indicators introduces the node.
    pub is_introduced: bool,
    pub properties: Option<Box<Properties>>,
    /// The text after the properties, from its first token to its last.
    pub content: Range<usize>,
    /// The first node that is not inside this one.
    pub after: YamlId,
}

/// The tag and the anchor of a node, which YAML calls its properties.
pub(crate) struct Properties {
    pub tag: Option<(Tag, Range<usize>)>,
    /// The tag in its verbatim form, `!<…>`, if its text depends on a `%TAG` directive.
    pub verbatim_tag: Option<String>,
    pub anchor: Option<Range<usize>>,
    /// The span that covers both the tag and the anchor.
    pub span: Range<usize>,
}

pub(crate) enum YamlKind<'t> {
    Scalar(Cow<'t, str>, ScalarStyle),
    Alias(YamlId),
    Sequence(CollectionStyle),
    /// A mapping, whose children alternate between keys and values.
    Mapping(CollectionStyle),
}

/// How a scalar is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ScalarStyle {
    /// Not written at all, like the value of `key:`.
    Omitted,
    Plain,
    Single,
    Double,
    Block(BlockScalar),
}

/// A scalar that starts with `|` or `>`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct BlockScalar {
    /// The column of its lines.
    pub indent: u32,
    pub is_folded: bool,
    /// Whether the empty lines after it are part of its value, as with `|+`.
    pub keeps: bool,
}

/// How a collection is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CollectionStyle {
    Block,
    Flow,
    /// A mapping of one member and no braces, in a flow sequence.
    Pair,
}

impl YamlNode<'_> {
    /// Where the node starts, including its tag and anchor.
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

    pub fn style(&self) -> Option<ScalarStyle> {
        if let YamlKind::Scalar(_, style) = self.kind { Some(style) } else { None }
    }
}

impl<'t> YamlTree<'t> {
    pub const ROOT: YamlId = 0;

    pub fn children(&self, parent: YamlId) -> impl Iterator<Item = YamlId> {
        let inside = move |id: YamlId| (id < self[parent].after).then_some(id);
        std::iter::successors(inside(parent + 1), move |id| inside(self[*id].after))
    }

    /// The keys and values of a mapping.
    pub fn members(&self, mapping: YamlId) -> impl Iterator<Item = (YamlId, YamlId)> {
        self.children(mapping).step_by(2).map(|key| (key, self[key].after))
    }

    /// Returns the node that an alias refers to, or `id` itself if it is not an alias.
    pub fn target(&self, id: YamlId) -> YamlId {
        if let YamlKind::Alias(target) = self[id].kind { target } else { id }
    }

    /// The text of a node that is used as a key: the contents of a scalar, or the source text of a
    /// collection.
    pub fn key(&self, id: YamlId) -> &str {
        let node = &self[self.target(id)];
        match &node.kind {
            YamlKind::Scalar(text, _) => text,
            _ => &self.source[node.content.clone()],
        }
    }

    /// The tag of a node, in a form that means the same in any document.
    pub fn portable_tag(&self, id: YamlId) -> Option<&str> {
        let properties = self[id].properties.as_ref()?;
        let (_, span) = properties.tag.clone()?;
        Some(properties.verbatim_tag.as_deref().unwrap_or(&self.source.0[span]))
    }

    /// Where the entry starts whose key or element is `first`, including its `?` or `-`.
    pub fn entry_start(&self, first: YamlId) -> usize {
        let first = &self[first];
        if first.is_introduced { first.lead - 1 } else { self.source.next_token(first.lead) }
    }

    pub fn is_merge_key(&self, id: YamlId) -> bool {
        matches!(&self[id].kind, YamlKind::Scalar(text, style) if text == "<<" && match self[id].tag() {
            Some((tag, _)) => tag == Tag::Merge,
            None => *style == ScalarStyle::Plain,
        })
    }
}

impl<'t> Index<YamlId> for YamlTree<'t> {
    type Output = YamlNode<'t>;

    fn index(&self, id: YamlId) -> &YamlNode<'t> {
        &self.nodes[id]
    }
}
