//! Builds a [`YamlTree`] for each document from the events of `granit_parser`.
//!
//! The parser reports where scalars, brackets, tags and anchors are. The indicators between them
//! (`-`, `?`, `:` and `,`) are located here.

use std::ops::Range;

use foldhash::HashMap;
use granit_parser::{
    Chomping, Event, Parser, ScalarStyle as Parsed, Span, StrInput, StructureStyle,
};

use super::errors::explain;
use super::schema::Tag;
use super::source::YamlSource;
use super::tree::{
    BlockScalar, CollectionStyle, Properties, ScalarStyle, YamlId, YamlKind, YamlNode, YamlTree,
};
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Error, ErrorKind, Result};

/// An iterator over the documents of a text.
pub(crate) struct YamlTrees<'t> {
    parser: Parser<'t, StrInput<'t>>,
    source: YamlSource<'t>,
    /// The end of the last token.
    cursor: usize,
    nodes: Vec<YamlNode<'t>>,
    /// The node of each anchor. An anchor is added only when its node has ended.
    anchors: HashMap<usize, YamlId>,
    has_aliases: bool,
}

/// What a node is to its parent.
#[derive(Clone, Copy)]
enum NodeRole {
    Root { is_introduced: bool },
    Element(CollectionStyle),
    Key(CollectionStyle),
    Value { form: CollectionStyle, mapping_start: usize },
}

impl<'t> YamlTrees<'t> {
    pub fn new(text: &'t str) -> Self {
        let options = granit_parser::options! {
            emit_comments: false,
            emit_anchor_events: true,
            flow_nesting_limit: MAX_DEPTH + 1,
            block_nesting_limit: MAX_DEPTH + 1,
        };
        Self {
            parser: Parser::new_from_str_with_options(text, options),
            source: YamlSource(text),
            cursor: 0,
            nodes: Vec::new(),
            anchors: HashMap::default(),
            has_aliases: false,
        }
    }

    fn document(&mut self) -> Result<Option<YamlTree<'t>>> {
        loop {
            match self.event()? {
                (Event::StreamEnd { .. }, _) => return Ok(None),
                (Event::DocumentStart { explicit, .. }, span) => {
                    self.cursor = if explicit { bytes(span).end } else { self.bare_start() };
                    self.node(NodeRole::Root { is_introduced: explicit }, 0)?;
                    // Read the end of the document now, to report an error after the root first.
                    self.event()?;
                    self.anchors.clear();
                    let nodes = std::mem::take(&mut self.nodes);
                    let has_aliases = std::mem::take(&mut self.has_aliases);
                    return Ok(Some(YamlTree { source: self.source, nodes, has_aliases }));
                }
                _ => {}
            }
        }
    }

    /// Finds the start of a document that has no `---`. The position that the parser gives would be
    /// wrong for a block scalar, because it is after the header.
    fn bare_start(&self) -> usize {
        let mut at = self.source.next_token(self.cursor);
        loop {
            let rest = &self.source[at..];
            let is_end = |after: &str| after.starts_with([' ', '\t', '\n', '\r']);
            if !rest.starts_with('\u{FEFF}') && !rest.strip_prefix("...").is_some_and(is_end) {
                return at;
            }
            // A byte-order mark and `...` are both three bytes long.
            at = self.source.next_token(at + 3);
        }
    }

    fn event(&mut self) -> Result<(Event<'t>, Span)> {
        let end = || Ok((Event::stream_end(), Span::default()));
        self.parser.next().unwrap_or_else(end).map_err(|error| explain(&error, self.source))
    }

    /// Reads one node and returns `None`. If the collection ends instead, returns the span of its
    /// end.
    fn node(&mut self, role: NodeRole, depth: usize) -> Result<Option<Range<usize>>> {
        let (event, span) = self.event()?;
        let (token, id) = (bytes(span), self.nodes.len());
        let form = |style| match style {
            StructureStyle::Block => CollectionStyle::Block,
            _ if matches!(&self.source[token.clone()], "[" | "{") => CollectionStyle::Flow,
            _ => CollectionStyle::Pair,
        };
        let (kind, anchor, tag) = match event {
            Event::Scalar { value, style, anchor_id, tag, .. } => {
                let text = if style.is_omitted() { "".into() } else { value };
                (YamlKind::Scalar(text, style_of(style)), anchor_id, tag)
            }
            Event::SequenceStart { style, anchor_id, tag, .. } => {
                (YamlKind::Sequence(form(style)), anchor_id, tag)
            }
            Event::MappingStart { style, anchor_id, tag, .. } => {
                (YamlKind::Mapping(form(style)), anchor_id, tag)
            }
            Event::Alias { anchor_id, .. } => {
                let Some(target) = self.anchors.get(&anchor_id) else {
                    let message = "an alias is inside the node that it stands for";
                    let error = Error::new(ErrorKind::Unsupported, message);
                    return Err(self.source.place(error, token.start));
                };
                self.has_aliases = true;
                (YamlKind::Alias(*target), 0, None)
            }
            _ => return Ok(Some(token)),
        };
        let is_introduced = self.pass_indicator(role);
        let lead = self.cursor;
        let verbatim_tag = tag.as_deref().and_then(verbatim);
        let tag = tag.zip(span.tag_span()).map(|(tag, span)| (Tag::of(&tag), bytes(span)));
        let properties = self.properties(anchor != 0, tag, verbatim_tag)?;
        let content = self.content(&kind, token);
        let is_collection = matches!(kind, YamlKind::Sequence(_) | YamlKind::Mapping(_));
        self.cursor = content.end;
        self.nodes.push(YamlNode { kind, lead, is_introduced, properties, content, after: id + 1 });
        if is_collection {
            ensure_stack(|| self.children(id, depth + 1))?;
        }
        if anchor != 0 {
            self.anchors.insert(anchor, id);
        }
        Ok(None)
    }

    fn children(&mut self, id: YamlId, depth: usize) -> Result<()> {
        let start = self.nodes[id].content.start;
        if depth > MAX_DEPTH {
            return Err(self.source.place(too_deep(), start));
        }
        let (form, first, second) = match self.nodes[id].kind {
            YamlKind::Mapping(form) => {
                (form, NodeRole::Key(form), NodeRole::Value { form, mapping_start: start })
            }
            YamlKind::Sequence(form) => (form, NodeRole::Element(form), NodeRole::Element(form)),
            _ => return Ok(()),
        };
        for role in [first, second].into_iter().cycle() {
            if let Some(end) = self.node(role, depth)? {
                self.cursor =
                    if form == CollectionStyle::Flow { end.start + 1 } else { self.cursor };
                break;
            }
        }
        (self.nodes[id].content.end, self.nodes[id].after) = (self.cursor, self.nodes.len());
        Ok(())
    }

    /// Moves past the comma and the indicator before a node. Returns whether it has an indicator.
    fn pass_indicator(&mut self, role: NodeRole) -> bool {
        let source = self.source;
        let mut at = source.next_token(self.cursor);
        if let NodeRole::Element(CollectionStyle::Flow) | NodeRole::Key(CollectionStyle::Flow) =
            role
            && source.byte(at) == Some(b',')
        {
            self.cursor = at + 1;
            at = source.next_token(self.cursor);
        }
        let is_there = match (role, source.byte(at)) {
            (NodeRole::Root { is_introduced }, _) => return is_introduced,
            (NodeRole::Element(CollectionStyle::Block), Some(b'-')) => true,
            (NodeRole::Key(_), Some(b'?')) => {
                source.byte(at + 1).is_none_or(|next| next.is_ascii_whitespace())
            }
            // After a `? key` without a value, a colon further left belongs to an outer mapping.
            (NodeRole::Value { form, mapping_start }, Some(b':')) => {
                form != CollectionStyle::Block
                    || !source.starts_line(at)
                    || source.column(at) >= source.column(mapping_start)
            }
            _ => false,
        };
        if is_there {
            self.cursor = at + 1;
        }
        is_there
    }

    fn properties(
        &mut self,
        has_anchor: bool,
        tag: Option<(Tag, Range<usize>)>,
        verbatim_tag: Option<String>,
    ) -> Result<Option<Box<Properties>>> {
        let anchor = if has_anchor { Some(bytes(self.event()?.1)) } else { None };
        let spans = anchor.iter().chain(tag.iter().map(|(_, span)| span)).cloned();
        let span = spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        Ok(span.map(|span| {
            self.cursor = span.end;
            Box::new(Properties { tag, verbatim_tag, anchor, span })
        }))
    }

    /// The span of a scalar or an alias, or of the token that opens a collection.
    fn content(&self, kind: &YamlKind<'_>, token: Range<usize>) -> Range<usize> {
        let next = || self.source.next_token(self.cursor);
        match kind {
            YamlKind::Scalar(_, ScalarStyle::Omitted) => self.cursor..self.cursor,
            YamlKind::Scalar(_, ScalarStyle::Block(block)) => {
                next()..block_end(self.source, next(), token.end, *block)
            }
            YamlKind::Sequence(form) | YamlKind::Mapping(form)
                if *form != CollectionStyle::Flow =>
            {
                next()..next()
            }
            _ => token,
        }
    }
}

impl<'t> Iterator for YamlTrees<'t> {
    type Item = Result<YamlTree<'t>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.document().transpose()
    }
}

fn bytes(span: Span) -> Range<usize> {
    span.byte_range().unwrap_or_default()
}

/// Writes a tag out in full, if a `%TAG` directive has given its handle a meaning.
fn verbatim(tag: &granit_parser::Tag) -> Option<String> {
    if matches!(
        (tag.original_handle(), tag.handle()),
        ("", _) | ("!", "!") | ("!!", "tag:yaml.org,2002:")
    ) {
        return None;
    }
    let escaped =
        |byte: u8| match byte.is_ascii_alphanumeric() || b"-;/?:@&=+$,_.!~*'()".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
    let name: String = tag.handle().bytes().chain(tag.suffix().bytes()).map(escaped).collect();
    Some(format!("!<{name}>"))
}

fn style_of(style: Parsed) -> ScalarStyle {
    match style {
        Parsed::Plain { implicit: true, .. } => ScalarStyle::Omitted,
        Parsed::Plain { .. } => ScalarStyle::Plain,
        Parsed::SingleQuoted { .. } => ScalarStyle::Single,
        Parsed::DoubleQuoted { .. } => ScalarStyle::Double,
        _ => {
            let syntax = style.block_syntax().copied().unwrap_or_default();
            ScalarStyle::Block(BlockScalar {
                indent: syntax.content_indent,
                is_folded: !style.is_literal(),
                keeps: syntax.chomping == Chomping::Keep,
            })
        }
    }
}

/// Finds the end of the last line of a block scalar. The parser's span is too long for this,
/// because it extends to the next token.
fn block_end(source: YamlSource<'_>, header: usize, span_end: usize, block: BlockScalar) -> usize {
    let (header_end, mut end) = (source.line_end(header), span_end);
    while end > header_end {
        let start = source.line_start(end);
        let is_whole = start < source.len() && end == source.line_end(end);
        let is_empty =
            end - start <= block.indent as usize && source[start..end].bytes().all(|b| b == b' ');
        if is_whole && (block.keeps || !is_empty) {
            return end;
        }
        end = source.before_break(start);
    }
    header_end
}
