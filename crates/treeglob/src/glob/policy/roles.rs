//! Recognizing lists that use `**` only in denies such as `!**.token`, or as a last step. The roles
//! of most access policies have this form.
//!
//! Their union needs one pattern for each order in which the denied keys can be nested. That is too
//! many for a search to find one by one, so [`role_union`](super::role_union) builds them directly.

use std::rc::Rc;
use std::sync::Arc;

use super::deny_orders::{DeniedKey, ListSet};
use super::rules::{RuleId, RuleList, RuleTable};
use crate::glob::selector::{Indexes, Selector};

/// The limit on the length of a head, because the walk over heads is recursive.
const MAX_DEPTH: usize = 64;

/// A rule of the form `HEAD.**.KEY.**.KEY`, with any number of keys. The head has no `**`.
#[derive(Clone)]
pub(super) struct RoleRule {
    pub id: RuleId,
    pub head: Rc<[Selector]>,
    pub keys: Rc<[DeniedKey]>,
}

/// Lists whose rules are all [`RoleRule`]s.
pub(super) struct Roles<'a> {
    pub inputs: &'a [RuleList],
    /// The rules of all the lists, split into head and keys.
    pub parsed: Vec<RoleRule>,
    /// The keys that some list denies with `**`.
    pub keys: Vec<Arc<str>>,
}

impl<'a> Roles<'a> {
    /// Returns `None` if a list has another kind of pattern, if no list denies a key with `**`, or
    /// if there are too many lists for a [`ListSet`].
    pub fn new(rules: &RuleTable, inputs: &'a [RuleList]) -> Option<Self> {
        let ids = inputs.iter().flat_map(|list| list.allows.iter().chain(list.denies.iter()));
        let mut ids: Vec<RuleId> = ids.collect();
        ids.sort_unstable();
        ids.dedup();
        let (mut parsed, mut keys) = (Vec::new(), Vec::new());
        for id in ids {
            let steps = rules.steps(id);
            let (head, key) = match &*steps {
                [head @ .., Selector::Deep] => (head, None),
                [head @ .., Selector::Deep, Selector::Key(name)] => {
                    inputs.iter().all(|input| !input.allows.has(id)).then_some(())?;
                    if !keys.contains(name) {
                        keys.push(name.clone());
                    }
                    (head, keys.iter().position(|key| key == name))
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
            parsed.push(RoleRule { id, head: head.into(), keys: key.into_iter().collect() });
        }
        let fits = !keys.is_empty() && inputs.len() <= ListSet::BITS as usize;
        fits.then_some(Self { inputs, parsed, keys })
    }

    /// Returns the `!**.KEY` rules that the union should have once at the root, with exceptions,
    /// because that is shorter than repeating them below each allow.
    pub fn widely_denied(&self) -> impl Iterator<Item = &RoleRule> {
        let (root, denies): (Vec<&RoleRule>, Vec<&RoleRule>) = (self.parsed.iter())
            .filter(|rule| rule.head.is_empty())
            .partition(|rule| rule.keys.is_empty());
        denies.into_iter().filter(move |deny| {
            let (denying, others): (Vec<&RuleList>, Vec<&RuleList>) =
                self.inputs.iter().partition(|input| input.denies.has(deny.id));
            let allows =
                |inputs: &[&RuleList]| inputs.iter().flat_map(|input| input.allows.iter()).count();
            // The exception for a list that allows the root would be no narrower than the deny.
            let allows_root = |input: &&RuleList| root.iter().any(|root| input.allows.has(root.id));
            allows(&denying) > 2 * allows(&others) && !others.iter().any(allows_root)
        })
    }
}
