//! The options and the original spellings that control how the YAML emitter writes.

use foldhash::HashMap;

use super::tree::BlockScalar;
use crate::Value;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum QuoteStyle {
    Single,
    Double,
}

/// The choices that YAML leaves to a writer.
#[derive(Clone, Copy)]
pub(crate) struct EmitOptions {
    /// How far a mapping or a block scalar is indented below its key.
    pub indent: usize,
    /// How far a sequence is indented below its key.
    pub sequence_indent: usize,
    /// The number of columns from a dash to the start of its element.
    pub dash_width: usize,
    /// Which quotes to use for a string that needs them.
    pub quote: QuoteStyle,
    pub quotes_values: bool,
    pub quotes_keys: bool,
    /// Whether a key that looks like an integer is written without quotes, as in `404:`.
    pub number_keys: bool,
    /// Whether `1e3` is written as `1.0e+3`.
    pub respells_exponents: bool,
    pub flow_sequences: bool,
    pub flow_mappings: bool,
    /// Whether a block scalar may use `|+`, which makes the empty lines after it part of its value.
    pub may_keep: bool,
}

impl Default for EmitOptions {
    fn default() -> Self {
        Self {
            indent: 2,
            sequence_indent: 2,
            dash_width: 2,
            quote: QuoteStyle::Double,
            quotes_values: false,
            quotes_keys: false,
            number_keys: false,
            respells_exponents: false,
            flow_sequences: false,
            flow_mappings: false,
            may_keep: true,
        }
    }
}

/// How copied nodes were written at their origin, keyed by the address of each value.
pub(crate) type Spellings<'t> = HashMap<*const Value, NodeSpelling<'t>>;

#[derive(Clone, Copy, Default)]
pub(crate) struct NodeSpelling<'t> {
    pub key: Option<&'t str>,
    pub tag: Option<&'t str>,
    /// Whether no tag is to be written, since the text has it already.
    pub omits_tag: bool,
    /// The original text of a scalar, if that text is valid in any context.
    pub scalar: Option<&'t str>,
    pub lines: Option<OriginalLines<'t>>,
}

/// The original text of a node, from just after its colon or dash to the end of its last line.
#[derive(Clone, Copy)]
pub(crate) struct OriginalLines<'t> {
    pub text: &'t str,
    pub slot: BlockSlot,
    /// The block scalar that it ends with, if it does.
    pub last_block: Option<BlockScalar>,
}

/// What has been written just before a node in block style.
#[derive(Clone, Copy)]
pub(crate) enum BlockSlot {
    /// Nothing: the node starts a line.
    Root,
    /// A key at this column, and its colon.
    Value(usize),
    /// A dash at this column.
    Element(usize),
    /// Something after which only a scalar may follow on the same line. Any other node starts on
    /// the next line, at this column.
    Above(usize),
}
