//! Replacing a node with a new value, or a key with a new key.

use std::ops::Range;

use super::editor::{Parent, YamlEditor};
use super::new_value::NewValue;
use crate::format::yaml::emit::Emitter;
use crate::format::yaml::emit_options::{BlockSlot, EmitOptions, QuoteStyle, Spellings};
use crate::format::yaml::quoting::is_canonical_integer;
use crate::format::yaml::tree::CollectionStyle::{Block, Flow};
use crate::format::yaml::tree::YamlKind::{Mapping, Scalar, Sequence};
use crate::format::yaml::tree::{ScalarStyle, YamlId, YamlTree};
use crate::format::yaml::yaml11::stays_plain;
use crate::value::annotation::Spelling;
use crate::value::number::is_number;
use crate::{Result, Value};

/// The text of a node in block context. It has two parts, since a comment may be between them.
pub(super) struct OldText {
    /// The part on the line of the key or the dash, or the part that could be there.
    pub head: Range<usize>,
    /// The whole lines after that.
    body: Range<usize>,
}

impl YamlEditor<'_, '_> {
    /// Replaces the text of a key, and keeps its style of quotes.
    pub fn rename(&mut self, key: YamlId, name: &str, parent: Parent) -> Result<()> {
        let (node, spellings) = (&self.tree[key], Spellings::default());
        let (options, quoted) = keeping_quotes(self.file_options, node.style());
        let mut emitter = Emitter::new(options, &spellings);
        if node.content.is_empty() && (node.is_introduced || node.properties.is_some()) {
            emitter.pad(1);
        }
        if self.stays_plain(key, name)
            || !quoted && is_number(self.tree.key(key)) && is_canonical_integer(name)
        {
            emitter.out.push_str(name);
        } else {
            let in_flow = matches!(parent, Parent::Flow(_));
            emitter.string(name, quoted, in_flow).map_err(|error| self.locate(key, error))?;
        }
        let range = match node.content.is_empty() && emitter.out.trim_start() == emitter.out {
            true => self.source.next_token(node.lead)..self.source.next_token(node.lead),
            false => node.content.clone(),
        };
        self.drop_wrong_tag(key, &name.into());
        self.splices.replace(range, emitter.out);
        Ok(())
    }

    /// Replaces the content of a node. Its anchor stays. Its tag stays if it fits the new value,
    /// unless that value is from YAML.
    pub fn replace(&mut self, id: YamlId, parent: Parent, new: &NewValue) -> Result<()> {
        let (node, value) = (&self.tree[id], &new.value);
        let mut spellings = self.spellings(new, Some(node.lead));
        // The line of the key stays, so old text can be reused only if it starts on the next line.
        let spelling = spellings.entry(value).or_default();
        spelling.lines = spelling.lines.filter(|lines| lines.text.starts_with(['\n', '\r']));
        let new_tag = spelling.tag.or(value.tag());
        spelling.omits_tag = node.tag().is_some();
        let is_from_yaml = value.annotation().is_some();
        match (node.tag(), new_tag) {
            // A node that is moved or copied here brings its own tag.
            (Some((_, span)), Some(tag)) if self.source[span.clone()] != *tag => {
                self.splices.replace(span, tag)
            }
            (Some(_), Some(_)) if is_from_yaml => {}
            (Some((_, span)), None) if is_from_yaml => self.remove_tag(span),
            _ => self.drop_wrong_tag(id, value),
        }
        let mut options = self.emit_options(parent);
        if value.as_str().is_some()
            && self.old(id)?.as_str().is_some()
            && node.style().is_some()
            && node.tag().is_none_or(|_| !is_from_yaml)
        {
            (options, options.quotes_values) = keeping_quotes(options, node.style());
        }
        let is_bare = !is_from_yaml && (spelling.omits_tag || new_tag.is_none());
        if let Some(text) = value.as_str().filter(|text| is_bare && self.stays_plain(id, text)) {
            self.splices.replace(node.content.clone(), text);
            return Ok(());
        }
        options.may_keep = matches!(node.style(), Some(ScalarStyle::Block(block)) if block.keeps);
        let emitter = Emitter::new(options, &spellings);
        match parent {
            Parent::Flow(_) => self.replace_flow(id, value, emitter),
            _ => self.replace_block(id, parent, value, emitter),
        }
        .map_err(|error| self.locate(id, error))
    }

    /// Whether `new` must be written without quotes, like the old plain scalar.
    fn stays_plain(&self, id: YamlId, new: &str) -> bool {
        matches!(&self.tree[id].kind, Scalar(old, ScalarStyle::Plain) if stays_plain(old, new))
    }

    /// Removes a node's tag if it does not fit the new value.
    fn drop_wrong_tag(&mut self, id: YamlId, new: &Value) {
        let node = &self.tree[id];
        let Some((tag, span)) = node.tag() else { return };
        let changes_type = match node.kind {
            Mapping(_) => new.as_object().is_none(),
            Sequence(_) => new.as_array().is_none(),
            _ => new.type_of().is_container(),
        };
        if !tag.fits(new) || changes_type && !tag.fits(&Value::Null) {
            self.remove_tag(span);
        }
    }

    fn remove_tag(&mut self, span: Range<usize>) {
        let source = self.source;
        let follows = !source.starts_line(span.start) && source.byte(span.start - 1) == Some(b' ');
        self.splices.remove(match follows {
            true => span.start - 1..span.end,
            false if source.ends_line(span.end) => span,
            false => span.start..source.skip_blanks(span.end),
        });
    }

    fn replace_flow(&mut self, id: YamlId, value: &Value, mut emitter: Emitter<'_>) -> Result<()> {
        let node = &self.tree[id];
        if node.content.is_empty() {
            let has_start = node.is_introduced || node.properties.is_some();
            emitter.out.push_str(if has_start { " " } else { ": " });
        }
        emitter.flow(value, true)?;
        self.splices.replace(node.content.clone(), emitter.out);
        Ok(())
    }

    fn replace_block(
        &mut self,
        id: YamlId,
        parent: Parent,
        value: &Value,
        mut emitter: Emitter<'_>,
    ) -> Result<()> {
        let (node, source) = (&self.tree[id], self.source);
        let old = self.old_parts(id);
        let slot = self.slot(id, parent, &old, emitter.options.dash_width);
        let OldText { mut head, body } = old;
        if let (BlockSlot::Value(column), false) = (slot, node.is_introduced) {
            // A `? key` that had no value.
            emitter.pad(column);
            emitter.out.push(':');
        }
        let has_own_lines = head.is_empty() && (id == YamlTree::ROOT || !node.is_introduced);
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
            || !value.is_leaf() && matches!(slot, BlockSlot::Root | BlockSlot::Element(_))
        {
            head.start = source.before_blanks(head.start);
        } else {
            first = first.trim_start_matches(' ');
        }
        // Comment lines may come before an old collection, but not between the header of a new
        // block scalar and its lines. So those lines go directly after the head.
        let is_collection = node.style().is_none() && !body.is_empty();
        let at =
            if is_collection && value.is_leaf() { source.next_line(head.end) } else { body.start };
        self.splices.replace(head, first);
        self.splices.lines(at..at, rest.to_owned(), emitter.last_block);
        self.splices.remove(body);
        Ok(())
    }

    pub fn old_parts(&self, id: YamlId) -> OldText {
        let (node, source) = (&self.tree[id], self.source);
        let Range { start, end } = node.content;
        let (head, body) = match node.kind {
            Scalar(_, ScalarStyle::Omitted) if id == YamlTree::ROOT => {
                // The value of an empty document goes after its comments.
                let line = source.line_start(source.next_token(end));
                return OldText { head: end..end, body: line..line };
            }
            Scalar(_, ScalarStyle::Block(_)) => {
                let options =
                    source[start + 1..].bytes().take_while(|b| b"+-123456789".contains(b));
                (start..start + 1 + options.count(), source.next_line(start))
            }
            Mapping(Block) | Sequence(Block) if source.starts_line(start) => {
                (node.before_content()..node.before_content(), source.line_start(start))
            }
            Mapping(Block) | Sequence(Block) => {
                (start..source.line_end(end), source.next_line(end))
            }
            _ => (start..end, source.next_line(end)),
        };
        OldText { head, body: body..source.next_line(end) }
    }

    /// Describes the position of a node to the emitter, which needs it to indent the new value.
    fn slot(&self, id: YamlId, parent: Parent, old: &OldText, dash_width: usize) -> BlockSlot {
        let (node, source) = (&self.tree[id], self.source);
        match parent {
            Parent::Value(parent) => BlockSlot::Value(self.column(parent)),
            Parent::Element(parent)
                if node.properties.is_none()
                    && !source.has_break(node.lead..node.content.start) =>
            {
                BlockSlot::Element(self.column(parent))
            }
            Parent::Element(parent) => BlockSlot::Above(self.column(parent) + dash_width),
            _ if old.head.is_empty() || source.starts_line(old.head.start) => BlockSlot::Root,
            _ => BlockSlot::Above(0),
        }
    }

    /// Writes a value in the style of the node that it replaces, as far as that suits it.
    fn emit_like(
        &self,
        id: YamlId,
        slot: BlockSlot,
        value: &Value,
        emitter: &mut Emitter<'_>,
    ) -> Result<()> {
        let tag = emitter.spelling(value).tag;
        let is_spelled = value.annotation().is_some_and(|it| {
            it.is_exact || it.spelling.as_ref().is_some_and(|spelling| *spelling != Spelling::Lines)
        });
        let is_one_line = match (&self.tree[id].kind, value.as_str()) {
            _ if is_spelled => false,
            (Scalar(old, ScalarStyle::Block(block)), Some(text))
                if block.indent > 0
                    && !old.trim().is_empty()
                    && emitter.block_scalar(tag, text, block.indent as usize, block.is_folded) =>
            {
                return Ok(());
            }
            (Scalar(_, ScalarStyle::Double), Some(_)) => value.tag().is_none(),
            (Mapping(Flow) | Sequence(Flow), None) => !value.has_inner_comments(),
            _ => false,
        };
        if !is_one_line {
            return emitter.block(value, slot);
        }
        emitter.pad(usize::from(!matches!(slot, BlockSlot::Root)));
        emitter.flow(value, false)
    }
}

/// Returns the options for a string that replaces a scalar of the style `old`, and whether to quote
/// it even if it needs no quotes.
fn keeping_quotes(options: EmitOptions, old: Option<ScalarStyle>) -> (EmitOptions, bool) {
    match old {
        Some(ScalarStyle::Single) => (EmitOptions { quote: QuoteStyle::Single, ..options }, true),
        Some(ScalarStyle::Double) => (EmitOptions { quote: QuoteStyle::Double, ..options }, true),
        _ => (options, false),
    }
}
