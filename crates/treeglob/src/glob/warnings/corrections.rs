//! Finding a small correction to a pattern that would make it match the input.

use std::rc::Rc;
use std::sync::Arc;

use super::node_set::NodeSet;
use super::similar_keys::{KeyDifference, difference};
use super::{Reason, shortened};
use crate::glob::condition::{Check, Condition, Test};
use crate::glob::print::{print, quoted};
use crate::glob::program::Program;
use crate::glob::selector::{ChildKind, Indexes, Selector};
use crate::value::data::DataNode;
use crate::{Hint, Setting, Type};

/// How many corrections may be combined for one pattern.
const MAX_FIXES: usize = 3;
/// How many similar keys are tried for one step.
const MAX_KEYS: usize = 3;
/// How many steps may be joined into one key, and how many checks of a condition are tried.
const MAX_PARTS: usize = 8;

/// A set of nodes, shared among the patterns that reach it.
type Nodes<'d, T> = Rc<NodeSet<'d, T>>;

/// The corrected steps, and a description of what was wrong.
struct Correction {
    steps: Vec<Selector>,
    problem: String,
    /// A key of the pattern, and the similar key of the input that replaced it.
    near_keys: Option<(String, String)>,
    /// Whether ignoring letter case would also make the pattern match.
    is_case: bool,
    /// Whether the problem is worth a warning even if the changed steps match nothing either.
    is_evident: bool,
}

impl Correction {
    /// Puts `new` in place of a range of the steps.
    fn new(
        steps: &[Selector],
        range: std::ops::Range<usize>,
        new: impl IntoIterator<Item = Selector>,
        problem: impl Into<String>,
    ) -> Self {
        let mut steps = steps.to_vec();
        steps.splice(range, new);
        Self { steps, problem: problem.into(), near_keys: None, is_case: false, is_evident: false }
    }

    fn evident_if(self, is_evident: bool) -> Self {
        Self { is_evident, ..self }
    }
}

/// Finds corrections for one pattern of a list. `deny` says whether that pattern is a deny.
pub(super) struct Corrector<'p, 'd, T> {
    pub program: &'p Program,
    pub deny: bool,
    /// The documents in which the pattern is tried.
    pub roots: &'p Nodes<'d, T>,
}

impl<T: DataNode> Corrector<'_, '_, T> {
    /// Returns a likely reason why the steps match nothing in the documents.
    pub fn of_unmatched(&self, steps: &[Selector]) -> Option<Reason> {
        let Some(fix) = self.best(steps, self.roots, MAX_FIXES) else {
            return self.of_embedded(steps);
        };
        // If the list has both spellings, as in `!token, !Token` or `name, !names`, both are
        // intended.
        let mut patterns = self.program.patterns.iter();
        let is_listed = patterns.any(|pattern| pattern.alternatives.contains(&fix.steps));
        (!is_listed).then(|| self.reason(fix))
    }

    /// Returns a reason to think that a key which `set` creates was meant to be an existing key.
    /// `sets` is the result of [`NodeSet::follow`] for the steps.
    pub fn of_creation(&self, steps: &[Selector], sets: &[Nodes<'_, T>]) -> Option<Reason> {
        let tail = steps.iter().rposition(|step| step.plain().is_none()).map_or(0, |at| at + 1);
        let fix = (tail..steps.len()).find_map(|at| {
            let lacks_step = |node: &&T| {
                let alone = NodeSet::new(vec![*node], sets[at].budget);
                !alone.leads_somewhere(&steps[at..=at], self.ignore_case())
            };
            let lacking = sets[at].nodes.iter().copied().filter(lacks_step).collect();
            let lacking = NodeSet::new(lacking, sets[at].budget);
            let joined = || self.joined_keys(steps, at, sets).into_iter().next();
            let near = self.near_keys(steps, at, &lacking, true).into_iter().next();
            near.or_else(|| (!lacking.nodes.is_empty()).then(joined)?)
        })?;
        Some(self.reason(fix))
    }

    fn ignore_case(&self) -> bool {
        self.program.options.ignore_case
    }

    fn reason(&self, fix: Correction) -> Reason {
        let hint = print(&fix.steps, &self.program.options).map(|text| {
            // The text of a variable may be a secret, so the hint shows its name instead.
            let unfilled = |text: String, (name, given): &(String, String)| {
                text.replace(&format!("={}", quoted(given)), &format!("=${name}"))
            };
            let text = self.program.options.variables.iter().fold(text, unfilled);
            let advice = format!("write {}{}", if self.deny { "!" } else { "" }, shortened(&text));
            match fix.is_case {
                true => Hint::naming(&format!("{advice}, or use "), Setting::IgnoreCase, ""),
                false => Hint::plain(advice),
            }
        });
        Reason { problem: fix.problem, hint, near_keys: fix.near_keys }
    }

    /// Returns the first correction that makes the steps match, combining up to `limit`
    /// changes. If there is none, returns the first whose problem is evident.
    fn best(&self, steps: &[Selector], roots: &Nodes<'_, T>, limit: usize) -> Option<Correction> {
        let mut fixes = self.candidates(steps, roots);
        let matches = |steps: &[Selector]| roots.leads_somewhere(steps, self.ignore_case());
        if let Some(at) = fixes.iter().position(|fix| matches(&fix.steps)) {
            return Some(fixes.swap_remove(at));
        }
        for at in (0..fixes.len()).filter(|_| limit > 1) {
            let further = self.best(&fixes[at].steps, roots, limit - 1);
            if let Some(further) = further.filter(|further| matches(&further.steps)) {
                let first = fixes.swap_remove(at);
                let is_case = first.is_case && further.is_case;
                return Some(Correction { steps: further.steps, is_case, ..first });
            }
        }
        fixes.into_iter().find(|fix| fix.is_evident)
    }

    /// Returns possible corrections of the first step that matches nothing.
    fn candidates(&self, steps: &[Selector], roots: &Nodes<'_, T>) -> Vec<Correction> {
        let sets = roots.follow(steps, self.ignore_case());
        let Some(at) = sets[1..].iter().position(|set| set.nodes.is_empty()) else {
            return Vec::new();
        };
        let parents = &sets[at];
        let has = |wanted| parents.nodes.iter().any(|node| node.node_type() == wanted);
        let is_below_deep = at > 0 && steps[at - 1] == Selector::Deep;
        let mut fixes = Vec::new();
        match &steps[at] {
            Selector::Key(_) | Selector::Digits(_) => {
                fixes.extend(self.joined_keys(steps, at, &sets));
                fixes.extend(self.near_keys(steps, at, parents, self.deny));
                if !is_below_deep && has(Type::Array) {
                    let every = [Selector::Indexes(Indexes::ALL)];
                    fixes.push(Correction::new(steps, at..at, every, "a key met an array"));
                }
            }
            Selector::Indexes(indexes) if !is_below_deep && has(Type::Object) => {
                let problem = "a step for the elements of an array met an object";
                if *indexes == Indexes::ALL {
                    let fix = Correction::new(steps, at..at + 1, [Selector::Any], problem);
                    fixes.push(fix.evident_if(!has(Type::Array)));
                }
                if at + 1 < steps.len() {
                    fixes.push(Correction::new(steps, at..at + 1, [], problem));
                }
            }
            Selector::Condition(condition, _) => {
                fixes.extend(self.wrong_node(steps, at, condition, parents));
                let tested = parents.after(&Selector::Any, false);
                fixes.extend(self.inside_condition(steps, at, condition, &tested));
            }
            Selector::Select(condition) => {
                if has_passing_node(condition, &parents.after(&Selector::Any, false)) {
                    let step = [Selector::Condition(condition.clone(), ChildKind::Either)];
                    let problem = "select tests the node itself, but it is a child that passes";
                    fixes.push(Correction::new(steps, at..at + 1, step, problem));
                }
                fixes.extend(self.inside_condition(steps, at, condition, parents));
            }
            _ => {}
        }
        fixes
    }

    /// Returns corrections that replace the key at `at` with similar keys of the `parents`.
    fn near_keys(
        &self,
        steps: &[Selector],
        at: usize,
        parents: &NodeSet<'_, T>,
        strict: bool,
    ) -> Vec<Correction> {
        let Selector::Key(wanted) = &steps[at] else { return Vec::new() };
        if parents.budget.charge(4 * parents.members().len()).is_none() {
            return Vec::new();
        }
        let keys = parents.members().keys();
        let mut near: Vec<_> =
            keys.filter_map(|key| Some((difference(wanted, key, strict)?, *key))).collect();
        near.sort_unstable();
        let fix = |(difference, key): (KeyDifference, &str)| Correction {
            near_keys: Some((wanted.to_string(), key.into())),
            is_case: difference == KeyDifference::Case,
            is_evident: !self.deny,
            ..self.with_key(steps, at..at + 1, key, "")
        };
        near.into_iter().take(MAX_KEYS).map(fix).collect()
    }

    /// Returns corrections that replace several steps, including the one at `at`, with one key that
    /// contains the delimiter. For example, `db.host` becomes `["db.host"]`.
    fn joined_keys(&self, steps: &[Selector], at: usize, sets: &[Nodes<'_, T>]) -> Vec<Correction> {
        let delimiter = self.program.options.delimiter.as_str();
        let spelling = |step: &Selector| match step {
            Selector::Key(key) => Some(key.to_string()),
            Selector::Digits(number) => Some(number.to_string()),
            _ => None,
        };
        let mut fixes = Vec::new();
        for start in (0..=at).rev().take(MAX_PARTS) {
            let parts: Vec<_> = steps[start..].iter().take(MAX_PARTS).map_while(spelling).collect();
            let is_below_deep = start > 0 && steps[start - 1] == Selector::Deep;
            let members = sets[start].members();
            for length in at - start + 1..=parts.len() {
                let joined = parts[..length].join(delimiter);
                // After `**`, the key may stand for earlier steps too.
                let fits = |key: &&&str| {
                    let start = key.len().saturating_sub(joined.len());
                    key.get(start..).is_some_and(|end| end.eq_ignore_ascii_case(&joined))
                        && (start == 0 && length > 1
                            || is_below_deep && key[..start].ends_with(delimiter))
                };
                let keys = members.keys().take_while(|_| sets[at].budget.charge(1).is_some());
                fixes.extend(keys.filter(fits).take(1).map(|key| {
                    let note = format!("a key has {delimiter} in it; ");
                    self.with_key(steps, start..start + length, key, &note).evident_if(!self.deny)
                }));
            }
        }
        fixes
    }

    fn with_key(
        &self,
        steps: &[Selector],
        range: std::ops::Range<usize>,
        key: &str,
        note: &str,
    ) -> Correction {
        let step = crate::glob::syntax::key_step(key, &self.program.options);
        let problem = format!("{note}did you mean {}?", quoted(&shortened(key)));
        Correction::new(steps, range, [step], problem)
    }

    /// Corrects a condition in brackets that was probably meant to test the `parents`, not their
    /// children.
    fn wrong_node(
        &self,
        steps: &[Selector],
        at: usize,
        condition: &Arc<Condition>,
        parents: &NodeSet<'_, T>,
    ) -> Option<Correction> {
        if let Some(Selector::Condition(first, _)) = steps[..at].last() {
            let both = Condition::All(vec![Condition::clone(first), Condition::clone(condition)]);
            let step = [Selector::Condition(both.into(), ChildKind::Either)];
            let problem = "a second condition tests the children of what the first one matched";
            return Some(Correction::new(steps, at - 1..at + 1, step, problem).evident_if(true));
        }
        let step = Selector::Select(condition.clone());
        let passes = has_passing_node(condition, parents);
        let problem =
            "a condition in brackets tests children, but it is the node above that passes";
        passes.then(|| Correction::new(steps, at..at + 1, [step], problem).evident_if(true))
    }

    /// Corrects the paths inside the condition at `at`, which was evaluated on the nodes `tested`.
    fn inside_condition(
        &self,
        steps: &[Selector],
        at: usize,
        condition: &Condition,
        tested: &Nodes<'_, T>,
    ) -> Vec<Correction> {
        let fix = |check: &Check| {
            let inner = self.best(&check.path, tested, 1)?;
            let changed = with_path(condition, &check.path, &inner.steps).into();
            let mut steps = steps.to_vec();
            steps[at] = match steps[at] {
                Selector::Select(_) => Selector::Select(changed),
                _ => Selector::Condition(changed, ChildKind::Either),
            };
            Some(Correction { steps, is_evident: !self.deny, ..inner })
        };
        condition.checks().into_iter().take(MAX_PARTS).filter_map(fix).collect()
    }

    /// Returns a reason if the steps try to continue into a string that contains JSON.
    fn of_embedded(&self, steps: &[Selector]) -> Option<Reason> {
        let sets = self.roots.follow(steps, self.ignore_case());
        let runs_into_json = |at: usize| {
            let embedded = sets[at].embedded();
            if at == 0 || steps[at - 1] != Selector::Deep {
                return !embedded.is_empty() && sets[at + 1].nodes.is_empty();
            }
            // `**` reaches every string, so only one in which the pattern would match counts.
            let inside = NodeSet::new(embedded.iter().collect(), self.roots.budget);
            inside.leads_somewhere(&steps[at - 1..], self.ignore_case())
        };
        (0..steps.len()).any(runs_into_json).then(|| Reason {
            problem: "it reaches a string that holds JSON".into(),
            hint: Some(crate::Setting::Embedded.hint("looks inside such strings")),
            near_keys: None,
        })
    }
}

/// Whether some node passes the condition and has at least one of its paths. The second test
/// excludes nodes that pass a `not(…)` only because they are unrelated.
fn has_passing_node<T: DataNode>(condition: &Condition, set: &NodeSet<'_, T>) -> bool {
    let has = |check: &Check| Condition::Check(Check { test: Test::Has, ..check.clone() });
    let has_a_path = Condition::Any(condition.checks().into_iter().map(has).collect());
    let both = Condition::All(vec![condition.clone(), has_a_path]);
    !set.after(&Selector::Select(both.into()), false).nodes.is_empty()
}

/// The condition with `new` in place of each path that is `old`.
fn with_path(condition: &Condition, old: &[Selector], new: &[Selector]) -> Condition {
    let each = |parts: &[Condition]| parts.iter().map(|part| with_path(part, old, new)).collect();
    match condition {
        Condition::Check(check) if check.path == old => {
            Condition::Check(Check { path: new.into(), ..check.clone() })
        }
        Condition::Check(_) => condition.clone(),
        Condition::Not(inner) => Condition::Not(with_path(inner, old, new).into()),
        Condition::All(parts) => Condition::All(each(parts)),
        Condition::Any(parts) => Condition::Any(each(parts)),
    }
}
