//! Writing values as YAML, as whole documents or as new text for an edit.

use std::io::Write;

use foldhash::HashMap;

use super::quoting::{
    can_be_block, can_be_plain, can_be_single_quoted, double_quote, single_quote,
};
use super::tree::Block;
use crate::format::{Encoder, WriteOptions};
use crate::value::deep;
use crate::value::text::has_lone_surrogate;
use crate::{Error, ErrorKind, Result, Value};

/// A key that is written longer than this needs a `?` before it.
const MAX_SIMPLE_KEY: usize = 1000;

pub(crate) fn encoder(_: &WriteOptions) -> Result<Box<dyn Encoder>> {
    Ok(Box::new(Documents { has_written: false }))
}

struct Documents {
    has_written: bool,
}

impl Encoder for Documents {
    fn write(&mut self, value: &Value, out: &mut dyn Write) -> Result<()> {
        let spellings = Spellings::default();
        let mut emitter = Emitter::new(Manner::default(), &spellings);
        if std::mem::replace(&mut self.has_written, true) {
            emitter.out.push_str("---\n");
        }
        emitter.block(value, Slot::Root)?;
        Ok(out.write_all(emitter.out.as_bytes())?)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quote {
    Single,
    Double,
}

/// The choices that YAML leaves to a writer.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    /// How far a mapping or a block scalar is indented below its key.
    pub indent: usize,
    /// How far a sequence is.
    pub sequence_indent: usize,
    /// How far an element is from its dash.
    pub dash_width: usize,
    /// The quotes of strings that need some.
    pub quote: Quote,
    pub quotes_values: bool,
    pub quotes_keys: bool,
    pub flow_sequences: bool,
    pub flow_mappings: bool,
    /// Whether a block scalar may own the empty lines after it.
    pub may_keep: bool,
}

impl Default for Manner {
    fn default() -> Self {
        Self {
            indent: 2,
            sequence_indent: 2,
            dash_width: 2,
            quote: Quote::Double,
            quotes_values: false,
            quotes_keys: false,
            flow_sequences: false,
            flow_mappings: false,
            may_keep: true,
        }
    }
}

/// How the nodes of a copy were written where they came from, by their addresses.
pub(crate) type Spellings<'t> = HashMap<*const Value, Spelling<'t>>;

#[derive(Clone, Copy, Default)]
pub(crate) struct Spelling<'t> {
    pub key: Option<&'t str>,
    pub tag: Option<&'t str>,
    /// The text of a scalar, if that is right in any place.
    pub scalar: Option<&'t str>,
}

/// What has been written just before a node in block style.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    /// Nothing: the node starts a line.
    Root,
    /// A key at this column, and its colon.
    Value(usize),
    /// A dash at this column.
    Element(usize),
    /// Something that only a scalar may follow on its line. Other nodes go below, at this column.
    Above(usize),
}

/// Writes lines that end in `\n`.
pub(crate) struct Emitter<'a> {
    pub out: String,
    /// The block scalar that the text ends with, if it does.
    pub last_block: Option<Block>,
    pub manner: Manner,
    spellings: &'a Spellings<'a>,
}

impl<'a> Emitter<'a> {
    pub fn new(manner: Manner, spellings: &'a Spellings<'a>) -> Self {
        Self { out: String::new(), last_block: None, manner, spellings }
    }

    pub fn pad(&mut self, width: usize) {
        self.out.extend(std::iter::repeat_n(' ', width));
    }

    fn spelling(&self, value: &Value) -> Spelling<'a> {
        self.spellings.get(&std::ptr::from_ref(value)).copied().unwrap_or_default()
    }

    /// Writes a node in block style, to the end of its last line.
    pub fn block(&mut self, value: &Value, slot: Slot) -> Result<()> {
        let manner = self.manner;
        let (gap, column) = match (slot, value) {
            (Slot::Root, _) => (0, 0),
            (Slot::Value(key), Value::Array(_)) => (1, key + manner.sequence_indent),
            (Slot::Value(key), _) => (1, key + manner.indent),
            (Slot::Element(dash), _) => (manner.dash_width - 1, dash + manner.dash_width),
            (Slot::Above(column), _) => (1, column),
        };
        let tag = self.spelling(value).tag;
        let is_flow = match value {
            Value::Array(array) => manner.flow_sequences && array.iter().all(Value::is_leaf),
            _ => manner.flow_mappings,
        };
        if value.is_leaf() || is_flow {
            self.pad(gap);
            let text = value.as_str().filter(|text| text.contains('\n'));
            let indent = if column == 0 { manner.indent } else { column };
            if !text.is_some_and(|text| self.block_scalar(tag, text, indent, false)) {
                self.flow(value, false)?;
                self.out.push('\n');
                self.last_block = None;
            }
            return Ok(());
        }
        if tag.is_none() && matches!(slot, Slot::Root | Slot::Element(_)) {
            self.pad(gap);
        } else {
            self.out.extend(tag.into_iter().flat_map(|tag| [" ", tag]));
            self.out.push('\n');
            self.pad(column);
        }
        deep(|| self.entries(value, column))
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

    /// Writes a member or an element of a block collection, whose column has been reached.
    pub fn entry(&mut self, key: Option<&str>, value: &Value, column: usize) -> Result<()> {
        let Some(key) = key else {
            self.out.push('-');
            return self.block(value, Slot::Element(column));
        };
        if self.key(key, value, false)? {
            self.out.push('\n');
            self.pad(column);
        }
        self.out.push(':');
        self.block(value, Slot::Value(column))
    }

    /// Writes a member or an element of a flow collection.
    pub fn flow_entry(&mut self, key: Option<&str>, value: &Value) -> Result<()> {
        if let Some(key) = key {
            self.key(key, value, true)?;
            self.out.push_str(": ");
        }
        self.flow(value, true)
    }

    /// Returns whether the key needed a `?`.
    fn key(&mut self, key: &str, value: &Value, in_flow: bool) -> Result<bool> {
        let start = self.out.len();
        match self.spelling(value).key {
            Some(spelled) => self.out.push_str(spelled),
            None => self.string(key, self.manner.quotes_keys, in_flow)?,
        }
        let is_long = self.out.len() - start > MAX_SIMPLE_KEY;
        if is_long {
            self.out.insert_str(start, "? ");
        }
        Ok(is_long)
    }

    /// Writes a node on one line.
    pub fn flow(&mut self, value: &Value, in_flow: bool) -> Result<()> {
        let Spelling { tag, scalar, .. } = self.spelling(value);
        self.out.extend(tag.into_iter().flat_map(|tag| [tag, " "]));
        let separator = |index| if index == 0 { "" } else { ", " };
        let end = match (scalar, value) {
            (Some(scalar), _) => scalar,
            (_, Value::String(text) | Value::DateTime(text)) => {
                return self.string(text, self.manner.quotes_values, in_flow);
            }
            (_, Value::Array(array)) => {
                self.out.push('[');
                for (index, element) in array.iter().enumerate() {
                    self.out.push_str(separator(index));
                    deep(|| self.flow_entry(None, element)).map_err(|error| error.below(index))?;
                }
                "]"
            }
            (_, Value::Object(map)) => {
                self.out.push('{');
                for (index, (key, value)) in map.iter().enumerate() {
                    self.out.push_str(separator(index));
                    deep(|| self.flow_entry(Some(key), value)).map_err(|error| error.below(key))?;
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
        } else if self.manner.quote == Quote::Single && can_be_single_quoted(text) {
            single_quote(text, &mut self.out);
        } else {
            double_quote(text, &mut self.out);
        }
        Ok(())
    }

    /// Writes a block scalar whose lines are at a column, or returns `false` if none can hold the text.
    pub fn block_scalar(
        &mut self,
        tag: Option<&str>,
        text: &str,
        column: usize,
        fold: bool,
    ) -> bool {
        let keeps = text.ends_with("\n\n");
        if keeps && !self.manner.may_keep || !can_be_block(text) || has_lone_surrogate(text) {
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
        self.last_block = Some(Block { indent: column as u32, is_folded, keeps });
        true
    }
}
