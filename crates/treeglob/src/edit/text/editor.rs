//! What the editor of a format must provide.

use std::ops::Range;

use foldhash::HashSet;

use super::revision::{DocumentChange, Revision};
use crate::edit::order::Order;
use crate::edit::overridden::Overridden;
use crate::{Error, ErrorKind, Path, ReadOptions, Result, Setting, Value, Warnings};

/// Makes changes in the text of one format. The caller has already parsed every text that it passes
/// in, so an editor may assume that the text is valid.
pub(crate) trait FormatEditor {
    /// Returns the text with the changes made. There is one revision for each document, and one for
    /// a text that has no document.
    fn edit(&self, text: &str, revisions: &[Revision], options: &ReadOptions) -> Result<Rewritten>;

    /// Returns the text with whole documents added and removed. There is one change for each
    /// document, and one more for the end of the text.
    fn rearrange(&self, _text: &str, _: &[DocumentChange], _: &ReadOptions) -> Result<String> {
        Err(refusal(OTHER_COUNT))
    }

    /// Returns the text with the children of its containers in a new order. There is an order for
    /// each document, and the document's value.
    fn reorder(&self, text: &str, documents: &[(&Value, &Order)]) -> Result<Rewritten>;

    /// Returns the text with its documents in a new order. `ranks` has the new position of each.
    fn reorder_documents(&self, _text: &str, _ranks: &[usize]) -> Result<String> {
        Err(refusal(OTHER_COUNT))
    }

    /// Finds the overridden values of each document. The list may end early if the rest have none.
    fn overridden(&self, _text: &str, _documents: &[Value]) -> Result<Vec<Overridden>> {
        Ok(Vec::new())
    }

    /// Returns the range of each comment, in order. It may leave out the marks around a comment, and
    /// must leave out a mark that ends one.
    fn comments(&self, text: &str) -> Result<Vec<Range<usize>>>;

    /// Returns those [`comments`](Self::comments) that lie directly inside one of these nodes. Only
    /// XML has comments inside a scalar.
    fn comments_inside(&self, _text: &str, _nodes: &[Path]) -> Result<HashSet<Range<usize>>> {
        Ok(HashSet::default())
    }

    /// Whether the format has aliases, through which a change of one node shows at other paths too.
    fn has_aliases(&self) -> bool {
        false
    }

    /// Whether `found`, which was read back from the new text, counts as the intended value
    /// `meant`.
    fn reads_as(&self, found: &Value, meant: &Value) -> bool {
        found == meant
    }

    /// Warns if other programs would see a difference between the two texts that the edit did not
    /// ask for.
    fn warn_of_side_effects(&self, _old: &str, _new: &str, _: &Warnings) -> Result<()> {
        Ok(())
    }
}

/// A text after an edit. It has not been read back yet.
pub(crate) struct Rewritten {
    pub text: String,
    /// The intended value of each document, if the changes alone do not determine it. That is so in
    /// YAML, where a change at an anchor also changes its aliases.
    pub meant: Option<Vec<Value>>,
}

/// The reason for a [`refusal`] to add or remove documents.
pub(super) const OTHER_COUNT: &str = "would have another number of documents";

/// The error for an edit that cannot be made in the text. `why` follows the words "the new text".
pub(crate) fn refusal(why: &str) -> Error {
    let hint = Setting::OutputFormat.hint("writes a new document, without the comments and layout");
    Error::new(ErrorKind::Unsupported, format!("the edit is refused: the new text {why}"))
        .with_advice(hint)
}

/// Returns the first line ending in a text, or `\n` if it has none. New lines get this ending.
pub(super) fn line_end(text: &str) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', text.as_bytes()).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// Adds a line end, unless the text is empty or has one at its end.
pub(super) fn end_line(text: &mut String, line_end: &str) {
    if !text.is_empty() && !text.ends_with(['\n', '\r']) {
        text.push_str(line_end);
    }
}
