//! The keys that lists deny at any depth, and the orders in which they shut out all the lists.

use super::refusals::WorkBudget;
use crate::Result;

/// The number of a key that some list denies with `**`.
pub(super) type DeniedKey = usize;

/// A bit for each list.
pub(super) type ListSet = u64;

/// Which lists allow a node, and what ends that further down.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct RemainingAccess {
    pub allowing: ListSet,
    /// For each secret, those of the allowing lists that deny it.
    pub denying: Vec<ListSet>,
}

impl RemainingAccess {
    /// Whether some list still allows a node that lies below all these secrets.
    pub fn allows(&self, secrets: &[DeniedKey]) -> bool {
        self.left_after(secrets.iter()) != 0
    }

    fn left_after<'a>(&self, secrets: impl Iterator<Item = &'a DeniedKey>) -> ListSet {
        secrets.fold(self.allowing, |left, secret| left & !self.denying[*secret])
    }

    /// Each order of each least set of secrets that no list allows. It stops once past `most`.
    pub fn orders(&self, most: usize, budget: &mut WorkBudget) -> Result<Vec<Vec<DeniedKey>>> {
        let (mut pending, mut orders) = (vec![Vec::new()], Vec::new());
        if self.denying.iter().fold(self.allowing, |left, denying| left & !denying) != 0 {
            return Ok(orders);
        }
        while let Some(order) = pending.pop().filter(|_| orders.len() <= most) {
            let left = self.left_after(order.iter());
            if left == 0 {
                orders.push(order);
                continue;
            }
            for secret in (0..self.denying.len()).filter(|at| self.denying[*at] & left != 0) {
                let longer = [&order[..], &[secret]].concat();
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
