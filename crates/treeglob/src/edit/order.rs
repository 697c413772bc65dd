//! A new order of children as data, which is the same for every format.

use std::collections::BTreeMap;
use std::mem;

use crate::value::ensure_stack;
use crate::{Map, Value};

/// The new order of the children of a node, and of the containers below it. A *position* is the
/// index of an element, or that of a member among the members of its object.
#[derive(Default, PartialEq)]
pub(crate) struct Order {
    /// The new position of each child, by its old position. It is empty if no child moves.
    pub ranks: Vec<usize>,
    /// The orders that are not empty, by the old position of their child.
    pub below: BTreeMap<usize, Order>,
}

impl Order {
    pub fn is_empty(&self) -> bool {
        self.ranks.is_empty() && self.below.is_empty()
    }

    /// The new position of the child at `position`.
    pub fn rank(&self, position: usize) -> usize {
        self.ranks.get(position).copied().unwrap_or(position)
    }

    /// Returns the children of `node` that have an order, each with its position and that order.
    pub fn children_of<'a>(
        &'a self,
        node: &'a Value,
    ) -> impl Iterator<Item = (usize, &'a Value, &'a Self)> {
        self.below.iter().filter_map(|(position, order)| {
            let member = || Some(node.as_object()?.get_index(*position)?.1);
            Some((*position, member().or_else(|| node.as_array()?.get(*position))?, order))
        })
    }

    /// Reorders the value for which the order was planned.
    pub fn apply(&self, node: &mut Value) {
        let below = |position: usize, child: &mut Value| {
            if let Some(order) = self.below.get(&position) {
                ensure_stack(|| order.apply(child));
            }
        };
        match node.bare_mut() {
            _ if self.below.is_empty() => {}
            Value::Array(array) => array.iter_mut().enumerate().for_each(|(at, it)| below(at, it)),
            Value::Object(map) => map.iter_mut().enumerate().for_each(|(at, it)| below(at, it.1)),
            _ => {}
        }
        self.move_children(node);
    }

    /// Like [`apply`](Self::apply), for the node's own children alone.
    pub fn move_children(&self, node: &mut Value) {
        match node.bare_mut() {
            _ if self.ranks.is_empty() => {}
            Value::Array(array) => *array = permuted(mem::take(array), &self.ranks).collect(),
            Value::Object(map) => *map = Map::from_iter(permuted(mem::take(map), &self.ranks)),
            _ => {}
        }
    }
}

impl Drop for Order {
    fn drop(&mut self) {
        if !self.below.is_empty() {
            ensure_stack(|| self.below.clear());
        }
    }
}

/// Returns the items in their new order. `ranks` has the new position of each.
pub(crate) fn permuted<T>(
    items: impl IntoIterator<Item = T>,
    ranks: &[usize],
) -> impl Iterator<Item = T> {
    let mut slots = Vec::from_iter(ranks.iter().map(|_| None));
    items.into_iter().zip(ranks).for_each(|(item, rank)| slots[*rank] = Some(item));
    slots.into_iter().flatten()
}
