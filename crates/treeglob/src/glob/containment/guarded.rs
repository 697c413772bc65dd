//! Comparing patterns that have `select`, or a condition with more than one comparison.
//!
//! Each pattern is split into steps without conditions, and *guards*, which are conditions on the
//! nodes that those steps reach. `[C]` becomes `*` with the guard C, and `select(C)` becomes only a
//! guard. An extra first step represents the root, so that the root can have guards too.

use std::slice;

use super::{Answer, PartRole, conditions, example, includes, kinds, step_within};
use crate::glob::condition::{Check, Condition, Test};
use crate::glob::selector::{ChildKind, Indexes, Selector};

/// The limit on the number of [`placings`].
const MAX_PLACINGS: usize = 16;
/// Patterns with more steps are not compared.
const MAX_STEPS: usize = 200;

/// Whether a pattern with this step must be compared by this module.
pub(super) fn is_needed_for(step: &Selector) -> bool {
    step.is_select() || step.condition().is_some_and(|condition| condition.as_simple().is_none())
}

/// A step of the inner pattern, with the guards of the node that it reaches.
#[derive(Clone)]
struct Guarded {
    step: Selector,
    guards: Vec<Condition>,
    /// The index in the original pattern just after the steps that this one represents.
    end: usize,
}

/// A node that the inner pattern reaches, of which nothing is known but what the pattern requires.
struct Reached {
    kind: Selector,
    /// The facts that a proof may use. They deliberately omit that the rest of the pattern exists
    /// below the node. Otherwise the allow `token` would override the deny `!select(has(token))`.
    guards: Condition,
    /// What a counterexample must pass: the guards, and `has(…)` for as much of the rest of the
    /// pattern as an example can be built for.
    guards_and_rest: Condition,
}

/// Like [`super::run`], for patterns with guards.
pub(super) fn run(outer: &[Selector], inner: &[Selector], counts: fn(Answer) -> bool) -> Answer {
    if outer.len().max(inner.len()) > MAX_STEPS {
        return Answer::Unknown;
    }
    let Some(placings) = placings(inner) else { return Answer::Unknown };
    // What lies below a match is covered too, as if the outer pattern ended in `**`.
    let outer = [vec![Selector::Any], without_conditions(outer), vec![Selector::Deep]].concat();
    let role = |step: &Selector| match step {
        Selector::Deep => PartRole::Repeats,
        Selector::Select(_) => PartRole::Guards,
        _ => PartRole::Takes,
    };
    let fits = |node: &Reached, step: &Selector| {
        counts(match step {
            Selector::Select(guard) if conditions::proves(&node.guards, guard) => Answer::Yes,
            Selector::Select(guard) if example::exists(&node.guards_and_rest, guard) => Answer::No,
            Selector::Select(_) => Answer::Unknown,
            _ => step_within(&node.kind, step),
        })
    };
    let mut whole = Answer::Yes;
    for placing in placings {
        let nodes: Vec<_> = placing.iter().map(|step| reached(step, inner)).collect();
        match includes(&outer, role, &nodes, |(repeats, kinds)| (*repeats, &kinds[..]), fits) {
            Answer::No => return Answer::No,
            Answer::Unknown => whole = Answer::Unknown,
            Answer::Yes => {}
        }
    }
    whole
}

/// Returns the step without its condition: `*`, limited to keys or indexes as the condition was.
fn unguarded(step: &Selector) -> Selector {
    match step {
        Selector::Condition(_, ChildKind::Keys) => Selector::AnyKey,
        Selector::Condition(_, ChildKind::Indexes) => Selector::Indexes(Indexes::ALL),
        Selector::Condition(_, ChildKind::Either) => Selector::Any,
        _ => step.clone(),
    }
}

fn without_conditions(steps: &[Selector]) -> Vec<Selector> {
    let split = |step: &Selector| match step {
        Selector::Condition(guard, _) => vec![unguarded(step), Selector::Select(guard.clone())],
        _ => vec![step.clone()],
    };
    steps.iter().flat_map(split).collect()
}

/// Returns the variants of the inner pattern in which no guard is on a `**`, or `None` if there are
/// too many.
///
/// A guard after `**` gives two variants. If the `**` matches no step, the guard applies to the
/// step before it. Otherwise it applies to the last step that the `**` matches.
fn placings(steps: &[Selector]) -> Option<Vec<Vec<Guarded>>> {
    let mut placings = vec![vec![Guarded { step: Selector::AnyKey, guards: Vec::new(), end: 0 }]];
    for (at, step) in steps.iter().enumerate() {
        let taken = |step| Guarded { step, guards: Vec::new(), end: at + 1 };
        if !step.is_select() {
            placings.iter_mut().for_each(|placing| placing.push(taken(unguarded(step))));
        } else if at > 0 && steps[at - 1] == Selector::Deep {
            let mut without_deep = placings.clone();
            without_deep.iter_mut().for_each(|placing| _ = placing.pop());
            placings.iter_mut().for_each(|placing| placing.push(taken(Selector::Any)));
            placings.extend(without_deep);
        }
        if placings.len() > MAX_PLACINGS {
            return None;
        }
        for last in placings.iter_mut().filter_map(|placing| placing.last_mut()) {
            last.guards.extend(step.condition().cloned());
            last.end = at + 1;
        }
    }
    Some(placings)
}

/// Whether a step repeats, and the most general nodes that it reaches.
fn reached(guarded: &Guarded, pattern: &[Selector]) -> (bool, Vec<Reached>) {
    let repeats = guarded.step == Selector::Deep;
    let rest = &pattern[guarded.end - usize::from(repeats)..];
    let is_simple = |step: &&Selector| {
        step.plain().is_some()
            || matches!(step, Selector::Any | Selector::AnyKey | Selector::Deep)
            || matches!(step, Selector::Indexes(Indexes::ALL) | Selector::Wildcard(_))
    };
    let path = rest.iter().take_while(is_simple).cloned().collect();
    let has_rest = Condition::Check(Check { path, test: Test::Has, ignore_case: false });
    let node = |kind: &Selector| Reached {
        kind: kind.clone(),
        guards: Condition::All(guarded.guards.clone()),
        guards_and_rest: Condition::All([&guarded.guards[..], slice::from_ref(&has_rest)].concat()),
    };
    (repeats, kinds(&guarded.step).iter().map(node).collect())
}
