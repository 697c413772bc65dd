//! Writing a new value in the place of a node, or a new key in the place of a key.

use std::ops::Range;

use super::editor::{Editor, Place};
use super::new_value::New;
use crate::format::yaml::emit::Emitter;
use crate::format::yaml::emit_options::{Manner, Quote, Slot, Spellings};
use crate::format::yaml::quoting::{is_canonical_integer, is_one_token, is_valid_timestamp};
use crate::format::yaml::tree::{Block, Form, Id, Kind, Style, Tree};
use crate::value::number::is_number;
use crate::{Result, Value};

/// The words that are booleans for readers of YAML 1.1, and strings in YAML 1.2.
const OLD_BOOLEANS: [&str; 12] =
    ["yes", "Yes", "YES", "no", "No", "NO", "on", "On", "ON", "off", "Off", "OFF"];

/// The text of a node in block style, in two parts, since a comment may stand between them.
struct Old {
    /// What shares a line with the key or the dash, or could.
    head: Range<usize>,
    /// The whole lines after that.
    body: Range<usize>,
}

impl Editor<'_, '_> {
    pub fn rename(&mut self, key: Id, name: &str, place: Place) -> Result<()> {
        let (node, spellings) = (&self.tree[key], Spellings::default());
        let (manner, quoted) = keeping_quotes(self.file_manner, node.style());
        let mut emitter = Emitter::new(manner, &spellings);
        if node.content.is_empty() && (node.is_introduced || node.properties.is_some()) {
            emitter.pad(1);
        }
        if self.stays_plain(key, name)
            || !quoted && is_number(self.tree.key(key)) && is_canonical_integer(name)
        {
            emitter.out.push_str(name);
        } else {
            let in_flow = matches!(place, Place::Flow(_));
            emitter.string(name, quoted, in_flow).map_err(|error| self.about(key, error))?;
        }
        let range = match node.content.is_empty() && emitter.out.trim_start() == emitter.out {
            true => self.source.next_token(node.lead)..self.source.next_token(node.lead),
            false => node.content.clone(),
        };
        self.drop_misfit_tag(key, &name.into());
        self.splices.replace(range, emitter.out);
        Ok(())
    }

    /// Replaces the content of a node. Its anchor stays, and its tag if that can.
    pub fn replace(&mut self, id: Id, place: Place, new: &New) -> Result<()> {
        let (node, value) = (&self.tree[id], &new.value);
        let mut spellings = self.spellings(new, Some(node.lead));
        // The line of the key is the old node's, so only lines below it can be taken over.
        let lines = &mut spellings.entry(value).or_default().lines;
        *lines = lines.filter(|lines| lines.text.starts_with(['\n', '\r']));
        let tag = node
            .tag()
            .and_then(|(_, span)| Some(span).zip(spellings.entry(value).or_default().tag.take()));
        match tag {
            // A node that is moved or copied here brings its own.
            Some((span, tag)) if self.source[span.clone()] != *tag => {
                self.splices.replace(span, tag)
            }
            _ => self.drop_misfit_tag(id, value),
        }
        let mut manner = self.manner(place);
        if value.as_str().is_some() && self.old(id)?.as_str().is_some() && node.style().is_some() {
            (manner, manner.quotes_values) = keeping_quotes(manner, node.style());
        }
        let is_bare = spellings.entry(value).or_default().tag.is_none();
        if let Some(text) = value.as_str().filter(|text| is_bare && self.stays_plain(id, text)) {
            self.splices.replace(node.content.clone(), text);
            return Ok(());
        }
        manner.may_keep = matches!(node.style(), Some(Style::Block(Block { keeps: true, .. })));
        let emitter = Emitter::new(manner, &spellings);
        match place {
            Place::Flow(_) => self.replace_in_flow(id, value, emitter),
            _ => self.replace_in_block(id, place, value, emitter),
        }
        .map_err(|error| self.about(id, error))
    }

    /// Whether new text is, for a YAML 1.1 reader, the same sort of non-string as the old: a date
    /// or a word such as `yes`. Quotes would change its type for that reader.
    fn stays_plain(&self, id: Id, new: &str) -> bool {
        let Kind::Scalar(old, Style::Plain) = &self.tree[id].kind else { return false };
        let is_word = |text: &str| OLD_BOOLEANS.contains(&text);
        (is_word(old) && is_word(new) || is_valid_timestamp(old) && is_valid_timestamp(new))
            && is_one_token(new, true)
    }

    fn drop_misfit_tag(&mut self, id: Id, new: &Value) {
        let (node, source) = (&self.tree[id], self.source);
        let Some((tag, span)) = node.tag() else { return };
        let changes_type = match node.kind {
            Kind::Mapping(_) => new.as_object().is_none(),
            Kind::Sequence(_) => new.as_array().is_none(),
            _ => new.type_of().is_container(),
        };
        if !tag.fits(new) || changes_type && !tag.fits(&Value::Null) {
            let follows =
                !source.starts_line(span.start) && source.byte(span.start - 1) == Some(b' ');
            self.splices.remove(match follows {
                true => span.start - 1..span.end,
                false if source.ends_line(span.end) => span,
                false => span.start..source.skip_blanks(span.end),
            });
        }
    }

    fn replace_in_flow(&mut self, id: Id, value: &Value, mut emitter: Emitter<'_>) -> Result<()> {
        let node = &self.tree[id];
        if node.content.is_empty() {
            let has_start = node.is_introduced || node.properties.is_some();
            emitter.out.push_str(if has_start { " " } else { ": " });
        }
        emitter.flow(value, true)?;
        self.splices.replace(node.content.clone(), emitter.out);
        Ok(())
    }

    fn replace_in_block(
        &mut self,
        id: Id,
        place: Place,
        value: &Value,
        mut emitter: Emitter<'_>,
    ) -> Result<()> {
        let (node, source) = (&self.tree[id], self.source);
        let Old { mut head, body } = self.old_parts(id);
        let slot = self.slot(id, place, &head, emitter.manner);
        if let (Slot::Value(column), false) = (slot, node.is_introduced) {
            // A `? key` that had no value.
            emitter.pad(column);
            emitter.out.push(':');
        }
        let has_own_lines = head.is_empty() && (id == Tree::ROOT || !node.is_introduced);
        self.emit_like(id, slot, value, &mut emitter)?;
        if has_own_lines {
            self.splices.lines(body, emitter.out, emitter.last_block);
            return Ok(());
        }
        let (mut first, rest) = emitter.out.split_once('\n').unwrap_or((&emitter.out, ""));
        let is_bare_end = |at| matches!(source.byte(source.skip_blanks(at)), Some(b'\n' | b'\r'));
        if head.is_empty() {
            head.end = if is_bare_end(head.end) { source.skip_blanks(head.end) } else { head.end };
        } else if first.is_empty() && source.starts_line(head.start) {
            head = match is_bare_end(head.end) {
                true => source.line_start(head.start)..source.next_line(head.end),
                false => head.start..source.skip_blanks(head.end),
            };
        } else if first.is_empty()
            || !value.is_leaf() && matches!(slot, Slot::Root | Slot::Element(_))
        {
            head.start = source.before_blanks(head.start);
        } else {
            first = first.trim_start_matches(' ');
        }
        // Comments may stand before an old collection, but not before the lines of a block scalar.
        let is_collection = node.style().is_none() && !body.is_empty();
        let at =
            if is_collection && value.is_leaf() { source.next_line(head.end) } else { body.start };
        self.splices.replace(head, first);
        self.splices.lines(at..at, rest.to_owned(), emitter.last_block);
        self.splices.remove(body);
        Ok(())
    }

    fn old_parts(&self, id: Id) -> Old {
        let (node, source) = (&self.tree[id], self.source);
        let Range { start, end } = node.content;
        let (head, body) = match node.kind {
            Kind::Scalar(_, Style::Omitted) if id == Tree::ROOT => {
                // After the comments of an empty document.
                let line = source.line_start(source.next_token(end));
                return Old { head: end..end, body: line..line };
            }
            Kind::Scalar(_, Style::Block(_)) => {
                let options =
                    source[start + 1..].bytes().take_while(|b| b"+-123456789".contains(b));
                (start..start + 1 + options.count(), source.next_line(start))
            }
            Kind::Mapping(Form::Block) | Kind::Sequence(Form::Block)
                if source.starts_line(start) =>
            {
                (node.before_content()..node.before_content(), source.line_start(start))
            }
            Kind::Mapping(Form::Block) | Kind::Sequence(Form::Block) => {
                (start..source.line_end(end), source.next_line(end))
            }
            _ => (start..end, source.next_line(end)),
        };
        Old { head, body: body..source.next_line(end) }
    }

    fn slot(&self, id: Id, place: Place, head: &Range<usize>, manner: Manner) -> Slot {
        let (node, source) = (&self.tree[id], self.source);
        match place {
            Place::Value(parent) => Slot::Value(self.column(parent)),
            Place::Element(parent)
                if node.properties.is_none()
                    && !source.has_break(node.lead..node.content.start) =>
            {
                Slot::Element(self.column(parent))
            }
            Place::Element(parent) => Slot::Above(self.column(parent) + manner.dash_width),
            _ if head.is_empty() || source.starts_line(head.start) => Slot::Root,
            _ => Slot::Above(0),
        }
    }

    /// Writes a value in the style of the node that it replaces, as far as that suits it.
    fn emit_like(
        &self,
        id: Id,
        slot: Slot,
        value: &Value,
        emitter: &mut Emitter<'_>,
    ) -> Result<()> {
        let is_one_line = match (&self.tree[id].kind, value.as_str()) {
            (Kind::Scalar(old, Style::Block(block)), Some(text))
                if block.indent > 0
                    && !old.trim().is_empty()
                    && emitter.block_scalar(None, text, block.indent as usize, block.is_folded) =>
            {
                return Ok(());
            }
            (Kind::Scalar(_, Style::Double), Some(_)) => true,
            (Kind::Mapping(Form::Flow) | Kind::Sequence(Form::Flow), None) => true,
            _ => false,
        };
        if !is_one_line {
            return emitter.block(value, slot);
        }
        emitter.pad(usize::from(!matches!(slot, Slot::Root)));
        emitter.flow(value, false)
    }
}

/// The manner for a string that replaces one of this style, and whether it is quoted in any case.
fn keeping_quotes(manner: Manner, old: Option<Style>) -> (Manner, bool) {
    match old {
        Some(Style::Single) => (Manner { quote: Quote::Single, ..manner }, true),
        Some(Style::Double) => (Manner { quote: Quote::Double, ..manner }, true),
        _ => (manner, false),
    }
}
