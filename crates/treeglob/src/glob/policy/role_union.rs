//! Building the union of [`Roles`] directly, without a search.
//!
//! The *head* of a rule is its steps before the first `**`. The heads form a tree, and a *prefix*
//! is a path in that tree. Beside each `*`, the tree also has a branch for each denied key.
//!
//! A node of a document belongs to the narrowest prefix that covers it. Below that prefix, only
//! denied keys change what is allowed, and each of them can only deny more. The walk visits wider
//! prefixes first, and adds the patterns that the nodes of each prefix need. Those patterns cover
//! no node of an earlier prefix, so earlier results stay correct.

use std::rc::Rc;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use super::deny_orders::{DeniedKey, RemainingAccess};
use super::pattern_line::PatternLine;
use super::roles::{RoleRule, Roles};
use super::rules::{RuleId, RuleTable};
use crate::glob::containment::{Answer, step_within};
use crate::glob::selector::{Indexes, Selector};
use crate::{Error, ErrorKind, Result};

/// The same limit as for the alternatives of any list.
const MAX_PATTERNS: usize = 10_000;

/// A pattern of the union.
struct RolePattern {
    rule: RoleRule,
    deny: bool,
    /// For a deny, the indexes of the allows that are strictly narrower.
    exceptions: Vec<usize>,
}

impl Roles<'_> {
    /// Returns a list that is exactly the union. It is not yet normalized.
    pub fn unite(&self, rules: &mut RuleTable) -> Result<Vec<PatternLine>> {
        let mut walk = RoleUnion {
            roles: self,
            rules,
            prefix: Vec::new(),
            prefix_keys: Vec::new(),
            patterns: Vec::new(),
            by_kind: Default::default(),
            orders: HashMap::default(),
        };
        for rule in self.widely_denied() {
            walk.push(rule.clone(), true)?;
        }
        walk.visit(&self.parsed.iter().collect::<Vec<_>>(), (0..walk.patterns.len()).collect())?;
        let spell = |pattern: &RolePattern| {
            PatternLine::spell(&walk.rules.steps(pattern.rule.id), pattern.deny, walk.rules)
        };
        walk.patterns.iter().map(spell).collect::<Option<_>>().ok_or_else(no_exact_list)
    }
}

fn no_exact_list() -> Error {
    Error::new(ErrorKind::Unsupported, "no exact list was found")
}

fn too_large(by_orders: bool) -> Error {
    let message = "the union is too large: no exact list was found within 10,000 patterns";
    if !by_orders {
        return Error::new(ErrorKind::Limit, message);
    }
    let cause = "the lists deny different keys with **, and each order in which those can lie \
                 inside each other takes a pattern";
    let hint = "deny the same ** keys in each list and allow exceptions by path, or keep the lists \
                apart and allow a node if any of them allows it";
    Error::new(ErrorKind::Limit, format!("{message}; {cause}")).with_hint(hint)
}

/// The state of the walk over the tree of prefixes.
struct RoleUnion<'a> {
    roles: &'a Roles<'a>,
    rules: &'a mut RuleTable,
    prefix: Vec<Selector>,
    /// For each step of `prefix`, the denied key that it is, if any.
    prefix_keys: Vec<Option<DeniedKey>>,
    patterns: Vec<RolePattern>,
    /// The index in `patterns` and the rule of each allow (at 0) and of each deny (at 1).
    by_kind: [Vec<(usize, RuleId)>; 2],
    /// The cached results of [`RemainingAccess::orders`].
    orders: HashMap<RemainingAccess, Rc<[Vec<DeniedKey>]>>,
}

impl RoleUnion<'_> {
    /// Adds the patterns for the current prefix and all prefixes below it.
    ///
    /// `given` are rules of the input lists, and `near` are patterns of the union. Both hold only
    /// those whose head matches the prefix, up to the length of the shorter of the two.
    fn visit(&mut self, given: &[&RoleRule], mut near: Vec<usize>) -> Result<()> {
        let (depth, mut known) = (self.prefix.len(), self.patterns.len());
        let branches = self.branches(given);
        // If there is a `*` branch, all nodes below this one belong to longer prefixes.
        self.fix_prefix(given, &near, branches.first() == Some(&Selector::Any))?;
        for step in branches {
            near.extend(known..self.patterns.len());
            known = self.patterns.len();
            self.rules.budget.charge(given.len() + near.len());
            self.rules.budget.check()?;
            let agrees = |rule: &RoleRule| {
                rule.head.get(depth).is_none_or(|own| step_within(&step, own) == Answer::Yes)
            };
            let given: Vec<&RoleRule> = given.iter().copied().filter(|rule| agrees(rule)).collect();
            let near = near.iter().copied().filter(|at| agrees(&self.patterns[*at].rule));
            let near = near.collect();
            let is_step = |key: &Arc<str>| matches!(&step, Selector::Key(own) if own == key);
            self.prefix_keys.push(self.roles.keys.iter().position(is_step));
            self.prefix.push(step);
            self.visit(&given, near)?;
            self.prefix.pop();
            self.prefix_keys.pop();
        }
        Ok(())
    }

    /// Returns the steps that extend the current prefix, the wider ones first.
    fn branches(&self, given: &[&RoleRule]) -> Vec<Selector> {
        let steps = given.iter().filter_map(|rule| rule.head.get(self.prefix.len()));
        let mut steps: Vec<Selector> = steps.cloned().collect();
        if steps.iter().any(|step| matches!(step, Selector::Any | Selector::AnyKey)) {
            steps.extend(self.roles.keys.iter().cloned().map(Selector::Key));
        }
        #[expect(clippy::mutable_key_type, reason = "a step is not hashed by its caches")]
        let mut seen = HashSet::default();
        steps.retain(|step| seen.insert(step.clone()));
        steps.sort_by_key(|step| match step {
            Selector::Any => 0,
            Selector::AnyKey | Selector::Indexes(Indexes::ALL) => 1,
            _ => 2,
        });
        steps
    }

    /// Returns the denied keys that must still follow the prefix before the rule covers a node.
    /// Returns `None` if the rule's head is longer than the prefix.
    fn rest<'s>(&self, rule: &'s RoleRule) -> Option<&'s [DeniedKey]> {
        let prefix_keys = self.prefix_keys.get(rule.head.len()..)?.iter().flatten();
        Some(prefix_keys.fold(&rule.keys, |rest, one| rest.strip_prefix(&[*one]).unwrap_or(rest)))
    }

    /// Computes which input lists allow the current prefix, and which keys they deny below it.
    fn access(&mut self, given: &[&RoleRule], is_alone: bool) -> RemainingAccess {
        let rests = given.iter().filter_map(|rule| Some((rule.id, self.rest(rule)?)));
        let (covering, ahead): (Vec<_>, Vec<_>) = rests.partition(|(_, rest)| rest.is_empty());
        let covering: Vec<RuleId> = covering.into_iter().map(|(id, _)| id).collect();
        let mut access = RemainingAccess { allowing: 0, denying: vec![0; self.roles.keys.len()] };
        for (number, input) in self.roles.inputs.iter().enumerate() {
            if !self.rules.allows(input, &covering) {
                continue;
            }
            access.allowing |= 1 << number;
            for (deny, rest) in ahead.iter().filter(|(id, _)| !is_alone && input.denies.has(*id)) {
                let mut allows = covering.iter().filter(|id| input.allows.has(**id));
                if !allows.any(|allow| self.rules.is_narrower(*allow, *deny)) {
                    access.denying[rest[0]] |= 1 << number;
                }
            }
        }
        access
    }

    /// Adds the patterns that make the union correct for the nodes of the current prefix.
    /// `is_alone` says that only the node at the prefix belongs to it, and none below.
    fn fix_prefix(&mut self, given: &[&RoleRule], near: &[usize], is_alone: bool) -> Result<()> {
        let access = self.access(given, is_alone);
        self.rules.budget.charge(100 + 4 * near.len());
        // For each allow that applies to the prefix, the number of its denied keys that must still
        // follow.
        let (mut allows, mut denies) = (HashMap::default(), Vec::new());
        for &at in near {
            match self.rest(&self.patterns[at].rule).map(<[DeniedKey]>::len) {
                Some(1..) if is_alone => {}
                Some(rest) if self.patterns[at].deny => denies.push((at, rest)),
                Some(rest) => _ = allows.insert(at, rest),
                None => {}
            }
        }
        // Wide denies go first, because an allow that overrides one often overrides the narrower
        // ones too.
        denies.sort_by_key(|(_, rest)| *rest);
        // The denies that no allow overrides anywhere in this prefix.
        let mut holding = Vec::new();
        for (at, rest) in denies {
            let RolePattern { rule, exceptions, .. } = &self.patterns[at];
            let mut exceptions = exceptions.iter().filter_map(|allow| allows.get(allow));
            if !access.allows(last(&rule.keys, rest)) {
                holding.extend(exceptions.next().is_none().then(|| (rule.keys.clone(), rest)));
            } else if !exceptions.any(|own| *own == rest) {
                // An exception has all the keys of its deny, so an equal count means the same keys.
                let (deny, keys) = (rule.id, rule.keys.clone());
                let overrides = |rules: &mut RuleTable, id| rules.is_narrower(id, deny);
                let rule = self.widest(last(&keys, rest), overrides);
                overrides(self.rules, rule.id).then_some(()).ok_or_else(no_exact_list)?;
                allows.insert(self.push(rule, false)?, rest);
            }
        }
        if access.allowing != 0 && !allows.values().any(|rest| *rest == 0) {
            let rule = self.rule(self.prefix.len(), &[]);
            allows.insert(self.push(rule, false)?, 0);
        }
        if allows.is_empty() {
            return Ok(());
        }
        let holding: HashSet<&[DeniedKey]> =
            holding.iter().map(|(keys, rest)| last(keys, *rest)).collect();
        let orders = self.orders(access)?;
        self.rules.budget.charge(4 * orders.len());
        let missing = orders.iter().filter(|order| !holding.contains(&order[..]));
        self.deny(missing.cloned().collect(), &allows)
    }

    fn orders(&mut self, access: RemainingAccess) -> Result<Rc<[Vec<DeniedKey>]>> {
        if let Some(orders) = self.orders.get(&access) {
            return Ok(orders.clone());
        }
        let orders = access.orders(MAX_PATTERNS, &mut self.rules.budget)?;
        if orders.len() > MAX_PATTERNS {
            return Err(too_large(orders.iter().any(|order| order.len() > 1)));
        }
        Ok(self.orders.entry(access).or_insert(orders.into()).clone())
    }

    /// Adds a deny for each order of keys below the current prefix, such that none of `allows`
    /// overrides it.
    fn deny(
        &mut self,
        mut orders: Vec<Vec<DeniedKey>>,
        allows: &HashMap<usize, usize>,
    ) -> Result<()> {
        if orders.is_empty() {
            return Ok(());
        }
        let mut ids: Vec<RuleId> = allows.keys().map(|at| self.patterns[*at].rule.id).collect();
        ids.sort_unstable();
        let mut done = HashSet::default();
        while let Some(order) = orders.pop() {
            if !done.insert(order.clone()) {
                continue;
            }
            let holds =
                |rules: &mut RuleTable, deny| !ids.iter().any(|id| rules.is_narrower(*id, deny));
            let rule = self.widest(&order, holds);
            let at = self.push(rule, true)?;
            // An existing allow `a.**.b` overrides a new `!a.*`, so `!a.*.**.b` must be added too.
            for allow in &self.patterns[at].exceptions {
                let keys = &self.patterns[*allow].rule.keys;
                orders.extend(allows.get(allow).map(|rest| last(keys, *rest).to_vec()));
            }
        }
        Ok(())
    }

    /// Returns the rule for `keys` below the current prefix. It drops as many trailing `*` steps of
    /// the prefix as `works` accepts, so that one `**.a` can replace both `a` and `*.**.a`.
    fn widest(
        &mut self,
        keys: &[DeniedKey],
        works: impl Fn(&mut RuleTable, RuleId) -> bool,
    ) -> RoleRule {
        let stars = self.prefix.iter().rev().take_while(|step| **step == Selector::Any).count();
        for dropped in (1..=stars).rev().filter(|_| !keys.is_empty()) {
            let rule = self.rule(self.prefix.len() - dropped, keys);
            if works(self.rules, rule.id) {
                return rule;
            }
        }
        self.rule(self.prefix.len(), keys)
    }

    /// Builds the rule for the first `depth` steps of the prefix, followed by `**.KEY` for each
    /// key.
    fn rule(&mut self, depth: usize, keys: &[DeniedKey]) -> RoleRule {
        let head = &self.prefix[..depth];
        let below = |at: &DeniedKey| [Selector::Deep, Selector::Key(self.roles.keys[*at].clone())];
        let steps: Vec<_> = head.iter().cloned().chain(keys.iter().flat_map(below)).collect();
        RoleRule { id: self.rules.add(&steps), head: head.into(), keys: keys.into() }
    }

    /// Adds a pattern to the union, records which allows override which denies, and returns its
    /// index.
    fn push(&mut self, rule: RoleRule, deny: bool) -> Result<usize> {
        let (number, mut exceptions) = (self.patterns.len(), Vec::new());
        if number == MAX_PATTERNS {
            let orders = self.patterns.iter().filter(|pattern| pattern.rule.keys.len() > 1);
            return Err(too_large(orders.count() > number / 2));
        }
        for &(at, other) in &self.by_kind[usize::from(!deny)] {
            if deny && self.rules.is_narrower(other, rule.id) {
                exceptions.push(at);
            } else if !deny && self.rules.is_narrower(rule.id, other) {
                self.patterns[at].exceptions.push(number);
            }
        }
        self.rules.budget.check()?;
        self.by_kind[usize::from(deny)].push((number, rule.id));
        self.patterns.push(RolePattern { rule, deny, exceptions });
        Ok(number)
    }
}

fn last(keys: &[DeniedKey], count: usize) -> &[DeniedKey] {
    &keys[keys.len() - count..]
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::super::rules::RuleList;
    use super::super::union_candidate::UnionCandidate;
    use super::*;
    use crate::{Glob, GlobOptions};

    fn role(rng: &mut Rng) -> String {
        let pattern = |_| {
            let (depth, secret) = (rng.usize(..4), ["a", "b", "c"][rng.usize(..3)]);
            let step = |_| ["a", "b", "x", "*", "*", "[*]", "0"][rng.usize(..7)];
            let head: Vec<&str> = (0..depth).map(step).collect();
            match (head.join("."), rng.usize(..5)) {
                (_, _) if depth == 0 => format!("!**.{secret}"),
                (head, 0) => format!("!{head}.**.{secret}"),
                (head, 1 | 2) => format!("!{head}"),
                (head, _) => head,
            }
        };
        let patterns: Vec<String> = (0..4).map(pattern).collect();
        let (allow, secret) = (["*", "*", "x", "."][rng.usize(..4)], ["b", "c"][rng.usize(..2)]);
        format!("{allow}, !**.{secret}, {}", patterns.join(","))
    }

    #[test]
    fn a_search_of_all_paths_finds_no_fault_in_a_walk() {
        for seed in 0..100 {
            let mut rng = Rng::with_seed(seed);
            let options = GlobOptions::new().keys_only(seed % 4 == 0);
            let mut rules = RuleTable::new(&options);
            let texts: Vec<String> = (0..rng.usize(2..4)).map(|_| role(&mut rng)).collect();
            let input = |text: &String| {
                let list = Glob::with_options(text, &options).unwrap();
                RuleList::of(&PatternLine::all_of(&list, &mut rules).unwrap())
            };
            let inputs: Vec<RuleList> = texts.iter().map(input).collect();
            let lines = Roles::new(&rules, &inputs).unwrap().unite(&mut rules).unwrap();
            let faults =
                UnionCandidate::new(&inputs, lines.iter()).counterexamples(&mut rules, 1).unwrap();
            assert!(faults.is_empty(), "{texts:?}");
        }
    }
}
