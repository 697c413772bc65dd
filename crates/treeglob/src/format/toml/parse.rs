//! Builds a [`TomlTree`] from the events of `toml_parser`, and enforces TOML's rules on where a
//! table may be defined.

use std::borrow::Cow;
use std::ops::Range;

use toml_parser::parser::{self, Event, EventKind, RecursionGuard, ValidateWhitespace};
use toml_parser::{Expected, ParseError, Raw, Source};

use super::layout::{EntryId, NodeId, ROOT, TomlContent, TomlEntry, TomlForm, TomlNode, TomlTree};
use super::scalar;
use crate::value::{MAX_DEPTH, too_deep};
use crate::{Error, ErrorKind, Result};

/// The stack size that the recursive parser needs at the deepest nesting allowed.
const STACK: usize = 4 << 20;

impl TomlTree {
    pub fn parse(text: &str) -> Result<Self> {
        // Decoding has removed one byte-order mark, and the parser would silently skip a second.
        if text.starts_with('\u{FEFF}') {
            return Err(Error::new(ErrorKind::Syntax, "a second byte-order mark").at(1, 1));
        }
        let nodes = vec![TomlNode::new(TomlForm::Section, TomlContent::empty_table())];
        let tree = Self { nodes, entries: Vec::new(), comments: Vec::new() };
        let mut builder = TomlTreeBuilder {
            text,
            tree,
            depths: vec![0],
            open: vec![ROOT],
            keys: Vec::new(),
            start: 0,
        };
        let (events, failure) = events(text);
        // Events after a syntax error are the parser's guesses, so stop at the line of the error.
        // Earlier lines are still built, so that an error in them is reported first.
        let valid_end = failure.as_ref().map_or(usize::MAX, |failure| {
            text.as_bytes()[..offset(failure)].iter().rposition(|byte| *byte == b'\n').unwrap_or(0)
        });
        let mut events = events.iter().take_while(|event| event.span().start() < valid_end);
        events.try_for_each(|event| builder.take(event))?;
        failure.map_or(Ok(builder.tree), |failure| Err(syntax_error(&failure, text)))
    }
}

fn events(text: &str) -> (Vec<Event>, Option<ParseError>) {
    let (source, mut events, mut failure) = (Source::new(text), Vec::new(), None);
    let mut keep = |event: Event| {
        if !matches!(event.kind(), EventKind::Whitespace | EventKind::Newline | EventKind::KeySep) {
            events.push(event);
        }
    };
    let mut checked = ValidateWhitespace::new(&mut keep, source);
    let mut guarded = RecursionGuard::new(&mut checked, MAX_DEPTH as u32);
    let tokens = source.lex().into_vec();
    stacker::maybe_grow(STACK, STACK, || {
        parser::parse_document(&tokens, &mut guarded, &mut failure)
    });
    (events, failure)
}

fn offset(failure: &ParseError) -> usize {
    failure.unexpected().or(failure.context()).map_or(0, |span| span.start())
}

/// Converts an error of the parser. Its descriptions are fixed phrases that never quote the input.
fn syntax_error(failure: &ParseError, text: &str) -> Error {
    let name = |expected: &Expected| match expected {
        Expected::Literal("\n") => Some("a line end".into()),
        Expected::Literal(literal) => Some(format!("`{literal}`")),
        Expected::Description(description) => Some((*description).into()),
        _ => None,
    };
    let expected: Vec<_> = failure.expected().unwrap_or_default().iter().filter_map(name).collect();
    let found = text.get(offset(failure)..).and_then(|rest| rest.chars().next());
    let error = match failure.description() {
        _ if found.is_some_and(|char| char.is_whitespace() && !char.is_ascii()) => {
            Error::new(ErrorKind::Syntax, "a no-break or other special space: expected a plain one")
        }
        cause if cause.contains("recursion") => too_deep(),
        cause if expected.is_empty() => Error::new(ErrorKind::Syntax, cause),
        cause => {
            Error::new(ErrorKind::Syntax, format!("{cause}: expected {}", expected.join(" or ")))
        }
    };
    error.at_offset(text.as_bytes(), offset(failure))
}

struct TomlTreeBuilder<'t> {
    text: &'t str,
    tree: TomlTree,
    /// For each node, the number of containers around it.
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
            EventKind::Comment => self.tree.comments.push(span),
            EventKind::SimpleKey => {
                let (mut key, mut failure) = (Cow::Borrowed(""), None);
                raw.decode_key(&mut key, &mut failure);
                failure.map_or(Ok(()), |failure| Err(syntax_error(&failure, text)))?;
                self.keys.push((key, span));
            }
            EventKind::StdTableOpen | EventKind::ArrayTableOpen => self.start = span.start,
            EventKind::StdTableClose => self.header(TomlForm::Section, span.end)?,
            EventKind::ArrayTableClose => self.header(TomlForm::Sections, span.end)?,
            EventKind::Scalar => {
                let value = scalar::read(raw, event.span())
                    .map_err(|failure| syntax_error(&failure, text))?;
                self.value(TomlContent::Scalar(value), span)?;
            }
            EventKind::ArrayOpen => {
                let node = self.value(TomlContent::Elements(Vec::new()), span)?;
                self.open.push(node);
            }
            EventKind::InlineTableOpen => {
                let node = self.value(TomlContent::empty_table(), span)?;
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
        let entry = *self.tree.nodes[self.owner()].body.last()?;
        self.tree.entries.get_mut(entry)
    }

    fn header(&mut self, form: TomlForm, end: usize) -> Result<()> {
        let (mut node, last) = (ROOT, self.keys.len().saturating_sub(1));
        for (at, (key, span)) in std::mem::take(&mut self.keys).into_iter().enumerate() {
            let wanted = if at == last { form } else { TomlForm::Implied };
            node = match self.member(node, &key) {
                None if wanted == TomlForm::Sections => {
                    self.add(node, &key, wanted, TomlContent::Elements(Vec::new()), &span)?
                }
                None => self.add(node, &key, wanted, TomlContent::empty_table(), &span)?,
                Some(known) => self.reopen(known, wanted, &span)?,
            };
            if let TomlContent::Elements(elements) = &self.tree.nodes[node].content {
                node = match elements.last().copied() {
                    Some(latest) if at < last => self.reopen(latest, TomlForm::Implied, &span)?,
                    _ => {
                        self.add(node, "", TomlForm::Section, TomlContent::empty_table(), &span)?
                    }
                };
            }
        }
        let span = self.start..end;
        let entry = TomlEntry { span, equals: end..end, comma: None, owner: None, node };
        self.tree.entries.push(entry);
        self.open = vec![node];
        Ok(())
    }

    /// Adds a pair or an array element. `span` covers its value, or the value's opening bracket.
    fn value(&mut self, content: TomlContent, span: Range<usize>) -> Result<NodeId> {
        let (owner, mut keys) = (self.owner(), std::mem::take(&mut self.keys));
        let (key, key_span) = keys.pop().unwrap_or(("".into(), span.start..span.start));
        let start = keys.first().map_or(key_span.start, |(_, span)| span.start);
        let mut parent = owner;
        for (key, span) in keys {
            parent = match self.member(parent, &key) {
                Some(known) => self.reopen(known, TomlForm::Dotted, &span)?,
                None => {
                    self.add(parent, &key, TomlForm::Dotted, TomlContent::empty_table(), &span)?
                }
            };
        }
        if let Some(known) = self.member(parent, &key) {
            return Err(self.defined_twice(known, &key_span));
        }
        let node = self.add(parent, &key, TomlForm::Inline, content, &key_span)?;
        let (entry, equals) = (self.next_entry(), key_span.end..span.start);
        self.tree.nodes[owner].body.push(entry);
        let (span, owner) = (start..span.end, Some(owner));
        self.tree.entries.push(TomlEntry { span, equals, comma: None, owner, node });
        Ok(node)
    }

    fn next_entry(&self) -> EntryId {
        self.tree.entries.len()
    }

    fn member(&self, table: NodeId, key: &str) -> Option<NodeId> {
        let TomlContent::Members(members) = &self.tree.nodes[table].content else { return None };
        members.get(key).copied()
    }

    /// Adds a child to `parent`. `key` is ignored if the parent is an array.
    fn add(
        &mut self,
        parent: NodeId,
        key: &str,
        form: TomlForm,
        content: TomlContent,
        span: &Range<usize>,
    ) -> Result<NodeId> {
        let (id, depth) = (self.tree.nodes.len(), self.depths[parent] + 1);
        if depth >= MAX_DEPTH && !matches!(content, TomlContent::Scalar(_)) {
            return Err(too_deep().at_offset(self.text.as_bytes(), span.start));
        }
        match &mut self.tree.nodes[parent].content {
            TomlContent::Members(members) => _ = members.insert(key.into(), id),
            TomlContent::Elements(elements) => elements.push(id),
            TomlContent::Scalar(_) => {}
        }
        let mentions = vec![(self.next_entry(), span.clone())];
        self.tree.nodes.push(TomlNode { mentions, ..TomlNode::new(form, content) });
        self.depths.push(depth);
        Ok(id)
    }

    /// Records that another entry mentions an existing node, or fails if TOML forbids that.
    fn reopen(&mut self, id: NodeId, wanted: TomlForm, span: &Range<usize>) -> Result<NodeId> {
        let form = match (self.tree.nodes[id].form, wanted) {
            (TomlForm::Inline, _) => return Err(self.defined_twice(id, span)),
            (TomlForm::Implied, TomlForm::Section | TomlForm::Dotted) => wanted,
            (form, TomlForm::Implied) => form,
            (TomlForm::Dotted, TomlForm::Dotted) | (TomlForm::Sections, TomlForm::Sections) => {
                wanted
            }
            _ => return Err(self.defined_twice(id, span)),
        };
        let entry = self.next_entry();
        self.tree.nodes[id].form = form;
        self.tree.nodes[id].mentions.push((entry, span.clone()));
        Ok(id)
    }

    fn defined_twice(&self, node: NodeId, span: &Range<usize>) -> Error {
        let (text, first) = (self.text.as_bytes(), self.tree.nodes[node].mentions[0].1.start);
        let line = 1 + bytecount::count(&text[..first], b'\n');
        let message = format!("duplicate key: it is already defined on line {line}");
        Error::new(ErrorKind::Syntax, message).at_offset(text, span.start)
    }
}
