//! Long lists fit the budget, and what does not is refused.

use fastrand::Rng;
use treeglob::{ErrorKind, Glob};

use crate::common::{for_seeds, json, pick};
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

/// Fifty patterns, of which some deny these keys at any depth.
fn role(rng: &mut Rng, secrets: &[&str]) -> Glob {
    let mut patterns: Vec<String> = secrets.iter().map(|key| format!("!**.{key}")).collect();
    patterns.push(pick(rng, &["*", "a", "b"]).into());
    while patterns.len() < 50 {
        let (mark, between) = (pick(rng, &["", "!"]), pick(rng, &["", "[*]", ".*"]));
        let (table, field) = (pick(rng, &["a", "b", "d", "e"]), rng.usize(..20));
        patterns.push(format!("{mark}{table}{between}.f{field}"));
    }
    patterns.join(",").parse().unwrap()
}

#[test]
fn five_roles_that_deny_different_keys_at_any_depth_unite() {
    let world = World::new(&["a", "b", "f0", "f1", "p", "q", "r", "s", "t"], &[1], 4);
    let rng = &mut Rng::with_seed(1);
    let secrets = [["p", "q"], ["q", "r"], ["r", "s"], ["s", "t"], ["t", "p"]];
    let lists = secrets.map(|secrets| role(rng, &secrets));
    let any = lists.iter().flat_map(|list| world.allowed(list)).collect();
    assert!(world.allowed(&Glob::union(&lists).unwrap()) == any);
}

#[test]
fn a_key_that_most_allows_share_is_denied_once() {
    let lists = ["t{1..600}, !**.k{1..20}", "x"].map(|list| Glob::new(list).unwrap());
    let union = Glob::union(&lists).unwrap();
    assert_eq!(union.as_str().matches('!').count(), union.as_str().matches("!**.k").count());
    let document = json(r#"{"t1":{"k1":1,"a":2},"x":{"k1":3}}"#);
    assert_eq!(union.filter(&document).to_string(), r#"{"t1":{"a":2},"x":{"k1":3}}"#);
}

#[test]
fn too_many_orders_of_denied_keys_are_named_as_the_cause() {
    let lists = ["a", "b", "c", "d", "e"].map(|key| format!("*, !**.{key}{{1..3}}"));
    let error = Glob::union(&lists.map(|list| Glob::new(&list).unwrap())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.message().contains("deny different keys with **"), "{error}");
}
