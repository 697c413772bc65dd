//! Random lists, and documents that have every path those lists can tell apart.

use std::collections::BTreeSet;

use fastrand::Rng;
use treeglob::{Glob, GlobOptions, Map, Value};

use crate::common::{json, pick};

/// The steps for which a union always exists.
pub const SIMPLE: &[&str] = &["a", "a", "b", "*", "*", "*", "[*]", "[0]", "[1]", "0", "{a,b}"];
pub const DEEP: &[&str] = &["a", "b", "*", "**", "**", "[*]", "[0]"];
pub const KEYS: &[&str] =
    &["a", "ab", "*", "*", "a*", "*b", "?", "?*", "A", r#"[~"^a"]"#, r#"[~"b$"]"#, "[~B]"];
pub const RANGES: &[&str] = &["a", "*", "[*]", "[0]", "[1:]", "[:2]", "[-1]", "[:-1]", "[-2:]"];
pub const CONDITIONS: &[&str] =
    &["a", "*", "*", "*", "[*]", "[c=1]", "[c=2]", "[c>1]", "[c<=2]", "[c!=1]", "[c~x]", "[c=x]"];

pub fn pattern(rng: &mut Rng, steps: &[&str], depth: usize) -> String {
    if rng.usize(..40) == 0 {
        return ".".into();
    }
    (0..rng.usize(1..=depth)).map(|_| pick(rng, steps)).collect::<Vec<_>>().join(".")
}

pub fn list(rng: &mut Rng, steps: &[&str], depth: usize, options: &GlobOptions) -> Glob {
    let mut patterns = vec![if rng.bool() { "*".into() } else { pattern(rng, steps, depth) }];
    for _ in 0..rng.usize(..5) {
        patterns.push(if rng.bool() { "!" } else { "" }.to_owned() + &pattern(rng, steps, depth));
    }
    Glob::with_options(&patterns.join(", "), options).unwrap()
}

/// Full trees, one for each depth and each choice of object or array at each level.
pub struct World(Vec<Value>);

impl World {
    pub fn new(keys: &[&str], lengths: &[usize], depth: usize) -> Self {
        let mut grower = Grower { keys, lengths, leaves: 0, rng: Rng::with_seed(0) };
        let shapes = (0..=depth).flat_map(|depth| (0..1 << depth).map(move |bits| (depth, bits)));
        let repeats = if lengths.len() > 1 { 4 } else { 1 };
        let shapes = shapes.flat_map(|shape| std::iter::repeat_n(shape, repeats));
        Self(shapes.map(|(depth, arrays)| grower.tree(depth, arrays)).collect())
    }

    /// The leaves that the list lets through, each of which has a number of its own.
    pub fn allowed(&self, list: &Glob) -> BTreeSet<usize> {
        let text: String = self.0.iter().map(|tree| list.filter(tree).to_string()).collect();
        text.split('#').skip(1).step_by(2).map(|number| number.parse().unwrap()).collect()
    }
}

struct Grower<'a> {
    keys: &'a [&'a str],
    lengths: &'a [usize],
    leaves: usize,
    rng: Rng,
}

impl Grower<'_> {
    fn tree(&mut self, depth: usize, arrays: usize) -> Value {
        if depth == 0 {
            self.leaves += 1;
            return format!("#{}#", self.leaves).into();
        }
        if arrays & 1 == 1 {
            let length = pick(&mut self.rng, self.lengths);
            return (0..length).map(|_| self.tree(depth - 1, arrays >> 1)).collect();
        }
        let values = ["0", "1", "1.5", "2", "3", r#""1""#, r#""x""#, r#""xy""#, "null"];
        let keys = self.keys;
        let member = |key: &&str| match *key {
            "c" => ("c".to_owned(), json(pick(&mut self.rng, &values))),
            key => (key.to_owned(), self.tree(depth - 1, arrays >> 1)),
        };
        keys.iter().map(member).collect::<Map>().into()
    }
}
