use std::cell::Cell;

use fastrand::Rng;
use treeglob::{Edit, ErrorKind, Glob, Map, MergeOptions, ReadOptions, Value};

use crate::common::naive::List;
use crate::common::{PLAIN, for_seeds, json, pick, value};
use crate::{Edited, edited};

/// Turns some of the containers below a value into strings.
fn with_strings(rng: &mut Rng, node: &Value) -> Value {
    let mut child = |child: &Value| match with_strings(rng, child) {
        new @ (Value::Array(_) | Value::Object(_)) if rng.bool() => new.to_string().into(),
        new => new,
    };
    match node {
        Value::Array(array) => array.iter().map(child).collect(),
        Value::Object(map) => Map::from_iter(map.iter().map(|(key, it)| (key, child(it)))).into(),
        scalar => scalar.clone(),
    }
}

#[test]
fn an_edit_inside_strings_means_the_same_as_one_of_the_values() {
    let changed = Cell::new(0);
    for_seeds(3000, |rng| {
        let glob = Glob::new(&List::with_conditions(rng).to_string()).unwrap();
        let plain = value(rng, 4, PLAIN);
        let edit = match rng.usize(..5) {
            0 => Edit::remove(&glob),
            1 => Edit::move_to(
                &Glob::new(pick(rng, &["a.b", "a", "b[0]"])).unwrap(),
                pick(rng, &["c", "b.c"]),
                &Default::default(),
            )
            .unwrap(),
            2 => Edit::merge(vec![value(rng, 3, PLAIN)], &MergeOptions::new()),
            _ => Edit::set(&glob, value(rng, 1, PLAIN)),
        };
        let mut wanted = plain.clone();
        let mut found = with_strings(rng, &plain);
        let case = format!("{glob} on {found}");
        let outcome = edit.apply(&mut wanted).ok();
        assert_eq!(edit.embedded().apply(&mut found).ok(), outcome, "{case}");
        found.expand_embedded().unwrap();
        assert_eq!(found, wanted, "{case}");
        changed.set(changed.get() + u32::from(wanted != plain));
    });
    assert!(changed.get() > 900, "{}", changed.get());
}

#[test]
fn strings_stay_strings_and_keep_their_spelling() {
    let glob = |list| Glob::new(list).unwrap();
    for (edit, text, wanted) in [
        (
            Edit::set(&glob("b.{x,z}"), 0),
            r#"{"b":"{\"x\":1, \"y\":\"\u00e9\/\", \"z\":2}"}"#,
            r#"{"b":"{\"x\":0, \"y\":\"\u00e9\/\", \"z\":0}"}"#,
        ),
        (Edit::set(&glob("b"), json("[2]")), r#"{"b":"[1]"}"#, r#"{"b":"[2]"}"#),
        (Edit::set(&glob("b"), 2), r#"{"b":"[1]"}"#, r#"{"b":2}"#),
        (
            Edit::set(&glob("**.x"), 0),
            r#"{"b":"{\"x\":1,\"x\":2}","b":"{x}"}"#,
            r#"{"b":"{\"x\":0,\"x\":0}","b":"{x}"}"#,
        ),
        (
            Edit::move_to(&glob("a"), "c.d", &Default::default()).unwrap(),
            r#"{"a":{"b":"[ 1 ]"},"c":{"e":1}}"#,
            r#"{"c":{"e":1,"d":{"b":"[ 1 ]"}}}"#,
        ),
        (
            Edit::move_to(&glob("b.x"), "c", &Default::default()).unwrap(),
            r#"{"b":"{\"x\":\"[1]\"}"}"#,
            r#"{"b":"{}","c":"[1]"}"#,
        ),
        (
            Edit::remove(&glob("select(b.x=1)")),
            "{\"b\":\"{\\\"x\\\":1}\"}\n{\"b\":2}\n",
            "{\"b\":2}\n",
        ),
    ] {
        assert_eq!(edited(&edit.clone().embedded(), text), wanted);
        assert_eq!(
            Edited::of(&edit, text.as_bytes(), ReadOptions::new().embedded(true), 9).text(),
            wanted
        );
    }
}

#[test]
fn strings_may_be_nested_sixteen_deep() {
    let nested =
        |depth| (0..depth).fold(json("[]"), |inner, _| vec![Value::from(inner.to_string())].into());
    assert!(nested(16).expand_embedded().is_ok());
    assert_eq!(nested(17).expand_embedded().unwrap_err().kind(), ErrorKind::Limit);
    let mut deep = Value::from(vec![Value::from("[".repeat(1000) + "1" + &"]".repeat(1000))]);
    assert_eq!(deep.expand_embedded().unwrap_err().kind(), ErrorKind::Limit);
}
