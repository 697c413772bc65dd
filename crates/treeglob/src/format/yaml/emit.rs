//! Writes values as YAML, either as whole documents or as new text for an edit.

use std::io::Write;

use super::emit_options::{
    BlockSlot, EmitOptions, NodeSpelling, OriginalLines, QuoteStyle, Spellings,
};
use super::exponent::{misread_number, respelled};
use super::quoting::{
    can_be_block, can_be_plain, can_be_single_quoted, double_quote, is_canonical_integer,
    is_one_token, single_quote,
};
use super::tree::BlockScalar;
use crate::format::{Encoder, WriteOptions};
use crate::value::annotation::{Comments, Spelling};
use crate::value::ensure_stack;
use crate::value::text::has_lone_surrogate;
use crate::{Error, ErrorKind, Result, Value, Warnings};

/// A key whose written form is longer than this needs the explicit key indicator `?`.
const MAX_SIMPLE_KEY: usize = 1000;

pub(crate) fn encoder(options: &WriteOptions) -> Result<Box<dyn Encoder>> {
    let respells_exponents = options.respell_exponents;
    let style = EmitOptions { respells_exponents, ..EmitOptions::default() };
    let warnings = (!respells_exponents).then(|| options.warnings.clone());
    Ok(Box::new(YamlEncoder { options: style, warnings, has_written: false }))
}

struct YamlEncoder {
    options: EmitOptions,
    /// Set to `None` after the first warning about a number, because one is enough.
    warnings: Option<Warnings>,
    has_written: bool,
}

impl Encoder for YamlEncoder {
    fn write(&mut self, value: &Value, out: &mut dyn Write) -> Result<()> {
        let spellings = Spellings::default();
        let mut emitter = Emitter::new(self.options, &spellings);
        if std::mem::replace(&mut self.has_written, true) {
            emitter.out.push_str("---\n");
        }
        emitter.block(value, BlockSlot::Root)?;
        if self.warnings.is_some()
            && let Some(warning) = misread_number(value)
            && let Some(warnings) = self.warnings.take()
        {
            warnings.warn(warning);
        }
        Ok(out.write_all(emitter.out.as_bytes())?)
    }
}

/// Builds YAML text in `out`. Lines always end in `\n`.
pub(crate) struct Emitter<'a> {
    pub out: String,
    /// The block scalar that the text ends with, if it does.
    pub last_block: Option<BlockScalar>,
    pub options: EmitOptions,
    spellings: &'a Spellings<'a>,
}

impl<'a> Emitter<'a> {
    pub fn new(options: EmitOptions, spellings: &'a Spellings<'a>) -> Self {
        Self { out: String::new(), last_block: None, options, spellings }
    }

    pub fn pad(&mut self, width: usize) {
        self.out.extend(std::iter::repeat_n(' ', width));
    }

    /// How a node was written at its origin, as the table or else its own annotation says.
    pub fn spelling<'v>(&self, value: &'v Value) -> NodeSpelling<'v>
    where
        'a: 'v,
    {
        let found = self.spellings.get(&std::ptr::from_ref(value)).copied().unwrap_or_default();
        NodeSpelling { tag: found.tag.or(value.tag()).filter(|_| !found.omits_tag), ..found }
    }

    /// Writes a node in block style, to the end of its last line.
    pub fn block(&mut self, value: &Value, slot: BlockSlot) -> Result<()> {
        let options = self.options;
        let (gap, column) = match (slot, value.bare()) {
            (BlockSlot::Root, _) => (0, 0),
            (BlockSlot::Value(key), Value::Array(_)) => (1, key + options.sequence_indent),
            (BlockSlot::Value(key), _) => (1, key + options.indent),
            (BlockSlot::Element(dash), _) => (options.dash_width - 1, dash + options.dash_width),
            (BlockSlot::Above(column), _) => (1, column),
        };
        let NodeSpelling { tag, lines, .. } = self.spelling(value);
        if lines.is_some_and(|lines| self.reuse_lines(lines, slot)) {
            return Ok(());
        }
        let is_exact = value.annotation().is_some_and(|it| it.is_exact);
        let is_flow = match value.bare() {
            _ if is_exact => own_spelling(value) == Some(&Spelling::Flow),
            Value::Array(array) => options.flow_sequences && array.iter().all(Value::is_leaf),
            _ => options.flow_mappings,
        };
        if value.is_leaf() || is_flow && !value.has_inner_comments() {
            self.pad(gap);
            let is_spelled = matches!(own_spelling(value), Some(Spelling::Quoted(_)));
            let text = value.as_str().filter(|text| !is_spelled && text.contains('\n'));
            let indent = if column == 0 { options.indent } else { column };
            if !text.is_some_and(|text| self.block_scalar(tag, text, indent, false)) {
                self.flow(value, false)?;
                // A scalar may be omitted.
                self.out.truncate(self.out.trim_end_matches(' ').len());
                self.out.push('\n');
                self.last_block = None;
            }
            return Ok(());
        }
        let shares_line = match slot {
            BlockSlot::Root => true,
            BlockSlot::Element(_) => comments(value).is_none_or(|it| it.beside.is_none()),
            _ => false,
        };
        if tag.is_none() && shares_line {
            self.pad(gap);
        } else {
            let space = if matches!(slot, BlockSlot::Root) { "" } else { " " };
            self.out.extend(tag.into_iter().flat_map(|tag| [space, tag]));
            self.out.push('\n');
            self.pad(column);
        }
        ensure_stack(|| self.entries(value, column))
    }

    /// Writes a node's original lines, indented for `slot`. Returns `false` and writes nothing if
    /// they come from a different kind of slot.
    fn reuse_lines(&mut self, lines: OriginalLines<'_>, slot: BlockSlot) -> bool {
        let ((BlockSlot::Value(from), BlockSlot::Value(to))
        | (BlockSlot::Element(from), BlockSlot::Element(to))) = (lines.slot, slot)
        else {
            return false;
        };
        for (index, line) in lines.text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
            let rest = if index == 0 { line } else { line.trim_start_matches(' ') };
            if index > 0 && !line.is_empty() {
                self.pad((line.len() - rest.len() + to).saturating_sub(from));
            }
            self.out.extend([rest, "\n"]);
        }
        let shift = |block: BlockScalar| BlockScalar {
            indent: block.indent + to as u32 - from as u32,
            ..block
        };
        self.last_block = lines.last_block.map(shift);
        true
    }

    fn entries(&mut self, collection: &Value, column: usize) -> Result<()> {
        let indent = |index| if index == 0 { 0 } else { column };
        for (index, element) in collection.as_array().into_iter().flatten().enumerate() {
            self.pad(indent(index));
            self.entry(None, element, column).map_err(|error| error.below(index))?;
        }
        for (index, (key, value)) in collection.as_object().into_iter().flatten().enumerate() {
            self.pad(indent(index));
            self.entry(Some(key), value, column).map_err(|error| error.below(key))?;
        }
        Ok(())
    }

    /// Writes a member or an element of a block collection. The output must already be at `column`.
    pub fn entry(&mut self, key: Option<&str>, value: &Value, column: usize) -> Result<()> {
        let Some(Comments { above, beside, below }) = comments(value) else {
            return self.entry_alone(key, value, column);
        };
        for text in above {
            self.out.extend([text, "\n"]);
            self.pad(column);
        }
        let start = self.out.len();
        self.entry_alone(key, value, column)?;
        if let (Some(text), Some(length)) = (beside, self.out[start..].find('\n')) {
            self.out.insert_str(start + length, &format!(" {text}"));
        }
        // An indented comment would become a part of a block scalar before it.
        let may_indent = below.is_empty() || self.last_block.take().is_none();
        for (indent, text) in below {
            self.pad(if may_indent { column + indent } else { column });
            self.out.extend([text, "\n"]);
        }
        Ok(())
    }

    /// Like [`entry`](Self::entry), without the comments.
    fn entry_alone(&mut self, key: Option<&str>, value: &Value, column: usize) -> Result<()> {
        let Some(key) = key else {
            self.out.push('-');
            return self.block(value, BlockSlot::Element(column));
        };
        if self.key(key, value, false)? {
            self.out.push('\n');
            self.pad(column);
        }
        self.out.push(':');
        self.block(value, BlockSlot::Value(column))
    }

    /// Writes a member or an element of a flow collection.
    pub fn flow_entry(&mut self, key: Option<&str>, value: &Value) -> Result<()> {
        if let Some(key) = key {
            self.key(key, value, true)?;
            self.out.push_str(": ");
        }
        self.flow(value, true)
    }

    /// Writes a key, and returns whether it is so long that it needed a `?`.
    fn key(&mut self, key: &str, value: &Value, in_flow: bool) -> Result<bool> {
        let start = self.out.len();
        let own = value.annotation().and_then(|it| it.key.as_ref());
        let own = own.filter(|(name, text)| **name == *key && (!in_flow || fits_flow(text)));
        // A key from YAML that is a number has its own spelling, so any other is a string.
        let is_number = self.options.number_keys && value.annotation().is_none();
        match own.map(|(_, text)| &**text).or(self.spelling(value).key) {
            Some(spelled) => self.out.push_str(spelled),
            None if is_number && is_canonical_integer(key) => self.out.push_str(key),
            None => self.string(key, self.options.quotes_keys, in_flow)?,
        }
        let is_long = self.out.len() - start > MAX_SIMPLE_KEY;
        if is_long {
            self.out.insert_str(start, "? ");
        }
        Ok(is_long)
    }

    /// Writes a node on one line.
    pub fn flow(&mut self, value: &Value, in_flow: bool) -> Result<()> {
        let NodeSpelling { tag, scalar, .. } = self.spelling(value);
        self.out.extend(tag.into_iter().flat_map(|tag| [tag, " "]));
        let separator = |index| if index == 0 { "" } else { ", " };
        let own = match own_spelling(value) {
            Some(Spelling::Plain(text)) if text.is_empty() => {
                (value.tag().is_some() || !in_flow).then_some("")
            }
            Some(Spelling::Plain(text)) => Some(&**text).filter(|text| is_one_token(text, in_flow)),
            Some(Spelling::Quoted(text)) => Some(&**text),
            _ => None,
        };
        let number = match value.bare() {
            Value::Number(number) if self.options.respells_exponents => respelled(number.as_str()),
            _ => None,
        };
        let end = match (number.as_deref().or(own).or(scalar), value.bare()) {
            (Some(scalar), _) => scalar,
            (_, Value::String(text) | Value::DateTime(text)) => {
                let is_quoted = self.options.quotes_values || own_spelling(value).is_some();
                return self.string(text, is_quoted, in_flow);
            }
            (_, Value::Array(array)) => {
                self.out.push('[');
                for (index, element) in array.iter().enumerate() {
                    self.out.push_str(separator(index));
                    ensure_stack(|| self.flow_entry(None, element))
                        .map_err(|error| error.below(index))?;
                }
                "]"
            }
            (_, Value::Object(map)) => {
                self.out.push('{');
                for (index, (key, value)) in map.iter().enumerate() {
                    self.out.push_str(separator(index));
                    ensure_stack(|| self.flow_entry(Some(key), value))
                        .map_err(|error| error.below(key))?;
                }
                "}"
            }
            _ => match value.scalar_text().unwrap_or_default() {
                "Infinity" => ".inf",
                "-Infinity" => "-.inf",
                "NaN" => ".nan",
                spelling => spelling,
            },
        };
        self.out.push_str(end);
        Ok(())
    }

    /// Writes a string on one line.
    pub fn string(&mut self, text: &str, always_quoted: bool, in_flow: bool) -> Result<()> {
        if has_lone_surrogate(text) {
            return Err(Error::new(ErrorKind::Unsupported, "YAML cannot hold a lone surrogate"));
        }
        if !always_quoted && can_be_plain(text, in_flow) {
            self.out.push_str(text);
        } else if self.options.quote == QuoteStyle::Single && can_be_single_quoted(text) {
            single_quote(text, &mut self.out);
        } else {
            double_quote(text, &mut self.out);
        }
        Ok(())
    }

    /// Writes `text` as a block scalar whose lines start at `column`. Returns `false` and writes
    /// nothing if a block scalar cannot hold the text.
    pub fn block_scalar(
        &mut self,
        tag: Option<&str>,
        text: &str,
        column: usize,
        fold: bool,
    ) -> bool {
        let keeps = text.ends_with("\n\n");
        if keeps && !self.options.may_keep || !can_be_block(text) || has_lone_surrogate(text) {
            return false;
        }
        let is_folded = fold && !text.trim_end_matches('\n').contains('\n');
        self.out.extend(tag.into_iter().flat_map(|tag| [tag, " "]));
        self.out.push(if is_folded { '>' } else { '|' });
        self.out.extend(keeps.then_some('+').or((!text.ends_with('\n')).then_some('-')));
        self.out.push('\n');
        for line in text.split_terminator('\n') {
            self.pad(if line.is_empty() { 0 } else { column });
            self.out.extend([line, "\n"]);
        }
        self.last_block = Some(BlockScalar { indent: column as u32, is_folded, keeps });
        true
    }
}

fn own_spelling(value: &Value) -> Option<&Spelling> {
    value.annotation()?.spelling.as_ref()
}

fn comments(value: &Value) -> Option<&Comments> {
    value.annotation()?.comments.as_deref()
}

/// Whether the text of a key, which may start with a tag, is valid inside brackets too.
fn fits_flow(key: &str) -> bool {
    let text = key.split_once(' ').filter(|_| key.starts_with('!')).map_or(key, |(_, text)| text);
    text.starts_with(['"', '\'', '[', '{']) || is_one_token(text, true)
}
