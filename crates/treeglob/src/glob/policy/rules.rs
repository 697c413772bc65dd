//! The rules of all lists in one analysis. Each is stored once, and a list is a set of rule ids.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::HashMap;

use super::example_child::ExampleChild;
use super::intersection::align;
use super::key_language::KeyLanguage;
use super::refusals::WorkBudget;
use crate::GlobOptions;
use crate::glob::containment::{are_disjoint, is_strictly_narrower};
use crate::glob::selector::Selector;

/// The index of a rule in the [`RuleTable`]. The same rule can be an allow in one list and a deny
/// in another.
pub(super) type RuleId = usize;

/// The rules, with indexes by key that find the few rules relevant to a node.
pub(super) struct RuleTable {
    pub options: GlobOptions,
    pub budget: WorkBudget,
    pub keys: KeyLanguage,
    steps: Vec<Rc<[Selector]>>,
    /// The [`mask`] of each rule's plain keys.
    masks: Vec<u64>,
    ids: HashMap<Rc<[Selector]>, RuleId>,
    /// For each plain key, the rules that have it.
    users: HashMap<Arc<str>, Vec<RuleId>>,
    /// Each rule that has a plain key, listed under just one of them: the rarest when it was added.
    by_one_key: HashMap<Arc<str>, Vec<RuleId>>,
    /// The rules that have no plain key.
    keyless: Vec<RuleId>,
    /// The cached results of [`is_narrower`](Self::is_narrower).
    narrower: HashMap<(RuleId, RuleId), bool>,
}

/// What a list says about a node.
#[derive(PartialEq, Eq)]
pub(super) enum Verdict {
    Allowed,
    /// These denies cover the node and are not overridden.
    Denied(Vec<RuleId>),
    Uncovered,
}

fn plain_keys(steps: &[Selector]) -> impl Iterator<Item = &Arc<str>> {
    steps.iter().filter_map(|step| if let Selector::Key(key) = step { Some(key) } else { None })
}

/// Hashes each key to one of 64 bits. If a rule has a bit that a node or another rule lacks, it
/// cannot cover that node or rule.
fn mask<'a>(keys: impl Iterator<Item = &'a str>) -> u64 {
    // Not a seeded hash, so that the work is the same on each run.
    let hash = |key: &str| {
        key.bytes()
            .fold(0_u64, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    };
    keys.fold(0, |mask, key| mask | 1 << (hash(key) >> 58))
}

impl RuleTable {
    pub fn new(options: &GlobOptions) -> Self {
        Self {
            options: options.clone(),
            budget: WorkBudget::new(),
            keys: KeyLanguage::new(options.ignore_case),
            steps: Vec::new(),
            masks: Vec::new(),
            ids: HashMap::default(),
            users: HashMap::default(),
            by_one_key: HashMap::default(),
            keyless: Vec::new(),
            narrower: HashMap::default(),
        }
    }

    /// Returns the id of the rule with these steps, and adds the rule if it is new.
    pub fn add(&mut self, steps: &[Selector]) -> RuleId {
        if let Some(id) = self.ids.get(steps) {
            return *id;
        }
        let id = self.steps.len();
        match self.rarest_key(steps) {
            Some(key) => self.by_one_key.entry(key.clone()).or_default().push(id),
            None => self.keyless.push(id),
        }
        for key in plain_keys(steps) {
            let users = self.users.entry(key.clone()).or_default();
            if users.last() != Some(&id) {
                users.push(id);
            }
        }
        self.steps.push(steps.into());
        self.masks.push(mask(plain_keys(steps).map(|key| &**key)));
        self.ids.insert(self.steps[id].clone(), id);
        id
    }

    pub fn steps(&self, id: RuleId) -> Rc<[Selector]> {
        self.steps[id].clone()
    }

    fn rarest_key<'a>(&self, steps: &'a [Selector]) -> Option<&'a Arc<str>> {
        plain_keys(steps).min_by_key(|key| self.users.get(*key).map_or(0, Vec::len))
    }

    /// Returns every rule whose plain keys are all among `keys`, and perhaps some others.
    fn rules_with_keys<'a>(&mut self, keys: impl Iterator<Item = &'a str>) -> Vec<RuleId> {
        let mut keys: Vec<&str> = keys.collect();
        keys.sort_unstable();
        keys.dedup();
        let (absent, mut ids) = (!mask(keys.iter().copied()), self.keyless.clone());
        for by_one_key in keys.into_iter().filter_map(|key| self.by_one_key.get(key)) {
            self.budget.charge(by_one_key.len() / 4);
            ids.extend(by_one_key.iter().filter(|id| self.masks[**id] & absent == 0));
        }
        ids
    }

    /// The rules that cover a node.
    pub fn covering(&mut self, node: &[ExampleChild]) -> Vec<RuleId> {
        let mut ids = self.rules_with_keys(node.iter().filter_map(ExampleChild::folded_key));
        self.budget.charge(ids.len() * (1 + node.len()));
        let is_deep = |step: &Selector| *step == Selector::Deep;
        ids.retain(|id| {
            let fits = |step: &Selector, child: &ExampleChild| child.passes(step);
            align(&self.steps[*id], node, false, is_deep, fits, |_, _| {})
        });
        ids
    }

    pub fn is_narrower(&mut self, allow: RuleId, deny: RuleId) -> bool {
        if self.masks[deny] & !self.masks[allow] != 0 {
            return false;
        }
        let (inner, outer) = (&self.steps[allow], &self.steps[deny]);
        self.budget.charge(2 + outer.len());
        let is_deep = |steps: &[Selector]| steps.contains(&Selector::Deep);
        if !is_deep(inner) && !is_deep(outer) {
            return is_strictly_narrower(inner, outer);
        }
        let mut own_keys = plain_keys(inner);
        plain_keys(outer).all(|key| own_keys.any(|own| own == key))
            && *self.narrower.entry((allow, deny)).or_insert_with(|| {
                self.budget.charge(20 * inner.len() * outer.len());
                is_strictly_narrower(inner, outer)
            })
    }

    /// Returns the allows of a list that override a deny, and may share a node with each of
    /// `others`.
    pub fn overriders(&mut self, list: &RuleList, deny: RuleId, others: &[RuleId]) -> Vec<RuleId> {
        let mut ids = match self.rarest_key(&self.steps[deny]) {
            Some(key) => self.users[key].clone(),
            None => list.allows.iter().collect(),
        };
        self.budget.charge(ids.len() / 4);
        ids.retain(|id| self.masks[deny] & !self.masks[*id] == 0);
        ids.retain(|id| {
            list.allows.has(*id) && self.may_overlap(*id, others) && self.is_narrower(*id, deny)
        });
        ids
    }

    /// The denies of a list that an allow overrides.
    pub fn overridden(&mut self, list: &RuleList, allow: RuleId) -> Vec<RuleId> {
        let mut ids = self.rules_with_keys(plain_keys(&self.steps(allow)).map(|key| &**key));
        self.budget.charge(ids.len());
        ids.retain(|id| list.denies.has(*id) && self.is_narrower(allow, *id));
        ids
    }

    /// Whether the rule may share a node with each of `others`. This is a quick test: only `false`
    /// is certain.
    pub fn may_overlap(&mut self, id: RuleId, others: &[RuleId]) -> bool {
        others.iter().all(|other| {
            self.budget.charge(1);
            let pairs = self.steps[id].iter().zip(self.steps[*other].iter());
            !pairs
                .take_while(|(a, b)| !matches!(a, Selector::Deep) && !matches!(b, Selector::Deep))
                .any(|(a, b)| are_disjoint(a, b))
        })
    }

    /// Returns the verdict of a list for a node that exactly the `covering` rules cover.
    pub fn verdict(&mut self, list: &RuleList, covering: &[RuleId]) -> Verdict {
        let allows: Vec<RuleId> =
            covering.iter().copied().filter(|id| list.allows.has(*id)).collect();
        let mut denies: Vec<RuleId> =
            covering.iter().copied().filter(|id| list.denies.has(*id)).collect();
        denies.retain(|deny| !allows.iter().rev().any(|allow| self.is_narrower(*allow, *deny)));
        match (denies.is_empty(), allows.is_empty()) {
            (false, _) => Verdict::Denied(denies),
            (true, true) => Verdict::Uncovered,
            (true, false) => Verdict::Allowed,
        }
    }

    pub fn allows(&mut self, list: &RuleList, covering: &[RuleId]) -> bool {
        self.verdict(list, covering) == Verdict::Allowed
    }
}

/// A multiset of rules: for each id, the number of patterns that have that rule.
#[derive(Clone, Default)]
pub(super) struct RuleCounts(Vec<u32>);

impl RuleCounts {
    pub fn has(&self, id: RuleId) -> bool {
        self.0.get(id).is_some_and(|count| *count > 0)
    }

    pub fn iter(&self) -> impl Iterator<Item = RuleId> {
        (0..self.0.len()).filter(|id| self.0[*id] > 0)
    }

    pub fn add(&mut self, id: RuleId) {
        self.0.resize(self.0.len().max(id + 1), 0);
        self.0[id] += 1;
    }

    pub fn remove(&mut self, id: RuleId) {
        self.0[id] -= 1;
    }
}

#[derive(Clone, Default)]
pub(super) struct RuleList {
    pub allows: RuleCounts,
    pub denies: RuleCounts,
}

impl RuleList {
    pub fn has(&self, id: RuleId) -> bool {
        self.allows.has(id) || self.denies.has(id)
    }
}
