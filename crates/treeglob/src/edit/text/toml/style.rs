//! Inferring the style of a document, so that new text can match its neighbours.

use super::lines::{TomlLines, ends_blank};
use crate::format::toml::layout::{EntryId, TomlContent, TomlEntry, TomlForm, TomlTree};
use crate::format::toml::print::TomlStyle;
use crate::format::toml::scalar::Quotes;

/// How many entries, counting back from a position, are searched for an example of a style.
const NEIGHBOURS: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct InferredTomlStyle<'t> {
    text: TomlLines<'t>,
    layout: &'t TomlTree,
    /// The style of the document. The first example of each choice decides.
    pub usual: TomlStyle<'t>,
}

impl<'t> InferredTomlStyle<'t> {
    pub fn of(text: TomlLines<'t>, layout: &'t TomlTree, line_end: &'t str) -> Self {
        let mut style =
            Self { text, layout, usual: TomlStyle { line_end, ..TomlStyle::default() } };
        let (mut usual, entries) = (style.usual, || layout.entries.iter());
        let is_first = |entry: &TomlEntry| entry.span.start == layout.entries[0].span.start;
        if let Some(header) = entries().find(|entry| entry.owner.is_none() && !is_first(entry)) {
            let top = text.above_comments(text.before_blanks(header.span.start));
            usual.spaced = ends_blank(&text[..top]);
        }
        usual.equals = entries().find_map(|entry| style.equals(entry)).unwrap_or(usual.equals);
        usual.quotes = entries().find_map(|entry| style.quotes(entry)).unwrap_or_default();
        usual.comma = entries().find_map(|entry| style.comma(entry)).unwrap_or(usual.comma);
        usual.padding = entries().find_map(|entry| style.padding(entry)).unwrap_or(usual.padding);
        style.usual = usual;
        style
    }

    /// Returns the style for a new entry next to the entry `id`, or under it if it is a header.
    pub fn beside(&self, id: EntryId) -> TomlStyle<'t> {
        let (entry, mut style) = (&self.layout.entries[id], self.usual);
        let Some(owner) = entry.owner else {
            let indent = self.text.indent(entry.span.start);
            return TomlStyle { indent, header_indent: indent, ..style };
        };
        let body = &self.layout.nodes[owner].body;
        let near = body[..body.partition_point(|other| *other <= id)].iter().rev().take(NEIGHBOURS);
        let near = || near.clone().map(|id| &self.layout.entries[*id]);
        style.indent = self.text.indent(entry.span.start);
        style.equals = self.equals(entry).unwrap_or(style.equals);
        style.quotes = near().find_map(|entry| self.quotes(entry)).unwrap_or(style.quotes);
        style.comma = near().find_map(|entry| self.comma(entry)).unwrap_or(style.comma);
        style.padding = near().find_map(|entry| self.padding(entry)).unwrap_or(style.padding);
        let width = self.key_width(entry);
        let mut aligned = near().take_while(|other| self.key_width(other) == width);
        if aligned.any(|other| self.text[other.equals.clone()].starts_with("  ")) {
            style.key_width = width;
        }
        style
    }

    /// Returns the style for new sections next to the section that has this header and this last
    /// entry.
    pub fn for_sections(&self, header: Option<EntryId>, last: Option<EntryId>) -> TomlStyle<'t> {
        let indent = |id: EntryId| self.text.indent(self.layout.entries[id].span.start);
        let style = last.map_or(self.usual, |last| self.beside(last));
        TomlStyle { header_indent: header.map_or("", indent), key_width: 0, ..style }
    }

    /// The width of a key with the spaces that line up its `=`.
    fn key_width(&self, pair: &TomlEntry) -> usize {
        let fill = self.text[pair.equals.clone()].find('=').unwrap_or(0).saturating_sub(1);
        self.text[pair.span.start..pair.equals.start].chars().count() + fill
    }

    /// A pair's `=`, with at most one blank on each side.
    fn equals(&self, pair: &TomlEntry) -> Option<&'t str> {
        let equals = self.text.slice(pair.equals.clone());
        let sign = equals.find('=').filter(|_| !equals.contains(['\n', '#']))?;
        Some(&equals[sign.saturating_sub(1)..equals.len().min(sign + 2)])
    }

    /// The quotes of a string, unless its text forced them.
    fn quotes(&self, entry: &TomlEntry) -> Option<Quotes> {
        let TomlContent::Scalar(value) = &self.layout.nodes[entry.node].content else {
            return None;
        };
        let spelled = self.text.slice(entry.value_span());
        let is_free = !value.as_str()?.contains(['"', '\'', '\\', '\n']);
        (is_free && spelled.starts_with(['"', '\'']))
            .then(|| Quotes { literal: spelled.starts_with('\''), ..Quotes::default() })
    }

    /// The comma after an entry, if another follows on the line.
    fn comma(&self, entry: &TomlEntry) -> Option<&'t str> {
        let after = entry.comma? + 1;
        let next = self.text.after_blanks(after);
        let is_between = !self.text[next..].starts_with(['#', '\r', '\n', ']', '}']);
        is_between.then_some(if next > after { ", " } else { "," })
    }

    /// The space after the opening brace of an inline table.
    fn padding(&self, entry: &TomlEntry) -> Option<&'t str> {
        let node = &self.layout.nodes[entry.node];
        let first =
            node.body.first().filter(|_| node.form == TomlForm::Inline && node.is_table())?;
        let padding = self.text.slice(entry.equals.end + 1..self.layout.entries[*first].span.start);
        matches!(padding, "" | " ").then_some(padding)
    }
}
