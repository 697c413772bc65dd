//! The union of [`Roles`], built with no search.
//!
//! The steps before any `**` form a tree of *places*, in which a secret has a branch of its own
//! beside each `*`. A node belongs to the narrowest place that covers it. Below that place only
//! secrets make a difference, and each can only deny more. The walk takes wider places first, and
//! gives each the patterns that its own nodes need. Those cover no node of an earlier place.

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

/// As many as a list may have.
const MAX_PATTERNS: usize = 10_000;

struct RolePattern {
    shape: RoleRule,
    deny: bool,
    /// The allows that are strictly narrower than this deny.
    exceptions: Vec<usize>,
}

impl Roles<'_> {
    /// An exact list, which is not yet normalized.
    pub fn unite(&self, rules: &mut RuleTable) -> Result<Vec<PatternLine>> {
        let mut walk = RoleUnion {
            roles: self,
            rules,
            place: Vec::new(),
            passed: Vec::new(),
            patterns: Vec::new(),
            by_kind: Default::default(),
            orders: HashMap::default(),
        };
        for shape in self.widely_denied() {
            walk.push(shape.clone(), true)?;
        }
        walk.visit(&self.shapes.iter().collect::<Vec<_>>(), (0..walk.patterns.len()).collect())?;
        let spell = |pattern: &RolePattern| {
            PatternLine::spell(&walk.rules.steps(pattern.shape.id), pattern.deny, walk.rules)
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

struct RoleUnion<'a> {
    roles: &'a Roles<'a>,
    rules: &'a mut RuleTable,
    place: Vec<Selector>,
    /// Which secret each step of the place is.
    passed: Vec<Option<DeniedKey>>,
    patterns: Vec<RolePattern>,
    /// The number and the rule of each allow, and of each deny.
    by_kind: [Vec<(usize, RuleId)>; 2],
    orders: HashMap<RemainingAccess, Rc<[Vec<DeniedKey>]>>,
}

impl RoleUnion<'_> {
    /// `given` and `near` are the rules of the lists and the patterns of the union whose heads
    /// agree with the place as far as both go.
    fn visit(&mut self, given: &[&RoleRule], mut near: Vec<usize>) -> Result<()> {
        let (depth, mut known) = (self.place.len(), self.patterns.len());
        let branches = self.branches(given);
        // A `*` takes all nodes below into other places.
        self.settle(given, &near, branches.first() == Some(&Selector::Any))?;
        for step in branches {
            near.extend(known..self.patterns.len());
            known = self.patterns.len();
            self.rules.budget.charge(given.len() + near.len());
            self.rules.budget.check()?;
            let agrees = |shape: &RoleRule| {
                shape.head.get(depth).is_none_or(|own| step_within(&step, own) == Answer::Yes)
            };
            let given: Vec<&RoleRule> =
                given.iter().copied().filter(|shape| agrees(shape)).collect();
            let near = near.iter().copied().filter(|at| agrees(&self.patterns[*at].shape));
            let near = near.collect();
            let is_step = |key: &Arc<str>| matches!(&step, Selector::Key(own) if own == key);
            self.passed.push(self.roles.secrets.iter().position(is_step));
            self.place.push(step);
            self.visit(&given, near)?;
            self.place.pop();
            self.passed.pop();
        }
        Ok(())
    }

    /// The steps to the places just below, the wider ones first.
    fn branches(&self, given: &[&RoleRule]) -> Vec<Selector> {
        let steps = given.iter().filter_map(|shape| shape.head.get(self.place.len()));
        let mut steps: Vec<Selector> = steps.cloned().collect();
        if steps.iter().any(|step| matches!(step, Selector::Any | Selector::AnyKey)) {
            steps.extend(self.roles.secrets.iter().cloned().map(Selector::Key));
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

    /// The secrets that must still follow the place for a rule to cover a node, if its head does.
    fn rest<'s>(&self, shape: &'s RoleRule) -> Option<&'s [DeniedKey]> {
        let passed = self.passed.get(shape.head.len()..)?.iter().flatten();
        Some(passed.fold(&shape.secrets, |rest, one| rest.strip_prefix(&[*one]).unwrap_or(rest)))
    }

    fn outlook(&mut self, given: &[&RoleRule], is_alone: bool) -> RemainingAccess {
        let rests = given.iter().filter_map(|shape| Some((shape.id, self.rest(shape)?)));
        let (covering, ahead): (Vec<_>, Vec<_>) = rests.partition(|(_, rest)| rest.is_empty());
        let covering: Vec<RuleId> = covering.into_iter().map(|(id, _)| id).collect();
        let mut outlook =
            RemainingAccess { allowing: 0, denying: vec![0; self.roles.secrets.len()] };
        for (number, part) in self.roles.parts.iter().enumerate() {
            if !self.rules.allows(part, &covering) {
                continue;
            }
            outlook.allowing |= 1 << number;
            for (deny, rest) in ahead.iter().filter(|(id, _)| !is_alone && part.denies.has(*id)) {
                let mut allows = covering.iter().filter(|id| part.allows.has(**id));
                if !allows.any(|allow| self.rules.is_narrower(*allow, *deny)) {
                    outlook.denying[rest[0]] |= 1 << number;
                }
            }
        }
        outlook
    }

    /// Makes the union right about the nodes of this place. If it `is_alone`, none lies below it.
    fn settle(&mut self, given: &[&RoleRule], near: &[usize], is_alone: bool) -> Result<()> {
        let outlook = self.outlook(given, is_alone);
        self.rules.budget.charge(100 + 4 * near.len());
        // For each allow that bears on the place, how many of its secrets must still follow.
        let (mut allows, mut denies) = (HashMap::default(), Vec::new());
        for &at in near {
            match self.rest(&self.patterns[at].shape).map(<[DeniedKey]>::len) {
                Some(1..) if is_alone => {}
                Some(rest) if self.patterns[at].deny => denies.push((at, rest)),
                Some(rest) => _ = allows.insert(at, rest),
                None => {}
            }
        }
        // The exception to a wide deny often overrides the narrower ones too.
        denies.sort_by_key(|(_, rest)| *rest);
        // The denies that no allow overrides anywhere in the place.
        let mut holding = Vec::new();
        for (at, rest) in denies {
            let RolePattern { shape, exceptions, .. } = &self.patterns[at];
            let mut exceptions = exceptions.iter().filter_map(|allow| allows.get(allow));
            if !outlook.allows(last(&shape.secrets, rest)) {
                holding.extend(exceptions.next().is_none().then(|| (shape.secrets.clone(), rest)));
            } else if !exceptions.any(|own| *own == rest) {
                // An exception needs all secrets that its deny does, so as many means the same.
                let (deny, secrets) = (shape.id, shape.secrets.clone());
                let overrides = |rules: &mut RuleTable, id| rules.is_narrower(id, deny);
                let shape = self.widest(last(&secrets, rest), overrides);
                overrides(self.rules, shape.id).then_some(()).ok_or_else(no_exact_list)?;
                allows.insert(self.push(shape, false)?, rest);
            }
        }
        if outlook.allowing != 0 && !allows.values().any(|rest| *rest == 0) {
            let shape = self.shape(self.place.len(), &[]);
            allows.insert(self.push(shape, false)?, 0);
        }
        if allows.is_empty() {
            return Ok(());
        }
        let holding: HashSet<&[DeniedKey]> =
            holding.iter().map(|(secrets, rest)| last(secrets, *rest)).collect();
        let orders = self.orders(outlook)?;
        self.rules.budget.charge(4 * orders.len());
        let missing = orders.iter().filter(|order| !holding.contains(&order[..]));
        self.deny(missing.cloned().collect(), &allows)
    }

    fn orders(&mut self, outlook: RemainingAccess) -> Result<Rc<[Vec<DeniedKey>]>> {
        if let Some(orders) = self.orders.get(&outlook) {
            return Ok(orders.clone());
        }
        let orders = outlook.orders(MAX_PATTERNS, &mut self.rules.budget)?;
        if orders.len() > MAX_PATTERNS {
            return Err(too_large(orders.iter().any(|order| order.len() > 1)));
        }
        Ok(self.orders.entry(outlook).or_insert(orders.into()).clone())
    }

    /// Denies what lies below the place and each order of secrets, whatever these allows say.
    fn deny(
        &mut self,
        mut orders: Vec<Vec<DeniedKey>>,
        allows: &HashMap<usize, usize>,
    ) -> Result<()> {
        if orders.is_empty() {
            return Ok(());
        }
        let mut ids: Vec<RuleId> = allows.keys().map(|at| self.patterns[*at].shape.id).collect();
        ids.sort_unstable();
        let mut done = HashSet::default();
        while let Some(order) = orders.pop() {
            if !done.insert(order.clone()) {
                continue;
            }
            let holds =
                |rules: &mut RuleTable, deny| !ids.iter().any(|id| rules.is_narrower(*id, deny));
            let shape = self.widest(&order, holds);
            let at = self.push(shape, true)?;
            // An earlier `a.**.b` overrides `!a.*`, and takes a deny of `a.*.**.b` to undo.
            for allow in &self.patterns[at].exceptions {
                let secrets = &self.patterns[*allow].shape.secrets;
                orders.extend(allows.get(allow).map(|rest| last(secrets, *rest).to_vec()));
            }
        }
        Ok(())
    }

    /// The rule for secrets below the place, without the place's last `*`s if that `works`. One
    /// `**.a` then serves for `a` and `*.**.a`.
    fn widest(
        &mut self,
        secrets: &[DeniedKey],
        works: impl Fn(&mut RuleTable, RuleId) -> bool,
    ) -> RoleRule {
        let stars = self.place.iter().rev().take_while(|step| **step == Selector::Any).count();
        for dropped in (1..=stars).rev().filter(|_| !secrets.is_empty()) {
            let shape = self.shape(self.place.len() - dropped, secrets);
            if works(self.rules, shape.id) {
                return shape;
            }
        }
        self.shape(self.place.len(), secrets)
    }

    fn shape(&mut self, depth: usize, secrets: &[DeniedKey]) -> RoleRule {
        let head = &self.place[..depth];
        let below =
            |at: &DeniedKey| [Selector::Deep, Selector::Key(self.roles.secrets[*at].clone())];
        let steps: Vec<_> = head.iter().cloned().chain(secrets.iter().flat_map(below)).collect();
        RoleRule { id: self.rules.add(&steps), head: head.into(), secrets: secrets.into() }
    }

    fn push(&mut self, shape: RoleRule, deny: bool) -> Result<usize> {
        let (number, mut exceptions) = (self.patterns.len(), Vec::new());
        if number == MAX_PATTERNS {
            let orders = self.patterns.iter().filter(|pattern| pattern.shape.secrets.len() > 1);
            return Err(too_large(orders.count() > number / 2));
        }
        for &(at, other) in &self.by_kind[usize::from(!deny)] {
            if deny && self.rules.is_narrower(other, shape.id) {
                exceptions.push(at);
            } else if !deny && self.rules.is_narrower(shape.id, other) {
                self.patterns[at].exceptions.push(number);
            }
        }
        self.rules.budget.check()?;
        self.by_kind[usize::from(deny)].push((number, shape.id));
        self.patterns.push(RolePattern { shape, deny, exceptions });
        Ok(number)
    }
}

fn last(secrets: &[DeniedKey], count: usize) -> &[DeniedKey] {
    &secrets[secrets.len() - count..]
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
            let part = |text: &String| {
                let list = Glob::with_options(text, &options).unwrap();
                RuleList::of(&PatternLine::all_of(&list, &mut rules).unwrap())
            };
            let parts: Vec<RuleList> = texts.iter().map(part).collect();
            let lines = Roles::new(&rules, &parts).unwrap().unite(&mut rules).unwrap();
            let faults = UnionCandidate::new(lines.iter()).faults(&mut rules, &parts, 1).unwrap();
            assert!(faults.is_empty(), "{texts:?}");
        }
    }
}
