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

#[test]
fn raw_json_is_parsed_so_that_a_deny_reaches_into_it() {
    let raw = serde_json::value::RawValue::from_string(r#"{"pw": "s", "n": 1.50}"#.into()).unwrap();
    let shown = Glob::new("*, !**.pw").unwrap().filter(&to_value([raw]).unwrap());
    assert_eq!(shown.to_string(), r#"[{"n":1.50}]"#);
}

#[test]
fn a_number_of_arbitrary_precision_is_a_number() {
    // This is how serde_json serializes its numbers with that feature, which would change the
    // other tests if it were turned on.
    #[derive(Serialize)]
    #[serde(rename = "$serde_json::private::Number")]
    struct Precise {
        #[serde(rename = "$serde_json::private::Number")]
        digits: &'static str,
    }
    assert_eq!(to_value([Precise { digits: "1.50" }]).unwrap().to_string(), "[1.50]");
}

#[test]
fn a_number_too_large_for_a_float_is_an_error() {
    assert_eq!(from_value::<Vec<f64>>(&json("[1e999]")).unwrap_err().path().unwrap().len(), 1);
    assert!(from_value::<f32>(&json("-1e39")).is_err());
    assert!(from_value::<serde_json::Value>(&json("1e999")).is_err());
    assert_eq!(from_value::<f32>(&f64::INFINITY.into()).unwrap(), f32::INFINITY);
    assert_eq!(from_value::<Value>(&json("1e999")).unwrap().to_string(), "1e999");
}

#[test]
fn a_large_integer_passes_through_flatten_and_untagged() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(untagged)]
    enum Amount {
        Small(u64),
        Large(f64),
    }
    #[derive(Debug, PartialEq, Deserialize)]
    struct Outer {
        exact: u128,
        #[serde(flatten)]
        rest: BTreeMap<String, Amount>,
    }
    let text = r#"{"exact": 18446744073709551617, "a": 18446744073709551616, "b": -1e19, "c": 1,
        "d": -10000000000000000000}"#;
    assert_eq!(from_value::<Outer>(&json(text)).unwrap(), serde_json::from_str(text).unwrap());
}
