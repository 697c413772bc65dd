//! Writing a new value in the style of the document.

use std::cell::{OnceCell, RefCell};

use super::gap;
use super::moved::MovedText;
use super::nodes::JsonNodes;
use super::style::{JsonStyle, ValueContext};
use crate::format::json::{print::JsonLayout, to_string};
use crate::value::children::{StepRef, children};
use crate::value::text::quote;
use crate::value::{MAX_DEPTH, ensure_stack, too_deep};
use crate::{Result, Value};

/// How many children of a [model](ValueContext::model) are searched for the model of a child.
const MODELS: usize = 32;

pub(super) struct ValueWriter<'n, 't> {
    pub nodes: &'n JsonNodes<'t>,
    pub line_end: &'static str,
    is_alone: bool,
    allow_nan: bool,
    style: OnceCell<JsonStyle<'t>>,
    pub moved: RefCell<MovedText<'t>>,
}

impl<'n, 't> ValueWriter<'n, 't> {
    pub fn new(
        nodes: &'n JsonNodes<'t>,
        line_end: &'static str,
        is_alone: bool,
        allow_nan: bool,
    ) -> Self {
        let style = OnceCell::new();
        Self { nodes, line_end, is_alone, allow_nan, style, moved: RefCell::default() }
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

    /// Writes a value, with its old text if it is moved or copied.
    pub fn value(&self, value: &Value, context: ValueContext<'_>, out: &mut String) -> Result<()> {
        let (text, comment) = self.moved.borrow().text_of(value, context).unwrap_or_default();
        match text {
            Some(text) => out.push_str(&text),
            None => self.serialize(value, context, out)?,
        }
        self.moved.borrow_mut().add_comment(out.len(), comment);
        Ok(())
    }

    fn serialize(&self, value: &Value, context: ValueContext<'_>, out: &mut String) -> Result<()> {
        let Some(opener) = opener(value) else { return scalar(value, self.allow_nan, out) };
        ensure_stack(|| self.container(opener, children(value), context, out))
    }

    pub fn container<'v>(
        &self,
        opener: u8,
        children: impl Iterator<Item = (StepRef<'v>, &'v Value)>,
        context: ValueContext<'_>,
        out: &mut String,
    ) -> Result<()> {
        if context.depth >= MAX_DEPTH {
            return Err(too_deep());
        }
        let mut children = children.peekable();
        out.push(opener.into());
        if children.peek().is_none() {
            out.push((opener + 2).into());
            return Ok(());
        }
        let style = self.style(context.model);
        let has_lines = |model| gap::has_line_end(self.nodes.opening(model));
        let multiline = context.model.map_or(context.multiline, has_lines);
        let indent =
            if multiline { [context.indent, style.unit].concat() } else { context.indent.into() };
        let padding = style.padding[usize::from(opener == b'[')];
        for (at, (step, child)) in children.enumerate() {
            match (multiline, at) {
                (true, 0) => out.extend([self.line_end, &indent]),
                (true, _) => out.extend([",", self.line_end, &indent]),
                (false, 0) => out.push_str(padding),
                (false, _) => out.push_str(style.comma),
            }
            if let StepRef::Key(key) = step {
                quote(key, out);
                out.push_str(style.colon);
            }
            let model = context.model.and_then(|model| self.model_below(model, step, child));
            let context =
                ValueContext { indent: &indent, multiline, depth: context.depth + 1, model };
            self.value(child, context, out).map_err(|error| error.below(step))?;
        }
        match multiline {
            true if style.trailing_comma => out.extend([",", self.line_end, context.indent]),
            true => out.extend([self.line_end, context.indent]),
            false => out.push_str(padding),
        }
        out.push((opener + 2).into());
        Ok(())
    }

    /// Finds the model for a child of a new container, among the children of that container's
    /// model. It has the same type as the child and, in an object, the same key.
    fn model_below(&self, model: usize, step: StepRef<'_>, child: &Value) -> Option<usize> {
        let opener = opener(child)?;
        self.nodes.children(model).take(MODELS).find(|node| {
            self.is_model(*node, opener)
                && !matches!(step, StepRef::Key(key) if self.nodes.key(*node) != key)
        })
    }
}

/// Returns the opening bracket of a container. In ASCII, the closing bracket is this byte plus 2.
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
