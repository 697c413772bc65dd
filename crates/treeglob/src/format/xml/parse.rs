//! Builds the tree from the tokens of xmlparser, and checks what that leaves to its caller: that
//! tags match, that no attribute is repeated, and that references are valid.

use std::ops::Range;

use foldhash::HashSet;
use xmlparser::{ElementEnd, EntityDefinition, StrSpan, Token, Tokenizer};

use super::entities::{Entities, Place, normalized};
use super::errors::explained;
use super::tree::{Attribute, Element, ElementId, SPACES, TextPiece, XmlTree};
use crate::Result;
use crate::error::LineColumn;
use crate::format::untyped::syntax_error;
use crate::value::{MAX_DEPTH, too_deep};

impl<'t> XmlTree<'t> {
    pub fn parse(text: &'t str) -> Result<Self> {
        let tree = Self { text, elements: Vec::new(), comments: Vec::new(), entity_uses: 0 };
        let mut parser = Parser { tree, open: Vec::new(), entities: Entities::new(text) };
        for token in Tokenizer::from(text) {
            parser.token(token.map_err(explained)?)?;
        }
        if let Some(&id) = parser.open.last() {
            let start = parser.tree.elements[id].span.start;
            return Err(syntax_error("this element is not closed", text, start));
        }
        if parser.tree.elements.is_empty() {
            return Err(syntax_error("expected an element", text, text.len()));
        }
        Ok(Self { entity_uses: parser.entities.uses, ..parser.tree })
    }
}

struct Parser<'t> {
    tree: XmlTree<'t>,
    /// The elements whose end has not been reached.
    open: Vec<ElementId>,
    entities: Entities<'t>,
}

impl<'t> Parser<'t> {
    fn token(&mut self, token: Token<'t>) -> Result<()> {
        let text = self.tree.text;
        match token {
            Token::ElementStart { span, .. } => self.start(span)?,
            Token::Attribute { local, value, span, .. } => {
                let attribute = Attribute {
                    name: &text[span.start()..local.end()],
                    span: span.range(),
                    spelling: value.range(),
                    value: self.entities.decode(value.range(), Place::Attribute)?,
                };
                self.current().attributes.push(attribute);
            }
            Token::ElementEnd { end, span } => self.end(end, span.range())?,
            Token::Text { text: piece } => {
                let start = piece.end() - piece.trim_start_matches(SPACES).len();
                let trimmed = start..start + piece.trim_matches(SPACES).len();
                let value = self.entities.decode(trimmed.clone(), Place::Text)?;
                let piece = TextPiece { span: piece.range(), trimmed, value, is_cdata: false };
                self.current().texts.push(piece);
            }
            Token::Cdata { text, span } => {
                let value = normalized(text.as_str(), Place::Text);
                let piece =
                    TextPiece { span: span.range(), trimmed: span.range(), value, is_cdata: true };
                self.current().texts.push(piece);
            }
            Token::Comment { text, .. }
            | Token::ProcessingInstruction { content: Some(text), .. } => {
                self.tree.comments.push(text.range());
                if !self.open.is_empty() {
                    self.current().comments.push(text.range());
                }
            }
            // A `%` before the name makes it a parameter entity, which is for the DTD alone.
            Token::EntityDeclaration { name, definition, span }
                if !text[span.start()..name.start()].contains('%') =>
            {
                let value = match definition {
                    EntityDefinition::EntityValue(value) => Some(value.as_str()),
                    EntityDefinition::ExternalId(_) => None,
                };
                self.entities.declare(name.as_str(), value);
            }
            _ => {}
        }
        Ok(())
    }

    /// The innermost open element. The tokenizer gives text and attributes only inside one.
    fn current(&mut self) -> &mut Element<'t> {
        &mut self.tree.elements[self.open[self.open.len() - 1]]
    }

    fn start(&mut self, span: StrSpan<'t>) -> Result<()> {
        if self.open.len() == MAX_DEPTH {
            return Err(too_deep().at_offset(self.tree.text.as_bytes(), span.start()));
        }
        let id = self.tree.elements.len();
        if !self.open.is_empty() {
            self.current().children.push(id);
        }
        self.open.push(id);
        self.tree.elements.push(Element {
            name: &span.as_str()[1..],
            span: span.range(),
            content: None,
            attributes: Vec::new(),
            children: Vec::new(),
            texts: Vec::new(),
            comments: Vec::new(),
        });
        Ok(())
    }

    /// Handles the `>` or `/>` of a start tag, or a whole end tag.
    fn end(&mut self, end: ElementEnd<'t>, span: Range<usize>) -> Result<()> {
        let text = self.tree.text;
        let element = self.current();
        element.span.end = span.end;
        if let ElementEnd::Close(_, local) = end {
            if text[span.start + 2..local.end()] != *element.name {
                let start = LineColumn::START.after(&text.as_bytes()[..element.span.start]).line;
                let message = format!("this end tag does not match the start tag on line {start}");
                return Err(syntax_error(&message, text, span.start));
            }
            element.content = element.content.take().map(|content| content.start..span.start);
        } else if element.attributes.len() > 1 {
            let mut names = HashSet::default();
            if let Some(repeat) = element.attributes.iter().find(|it| !names.insert(it.name)) {
                return Err(syntax_error("this attribute is repeated", text, repeat.span.start));
            }
        }
        match end {
            ElementEnd::Open => element.content = Some(span.end..span.end),
            _ => _ = self.open.pop(),
        }
        Ok(())
    }
}
