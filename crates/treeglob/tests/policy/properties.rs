//! A normalized list allows just what the list did, and a union just what its parts did.

use std::cell::Cell;

use treeglob::{ErrorKind, Glob, GlobOptions};

use crate::common::for_seeds;
use crate::world::{CONDITIONS, DEEP, KEYS, RANGES, SIMPLE, World, list};

const SEEDS: u64 = 60;

/// Checks both properties on random lists, and gives the number of unions that were refused.
fn refusals(steps: &[&str], depth: usize, world: &World, options: &GlobOptions) -> u64 {
    let refused = Cell::new(0);
    for_seeds(SEEDS, |rng| {
        let lists: Vec<Glob> =
            (0..rng.usize(2..4)).map(|_| list(rng, steps, depth, options)).collect();
        let allowed: Vec<_> = lists.iter().map(|list| world.allowed(list)).collect();
        let normal = lists[0].normalize().unwrap();
        assert!(world.allowed(&normal) == allowed[0], "{} became {normal:?}", lists[0]);
        match Glob::union(&lists) {
            Ok(union) => {
                let any = allowed.into_iter().flatten().collect();
                assert!(world.allowed(&union) == any, "{lists:?} gave {union:?}");
                assert_eq!(union.normalize().unwrap().as_str(), union.as_str());
            }
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Unsupported, "{lists:?}");
                refused.set(refused.get() + 1);
            }
        }
    });
    refused.get()
}

fn simple_world() -> World {
    World::new(&["a", "b", "0", "z"], &[3], 3)
}

#[test]
fn simple_steps_always_have_an_exact_union() {
    assert_eq!(refusals(SIMPLE, 3, &simple_world(), &GlobOptions::new()), 0);
}

#[test]
fn so_they_do_where_a_star_matches_only_keys() {
    assert_eq!(refusals(SIMPLE, 3, &simple_world(), &GlobOptions::new().keys_only(true)), 0);
}

#[test]
fn any_depth_stays_exact() {
    let world = World::new(&["a", "b", "z"], &[2], 4);
    assert_eq!(refusals(DEEP, 3, &world, &GlobOptions::new()), 0);
}

#[test]
fn wildcards_and_regular_expressions_stay_exact() {
    let keys = ["", "a", "b", "z", "A", "B", "ab", "aB", "az", "zb", "zz", "azb", "aBb"];
    for ignore_case in [false, true] {
        let options = GlobOptions::new().ignore_case(ignore_case);
        assert!(refusals(KEYS, 2, &World::new(&keys, &[1], 2), &options) < SEEDS / 4);
    }
}

#[test]
fn ranges_stay_exact() {
    let world = World::new(&["a", "z"], &[1, 2, 3, 5], 2);
    assert!(refusals(RANGES, 2, &world, &GlobOptions::new()) < SEEDS / 4);
}

#[test]
fn conditions_stay_exact() {
    let world = World::new(&["a", "c", "y", "z"], &[2, 3], 3);
    assert!(refusals(CONDITIONS, 2, &world, &GlobOptions::new()) < SEEDS / 2);
}

#[test]
fn all_kinds_of_step_together_stay_exact() {
    let steps = ["a", "*", "*", "*", "**", "0", "a*", "*b", "[~b]", "[1:]", "[-1]", "[c>1]"];
    let world = World::new(&["a", "b", "ab", "c", "0"], &[1, 3], 3);
    assert!(refusals(&steps, 2, &world, &GlobOptions::new()) < SEEDS / 2);
}

#[test]
fn every_pattern_of_a_normalized_list_matters() {
    let world = simple_world();
    for_seeds(SEEDS, |rng| {
        let normal = list(rng, SIMPLE, 3, &GlobOptions::new()).normalize().unwrap();
        let (lines, allowed): (Vec<&str>, _) =
            (normal.as_str().lines().collect(), world.allowed(&normal));
        if allowed.is_empty() {
            return assert_eq!(lines, ["!*", "*"]);
        }
        for at in 0..lines.len() {
            let rest = Glob::new(&[&lines[..at], &lines[at + 1..]].concat().join(","));
            let without = rest.map(|rest| world.allowed(&rest)).unwrap_or_default();
            assert!(without != allowed, "{} is idle in {normal:?}", lines[at]);
        }
    });
}

#[test]
fn the_order_of_patterns_never_matters() {
    for_seeds(SEEDS, |rng| {
        let given = list(rng, DEEP, 3, &GlobOptions::new());
        let mut patterns: Vec<&str> = given.as_str().split(", ").collect();
        rng.shuffle(&mut patterns);
        let shuffled = Glob::new(&patterns.join(",")).unwrap();
        assert_eq!(shuffled.normalize().unwrap().as_str(), given.normalize().unwrap().as_str());
    });
}
