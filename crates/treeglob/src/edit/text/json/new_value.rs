//! The text of a new value.

use std::cell::{OnceCell, RefCell};

use super::gap;
use super::moved::MovedText;
use super::nodes::JsonNodes;
use super::style::JsonStyle;
use super::style::ValueContext;
use crate::format::json::{print::JsonLayout, to_string};
use crate::value::children::{StepRef, children};
use crate::value::text::quote;
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Result, Value};

/// How many children of a model are looked at for a model of a child.
const MODELS: usize = 32;

pub(super) struct ValueWriter<'n, 't> {
    nodes: &'n JsonNodes<'t>,
    pub line_end: &'static str,
    is_alone: bool,
    allow_nan: bool,
    style: OnceCell<JsonStyle<'t>>,
    pub cargo: RefCell<MovedText<'t>>,
}

impl<'n, 't> ValueWriter<'n, 't> {
    pub fn new(
        nodes: &'n JsonNodes<'t>,
        line_end: &'static str,
        is_alone: bool,
        allow_nan: bool,
    ) -> Self {
        Self {
            nodes,
            line_end,
            is_alone,
            allow_nan,
            style: OnceCell::new(),
            cargo: RefCell::default(),
        }
    }

    /// The style of a container with children, or else of the document.
    pub fn style(&self, container: Option<usize>) -> JsonStyle<'t> {
        let style = *self.style.get_or_init(|| JsonStyle::of_document(self.nodes, self.is_alone));
        container.map_or(style, |container| style.within(self.nodes, container))
    }

    /// Whether a node can be the model of a container that starts with `opener`.
    pub fn is_model(&self, node: usize, opener: u8) -> bool {
        self.nodes.opener(node) == opener && self.nodes.has_children(node)
    }

    pub fn value(&self, value: &Value, place: ValueContext<'_>, out: &mut String) -> Result<()> {
        let (text, remark) = self.cargo.borrow().text_of(value, place).unwrap_or_default();
        match text {
            Some(text) => out.push_str(&text),
            None => self.serialize(value, place, out)?,
        }
        self.cargo.borrow_mut().note_remark(out.len(), remark);
        Ok(())
    }

    fn serialize(&self, value: &Value, place: ValueContext<'_>, out: &mut String) -> Result<()> {
        let Some(opener) = opener(value) else { return scalar(value, self.allow_nan, out) };
        ensure_stack(|| self.container(opener, children(value), place, out))
    }

    pub fn container<'v>(
        &self,
        opener: u8,
        children: impl Iterator<Item = (StepRef<'v>, &'v Value)>,
        place: ValueContext<'_>,
        out: &mut String,
    ) -> Result<()> {
        if place.depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        let mut children = children.peekable();
        out.push(opener.into());
        if children.peek().is_none() {
            out.push((opener + 2).into());
            return Ok(());
        }
        let style = self.style(place.model);
        let is_tall = match place.model {
            Some(model) => gap::has_line_end(self.nodes.opening(model)),
            None => place.is_tall,
        };
        let indent =
            if is_tall { [place.indent, style.unit].concat() } else { place.indent.into() };
        let padding = style.padding[usize::from(opener == b'[')];
        for (at, (step, child)) in children.enumerate() {
            match (is_tall, at) {
                (true, 0) => out.extend([self.line_end, &indent]),
                (true, _) => out.extend([",", self.line_end, &indent]),
                (false, 0) => out.push_str(padding),
                (false, _) => out.push_str(style.comma),
            }
            if let StepRef::Key(key) = step {
                quote(key, out);
                out.push_str(style.colon);
            }
            let model = place.model.and_then(|model| self.model_below(model, step, child));
            let place = ValueContext { indent: &indent, is_tall, depth: place.depth + 1, model };
            self.value(child, place, out).map_err(|error| error.below(step))?;
        }
        match is_tall {
            true if style.trailing_comma => out.extend([",", self.line_end, place.indent]),
            true => out.extend([self.line_end, place.indent]),
            false => out.push_str(padding),
        }
        out.push((opener + 2).into());
        Ok(())
    }

    /// The child of a model that has the same key, or any element, if it is of the same type.
    fn model_below(&self, model: usize, step: StepRef<'_>, child: &Value) -> Option<usize> {
        let opener = opener(child)?;
        self.nodes.children(model).take(MODELS).find(|node| {
            self.is_model(*node, opener)
                && !matches!(step, StepRef::Key(key) if self.nodes.key(*node) != key)
        })
    }
}

/// The first byte of a container's text.
pub(super) fn opener(value: &Value) -> Option<u8> {
    match value {
        Value::Array(_) => Some(b'['),
        Value::Object(_) => Some(b'{'),
        _ => None,
    }
}

fn scalar(value: &Value, allow_nan: bool, out: &mut String) -> Result<()> {
    match value {
        Value::String(text) => quote(text, out),
        Value::Number(number) if number.is_finite() => out.push_str(number.as_str()),
        _ => out.push_str(&to_string(value, JsonLayout::Compact, allow_nan)?),
    }
    Ok(())
}
