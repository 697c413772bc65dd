//! Long lists fit the budget, and what does not is refused.

use fastrand::Rng;
use treeglob::{ErrorKind, Glob};

use crate::common::for_seeds;
use crate::world::World;

const KEYS: [&str; 8] = ["a", "b", "d", "e", "f", "g", "h", "z"];

fn policy(rng: &mut Rng, patterns: usize, keys: &[&str]) -> Glob {
    let pattern = |_| {
        let (mark, depth) = (if rng.bool() { "!" } else { "" }, rng.usize(2..5));
        let step = |_| match rng.usize(..12) {
            0 | 1 => "*",
            2 => "[*]",
            3 => "[0]",
            _ => keys[rng.usize(..keys.len())],
        };
        mark.to_owned() + &(0..depth).map(step).collect::<Vec<_>>().join(".")
    };
    let patterns: Vec<String> = (1..patterns).map(pattern).collect();
    Glob::new(&format!("{}, {}", if rng.bool() { "*" } else { "a" }, patterns.join(","))).unwrap()
}

#[test]
fn a_thousand_patterns_normalize() {
    let world = World::new(&KEYS, &[2], 4);
    let list = policy(&mut Rng::with_seed(1), 1000, &KEYS[..7]);
    assert!(world.allowed(&list.normalize().unwrap()) == world.allowed(&list));
}

#[test]
fn a_thousand_denies_at_any_depth_normalize() {
    let list = Glob::new("*, !**.k{1..10}x").unwrap();
    let more: String = (0..1000).map(|n| format!(", !**.k{n}, !a.k{n}")).collect();
    let normal = Glob::new(&format!("{list}{more}")).unwrap().normalize().unwrap();
    assert_eq!(normal.as_str().lines().count(), 1002);
}

#[test]
fn five_lists_of_fifty_unite() {
    let world = World::new(&KEYS, &[2], 4);
    for_seeds(2, |rng| {
        let lists: Vec<Glob> = (0..5).map(|_| policy(rng, 50, &KEYS[..7])).collect();
        let any = lists.iter().flat_map(|list| world.allowed(list)).collect();
        assert!(world.allowed(&Glob::union(&lists).unwrap()) == any);
    });
}

#[test]
fn a_union_past_the_limits_of_a_list_is_refused() {
    let lists = ["*, !a{1..101}", "*, !*.b{1..100}"].map(|list| Glob::new(list).unwrap());
    let error = Glob::union(&lists).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.message().starts_with("the union is too large"), "{error}");
}
