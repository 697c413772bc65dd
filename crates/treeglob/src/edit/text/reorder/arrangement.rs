//! The order of entries that belong to several containers, such as the lines `a.x`, `b.x` and `a.y`.
//! The entries of a sorted container change places only with each other.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::edit::order::Order;
use crate::{Step, Value};

/// The place of each entry in a list. At first every entry is at its own index.
#[derive(PartialEq)]
pub(crate) struct Arrangement(pub Vec<usize>);

impl Arrangement {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// Arranges entries that each have a path in `root`. Only the orders of objects count.
    pub fn by_paths<'p>(
        root: &Value,
        order: &Order,
        paths: impl ExactSizeIterator<Item = &'p [Step]>,
    ) -> Self {
        let mut arrangement = Self::new(paths.len());
        let mut containers = IndexMap::<&[Step], Vec<(usize, usize)>, RandomState>::default();
        for (entry, path) in paths.enumerate() {
            let (mut node, mut order) = (root, order);
            for (depth, step) in path.iter().enumerate() {
                let in_object = || node.as_object()?.index_of(step.as_key()?);
                let Some((position, child)) = in_object().or(step.as_index()).zip(node.child(step))
                else {
                    break;
                };
                if step.as_key().is_some() && !order.ranks.is_empty() {
                    containers
                        .entry(&path[..depth])
                        .or_default()
                        .push((entry, order.rank(position)));
                }
                let Some(below) = order.below.get(&position) else { break };
                (node, order) = (child, below);
            }
        }
        containers.into_values().for_each(|entries| arrangement.sort(entries));
        arrangement
    }

    /// Sorts some entries among the places that they have. Each comes with its rank.
    pub fn sort(&mut self, mut entries: Vec<(usize, usize)>) {
        let mut places = Vec::from_iter(entries.iter().map(|(entry, _)| self.0[*entry]));
        places.sort_unstable();
        entries.sort_unstable_by_key(|(entry, rank)| (*rank, self.0[*entry]));
        entries.into_iter().zip(places).for_each(|((entry, _), place)| self.0[entry] = place);
    }
}
