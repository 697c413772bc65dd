//! Works out which elements of an old array correspond to which elements of a new one.
//!
//! Equal elements are paired first. Next come elements that share a leaf which no other element
//! has, such as an id. The rest are paired by position. Pairs keep their order in both arrays. No
//! step has a time limit, so the result is the same on every run.

use std::convert::Infallible;
use std::hash::{BuildHasher, Hash};

use foldhash::HashMap;
use foldhash::quality::FixedState;
use similar::algorithms::{DiffHook, hunt};

use crate::Value;
use crate::value::{ensure_stack, identical};

/// An index of the old array and one of the new.
type Pair = (usize, usize);

/// What became of one element.
#[derive(Clone, Copy)]
pub(crate) enum ElementMatch {
    /// The old element is the new one, changed or not.
    Kept(usize, usize),
    Removed(usize),
    Added(usize),
}

/// [`match_elements`] or [`match_in_place`].
pub(crate) type MatchElements = fn(&[Value], &[Value]) -> Vec<ElementMatch>;

/// Returns what became of every element of both arrays, in order.
pub(crate) fn match_elements(old: &[Value], new: &[Value]) -> Vec<ElementMatch> {
    matches_of(old, new, pair_up(old, new, &[equal, by_unique_leaf, by_position]))
}

/// As [`match_elements`], but after a common start and end, the elements are paired by position.
///
/// This is for a new array whose values come from outside the text. They cannot say that a string
/// is a date or has a tag, so each had better take over the form of the element in its place.
pub(crate) fn match_in_place(old: &[Value], new: &[Value]) -> Vec<ElementMatch> {
    let is_same = |(a, b): &(&Value, &Value)| identical(a, b);
    let start = old.iter().zip(new).take_while(is_same).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(is_same).count();
    let front = (0..old.len().min(new.len()) - end).map(|at| (at, at));
    let back = (old.len() - end..old.len()).zip(new.len() - end..);
    matches_of(old, new, front.chain(back).collect())
}

fn matches_of(old: &[Value], new: &[Value], pairs: Vec<Pair>) -> Vec<ElementMatch> {
    let mut matches = Vec::with_capacity(old.len().max(new.len()));
    let (mut from, mut to) = (0, 0);
    let end = (old.len(), new.len());
    for pair in pairs.into_iter().chain([end]) {
        matches.extend((from..pair.0).map(ElementMatch::Removed));
        matches.extend((to..pair.1).map(ElementMatch::Added));
        matches.extend((pair != end).then_some(ElementMatch::Kept(pair.0, pair.1)));
        (from, to) = (pair.0 + 1, pair.1 + 1);
    }
    matches
}

type Pairing = fn(&[Value], &[Value]) -> Vec<Pair>;

/// Pairs elements by the first method, and then by the other methods in each range that it leaves
/// unpaired.
fn pair_up(old: &[Value], new: &[Value], methods: &[Pairing]) -> Vec<Pair> {
    let (method, others) = match (old, new, methods) {
        ([], ..) | (_, [], _) | (.., []) => return Vec::new(),
        ([_], [_], _) => return vec![(0, 0)],
        (.., [method, others @ ..]) => (method, others),
    };
    let (mut pairs, mut from, mut to) = (Vec::new(), 0, 0);
    let end = (old.len(), new.len());
    for pair in method(old, new).into_iter().chain([end]) {
        let within = pair_up(&old[from..pair.0], &new[to..pair.1], others);
        pairs.extend(within.into_iter().map(|(a, b)| (from + a, to + b)));
        pairs.extend((pair != end).then_some(pair));
        (from, to) = (pair.0 + 1, pair.1 + 1);
    }
    pairs
}

fn equal(old: &[Value], new: &[Value]) -> Vec<Pair> {
    // Numbering the values spares the search from comparing them again and again.
    let mut numbers = HashMap::default();
    let mut number = |value| {
        let next = numbers.len();
        *numbers.entry(value).or_insert(next)
    };
    let old: Vec<usize> = old.iter().map(&mut number).collect();
    let new: Vec<usize> = new.iter().map(&mut number).collect();
    common(&old, &new)
}

/// Which elements of one array contain a certain leaf.
#[derive(Clone, Copy, Default, PartialEq)]
enum Owner {
    #[default]
    None,
    One(usize),
    Several,
}

/// Pairs each old element with the new element that shares the most leaves with it, counting only
/// leaves that occur in one element of each array. On a tie, the nearest index wins.
fn by_unique_leaf(old: &[Value], new: &[Value]) -> Vec<Pair> {
    let mut owners: HashMap<u64, [Owner; 2]> = HashMap::default();
    for (side, elements) in [old, new].into_iter().enumerate() {
        for (index, element) in elements.iter().enumerate().filter(|(_, each)| !each.is_leaf()) {
            each_leaf(element, 0, &mut |leaf| {
                let owner = &mut owners.entry(leaf).or_default()[side];
                let is_alone = *owner == Owner::None || *owner == Owner::One(index);
                *owner = if is_alone { Owner::One(index) } else { Owner::Several };
            });
        }
    }
    let mut votes = vec![Vec::new(); old.len()];
    for owners in owners.into_values() {
        if let [Owner::One(from), Owner::One(to)] = owners {
            votes[from].push(to);
        }
    }
    let favourite = |(from, mut votes): (usize, Vec<usize>)| {
        votes.sort_unstable();
        let candidates = votes.chunk_by(|a, b| a == b);
        let best = candidates.max_by_key(|run| (run.len(), usize::MAX - run[0].abs_diff(from)));
        best.map(|run| run[0])
    };
    let favourites: Vec<_> = votes.into_iter().enumerate().map(favourite).collect();
    common(&favourites, &(0..new.len()).map(Some).collect::<Vec<_>>())
}

/// Calls `visit` with a hash of each scalar and the keys above it. Indexes are left out, since they
/// shift when elements are added or removed.
fn each_leaf(node: &Value, keys: u64, visit: &mut impl FnMut(u64)) {
    let hasher = FixedState::default();
    match node.bare() {
        Value::Array(array) => {
            ensure_stack(|| array.iter().for_each(|each| each_leaf(each, keys, visit)))
        }
        Value::Object(map) => ensure_stack(|| {
            map.iter().for_each(|(key, each)| each_leaf(each, hasher.hash_one((keys, key)), visit));
        }),
        scalar => visit(hasher.hash_one((keys, scalar))),
    }
}

/// Pairs elements by their index, except for a run at the end whose types fit better when counted
/// from the end.
fn by_position(old: &[Value], new: &[Value]) -> Vec<Pair> {
    let fits = |(a, b): &(&Value, &Value)| a.type_of() == b.type_of();
    let count = old.len().min(new.len());
    let front = old.iter().zip(new).take_while(fits).count();
    let back = old.iter().rev().zip(new.iter().rev()).take(count - front).take_while(fits).count();
    let last = |length: usize| length - back..length;
    (0..count - back).map(|at| (at, at)).chain(last(old.len()).zip(last(new.len()))).collect()
}

/// Returns a longest common subsequence, or just a long one if items repeat very often. Hunt's
/// algorithm takes O(n log n) steps on distinct items, however they are shuffled.
fn common<T: Hash + Eq>(old: &[T], new: &[T]) -> Vec<Pair> {
    struct Pairs(Vec<Pair>);

    impl DiffHook for Pairs {
        type Error = Infallible;

        fn equal(&mut self, from: usize, to: usize, length: usize) -> Result<(), Infallible> {
            self.0.extend((from..from + length).zip(to..));
            Ok(())
        }
    }

    let mut pairs = Pairs(Vec::new());
    let Ok(()) = hunt::diff(&mut pairs, old, 0..old.len(), new, 0..new.len());
    pairs.0
}
