//! Lists that have `**` only in denies such as `!**.token`, as the roles of most policies do.
//!
//! Their union has a pattern for each order in which the denied keys, the *secrets*, can lie inside
//! each other. Those are too many for a search to find one by one, so a `walk` writes them down.

use std::rc::Rc;
use std::sync::Arc;

use super::deny_orders::{DeniedKey, ListSet};
use super::rules::{RuleId, RuleList, RuleTable};
use crate::glob::selector::{Indexes, Selector};

/// The walk is recursive.
const MAX_DEPTH: usize = 64;

/// A rule of the form `head.**.secret.**.secret`, with any number of secrets.
#[derive(Clone)]
pub(super) struct RoleRule {
    pub id: RuleId,
    pub head: Rc<[Selector]>,
    pub secrets: Rc<[DeniedKey]>,
}

pub(super) struct Roles<'a> {
    pub parts: &'a [RuleList],
    pub shapes: Vec<RoleRule>,
    pub secrets: Vec<Arc<str>>,
}

impl<'a> Roles<'a> {
    /// `None` if a list has another kind of pattern, or none denies with `**`.
    pub fn new(rules: &RuleTable, parts: &'a [RuleList]) -> Option<Self> {
        let mut ids: Vec<RuleId> =
            parts.iter().flat_map(|part| part.allows.iter().chain(part.denies.iter())).collect();
        ids.sort_unstable();
        ids.dedup();
        let (mut shapes, mut secrets) = (Vec::new(), Vec::new());
        for id in ids {
            let steps = rules.steps(id);
            let (head, secret) = match &*steps {
                [head @ .., Selector::Deep] => (head, None),
                [head @ .., Selector::Deep, Selector::Key(key)] => {
                    parts.iter().all(|part| !part.allows.has(id)).then_some(())?;
                    if !secrets.contains(key) {
                        secrets.push(key.clone());
                    }
                    (head, secrets.iter().position(|secret| secret == key))
                }
                head => (head, None),
            };
            // Any two of these steps are disjoint, or one lies inside the other.
            let is_simple = |step: &Selector| match step {
                Selector::Key(_) => true,
                Selector::Any => !rules.options.keys_only,
                Selector::AnyKey => rules.options.keys_only,
                Selector::Indexes(range) => *range == Indexes::ALL || range.as_single().is_some(),
                _ => false,
            };
            (head.len() <= MAX_DEPTH && head.iter().all(is_simple)).then_some(())?;
            shapes.push(RoleRule { id, head: head.into(), secrets: secret.into_iter().collect() });
        }
        let fits = !secrets.is_empty() && parts.len() <= ListSet::BITS as usize;
        fits.then_some(Self { parts, shapes, secrets })
    }

    /// The secrets that are better denied once, with exceptions, than below each allow.
    pub fn widely_denied(&self) -> impl Iterator<Item = &RoleRule> {
        let (root, denies): (Vec<&RoleRule>, Vec<&RoleRule>) = (self.shapes.iter())
            .filter(|shape| shape.head.is_empty())
            .partition(|shape| shape.secrets.is_empty());
        denies.into_iter().filter(move |deny| {
            let (denying, others): (Vec<&RuleList>, Vec<&RuleList>) =
                self.parts.iter().partition(|part| part.denies.has(deny.id));
            let allows =
                |parts: &[&RuleList]| parts.iter().flat_map(|part| part.allows.iter()).count();
            // The exception for a list that allows the root would be no narrower than the deny.
            let allows_root = |part: &&RuleList| root.iter().any(|root| part.allows.has(root.id));
            allows(&denying) > 2 * allows(&others) && !others.iter().any(allows_root)
        })
    }
}
