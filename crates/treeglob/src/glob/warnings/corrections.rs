//! Reasons that the input shows: a small change that would make a pattern match.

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

/// How many slips one pattern may have.
const MOST_SLIPS: usize = 3;
/// How many similar keys are tried for one step.
const MOST_KEYS: usize = 3;
/// How many steps one key of the input may stand for, and how many checks of a condition are tried.
const MOST_PARTS: usize = 8;

/// Changed steps, with what was wrong before.
struct Correction {
    steps: Vec<Selector>,
    problem: String,
    near_keys: Option<(String, String)>,
    /// Whether ignoring letter case would do as well.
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

/// Looks for repairs of the allows, or of the denies, of one list.
pub(super) struct Corrector<'p> {
    pub program: &'p Program,
    pub deny: bool,
}

impl Corrector<'_> {
    /// Why steps lead nowhere from the roots.
    pub fn of_idle<T: DataNode>(
        &self,
        steps: &[Selector],
        roots: &Rc<NodeSet<'_, T>>,
    ) -> Option<Reason> {
        let Some(repair) = self.best(steps, roots, MOST_SLIPS) else {
            return self.of_embedded(steps, roots);
        };
        // A list that names both keys, as `!token, !Token` or `name, !names` does, means both.
        let mut patterns = self.program.patterns.iter();
        let is_listed = patterns.any(|pattern| pattern.alternatives.contains(&repair.steps));
        (!is_listed).then(|| self.reason(repair))
    }

    /// Why a key that `set` creates was probably meant to be another. `levels` are those of the steps.
    pub fn of_creation<T: DataNode>(
        &self,
        steps: &[Selector],
        levels: &[Rc<NodeSet<'_, T>>],
    ) -> Option<Reason> {
        let tail = steps.iter().rposition(|step| step.plain().is_none()).map_or(0, |at| at + 1);
        let repair = (tail..steps.len()).find_map(|at| {
            let lacks_step = |node: &&T| {
                let alone = NodeSet::new(vec![*node], levels[at].budget);
                !alone.leads_somewhere(&steps[at..=at], self.ignore_case())
            };
            let lacking = levels[at].nodes.iter().copied().filter(lacks_step).collect();
            let lacking = NodeSet::new(lacking, levels[at].budget);
            let joined = || self.joined_keys(steps, at, levels).into_iter().next();
            let near = self.near_keys(steps, at, &lacking, true).into_iter().next();
            near.or_else(|| (!lacking.nodes.is_empty()).then(joined)?)
        })?;
        Some(self.reason(repair))
    }

    fn ignore_case(&self) -> bool {
        self.program.options.ignore_case
    }

    fn reason(&self, repair: Correction) -> Reason {
        let hint = print(&repair.steps, &self.program.options).map(|text| {
            // The text of a variable may be a secret.
            let unfilled = |text: String, (name, given): &(String, String)| {
                text.replace(&format!("={}", quoted(given)), &format!("=${name}"))
            };
            let text = self.program.options.variables.iter().fold(text, unfilled);
            let advice = format!("write {}{}", if self.deny { "!" } else { "" }, shortened(&text));
            match repair.is_case {
                true => Hint::naming(&format!("{advice}, or use "), Setting::IgnoreCase, ""),
                false => Hint::plain(advice),
            }
        });
        Reason { problem: repair.problem, hint, near_keys: repair.near_keys }
    }

    /// The first repair after which the steps match, or else the first whose problem is evident.
    fn best<T: DataNode>(
        &self,
        steps: &[Selector],
        roots: &Rc<NodeSet<'_, T>>,
        slips: usize,
    ) -> Option<Correction> {
        let mut repairs = self.candidates(steps, roots);
        let matches = |steps: &[Selector]| roots.leads_somewhere(steps, self.ignore_case());
        if let Some(at) = repairs.iter().position(|repair| matches(&repair.steps)) {
            return Some(repairs.swap_remove(at));
        }
        for at in (0..repairs.len()).filter(|_| slips > 1) {
            let further = self.best(&repairs[at].steps, roots, slips - 1);
            if let Some(further) = further.filter(|further| matches(&further.steps)) {
                let first = repairs.swap_remove(at);
                let is_case = first.is_case && further.is_case;
                return Some(Correction { steps: further.steps, is_case, ..first });
            }
        }
        repairs.into_iter().find(|repair| repair.is_evident)
    }

    /// Changes to the first step that leads nowhere.
    fn candidates<T: DataNode>(
        &self,
        steps: &[Selector],
        roots: &Rc<NodeSet<'_, T>>,
    ) -> Vec<Correction> {
        let levels = roots.follow(steps, self.ignore_case());
        let Some(at) = levels[1..].iter().position(|level| level.nodes.is_empty()) else {
            return Vec::new();
        };
        let parents = &levels[at];
        let has = |wanted| parents.nodes.iter().any(|node| node.node_type() == wanted);
        let is_below_deep = at > 0 && steps[at - 1] == Selector::Deep;
        let mut repairs = Vec::new();
        match &steps[at] {
            Selector::Key(_) | Selector::Digits(_) => {
                repairs.extend(self.joined_keys(steps, at, &levels));
                repairs.extend(self.near_keys(steps, at, parents, self.deny));
                if !is_below_deep && has(Type::Array) {
                    let every = [Selector::Indexes(Indexes::ALL)];
                    repairs.push(Correction::new(steps, at..at, every, "a key met an array"));
                }
            }
            Selector::Indexes(indexes) if !is_below_deep && has(Type::Object) => {
                let problem = "a step for the elements of an array met an object";
                if *indexes == Indexes::ALL {
                    let repair = Correction::new(steps, at..at + 1, [Selector::Any], problem);
                    repairs.push(repair.evident_if(!has(Type::Array)));
                }
                if at + 1 < steps.len() {
                    repairs.push(Correction::new(steps, at..at + 1, [], problem));
                }
            }
            Selector::Condition(condition, _) => {
                repairs.extend(self.wrong_node(steps, at, condition, parents));
                let tested = parents.after(&Selector::Any, false);
                repairs.extend(self.inside_condition(steps, at, condition, &tested));
            }
            Selector::Select(condition) => {
                if has_passing_node(condition, &parents.after(&Selector::Any, false)) {
                    let step = [Selector::Condition(condition.clone(), ChildKind::Either)];
                    let problem = "select tests the node itself, but it is a child that passes";
                    repairs.push(Correction::new(steps, at..at + 1, step, problem));
                }
                repairs.extend(self.inside_condition(steps, at, condition, parents));
            }
            _ => {}
        }
        repairs
    }

    /// Puts similar keys of the parents in place of a key.
    fn near_keys<T: DataNode>(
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
        let repair = |(difference, key): (KeyDifference, &str)| Correction {
            near_keys: Some((wanted.to_string(), key.into())),
            is_case: difference == KeyDifference::Case,
            is_evident: !self.deny,
            ..self.with_key(steps, at..at + 1, key, "")
        };
        near.into_iter().take(MOST_KEYS).map(repair).collect()
    }

    /// Puts one key that holds the delimiter in place of several steps, among them the one at `at`.
    fn joined_keys<T: DataNode>(
        &self,
        steps: &[Selector],
        at: usize,
        levels: &[Rc<NodeSet<'_, T>>],
    ) -> Vec<Correction> {
        let delimiter = self.program.options.delimiter.as_str();
        let spelling = |step: &Selector| match step {
            Selector::Key(key) => Some(key.to_string()),
            Selector::Digits(number) => Some(number.to_string()),
            _ => None,
        };
        let mut repairs = Vec::new();
        for start in (0..=at).rev().take(MOST_PARTS) {
            let parts: Vec<_> =
                steps[start..].iter().take(MOST_PARTS).map_while(spelling).collect();
            let is_below_deep = start > 0 && steps[start - 1] == Selector::Deep;
            let members = levels[start].members();
            for length in at - start + 1..=parts.len() {
                let joined = parts[..length].join(delimiter);
                // After `**`, the key may stand for earlier steps too.
                let fits = |key: &&&str| {
                    let start = key.len().saturating_sub(joined.len());
                    key.get(start..).is_some_and(|end| end.eq_ignore_ascii_case(&joined))
                        && (start == 0 && length > 1
                            || is_below_deep && key[..start].ends_with(delimiter))
                };
                let keys = members.keys().take_while(|_| levels[at].budget.charge(1).is_some());
                repairs.extend(keys.filter(fits).take(1).map(|key| {
                    let note = format!("a key has {delimiter} in it; ");
                    self.with_key(steps, start..start + length, key, &note).evident_if(!self.deny)
                }));
            }
        }
        repairs
    }

    fn with_key(
        &self,
        steps: &[Selector],
        range: std::ops::Range<usize>,
        key: &str,
        note: &str,
    ) -> Correction {
        let step = crate::glob::syntax::key_step(key, &self.program.options);
        Correction::new(
            steps,
            range,
            [step],
            format!("{note}did you mean {}?", quoted(&shortened(key))),
        )
    }

    /// For a condition in brackets that was probably meant for the parents, not their children.
    fn wrong_node<T: DataNode>(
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

    /// Repairs the paths of the condition at `at`, which was put to the nodes that are `tested`.
    fn inside_condition<T: DataNode>(
        &self,
        steps: &[Selector],
        at: usize,
        condition: &Condition,
        tested: &Rc<NodeSet<'_, T>>,
    ) -> Vec<Correction> {
        let repair = |check: &Check| {
            let inner = self.best(&check.path, tested, 1)?;
            let changed = with_path(condition, &check.path, &inner.steps).into();
            let mut steps = steps.to_vec();
            steps[at] = match steps[at] {
                Selector::Select(_) => Selector::Select(changed),
                _ => Selector::Condition(changed, ChildKind::Either),
            };
            Some(Correction { steps, is_evident: !self.deny, ..inner })
        };
        condition.checks().into_iter().take(MOST_PARTS).filter_map(repair).collect()
    }

    /// For steps that run into a string which holds JSON.
    fn of_embedded<T: DataNode>(
        &self,
        steps: &[Selector],
        roots: &Rc<NodeSet<'_, T>>,
    ) -> Option<Reason> {
        let levels = roots.follow(steps, self.ignore_case());
        let runs_into_json = |at: usize| {
            let embedded = levels[at].embedded();
            if at == 0 || steps[at - 1] != Selector::Deep {
                return !embedded.is_empty() && levels[at + 1].nodes.is_empty();
            }
            // `**` reaches every string, so only one in which the pattern would match counts.
            let inside = NodeSet::new(embedded.iter().collect(), roots.budget);
            inside.leads_somewhere(&steps[at - 1..], self.ignore_case())
        };
        (0..steps.len()).any(runs_into_json).then(|| {
            let hint = "a pattern does not look inside strings, but it can match the whole string";
            Reason::new("it reaches a string that holds JSON", hint)
        })
    }
}

/// Whether a node passes, and not merely because it lacks all that a `not(…)` asks about.
fn has_passing_node<T: DataNode>(condition: &Condition, level: &NodeSet<'_, T>) -> bool {
    let has = |check: &Check| Condition::Check(Check { test: Test::Has, ..check.clone() });
    let has_a_path = Condition::Any(condition.checks().into_iter().map(has).collect());
    let both = Condition::All(vec![condition.clone(), has_a_path]);
    !level.after(&Selector::Select(both.into()), false).nodes.is_empty()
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
