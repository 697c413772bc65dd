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
    run(deny, allow, |answer| answer == Answer::Yes) == Answer::Yes
        && run(allow, deny, |answer| answer != Answer::No) == Answer::No
}

/// Whether `outer` covers all that `inner` covers, if `counts` says which steps fit.
pub(crate) fn run(outer: &[Selector], inner: &[Selector], counts: fn(Answer) -> bool) -> Answer {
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
    let by_index = |step: &S| matches!(step, S::Indexes(_) | S::Condition(_, Side::Indexes));
    match (inner, outer) {
        (_, S::Any) => Answer::Yes,
        _ if inner == outer => Answer::Yes,
        (S::Any, _) => Answer::No,
        _ if by_index(inner) != by_index(outer) => Answer::No,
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
    let holds_on = |samples: Vec<(Type, String)>| {
        samples.iter().all(|(node_type, text)| {
            !inner.accepts(*node_type, text) || outer.accepts(*node_type, text)
        })
    };
    match (&inner.test, &outer.test) {
        (Test::Compare(a, first), Test::Compare(b, second)) => {
            let ordered = first.node_type == Type::Number && second.node_type == Type::Number;
            let spans = !ordered || gap_holds((*a, first), (*b, second));
            (spans && holds_on([samples(first), samples(second)].concat())).into()
        }
        (Test::Compare(operator, scalar), Test::Regex(_)) => match holds_on(samples(scalar)) {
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

/// Values at, next to and far from a scalar. Together with those of a second scalar, they meet
/// every stretch on which two comparisons are constant, except the numbers between the two.
fn samples(scalar: &Scalar) -> Vec<(Type, String)> {
    let others = [
        (Type::Number, "-Infinity"),
        (Type::Number, "Infinity"),
        (Type::String, ""),
        (Type::Array, ""),
        (scalar.node_type, &scalar.text),
        (Type::String, &scalar.text),
        (Type::String, &format!("{}\0", scalar.text)),
    ];
    others.map(|(node_type, text)| (node_type, text.to_owned())).into()
}

/// Whether the numbers strictly between two bounds pass the outer test if they pass the inner.
fn gap_holds(inner: (Operator, &Scalar), outer: (Operator, &Scalar)) -> bool {
    let passes = |operator, above: bool| match operator {
        Operator::Equal => false,
        Operator::Unequal => true,
        Operator::Less | Operator::LessOrEqual => !above,
        Operator::Greater | Operator::GreaterOrEqual => above,
    };
    let order = number::compare(&inner.1.text, &outer.1.text);
    order.is_eq() || !passes(inner.0, order.is_lt()) || passes(outer.0, order.is_gt())
}
