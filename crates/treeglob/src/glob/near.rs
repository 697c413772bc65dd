//! Finding the key that was probably meant, when a list matched nothing.

use foldhash::HashSet;

use super::program::{Literal, Position, Program};

/// How many keys of the input are kept to suggest from.
const KEYS_NOTED: usize = 2000;
const LONGEST_KEY: usize = 100;

/// The first keys that a matcher met, with the places in the trie at which it met them.
#[derive(Default)]
pub(crate) struct Misses {
    left: usize,
    keys: Vec<(Position, compact_str::CompactString)>,
}

impl Misses {
    /// Starts to take notes. This works on a matcher that has not run yet.
    pub fn turn_on(&mut self) {
        self.left = KEYS_NOTED;
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.left > 0
    }

    #[inline]
    pub fn note(&mut self, positions: &[Position], key: &str) {
        if self.is_on() {
            self.left -= 1;
            let places = positions.iter().take(4).filter(|_| key.len() <= LONGEST_KEY);
            self.keys.extend(places.map(|at| (*at, key.into())));
        }
    }

    /// A key of an allowing pattern that was never met, and the most similar key met in its place.
    pub fn nearest(&self, program: &Program) -> Option<(String, String)> {
        let met: HashSet<(Position, &str)> =
            self.keys.iter().map(|(at, key)| (*at, key.as_str())).collect();
        let wanted = program.literal_edges.keys().filter_map(|(at, literal)| match literal {
            Literal::Key(key) => Some((*at, &program.literals.uses[*key as usize])),
            Literal::Index(_) => None,
        });
        let wanted =
            wanted.filter(|(at, (key, allows))| !allows.is_empty() && !met.contains(&(*at, key)));
        let pairs = wanted.take(100).flat_map(|(at, (wanted, _))| {
            let rivals = met.iter().filter(move |(place, _)| *place == at);
            rivals.filter_map(move |(_, key)| Some((distance(wanted, key)?, &**wanted, *key)))
        });
        pairs.min().map(|(_, wanted, key)| (wanted.into(), key.into()))
    }
}

/// How many slips of the hand lie between two keys, if few enough.
fn distance(wanted: &str, key: &str) -> Option<usize> {
    let slips = strsim::osa_distance(&wanted.to_lowercase(), &key.to_lowercase());
    (slips * 3 <= wanted.chars().count().max(key.chars().count()) && slips <= 3).then_some(slips)
}
