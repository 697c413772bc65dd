//! Whether one pattern covers all that another covers, in every possible document.
//!
//! The inner pattern is spelled out with a most general child for each step, and the outer one is
//! run on every such path at once. Answers that cannot be shown are `Unknown`, and fail closed.

use foldhash::HashSet;

use super::condition::{Condition, Operator, Scalar, Test};
use super::selector::{Indexes, Selector, Side};
use super::wildcard::{Part, Wildcard};
use crate::Type;
use crate::value::number;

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

/// Whether `deny` covers all that `allow` covers, and in some document more.
/// Both are single readings, as in [`Rule`](super::program::Rule).
pub(crate) fn is_strictly_narrower(allow: &[Selector], deny: &[Selector]) -> bool {
    covers(deny, allow) && run(allow, deny, |answer| answer != Answer::No) == Answer::No
}

/// Whether `outer` can be shown to cover all that `inner` covers.
pub(super) fn covers(outer: &[Selector], inner: &[Selector]) -> bool {
    run(outer, inner, |answer| answer == Answer::Yes) == Answer::Yes
}

/// Whether `outer` covers all that `inner` covers, if `counts` says which steps fit.
fn run(outer: &[Selector], inner: &[Selector], counts: fn(Answer) -> bool) -> Answer {
    static CHILDREN: [Selector; 2] = [Selector::AnyKey, Selector::Indexes(Indexes::ALL)];
    fn kinds(step: &Selector) -> &[Selector] {
        match step {
            Selector::Any | Selector::Deep => &CHILDREN,
            _ => std::slice::from_ref(step),
        }
    }
    let fits = |child: &Selector, step: &Selector| counts(step_within(child, step));
    if !outer.contains(&Selector::Deep) && !inner.contains(&Selector::Deep) {
        let pair = |(inner, outer)| kinds(inner).iter().all(|child| fits(child, outer));
        return (outer.len() <= inner.len() && inner.iter().zip(outer).all(pair)).into();
    }
    // What lies below a match is covered too, as if the outer pattern ended in `**`.
    let outer = [outer, &[Selector::Deep]].concat();
    includes(&outer, inner, |step| *step == Selector::Deep, kinds, fits)
}

/// Whether every sequence that `inner` matches is matched by `outer`. `repeats` tells the items
/// that match any run, and `kinds` gives the most general things that an item matches.
fn includes<T>(
    outer: &[T],
    inner: &[T],
    repeats: impl Fn(&T) -> bool,
    kinds: fn(&T) -> &[T],
    fits: impl Fn(&T, &T) -> bool,
) -> Answer {
    let close = |set: &mut Vec<usize>, mut at: usize| loop {
        if !set.contains(&at) {
            set.push(at);
        }
        if !outer.get(at).is_some_and(&repeats) {
            break;
        }
        at += 1;
    };
    let mut start = Vec::new();
    close(&mut start, 0);
    let (mut seen, mut pending) = (HashSet::default(), vec![(0, start)]);
    while let Some((at, mut set)) = pending.pop() {
        set.sort_unstable();
        // Whatever is before the last repeating position can do nothing that this one cannot.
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
        let stays = repeats(&inner[at]);
        for kind in kinds(&inner[at]) {
            let mut next = Vec::new();
            for &position in set.iter().filter(|position| **position < outer.len()) {
                if repeats(&outer[position]) {
                    close(&mut next, position);
                } else if fits(kind, &outer[position]) {
                    close(&mut next, position + 1);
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
        (S::Condition(inner, _), S::Condition(outer, _)) => condition_within(inner, outer),
        (_, S::Condition(..)) => Answer::No,
        (S::Condition(_, Side::Indexes), _) => step_within(&S::Indexes(Indexes::ALL), outer),
        (S::Condition(..), _) => step_within(&S::AnyKey, outer),
        (S::Indexes(inner), S::Indexes(outer)) => inner.is_within(outer).into(),
        (_, S::AnyKey) => Answer::Yes,
        (S::Key(key), S::Wildcard(outer)) => outer.fits(key).into(),
        (S::Key(key), S::Regex(outer)) => outer.0.is_match(key).into(),
        (S::AnyKey, _) => step_within(&S::Wildcard(Wildcard(vec![Part::Many]).into()), outer),
        (S::Wildcard(inner), S::Wildcard(outer)) => wildcard_within(inner, outer),
        (S::Wildcard(inner), S::Regex(outer)) => {
            let samples = [('\0', ""), ('\0', "\0"), ('\n', "\n"), ('a', "a"), ('0', "0")];
            let fails =
                |&(filler, run): &(char, &str)| !outer.0.is_match(&inner.sample(filler, run));
            if samples.iter().any(fails) { Answer::No } else { Answer::Unknown }
        }
        (S::Regex(_), S::Wildcard(outer)) if outer.0 == [Part::Many] => Answer::Yes,
        (S::Regex(regex), S::Key(key)) => regex_beyond(&regex.0, key),
        (S::Regex(_), _) => Answer::Unknown,
        _ => Answer::No,
    }
}

/// Whether it is plain to see that no child matches both steps.
pub(super) fn are_disjoint(a: &Selector, b: &Selector) -> bool {
    use Selector as S;
    match (a, b) {
        (S::Key(a), S::Key(b)) => a != b,
        (S::Any, _) | (_, S::Any) => false,
        (S::Key(key), S::Wildcard(wildcard)) | (S::Wildcard(wildcard), S::Key(key)) => {
            !wildcard.fits(key)
        }
        (S::Wildcard(a), S::Wildcard(b)) => {
            let is_fixed = |(a, b): &(&Part, &Part)| **a != Part::Many && **b != Part::Many;
            let clash = |pair| matches!(pair, (&Part::Char(a), &Part::Char(b)) if a != b);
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
        matches!(self, Self::Indexes(_) | Self::Condition(_, Side::Indexes))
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

/// `No` if a text other than `text` is found that the expression matches.
fn regex_beyond(regex: &regex::Regex, text: &str) -> Answer {
    let Ok(syntax) = regex_syntax::parse(regex.as_str()) else { return Answer::Unknown };
    let prefixes = regex_syntax::hir::literal::Extractor::new().extract(&syntax);
    let prefixes = prefixes.literals().unwrap_or_default().iter();
    let prefixes = prefixes.filter_map(|prefix| str::from_utf8(prefix.as_bytes()).ok());
    // Compared without case, so that the answer also holds under `ignore_case`.
    let differs = |other: &str| other.to_lowercase() != text.to_lowercase();
    let found = prefixes.chain([text]).any(|stem| {
        let variants =
            [stem.to_owned(), format!("{stem}0"), format!("{stem}a"), format!("a{stem}")];
        variants.iter().any(|other| differs(other) && regex.is_match(other))
    });
    if found { Answer::No } else { Answer::Unknown }
}

fn wildcard_within(inner: &Wildcard, outer: &Wildcard) -> Answer {
    fn kinds(part: &Part) -> &[Part] {
        if *part == Part::Many { &[Part::One] } else { std::slice::from_ref(part) }
    }
    let fits = |inner: &Part, outer: &Part| *outer == Part::One || inner == outer;
    includes(&outer.0, &inner.0, |part| *part == Part::Many, kinds, fits)
}

fn condition_within(inner: &Condition, outer: &Condition) -> Answer {
    if inner.path != outer.path {
        return Answer::Unknown;
    }
    let holds = || {
        let samples = Sample::around([inner, outer]);
        samples.iter().all(|sample| !sample.passes(inner) || sample.passes(outer))
    };
    match (&inner.test, &outer.test) {
        (Test::Compare(..), Test::Compare(..)) => holds().into(),
        (Test::Compare(operator, _), Test::Regex(_)) => match holds() {
            false => Answer::No,
            true if *operator == Operator::Equal => Answer::Yes,
            true => Answer::Unknown,
        },
        (Test::Regex(regex), Test::Compare(Operator::Unequal, scalar)) => {
            (!regex.0.is_match(&scalar.text)).into()
        }
        (Test::Regex(regex), Test::Compare(Operator::Equal, scalar)) => {
            regex_beyond(&regex.0, &scalar.text)
        }
        (Test::Regex(_), _) => Answer::Unknown,
    }
}

/// A value to try conditions on.
#[derive(Clone)]
pub(super) struct Sample {
    pub node_type: Type,
    text: String,
    /// Whether it stands for all the values between one bound and the next.
    pub is_above: bool,
}

impl Sample {
    /// A value from every stretch on which all the comparisons are constant.
    pub fn around<'a>(conditions: impl IntoIterator<Item = &'a Condition>) -> Vec<Self> {
        let mut bounds = vec![(Type::Array, ""), (Type::Number, "-Infinity"), (Type::String, "")];
        for condition in conditions {
            if let Test::Compare(_, Scalar { node_type, text }) = &condition.test {
                bounds.extend([(*node_type, text.as_str()), (Type::String, text)]);
            }
        }
        let at_and_above = |(node_type, text): (Type, &str)| {
            let above = if node_type == Type::String { format!("{text}\0") } else { text.into() };
            [(above, true), (text.into(), false)].map(|(text, is_above)| Self {
                node_type,
                text,
                is_above,
            })
        };
        bounds.into_iter().flat_map(at_and_above).collect()
    }

    pub fn passes(&self, condition: &Condition) -> bool {
        match &condition.test {
            // No number is next above another, so such a sample keeps the text of its bound.
            Test::Compare(operator, Scalar { node_type: Type::Number, text })
                if self.is_above
                    && self.node_type == Type::Number
                    && number::compare(&self.text, text).is_eq() =>
            {
                matches!(operator, Operator::Unequal | Operator::Greater | Operator::GreaterOrEqual)
            }
            _ => condition.accepts(self.node_type, &self.text),
        }
    }
}
