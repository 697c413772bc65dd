//! A finished draft, as a value or piece by piece.

use std::mem;

use compact_str::ToCompactString;

use super::{BuilderId, BuilderNode, ContainerKind, LeafStorage, StepName, ValueBuilder};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Gaps, Map, Result, Setting, Type, Value};

/// How many missing indexes of one document may be filled with `null`.
const MAX_PADDING: usize = 1_000_000;

/// A part of a document, for a printer.
pub(crate) enum ValueEvent<'a> {
    Open(Type),
    Key(&'a str),
    /// A scalar, in JSON.
    Spelled(&'a str),
    Value(&'a Value),
    Close(Type),
}

impl ValueBuilder {
    pub fn finish(mut self) -> Result<Value> {
        self.build(Self::ROOT, &mut Vec::new())
    }

    /// Shows the document to `each` without building it, which takes half of the time.
    pub fn each_piece(mut self, each: &mut impl FnMut(ValueEvent<'_>) -> Result<()>) -> Result<()> {
        let is_past_end =
            |node: &BuilderNode| match (&node.name, &self.nodes[node.parent.0 as usize]) {
                (StepName::Number(index), parent) => {
                    parent.shape == ContainerKind::Array && *index >= parent.count as usize
                }
                _ => false,
            };
        // Too much padding must be refused before anything is shown.
        if self.nodes[1..].iter().any(is_past_end) {
            self.show(Self::ROOT, &mut Vec::new(), &mut |_| Ok(()))?;
            self.padding = 0;
        }
        self.show(Self::ROOT, &mut Vec::new(), each)
    }

    /// Puts a container's children on the stack, the first on top and `None` for each gap.
    fn arrange(&mut self, place: BuilderId, stack: &mut Vec<Option<BuilderId>>) -> Result<Type> {
        let (start, BuilderNode { shape, count, .. }) =
            (stack.len(), &self.nodes[place.0 as usize]);
        stack.extend(self.children(place).map(Some));
        let index = |child: &Option<BuilderId>| match child
            .map(|child| &self.nodes[child.0 as usize].name)
        {
            Some(StepName::Number(index)) => *index,
            _ => usize::MAX,
        };
        let count = *count as usize;
        let is_dense = || count > 0 && stack[start..].iter().all(|child| index(child) < count);
        if *shape == ContainerKind::Object || *shape == ContainerKind::Open && !is_dense() {
            return Ok(Type::Object);
        }
        stack[start..].sort_unstable_by_key(|child| std::cmp::Reverse(index(child)));
        let last = stack.get(start).map_or(0, index);
        if self.options.gaps == Gaps::Null && count > 0 && last >= count {
            let padding = self.padding.saturating_add(last - count + 1);
            if padding > MAX_PADDING {
                let message = "more than 1,000,000 missing indexes would become null";
                let error = Error::new(ErrorKind::Limit, message).with_path(self.path(place));
                return Err(error.with_advice(Setting::CloseGaps.hint("closes arrays up")));
            }
            let children = stack.split_off(start);
            stack.resize(start + last + 1, None);
            children.iter().for_each(|child| stack[start + last - index(child)] = *child);
            self.padding = padding;
        }
        Ok(Type::Array)
    }

    fn build(&mut self, place: BuilderId, stack: &mut Vec<Option<BuilderId>>) -> Result<Value> {
        if self.node(place).shape == ContainerKind::Leaf {
            return self.value(place).map(mem::take);
        }
        let start = stack.len();
        let is_array = self.arrange(place, stack)? == Type::Array;
        let (mut keys, mut values) = (Vec::new(), Vec::with_capacity(stack.len() - start));
        while stack.len() > start {
            let Some(child) = stack.pop().flatten() else {
                values.push(Value::Null);
                continue;
            };
            values.push(ensure_stack(|| self.build(child, stack))?);
            match &mut self.node(child).name {
                _ if is_array => {}
                StepName::Key(key) => keys.push(mem::take(key)),
                StepName::Number(number) => keys.push(number.to_compact_string()),
            }
        }
        Ok(if is_array {
            values.into()
        } else {
            Map::from_members(keys.into_iter().zip(values)).into()
        })
    }

    fn show(
        &mut self,
        place: BuilderId,
        stack: &mut Vec<Option<BuilderId>>,
        each: &mut impl FnMut(ValueEvent<'_>) -> Result<()>,
    ) -> Result<()> {
        match *self.node(place) {
            BuilderNode {
                shape: ContainerKind::Leaf,
                held: LeafStorage::Spelled(start, end),
                ..
            } => each(ValueEvent::Spelled(&self.spellings[start as usize..end as usize])),
            BuilderNode { shape: ContainerKind::Leaf, .. } => {
                each(ValueEvent::Value(self.value(place)?))
            }
            _ => ensure_stack(|| self.show_container(place, stack, each)),
        }
    }

    fn show_container(
        &mut self,
        place: BuilderId,
        stack: &mut Vec<Option<BuilderId>>,
        each: &mut impl FnMut(ValueEvent<'_>) -> Result<()>,
    ) -> Result<()> {
        let start = stack.len();
        let container = self.arrange(place, stack)?;
        each(ValueEvent::Open(container))?;
        while stack.len() > start {
            let Some(child) = stack.pop().flatten() else {
                each(ValueEvent::Value(&Value::Null))?;
                continue;
            };
            match &self.node(child).name {
                _ if container == Type::Array => {}
                StepName::Key(key) => each(ValueEvent::Key(key))?,
                StepName::Number(number) => {
                    each(ValueEvent::Key(itoa::Buffer::new().format(*number)))?
                }
            }
            self.show(child, stack, each)?;
        }
        each(ValueEvent::Close(container))
    }
}
