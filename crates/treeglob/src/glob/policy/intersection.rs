//! Intersecting rules: finding a pattern that covers a given node, and is as wide as it can be
//! while it stays inside all the rules.

use super::example_child::ExampleChild;
use crate::glob::containment::{Answer, step_within};
use crate::glob::selector::{ChildKind, Indexes, Selector};
use crate::glob::wildcard::{Wildcard, WildcardPart};

/// Whether a pattern matches all of `items`, or a prefix of them if `whole` is false.
///
/// `place` is called with the index of each part that does not repeat, and the index of the item
/// that it matches. Parts that repeat match as few items as possible.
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

/// Intersects patterns that all match `items`, by aligning each with the items. The result has
/// `repeat` where all patterns repeat. Elsewhere, `combine` merges the parts that match the same
/// item.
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

/// Returns steps that cover `node` and lie inside all `rules`, each of which must cover `node`.
/// Returns `None` if the syntax has no step for the intersection.
///
/// A condition in the result applies to both keys and indexes, because the syntax cannot limit it
/// to one of them.
pub(super) fn intersect(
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
        Some(match intersect_steps(steps, child)? {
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

/// Intersects steps that all match `child`.
fn intersect_steps(steps: &[&Selector], child: &ExampleChild) -> Option<Selector> {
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
        let fixed = parts.iter().find(|part| ***part != WildcardPart::One);
        Some(fixed.map_or(WildcardPart::One, |part| **part))
    };
    let key: Vec<char> = key.chars().collect();
    let wildcard = Wildcard(overlay(&wildcards, &key, &WildcardPart::Many, fits, combine)?);
    Some(match wildcard.as_literal() {
        Some(key) => Selector::Key(key.into()),
        None => Selector::Wildcard(wildcard.into()),
    })
}
