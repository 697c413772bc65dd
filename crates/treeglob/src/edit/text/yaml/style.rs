//! Inferring the style of a text, such as its indentation and quotes, so that new text can match
//! it.

use std::collections::BTreeMap;

use crate::format::yaml::emit_options::{EmitOptions, QuoteStyle};
use crate::format::yaml::quoting::can_be_plain;
use crate::format::yaml::tree::ScalarStyle::{Double, Plain, Single};
use crate::format::yaml::tree::{CollectionStyle, YamlId, YamlKind, YamlTree};
use crate::value::number::is_number;

/// How often each choice of style occurs in some collections.
#[derive(Default)]
pub(super) struct InferredYamlStyle {
    indent: Votes<usize>,
    sequence_indent: Votes<usize>,
    dash_width: Votes<usize>,
    single_quotes: Votes<bool>,
    quotes_values: Votes<bool>,
    quotes_keys: Votes<bool>,
    number_keys: Votes<bool>,
    flow_sequences: Votes<bool>,
    flow_mappings: Votes<bool>,
}

#[derive(Default)]
struct Votes<T>(BTreeMap<T, usize>);

impl<T: Copy + Ord> Votes<T> {
    fn add(&mut self, choice: T) {
        *self.0.entry(choice).or_default() += 1;
    }

    fn winner(&self) -> Option<T> {
        self.0.iter().rev().max_by_key(|(_, count)| **count).map(|(choice, _)| *choice)
    }
}

impl Votes<bool> {
    /// Whether an unusual choice is the rule. Returns `Some(false)` if there is any exception,
    /// `Some(true)` if it was made at least `enough` times, and otherwise `None`.
    fn rule(&self, enough: usize) -> Option<bool> {
        let is_common = || self.0.get(&true).is_some_and(|count| *count >= enough).then_some(true);
        self.0.contains_key(&false).then_some(false).or_else(is_common)
    }
}

impl InferredYamlStyle {
    pub fn of_file(trees: &[YamlTree<'_>]) -> EmitOptions {
        let mut style = Self::default();
        for tree in trees {
            (0..tree.nodes.len()).for_each(|id| style.observe(tree, id));
        }
        let indent = style.indent.winner().or(style.sequence_indent.winner().filter(|n| *n > 0));
        let mut options = EmitOptions { may_keep: false, ..EmitOptions::default() };
        options.indent = indent.unwrap_or(options.indent);
        options.sequence_indent = options.indent;
        style.over(options, 2)
    }

    /// Returns the style inside a collection. Each choice is taken from its children, or else from
    /// all its descendants, or else from the file.
    pub fn near(tree: &YamlTree<'_>, id: YamlId, file: EmitOptions) -> EmitOptions {
        let (mut below, mut children) = (Self::default(), Self::default());
        (id..tree[id].after).for_each(|id| below.observe(tree, id));
        children.observe(tree, id);
        // The elements of a sequence tend to be alike, so one example is enough.
        let enough = if matches!(tree[id].kind, YamlKind::Sequence(_)) { 1 } else { 2 };
        let flow_mappings = children.flow_mappings.rule(enough).unwrap_or(false);
        EmitOptions { flow_mappings, ..children.over(below.over(file, enough), enough) }
    }

    /// Returns `options`, overridden by each choice for which there are enough examples.
    fn over(&self, options: EmitOptions, enough: usize) -> EmitOptions {
        let quote = |single| if single { QuoteStyle::Single } else { QuoteStyle::Double };
        EmitOptions {
            indent: self.indent.winner().unwrap_or(options.indent),
            sequence_indent: self.sequence_indent.winner().unwrap_or(options.sequence_indent),
            dash_width: self.dash_width.winner().unwrap_or(options.dash_width),
            quote: self.single_quotes.winner().map_or(options.quote, quote),
            quotes_values: self.quotes_values.rule(enough).unwrap_or(options.quotes_values),
            quotes_keys: self.quotes_keys.rule(1).unwrap_or(options.quotes_keys),
            number_keys: self.number_keys.rule(1).unwrap_or(options.number_keys),
            flow_sequences: self.flow_sequences.rule(enough).unwrap_or(options.flow_sequences),
            ..options
        }
    }

    /// Counts the choices that the children of a node show.
    fn observe(&mut self, tree: &YamlTree<'_>, parent: YamlId) {
        let source = tree.source;
        let (is_mapping, form) = match tree[parent].kind {
            YamlKind::Mapping(form) => (true, form),
            YamlKind::Sequence(form) => (false, form),
            _ => return,
        };
        let column =
            (form == CollectionStyle::Block).then(|| source.column(tree[parent].content.start));
        for (index, id) in tree.children(parent).enumerate() {
            let (node, is_key) = (&tree[id], is_mapping && index % 2 == 0);
            if let YamlKind::Scalar(text, style @ (Plain | Single | Double)) = &node.kind {
                if *style != Plain {
                    self.single_quotes.add(*style == Single);
                }
                if is_key && is_number(text) {
                    self.number_keys.add(*style == Plain);
                }
                // Quotes that a string needs say nothing about the author's style.
                if can_be_plain(text, column.is_none()) {
                    let votes =
                        if is_key { &mut self.quotes_keys } else { &mut self.quotes_values };
                    votes.add(*style != Plain);
                }
            }
            let Some(column) = column.filter(|_| !is_key) else { continue };
            let (start, is_filled) = (node.content.start, node.after > id + 1);
            let is_element = !is_mapping && !node.content.is_empty();
            if is_element && source.skip_blanks(node.lead) == node.start() {
                self.dash_width.add(1 + node.start() - node.lead);
            }
            let (form, flow, indent) = match node.kind {
                YamlKind::Mapping(form) => (form, &mut self.flow_mappings, &mut self.indent),
                YamlKind::Sequence(form) => {
                    (form, &mut self.flow_sequences, &mut self.sequence_indent)
                }
                _ => continue,
            };
            if is_filled {
                flow.add(form == CollectionStyle::Flow);
            }
            if is_mapping && form == CollectionStyle::Block && source.starts_line(start) {
                indent.add(source.column(start).saturating_sub(column));
            }
        }
    }
}
