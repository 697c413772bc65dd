//! What the emitter is told about how to write.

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
    /// How far a sequence is.
    pub sequence_indent: usize,
    /// How far an element is from its dash.
    pub dash_width: usize,
    /// The quotes of strings that need some.
    pub quote: QuoteStyle,
    pub quotes_values: bool,
    pub quotes_keys: bool,
    /// Whether a key that spells an integer is written as one, as in `404:`.
    pub number_keys: bool,
    /// Whether `1e3` is written as `1.0e+3`.
    pub respells_exponents: bool,
    pub flow_sequences: bool,
    pub flow_mappings: bool,
    /// Whether a block scalar may own the empty lines after it.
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

/// How the nodes of a copy were written where they came from, by their addresses.
pub(crate) type Spellings<'t> = HashMap<*const Value, NodeSpelling<'t>>;

#[derive(Clone, Copy, Default)]
pub(crate) struct NodeSpelling<'t> {
    pub key: Option<&'t str>,
    pub tag: Option<&'t str>,
    /// The text of a scalar, if that is right in any place.
    pub scalar: Option<&'t str>,
    pub lines: Option<OriginalLines<'t>>,
}

/// All that follows a colon or a dash, to the end of the node's last line.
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
    /// Something that only a scalar may follow on its line. Other nodes go below, at this column.
    Above(usize),
}
