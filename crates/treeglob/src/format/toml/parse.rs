//! A [`Layout`] from the events of `toml_parser`, under TOML's rules for defining tables.

use std::borrow::Cow;
use std::ops::Range;

use toml_parser::parser::{self, Event, EventKind, RecursionGuard, ValidateWhitespace};
use toml_parser::{Expected, ParseError, Raw, Source};

use super::layout::{EntryId, NodeId, ROOT, TomlContent, TomlEntry, TomlForm, TomlNode, TomlTree};
use super::scalar;
use crate::value::{MAX_DEPTH, too_deep};
use crate::{Error, ErrorKind, Result};

/// Enough stack for the parser, which recurses, at the deepest nesting.
const STACK: usize = 4 << 20;

impl TomlTree {
    pub fn parse(text: &str) -> Result<Self> {
        // The first is gone by now, and the parser would pass over another.
        if text.starts_with('\u{FEFF}') {
            return Err(Error::new(ErrorKind::Syntax, "a second byte-order mark").at(1, 1));
        }
        let nodes =
            vec![TomlNode::new(TomlForm::Section, TomlContent::Members(Default::default()))];
        let layout = Self { nodes, entries: Vec::new(), comments: Vec::new() };
        let mut builder = TomlTreeBuilder {
            text,
            layout,
            depths: vec![0],
            open: vec![ROOT],
            keys: Vec::new(),
            start: 0,
        };
        let (events, fault) = events(text);
        // Past a fault in the syntax the events are guesses, but an error before it comes first.
        let sound = fault.as_ref().map_or(usize::MAX, |fault| {
            text.as_bytes()[..offset(fault)].iter().rposition(|byte| *byte == b'\n').unwrap_or(0)
        });
        let mut events = events.iter().take_while(|event| event.span().start() < sound);
        events.try_for_each(|event| builder.take(event))?;
        fault.map_or(Ok(builder.layout), |fault| Err(syntax(&fault, text)))
    }
}

fn events(text: &str) -> (Vec<Event>, Option<ParseError>) {
    let (source, mut events, mut fault) = (Source::new(text), Vec::new(), None);
    let mut keep = |event: Event| {
        if !matches!(event.kind(), EventKind::Whitespace | EventKind::Newline | EventKind::KeySep) {
            events.push(event);
        }
    };
    let mut checked = ValidateWhitespace::new(&mut keep, source);
    let mut guarded = RecursionGuard::new(&mut checked, MAX_DEPTH as u32);
    let tokens = source.lex().into_vec();
    stacker::maybe_grow(STACK, STACK, || parser::parse_document(&tokens, &mut guarded, &mut fault));
    (events, fault)
}

fn offset(fault: &ParseError) -> usize {
    fault.unexpected().or(fault.context()).map_or(0, |span| span.start())
}

/// The parser's descriptions are fixed phrases, which quote nothing of the input.
fn syntax(fault: &ParseError, text: &str) -> Error {
    let name = |expected: &Expected| match expected {
        Expected::Literal("\n") => Some("a line end".into()),
        Expected::Literal(literal) => Some(format!("`{literal}`")),
        Expected::Description(description) => Some((*description).into()),
        _ => None,
    };
    let expected: Vec<_> = fault.expected().unwrap_or_default().iter().filter_map(name).collect();
    let found = text.get(offset(fault)..).and_then(|rest| rest.chars().next());
    let error = match fault.description() {
        _ if found.is_some_and(|char| char.is_whitespace() && !char.is_ascii()) => {
            Error::new(ErrorKind::Syntax, "a no-break or other special space: expected a plain one")
        }
        cause if cause.contains("recursion") => too_deep(),
        cause if expected.is_empty() => Error::new(ErrorKind::Syntax, cause),
        cause => {
            Error::new(ErrorKind::Syntax, format!("{cause}: expected {}", expected.join(" or ")))
        }
    };
    error.at_offset(text.as_bytes(), offset(fault))
}

struct TomlTreeBuilder<'t> {
    text: &'t str,
    layout: TomlTree,
    /// How many containers lie around each node.
    depths: Vec<usize>,
    /// The current section, and the brackets that are open in it.
    open: Vec<NodeId>,
    /// The parts of the key that is being read.
    keys: Vec<(Cow<'t, str>, Range<usize>)>,
    /// Where the header that is being read starts.
    start: usize,
}

impl<'t> TomlTreeBuilder<'t> {
    fn take(&mut self, event: &Event) -> Result<()> {
        let (text, span) = (self.text, event.span().start()..event.span().end());
        let raw = Raw::new_unchecked(&text[span.clone()], event.encoding(), event.span());
        match event.kind() {
            EventKind::Comment => self.layout.comments.push(span),
            EventKind::SimpleKey => {
                let (mut key, mut fault) = (Cow::Borrowed(""), None);
                raw.decode_key(&mut key, &mut fault);
                fault.map_or(Ok(()), |fault| Err(syntax(&fault, text)))?;
                self.keys.push((key, span));
            }
            EventKind::StdTableOpen | EventKind::ArrayTableOpen => self.start = span.start,
            EventKind::StdTableClose => self.header(TomlForm::Section, span.end)?,
            EventKind::ArrayTableClose => self.header(TomlForm::Sections, span.end)?,
            EventKind::Scalar => {
                let value =
                    scalar::read(raw, event.span()).map_err(|fault| syntax(&fault, text))?;
                self.value(TomlContent::Scalar(value), span)?;
            }
            EventKind::ArrayOpen => {
                let node = self.value(TomlContent::Elements(Vec::new()), span)?;
                self.open.push(node);
            }
            EventKind::InlineTableOpen => {
                let node = self.value(TomlContent::Members(Default::default()), span)?;
                self.open.push(node);
            }
            EventKind::ArrayClose | EventKind::InlineTableClose if self.open.len() > 1 => {
                self.open.pop();
                self.latest().into_iter().for_each(|entry| entry.span.end = span.end);
            }
            EventKind::ValueSep => {
                self.latest().into_iter().for_each(|entry| entry.comma = Some(span.start));
            }
            _ => {}
        }
        Ok(())
    }

    fn owner(&self) -> NodeId {
        self.open.last().copied().unwrap_or(ROOT)
    }

    fn latest(&mut self) -> Option<&mut TomlEntry> {
        let entry = *self.layout.nodes[self.owner()].body.last()?;
        self.layout.entries.get_mut(entry)
    }

    fn header(&mut self, form: TomlForm, end: usize) -> Result<()> {
        let (mut node, last) = (ROOT, self.keys.len().saturating_sub(1));
        for (at, (key, span)) in std::mem::take(&mut self.keys).into_iter().enumerate() {
            let wanted = if at == last { form } else { TomlForm::Implied };
            node = match self.member(node, &key) {
                None if wanted == TomlForm::Sections => {
                    self.add(node, &key, wanted, TomlContent::Elements(Vec::new()), &span)?
                }
                None => {
                    self.add(node, &key, wanted, TomlContent::Members(Default::default()), &span)?
                }
                Some(known) => self.reopen(known, wanted, &span)?,
            };
            if let TomlContent::Elements(elements) = &self.layout.nodes[node].content {
                node = match elements.last().copied() {
                    Some(latest) if at < last => self.reopen(latest, TomlForm::Implied, &span)?,
                    _ => {
                        let content = TomlContent::Members(Default::default());
                        self.add(node, "", TomlForm::Section, content, &span)?
                    }
                };
            }
        }
        let span = self.start..end;
        self.layout.entries.push(TomlEntry {
            span,
            equals: end..end,
            comma: None,
            owner: None,
            node,
        });
        self.open = vec![node];
        Ok(())
    }

    /// Adds a pair or an element, of which `span` is the value or its opening bracket.
    fn value(&mut self, content: TomlContent, span: Range<usize>) -> Result<NodeId> {
        let (owner, mut keys) = (self.owner(), std::mem::take(&mut self.keys));
        let (key, key_span) = keys.pop().unwrap_or(("".into(), span.start..span.start));
        let start = keys.first().map_or(key_span.start, |(_, span)| span.start);
        let mut parent = owner;
        for (key, span) in keys {
            parent = match self.member(parent, &key) {
                Some(known) => self.reopen(known, TomlForm::Dotted, &span)?,
                None => {
                    let content = TomlContent::Members(Default::default());
                    self.add(parent, &key, TomlForm::Dotted, content, &span)?
                }
            };
        }
        if let Some(known) = self.member(parent, &key) {
            return Err(self.defined_twice(known, &key_span));
        }
        let node = self.add(parent, &key, TomlForm::Inline, content, &key_span)?;
        let (entry, equals) = (self.next_entry(), key_span.end..span.start);
        self.layout.nodes[owner].body.push(entry);
        let (span, owner) = (start..span.end, Some(owner));
        self.layout.entries.push(TomlEntry { span, equals, comma: None, owner, node });
        Ok(node)
    }

    fn next_entry(&self) -> EntryId {
        self.layout.entries.len()
    }

    fn member(&self, table: NodeId, key: &str) -> Option<NodeId> {
        let TomlContent::Members(members) = &self.layout.nodes[table].content else { return None };
        members.get(key).copied()
    }

    /// Adds a child. The key is of no use to an array.
    fn add(
        &mut self,
        parent: NodeId,
        key: &str,
        form: TomlForm,
        content: TomlContent,
        span: &Range<usize>,
    ) -> Result<NodeId> {
        let (id, depth) = (self.layout.nodes.len(), self.depths[parent] + 1);
        if depth >= MAX_DEPTH && !matches!(content, TomlContent::Scalar(_)) {
            return Err(too_deep().at_offset(self.text.as_bytes(), span.start));
        }
        match &mut self.layout.nodes[parent].content {
            TomlContent::Members(members) => _ = members.insert(key.into(), id),
            TomlContent::Elements(elements) => elements.push(id),
            TomlContent::Scalar(_) => {}
        }
        let mentions = vec![(self.next_entry(), span.clone())];
        self.layout.nodes.push(TomlNode { mentions, ..TomlNode::new(form, content) });
        self.depths.push(depth);
        Ok(id)
    }

    /// Lets one more entry lead to or through a node, if TOML allows that.
    fn reopen(&mut self, id: NodeId, wanted: TomlForm, span: &Range<usize>) -> Result<NodeId> {
        let form = match (self.layout.nodes[id].form, wanted) {
            (TomlForm::Inline, _) => return Err(self.defined_twice(id, span)),
            (TomlForm::Implied, TomlForm::Section | TomlForm::Dotted) => wanted,
            (form, TomlForm::Implied) => form,
            (TomlForm::Dotted, TomlForm::Dotted) | (TomlForm::Sections, TomlForm::Sections) => {
                wanted
            }
            _ => return Err(self.defined_twice(id, span)),
        };
        let entry = self.next_entry();
        self.layout.nodes[id].form = form;
        self.layout.nodes[id].mentions.push((entry, span.clone()));
        Ok(id)
    }

    fn defined_twice(&self, node: NodeId, span: &Range<usize>) -> Error {
        let (text, first) = (self.text.as_bytes(), self.layout.nodes[node].mentions[0].1.start);
        let line = 1 + bytecount::count(&text[..first], b'\n');
        let message = format!("duplicate key: it is already defined on line {line}");
        Error::new(ErrorKind::Syntax, message).at_offset(text, span.start)
    }
}
