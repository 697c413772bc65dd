//! Finding the sequences of denied keys below which no list allows anything.
//!
//! If one list denies `**.a` and another `**.b`, their union must deny `**.a.**.b` and `**.b.**.a`.

use super::refusals::WorkBudget;
use crate::Result;

/// A key that some list denies with `**`, as its index in
/// [`Roles::keys`](super::roles::Roles::keys).
pub(super) type DeniedKey = usize;

/// A set of lists, with one bit for each.
pub(super) type ListSet = u64;

/// Which lists allow a node, and which keys below it each of those lists denies.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RemainingAccess {
    pub allowing: ListSet,
    /// For each [`DeniedKey`], the lists in `allowing` that deny it.
    pub denying: Vec<ListSet>,
}

impl RemainingAccess {
    /// Whether some list still allows a node whose path goes through all these keys.
    pub fn allows(&self, keys: &[DeniedKey]) -> bool {
        self.left_after(keys.iter()) != 0
    }

    /// The lists that deny none of these keys.
    fn left_after<'a>(&self, keys: impl Iterator<Item = &'a DeniedKey>) -> ListSet {
        keys.fold(self.allowing, |left, key| left & !self.denying[*key])
    }

    /// Returns every order of every minimal set of keys that together are denied by all the lists.
    /// It stops once it has more than `most` orders.
    pub fn orders(&self, most: usize, budget: &mut WorkBudget) -> Result<Vec<Vec<DeniedKey>>> {
        let mut pending = vec![Vec::new()];
        let mut orders = Vec::new();
        if self.denying.iter().fold(self.allowing, |left, denying| left & !denying) != 0 {
            return Ok(orders);
        }
        while let Some(order) = pending.pop().filter(|_| orders.len() <= most) {
            let left = self.left_after(order.iter());
            if left == 0 {
                orders.push(order);
                continue;
            }
            for key in (0..self.denying.len()).filter(|at| self.denying[*at] & left != 0) {
                let longer = [&order[..], &[key]].concat();
                budget.charge(longer.len() * longer.len());
                let is_needed = |one: &DeniedKey| {
                    self.left_after(longer.iter().filter(|other| *other != one))
                        & self.denying[*one]
                        != 0
                };
                if order.iter().all(is_needed) {
                    pending.push(longer);
                }
            }
            budget.check()?;
        }
        Ok(orders)
    }
}
