//! What a list says about a path.

use treeglob::{ErrorKind, Glob, GlobOptions, Map, Path, Step, Value};

use crate::common::{for_seeds, pick};
use crate::world::{DEEP, KEYS, RANGES, SIMPLE, list};

fn decide(list: &str, path: &str) -> Option<(bool, String)> {
    match Glob::new(list).unwrap().decide_str(path) {
        Ok(decision) => Some((decision.is_allowed(), decision.pattern().unwrap_or("").into())),
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Unsupported);
            None
        }
    }
}

#[test]
fn the_narrowest_pattern_decides() {
    for (list, path, allowed, pattern) in [
        ("*, !**.token", "users[2].auth.token.raw", false, "!**.token"),
        ("*, !*.age, user.age", "user.age", true, "user.age"),
        ("*, a, a.*", "a.b.c", true, "a.*"),
        ("*.age, !car", "car.age", false, "!car"),
        ("*, !a, a.b, !*.*.c", "a.b.c", false, "!*.*.c"),
        ("a, !a", "a", false, "!a"),
        ("a.b", "a", false, ""),
        ("**", ".", false, ""),
        (".", ".", true, "."),
        ("*, !a[0]", r#"a["0"]"#, true, "*"),
        ("a.0", "a.0", true, "a.0"),
        ("*, !a[*]", "a[18446744073709551615]", false, "!a[*]"),
    ] {
        assert_eq!(decide(list, path), Some((allowed, pattern.into())), "{list} at {path}");
    }
}

#[test]
fn there_is_no_answer_where_documents_differ() {
    for (list, path) in [
        ("u[name=Ann]", "u[0].id"),
        ("*, !u[admin=true].pw", "u.bo.pw"),
        ("*, !u[-1]", "u[3]"),
        ("u, !u[0]", "u.0"),
    ] {
        assert_eq!(decide(list, path), None, "{list} at {path}");
    }
}

#[test]
fn a_condition_that_cannot_change_the_answer_is_no_obstacle() {
    assert_eq!(decide("u, u[name=Ann]", "u[0]"), Some((true, "u".into())));
    assert_eq!(decide("*, !u[x=1].pw", "u[0].id"), Some((true, "*".into())));
    assert_eq!(decide("u[x=1], !**.pw", "u[0].pw"), Some((false, "!**.pw".into())));
    assert_eq!(decide("u[-1], u[:-1]", "u[4]").map(|(allowed, _)| allowed), Some(true));
}

/// A document with a marked leaf at the path, and `after[n]` elements after its nth step.
fn document(path: &Path, after: &[usize]) -> Value {
    path.steps().iter().zip(after).rev().fold("mark".into(), |below, (step, after)| match step {
        Step::Key(key) => [(key.as_str(), below)].into_iter().collect::<Map>().into(),
        Step::Index(index) => [vec![Value::Null; *index], vec![below], vec![Value::Null; *after]]
            .concat()
            .into_iter()
            .collect(),
        _ => unreachable!(),
    })
}

#[test]
fn the_answer_is_what_filter_does_in_every_document() {
    for_seeds(500, |rng| {
        let options = GlobOptions::new().ignore_case(rng.bool()).keys_only(rng.bool());
        let steps = pick(rng, &[SIMPLE, DEEP, KEYS, RANGES]);
        let list = list(rng, steps, 3, &options);
        let step = |_| match rng.bool() {
            true => Step::from(pick(rng, &["a", "b", "ab", "A", "aB", "0", ""])),
            false => Step::from(rng.usize(..3)),
        };
        let path: Path = (0..3).map(step).collect();
        let path: Path = path.into_iter().take(rng.usize(..4)).collect();
        let kept = (0..27).map(|n| document(&path, &[n % 3, n / 3 % 3, n / 9]));
        let kept: Vec<bool> =
            kept.map(|doc| list.filter(&doc).to_string().contains("mark")).collect();
        let expected = kept.iter().all(|one| *one == kept[0]).then_some(kept[0]);
        let answer = list.decide(&path).ok().map(|decision| decision.is_allowed());
        assert_eq!(answer, expected, "{list} at {path}");
    });
}
