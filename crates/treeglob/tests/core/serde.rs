use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use treeglob::{Glob, Value, from_value, to_value};

use crate::common::naive::List;
use crate::common::{AWKWARD, PLAIN, for_seeds, json, value};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Dot,
    Circle(f64),
    Line(i8, i8),
    Box { side: u128 },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Drawing {
    shapes: Vec<Shape>,
    layers: BTreeMap<u8, Option<char>>,
    extra: Value,
}

#[test]
fn types_come_back_and_look_as_in_serde_json() {
    let drawing = Drawing {
        shapes: vec![Shape::Dot, Shape::Circle(0.5), Shape::Line(-1, 2), Shape::Box { side: 7 }],
        layers: [(1, Some('a')), (2, None)].into(),
        extra: json(r#"{"z": [true], "a": null}"#),
    };
    let value = to_value(&drawing).unwrap();
    assert_eq!(value.to_string(), serde_json::to_string(&drawing).unwrap());
    assert_eq!(from_value::<Drawing>(&value).unwrap(), drawing);
    assert_eq!(serde_json::from_str::<Drawing>(&value.to_string()).unwrap(), drawing);
}

#[test]
fn a_value_inside_another_type_keeps_its_spelling() {
    for_seeds(200, |rng| {
        let original = value(rng, 3, AWKWARD);
        let (back,): (Value,) = from_value(&to_value((&original,)).unwrap()).unwrap();
        assert_eq!(back.to_string(), original.to_string());
    });
}

#[test]
fn an_integer_that_serde_cannot_hold_is_an_error() {
    assert!(serde_json::to_string(&json(&"9".repeat(40))).is_err());
    assert_eq!(serde_json::to_string(&json(&"9".repeat(30))).unwrap(), "9".repeat(30));
    assert!(from_value::<(u8,)>(&json("[1, 2]")).is_err());
}

#[test]
fn globs_give_the_same_on_serde_json_values() {
    for_seeds(500, |rng| {
        let glob: Glob = List::random(rng).to_string().parse().unwrap();
        let theirs: serde_json::Value =
            serde_json::from_str(&value(rng, 4, PLAIN).to_string()).unwrap();
        let ours = json(&theirs.to_string());
        assert_eq!(json(&glob.filter(&theirs).to_string()), glob.filter(&ours));
        assert_eq!(json(&glob.remove(&theirs).to_string()), glob.remove(&ours));
        assert!(
            glob.select(&theirs).map(|found| found.0).eq(glob.select(&ours).map(|found| found.0))
        );
    });
}
