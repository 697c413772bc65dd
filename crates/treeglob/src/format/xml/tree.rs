//! The elements of an XML document, and where they are in its text.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;

pub(crate) type ElementId = usize;

pub(crate) const ROOT: ElementId = 0;

/// The characters that XML counts as white space.
pub(crate) const SPACES: [char; 4] = [' ', '\t', '\r', '\n'];

pub(crate) struct XmlTree<'t> {
    pub text: &'t str,
    /// All elements, in the order of their start tags.
    pub elements: Vec<Element<'t>>,
    /// The text of each comment and processing instruction, without the marks around it.
    pub comments: Vec<Range<usize>>,
    /// How many references there are to entities that the document declares.
    pub entity_uses: usize,
}

pub(crate) struct Element<'t> {
    /// The name, with its prefix.
    pub name: &'t str,
    /// From the start tag to the end tag.
    pub span: Range<usize>,
    /// What is between the tags, or `None` for `<name/>`.
    pub content: Option<Range<usize>>,
    pub attributes: Vec<Attribute<'t>>,
    pub children: Vec<ElementId>,
    /// The texts before, between and after the children and the comments.
    pub texts: Vec<TextPiece<'t>>,
    /// Those of [`XmlTree::comments`] that lie directly inside it.
    pub comments: Vec<Range<usize>>,
}

pub(crate) struct Attribute<'t> {
    pub name: &'t str,
    /// From the name to the closing quote.
    pub span: Range<usize>,
    /// What is between the quotes.
    pub spelling: Range<usize>,
    pub value: Cow<'t, str>,
}

/// Text without markup in it, or one CDATA section.
pub(crate) struct TextPiece<'t> {
    pub span: Range<usize>,
    /// The span without the white space at its ends. It is empty if there is nothing else.
    pub trimmed: Range<usize>,
    /// What the trimmed span stands for.
    pub value: Cow<'t, str>,
    pub is_cdata: bool,
}

impl Element<'_> {
    /// The offset after the name in the start tag.
    pub fn name_end(&self) -> usize {
        self.span.start + 1 + self.name.len()
    }

    /// The pieces of text that are more than white space.
    pub fn filled_texts(&self) -> impl DoubleEndedIterator<Item = &TextPiece<'_>> {
        self.texts.iter().filter(|piece| !piece.trimmed.is_empty())
    }

    pub fn has_text(&self) -> bool {
        self.filled_texts().next().is_some()
    }
}

impl<'t> XmlTree<'t> {
    /// Whether a name has a prefix for which no `xmlns:prefix` is declared at or above its element.
    pub fn has_undeclared_prefix(&self) -> bool {
        // The offset up to which each prefix is declared.
        let mut declared = HashMap::from_iter([("xml", usize::MAX), ("xmlns", usize::MAX)]);
        self.elements.iter().any(|element| {
            let names = || element.attributes.iter().map(|it| it.name).chain([element.name]);
            for prefix in names().filter_map(|name| name.strip_prefix("xmlns:")) {
                let end = declared.entry(prefix).or_default();
                *end = element.span.end.max(*end);
            }
            let mut prefixes = names().filter_map(|name| Some(name.split_once(':')?.0));
            prefixes.any(|it| declared.get(it).is_none_or(|end| *end <= element.span.start))
        })
    }

    /// Returns the children of an element by name, with the names in the order of their first use.
    pub fn groups(&self, id: ElementId) -> IndexMap<&'t str, Vec<ElementId>, RandomState> {
        let mut groups = IndexMap::<_, Vec<_>, _>::default();
        for &child in &self.elements[id].children {
            groups.entry(self.elements[child].name).or_default().push(child);
        }
        groups
    }
}
