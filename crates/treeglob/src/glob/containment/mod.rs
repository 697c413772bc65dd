//! Deciding whether one pattern covers all that another covers, in every possible document.
//!
//! The matcher needs this to know whether an allow is narrower than a deny, and so overrides it.
//!
//! Each step of the inner pattern is replaced by the most general children that it matches. The
//! outer pattern then runs as an NFA on all the resulting paths at once. If neither answer can be
//! proved, the result is [`Answer::Unknown`]. The allow then does not count as narrower, so the
//! deny wins.

mod conditions;
mod example;
mod guarded;

use foldhash::HashSet;

pub(super) use conditions::{SampleValue, proves};

use super::selector::{ChildKind, Indexes, Selector};
use super::wildcard::{Wildcard, WildcardPart};

/// How many sets of positions one comparison may visit.
const BUDGET: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Yes,
    No,
    Unknown,
}

impl From<bool> for Answer {
    fn from(yes: bool) -> Self {
        if yes { Self::Yes } else { Self::No }
    }
}

/// Whether `deny` covers all that `allow` covers, and covers more in some document. Each step must
/// have only one reading, as in a [`Rule`](super::program::Rule).
pub(crate) fn is_strictly_narrower(allow: &[Selector], deny: &[Selector]) -> bool {
    covers(deny, allow) && run(allow, deny, |answer| answer != Answer::No) == Answer::No
}

/// Whether `outer` can be shown to cover all that `inner` covers.
pub(super) fn covers(outer: &[Selector], inner: &[Selector]) -> bool {
    run(outer, inner, |answer| answer == Answer::Yes) == Answer::Yes
}

/// Whether `outer` covers all that `inner` covers. `counts` turns the answer for a pair of steps
/// into a boolean, and so decides how `Unknown` is treated.
fn run(outer: &[Selector], inner: &[Selector], counts: fn(Answer) -> bool) -> Answer {
    if outer.iter().chain(inner).any(guarded::is_needed_for) {
        return guarded::run(outer, inner, counts);
    }
    let fits = |child: &Selector, step: &Selector| counts(step_within(child, step));
    if !outer.contains(&Selector::Deep) && !inner.contains(&Selector::Deep) {
        let pair = |(inner, outer)| kinds(inner).iter().all(|child| fits(child, outer));
        return (outer.len() <= inner.len() && inner.iter().zip(outer).all(pair)).into();
    }
    // What lies below a match is covered too, as if the outer pattern ended in `**`.
    let outer = [outer, &[Selector::Deep]].concat();
    let role =
        |step: &Selector| if *step == Selector::Deep { PartRole::Repeats } else { PartRole::Takes };
    includes(&outer, role, inner, |step| (*step == Selector::Deep, kinds(step)), fits)
}

/// The most general children that a step matches.
fn kinds(step: &Selector) -> &[Selector] {
    static CHILDREN: [Selector; 2] = [Selector::AnyKey, Selector::Indexes(Indexes::ALL)];
    match step {
        Selector::Any | Selector::Deep => &CHILDREN,
        _ => std::slice::from_ref(step),
    }
}

/// What a part of the outer pattern does with the items of a sequence.
#[derive(Clone, Copy, PartialEq, Eq)]
enum PartRole {
    /// It matches one item, if that item fits.
    Takes,
    /// It matches any number of items.
    Repeats,
    /// It matches no item, but tests the previous one.
    Guards,
}

/// Whether `outer` matches every sequence that `inner` matches. It serves both for patterns, whose
/// items are steps, and for wildcards, whose items are characters.
///
/// For a part of `inner`, `items` returns whether it repeats, and the most general items that it
/// matches.
fn includes<'i, Outer, Inner, Item: 'i>(
    outer: &[Outer],
    role: impl Fn(&Outer) -> PartRole,
    inner: &'i [Inner],
    items: impl Fn(&'i Inner) -> (bool, &'i [Item]),
    fits: impl Fn(&Item, &Outer) -> bool,
) -> Answer {
    let repeats = |part: &Outer| role(part) == PartRole::Repeats;
    // Adds a position of `outer` to a set, with all that follow from it without taking an item.
    let close = |set: &mut Vec<usize>, mut at: usize, last: Option<&Item>| loop {
        if !set.contains(&at) {
            set.push(at);
        }
        let holds =
            |part| role(part) == PartRole::Guards && last.is_some_and(|last| fits(last, part));
        if !outer.get(at).is_some_and(|part| repeats(part) || holds(part)) {
            break;
        }
        at += 1;
    };
    let mut start = Vec::new();
    close(&mut start, 0, None);
    let mut seen = HashSet::default();
    let mut pending = vec![(0, start)];
    while let Some((at, mut set)) = pending.pop() {
        set.sort_unstable();
        // Positions before the last repeating one are redundant: it matches whatever they would.
        let last = set.iter().rposition(|at| outer.get(*at).is_some_and(&repeats));
        set.drain(..last.unwrap_or(0));
        if set.is_empty() || at == inner.len() && !set.contains(&outer.len()) {
            return Answer::No;
        }
        if at == inner.len() || !seen.insert((at, set.clone())) {
            continue;
        }
        if seen.len() > BUDGET {
            return Answer::Unknown;
        }
        let (stays, kinds) = items(&inner[at]);
        for kind in kinds {
            let mut next = Vec::new();
            for &position in set.iter().filter(|position| **position < outer.len()) {
                match role(&outer[position]) {
                    PartRole::Repeats => close(&mut next, position, Some(kind)),
                    PartRole::Takes if fits(kind, &outer[position]) => {
                        close(&mut next, position + 1, Some(kind));
                    }
                    _ => {}
                }
            }
            pending.push((at + usize::from(!stays), next));
        }
        if stays {
            pending.push((at + 1, set));
        }
    }
    Answer::Yes
}

/// Whether every child that `inner` matches is matched by `outer`.
pub(crate) fn step_within(inner: &Selector, outer: &Selector) -> Answer {
    use Selector as S;
    match (inner, outer) {
        (_, S::Any) => Answer::Yes,
        _ if inner == outer => Answer::Yes,
        (S::Any, _) => Answer::No,
        _ if inner.is_for_indexes() != outer.is_for_indexes() => Answer::No,
        (S::Condition(inner, _), S::Condition(outer, _)) => conditions::within(inner, outer),
        (_, S::Condition(..)) => Answer::No,
        (S::Condition(_, ChildKind::Indexes), _) => step_within(&S::Indexes(Indexes::ALL), outer),
        (S::Condition(..), _) => step_within(&S::AnyKey, outer),
        (S::Indexes(inner), S::Indexes(outer)) => inner.is_within(outer).into(),
        (_, S::AnyKey) => Answer::Yes,
        (S::Key(key), S::Wildcard(outer)) => outer.fits(key).into(),
        (S::Key(key), S::Regex(outer)) => outer.0.is_match(key).into(),
        (S::AnyKey, _) => {
            step_within(&S::Wildcard(Wildcard(vec![WildcardPart::Many]).into()), outer)
        }
        (S::Wildcard(inner), S::Wildcard(outer)) => wildcard_within(inner, outer),
        (S::Wildcard(inner), S::Regex(outer)) => {
            let samples = [('\0', ""), ('\0', "\0"), ('\n', "\n"), ('a', "a"), ('0', "0")];
            let fails =
                |&(filler, run): &(char, &str)| !outer.0.is_match(&inner.sample(filler, run));
            if samples.iter().any(fails) { Answer::No } else { Answer::Unknown }
        }
        (S::Regex(_), S::Wildcard(outer)) if outer.0 == [WildcardPart::Many] => Answer::Yes,
        (S::Regex(regex), S::Key(key)) => matches_only(&regex.0, key),
        (S::Regex(_), _) => Answer::Unknown,
        _ => Answer::No,
    }
}

/// Whether a quick test shows that no child matches both steps. `false` means that one may.
pub(super) fn are_disjoint(a: &Selector, b: &Selector) -> bool {
    use Selector as S;
    match (a, b) {
        (S::Key(a), S::Key(b)) => a != b,
        (S::Any, _) | (_, S::Any) => false,
        (S::Key(key), S::Wildcard(wildcard)) | (S::Wildcard(wildcard), S::Key(key)) => {
            !wildcard.fits(key)
        }
        (S::Wildcard(a), S::Wildcard(b)) => {
            let is_fixed = |(a, b): &(&WildcardPart, &WildcardPart)| {
                **a != WildcardPart::Many && **b != WildcardPart::Many
            };
            let clash =
                |pair| matches!(pair, (&WildcardPart::Char(a), &WildcardPart::Char(b)) if a != b);
            a.0.iter().zip(&b.0).take_while(is_fixed).any(clash)
                || a.0.iter().rev().zip(b.0.iter().rev()).take_while(is_fixed).any(clash)
        }
        (S::Indexes(a), S::Indexes(b)) => a.intersection(b).is_empty(),
        _ => a.is_for_indexes() != b.is_for_indexes(),
    }
}

impl Selector {
    /// Whether the step matches elements of arrays only.
    pub(super) fn is_for_indexes(&self) -> bool {
        matches!(self, Self::Indexes(_) | Self::Condition(_, ChildKind::Indexes))
    }
}

impl Indexes {
    pub(super) fn intersection(&self, other: &Self) -> Self {
        let shared = |a: (usize, usize), b: (usize, usize)| (a.0.max(b.0), a.1.min(b.1));
        Self {
            index: shared(self.index, other.index),
            from_end: shared(self.from_end, other.from_end),
        }
    }
}

/// Returns literal prefixes of the matches of a regular expression, or none if they are hard to
/// list.
fn literal_prefixes(regex: &regex::Regex) -> Vec<String> {
    let Ok(syntax) = regex_syntax::parse(regex.as_str()) else { return Vec::new() };
    let prefixes = regex_syntax::hir::literal::Extractor::new().extract(&syntax);
    let prefixes = prefixes.literals().unwrap_or_default().iter();
    prefixes.filter_map(|prefix| String::from_utf8(prefix.as_bytes().into()).ok()).collect()
}

/// Whether `text` is the only match of `regex`. The answer is `No` if another match is found, and
/// otherwise `Unknown`.
fn matches_only(regex: &regex::Regex, text: &str) -> Answer {
    // Compared without case, so that the answer also holds under `ignore_case`.
    let differs = |other: &str| other.to_lowercase() != text.to_lowercase();
    let found = literal_prefixes(regex).iter().map(String::as_str).chain([text]).any(|stem| {
        let variants =
            [stem.to_owned(), format!("{stem}0"), format!("{stem}a"), format!("a{stem}")];
        variants.iter().any(|other| differs(other) && regex.is_match(other))
    });
    if found { Answer::No } else { Answer::Unknown }
}

fn wildcard_within(inner: &Wildcard, outer: &Wildcard) -> Answer {
    fn items(part: &WildcardPart) -> (bool, &[WildcardPart]) {
        match part {
            WildcardPart::Many => (true, &[WildcardPart::One]),
            _ => (false, std::slice::from_ref(part)),
        }
    }
    let role = |part: &WildcardPart| {
        if *part == WildcardPart::Many { PartRole::Repeats } else { PartRole::Takes }
    };
    let fits =
        |inner: &WildcardPart, outer: &WildcardPart| *outer == WildcardPart::One || inner == outer;
    includes(&outer.0, role, &inner.0, items, fits)
}
