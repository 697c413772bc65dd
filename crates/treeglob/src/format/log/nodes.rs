//! The nodes that the lenient parser has found in a text.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashMap;

use super::stray;
use crate::format::json;
use crate::glob::subject::{NodeView, Subject, names};
use crate::path::parse::WrittenStep;
use crate::value::children::StepRef;
use crate::{Type, Value};

/// Where a node is in the text. Nodes are stored in the order of the text.
#[derive(Clone, Copy)]
pub(crate) struct NodeSpan {
    /// The key with its quotes. It is empty if the node is no member.
    pub key_start: u32,
    pub key_end: u32,
    pub start: u32,
    pub end: u32,
    /// How many nodes it consists of, including itself.
    pub size: u32,
    pub key_has_escape: bool,
    pub has_escape: bool,
    /// Whether it is a container whose end is missing or could not be read.
    pub is_cut_off: bool,
}

/// A node, with all that is below it.
#[derive(Clone, Copy)]
pub(crate) struct NodeRef<'t> {
    text: &'t [u8],
    /// The node itself comes first.
    nodes: &'t [NodeSpan],
}

impl<'t> NodeRef<'t> {
    pub(super) fn root(text: &'t [u8], nodes: &'t [NodeSpan]) -> Self {
        Self { text, nodes }
    }

    #[inline]
    pub fn span(self) -> Range<usize> {
        self.nodes[0].start as usize..self.nodes[0].end as usize
    }

    /// The text of the node, as it is written.
    #[inline]
    pub fn spelled(self) -> &'t [u8] {
        &self.text[self.span()]
    }

    #[inline]
    pub fn first_byte(self) -> u8 {
        self.text[self.nodes[0].start as usize]
    }

    pub fn is_cut_off(self) -> bool {
        self.nodes[0].is_cut_off
    }

    /// The children in the order of the text, with each member of a repeated key.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> {
        let mut rest = &self.nodes[1..];
        std::iter::from_fn(move || {
            let nodes;
            (nodes, rest) = rest.split_at(rest.first()?.size as usize);
            Some(Self { text: self.text, nodes })
        })
    }

    /// The node itself and all that are below it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let node = move |at: usize| &self.nodes[at..at + self.nodes[at].size as usize];
        (0..self.nodes.len()).map(move |at| Self { text: self.text, nodes: node(at) })
    }

    /// The key of a member, with its escapes decoded.
    #[inline]
    pub fn key(self) -> Cow<'t, [u8]> {
        decoded(self.key_inside().0, self.nodes[0].key_has_escape)
    }

    /// What is between the quotes of a member's key, as it is written, and the offset of that.
    #[inline]
    pub fn key_inside(self) -> (&'t [u8], usize) {
        let start = self.nodes[0].key_start as usize + 1;
        (&self.text[start..self.nodes[0].key_end as usize - 1], start)
    }

    /// What is between the quotes of a string, with its escapes decoded.
    #[inline]
    pub fn string(self) -> Cow<'t, [u8]> {
        decoded(self.inside(), self.nodes[0].has_escape)
    }

    /// What is between the quotes of a string, as it is written.
    #[inline]
    pub fn inside(self) -> &'t [u8] {
        &self.text[self.nodes[0].start as usize + 1..self.nodes[0].end as usize - 1]
    }

    /// Returns `None` for a node that is cut off.
    pub fn to_value(self) -> Option<Value> {
        json::parse(&stray::replaced(self.spelled()), true).ok()
    }
}

#[inline]
fn decoded(inside: &[u8], has_escape: bool) -> Cow<'_, [u8]> {
    if has_escape { stray::unescaped(inside).into() } else { inside.into() }
}

fn lossy(text: Cow<'_, [u8]>) -> Cow<'_, str> {
    match text {
        Cow::Borrowed(text) => String::from_utf8_lossy(text),
        Cow::Owned(text) => String::from_utf8_lossy(&text).into_owned().into(),
    }
}

impl Subject for NodeRef<'_> {
    fn view(&self) -> Option<impl NodeView> {
        Some(*self)
    }
}

impl NodeView for NodeRef<'_> {
    fn id(&self) -> usize {
        self.span().start
    }

    fn node_type(&self) -> Type {
        Type::of_first_byte(self.first_byte())
    }

    fn is_leaf(&self) -> bool {
        self.nodes.len() == 1
    }

    fn text(&self) -> Option<Cow<'_, str>> {
        match self.first_byte() {
            b'{' | b'[' => None,
            b'"' => Some(lossy(self.string())),
            _ => Some(String::from_utf8_lossy(self.spelled())),
        }
    }

    fn child(&self, step: &WrittenStep<'_>) -> Option<Self> {
        match (self.first_byte(), step) {
            (b'{', _) => self.children().filter(|it| names(step, &lossy(it.key()), false)).last(),
            (_, WrittenStep::Index(index) | WrittenStep::Digits(index)) => {
                self.children().nth(*index)
            }
            _ => None,
        }
    }

    fn any_child(&self, mut test: impl FnMut(StepRef<'_>, Self) -> bool) -> bool {
        if self.first_byte() != b'{' {
            let length = self.children().count();
            let mut elements = self.children().enumerate();
            return elements.any(|(index, child)| test(StepRef::Index(index, length), child));
        }
        let last: HashMap<_, _> = self.children().map(|it| (lossy(it.key()), it)).collect();
        last.iter().any(|(key, child)| test(StepRef::Key(key), *child))
    }
}
