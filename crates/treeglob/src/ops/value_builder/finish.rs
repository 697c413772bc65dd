//! Getting the result from a [`ValueBuilder`], as a value or as a sequence of events.

use std::mem;

use compact_str::ToCompactString;

use super::{BuilderId, BuilderNode, LeafStorage, NodeKind, StepName, ValueBuilder};
use crate::value::ensure_stack;
use crate::{Error, ErrorKind, Gaps, Map, Result, Setting, Type, Value};

/// How many missing indexes of one document may be filled with `null`.
const MAX_PADDING: usize = 1_000_000;

/// One part of a document, in the order in which a printer writes it.
pub(crate) enum ValueEvent<'a> {
    Open(Type),
    Key(&'a str),
    /// A scalar, as JSON text.
    Spelled(&'a str),
    Value(&'a Value),
    Close(Type),
}

impl ValueBuilder {
    pub fn finish(mut self) -> Result<Value> {
        self.build(Self::ROOT, &mut Vec::new())
    }

    /// Passes the document to `each` as events. This takes half the time of building the value.
    pub fn each_event(mut self, each: &mut impl FnMut(ValueEvent<'_>) -> Result<()>) -> Result<()> {
        let is_past_end =
            |node: &BuilderNode| match (&node.name, &self.nodes[node.parent.0 as usize]) {
                (StepName::Number(index), parent) => {
                    parent.kind == NodeKind::Array && *index >= parent.count as usize
                }
                _ => false,
            };
        // Too many missing indexes are an error, which must come before any output. So do a dry run
        // first.
        if self.nodes[1..].iter().any(is_past_end) {
            self.emit(Self::ROOT, &mut Vec::new(), &mut |_| Ok(()))?;
            self.padding = 0;
        }
        self.emit(Self::ROOT, &mut Vec::new(), each)
    }

    /// Decides whether a container is an array or an object, and pushes its children on the stack.
    /// The first child is on top, and `None` marks a missing index.
    fn arrange(&mut self, id: BuilderId, stack: &mut Vec<Option<BuilderId>>) -> Result<Type> {
        let start = stack.len();
        let BuilderNode { kind, count, .. } = &self.nodes[id.0 as usize];
        stack.extend(self.children(id).map(Some));
        let name = |child: BuilderId| &self.nodes[child.0 as usize].name;
        let index = |child: &Option<BuilderId>| match child.map(name) {
            Some(StepName::Number(index)) => *index,
            _ => usize::MAX,
        };
        let count = *count as usize;
        let is_dense = || count > 0 && stack[start..].iter().all(|child| index(child) < count);
        if *kind == NodeKind::Object || *kind == NodeKind::Unknown && !is_dense() {
            return Ok(Type::Object);
        }
        stack[start..].sort_unstable_by_key(|child| std::cmp::Reverse(index(child)));
        let last = stack.get(start).map_or(0, index);
        if self.options.gaps == Gaps::Null && count > 0 && last >= count {
            let padding = self.padding.saturating_add(last - count + 1);
            if padding > MAX_PADDING {
                let message = "more than 1,000,000 missing indexes would become null";
                let error = Error::new(ErrorKind::Limit, message).with_path(self.path(id));
                return Err(error.with_advice(Setting::CloseGaps.hint("closes arrays up")));
            }
            let children = stack.split_off(start);
            stack.resize(start + last + 1, None);
            children.iter().for_each(|child| stack[start + last - index(child)] = *child);
            self.padding = padding;
        }
        Ok(Type::Array)
    }

    fn build(&mut self, id: BuilderId, stack: &mut Vec<Option<BuilderId>>) -> Result<Value> {
        if self.node(id).kind == NodeKind::Leaf {
            return self.value(id).map(mem::take);
        }
        let start = stack.len();
        let is_array = self.arrange(id, stack)? == Type::Array;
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

    fn emit(
        &mut self,
        id: BuilderId,
        stack: &mut Vec<Option<BuilderId>>,
        each: &mut impl FnMut(ValueEvent<'_>) -> Result<()>,
    ) -> Result<()> {
        let BuilderNode { kind, storage, .. } = *self.node(id);
        match (kind, storage) {
            (NodeKind::Leaf, LeafStorage::Spelled(start, end)) => {
                each(ValueEvent::Spelled(&self.spellings[start as usize..end as usize]))
            }
            (NodeKind::Leaf, _) => each(ValueEvent::Value(self.value(id)?)),
            _ => ensure_stack(|| self.emit_container(id, stack, each)),
        }
    }

    fn emit_container(
        &mut self,
        id: BuilderId,
        stack: &mut Vec<Option<BuilderId>>,
        each: &mut impl FnMut(ValueEvent<'_>) -> Result<()>,
    ) -> Result<()> {
        let start = stack.len();
        let container = self.arrange(id, stack)?;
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
            self.emit(child, stack, each)?;
        }
        each(ValueEvent::Close(container))
    }
}
