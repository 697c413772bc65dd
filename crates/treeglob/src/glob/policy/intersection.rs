//! The widest pattern around a node that lies inside several rules.

use super::example_child::ExampleChild;
use crate::glob::containment::{Answer, step_within};
use crate::glob::selector::{ChildKind, Indexes, Selector};
use crate::glob::wildcard::{Wildcard, WildcardPart};

/// Whether a pattern matches all of `items`, or with `whole` off, a start of them. `place` is told
/// which item each part of the pattern takes; those that repeat take as few as they can.
pub(super) fn align<P, I>(
    pattern: &[P],
    items: &[I],
    whole: bool,
    repeats: impl Fn(&P) -> bool,
    fits: impl Fn(&P, &I) -> bool,
    mut place: impl FnMut(usize, usize),
) -> bool {
    let (mut part, mut item) = (0, 0);
    for run in pattern.split(&repeats) {
        let Some(last) = items.len().checked_sub(run.len()) else { return false };
        let from = if whole && part + run.len() == pattern.len() { item.max(last) } else { item };
        let to = if part == 0 { 0 } else { last };
        let fits_at = |at: &usize| run.iter().zip(&items[*at..]).all(|(p, i)| fits(p, i));
        let Some(at) = (from..=to).find(fits_at) else { return false };
        (0..run.len()).for_each(|offset| place(part + offset, at + offset));
        (part, item) = (part + run.len() + 1, at + run.len());
    }
    true
}

/// Lays patterns that all match `items` side by side. Where all of them repeat, so does the result;
/// elsewhere `combine` makes one part of those that take an item.
fn overlay<P: Clone + PartialEq, I>(
    patterns: &[&[P]],
    items: &[I],
    repeat: &P,
    fits: impl Fn(&P, &I) -> bool,
    combine: impl Fn(&[&P], &I) -> Option<P>,
) -> Option<Vec<P>> {
    let mut takers = vec![Vec::new(); items.len()];
    // Whether more items could come before each item, and after the last.
    let mut open = vec![true; items.len() + 1];
    for pattern in patterns {
        let place = |part: usize, item: usize| {
            takers[item].push(&pattern[part]);
            open[item] &= part > 0 && pattern[part - 1] == *repeat;
            open[item + 1] &= part + 1 < pattern.len();
        };
        align(pattern, items, true, |part| part == repeat, &fits, place).then_some(())?;
    }
    let mut parts = Vec::new();
    for (at, open) in open.into_iter().enumerate() {
        if open && parts.last() != Some(repeat) {
            parts.push(repeat.clone());
        }
        if let Some(takers) = takers.get(at).filter(|takers| !takers.is_empty()) {
            parts.push(combine(takers, &items[at])?);
        }
    }
    Some(parts)
}

/// Steps that cover the node and lie inside all the rules, which cover it too. A condition comes
/// back in both its readings, as no pattern has just one. `None` if no step can say what is needed.
pub(super) fn meet(
    rules: &[&[Selector]],
    node: &[ExampleChild],
    keys_only: bool,
) -> Option<Vec<Selector>> {
    // What lies below a match is covered too.
    let below = |steps: &&[Selector]| {
        [steps.strip_suffix(&[Selector::Deep]).unwrap_or(steps), &[Selector::Deep]].concat()
    };
    let rules: Vec<Vec<Selector>> = rules.iter().map(below).collect();
    let rules: Vec<&[Selector]> = rules.iter().map(Vec::as_slice).collect();
    let combine = |steps: &[&Selector], child: &ExampleChild| {
        Some(match meet_steps(steps, child)? {
            Selector::Condition(condition, _) => Selector::Condition(condition, ChildKind::Either),
            Selector::Any if keys_only && child.folded_key().is_some() => Selector::AnyKey,
            Selector::Any if keys_only => Selector::Indexes(Indexes::ALL),
            step => step,
        })
    };
    let mut steps = overlay(&rules, node, &Selector::Deep, |s, child| child.passes(s), combine)?;
    steps.pop_if(|last| *last == Selector::Deep);
    Some(steps)
}

fn meet_steps(steps: &[&Selector], child: &ExampleChild) -> Option<Selector> {
    let is_inside = |inner: &Selector, outer: &Selector| step_within(inner, outer) == Answer::Yes;
    let is_inside_all = |inner: &&&Selector| steps.iter().all(|outer| is_inside(inner, outer));
    if let Some(narrowest) = steps.iter().find(is_inside_all) {
        return Some((*narrowest).clone());
    }
    let (mut range, mut wildcards) = (Indexes::ALL, Vec::new());
    for step in steps {
        match step {
            Selector::Any | Selector::AnyKey => {}
            Selector::Indexes(indexes) => range = range.intersection(indexes),
            Selector::Wildcard(wildcard) => wildcards.push(wildcard.0.as_slice()),
            _ => return None,
        }
    }
    let Some(key) = child.folded_key() else { return Some(Selector::Indexes(range)) };
    let fits = |part: &WildcardPart, char: &char| {
        [WildcardPart::One, WildcardPart::Char(*char)].contains(part)
    };
    let combine = |parts: &[&WildcardPart], _: &char| {
        Some(
            parts
                .iter()
                .find(|part| ***part != WildcardPart::One)
                .map_or(WildcardPart::One, |part| **part),
        )
    };
    let key: Vec<char> = key.chars().collect();
    let parts = overlay(&wildcards, &key, &WildcardPart::Many, fits, combine)?;
    let plain =
        |part: &WildcardPart| if let WildcardPart::Char(char) = part { Some(*char) } else { None };
    Some(match parts.iter().map(plain).collect::<Option<String>>() {
        Some(key) => Selector::Key(key.into()),
        None => Selector::Wildcard(Wildcard(parts).into()),
    })
}
