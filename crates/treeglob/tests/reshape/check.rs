//! Shapes and checkers.

use treeglob::{Checker, Error, ErrorKind, Shape};

use crate::common::json;

fn failures(shape: &str, document: &str) -> Vec<String> {
    let failures = Shape::new(&json(shape)).unwrap().failures(&json(document));
    failures.iter().map(Error::to_string).collect()
}

#[test]
fn every_failure_is_found() {
    let shape = r#"{"a":"any","i":["integer"],"s":"string | null","o?":{"k":"leaf"},"p?":"bool","q\\?":[]}"#;
    assert_eq!(failures(shape, r#"{"a":null,"i":[1.0,1e3],"s":null,"q?":[1],"more":1}"#), [""; 0]);
    assert_eq!(
        failures(shape, r#"{"i":[1.5,"1"],"s":1,"o":{"k":[1]},"p":null}"#),
        [
            "a: expected any, found nothing",
            "i[0]: expected integer, found number",
            "i[1]: expected integer, found string",
            "s: expected string|null, found number",
            "o.k: expected leaf, found array",
            "p: expected bool, found null",
            r#"["q?"]: expected array, found nothing"#,
        ]
    );
    assert_eq!(failures(shape, "[]"), [".: expected object, found array"]);
}

#[test]
fn a_mistake_in_a_shape_is_named() {
    for (shape, path) in [
        (r#"{"a":["strng"]}"#, "a[0]"),
        (r#"{"a":["string","null"]}"#, "a"),
        (r#"{"a":1}"#, "a"),
        (r#"{"a?":"any","a":"any"}"#, "a"),
    ] {
        assert_eq!(Shape::new(&json(shape)).unwrap_err().path().unwrap().to_string(), path);
    }
}

#[test]
fn trimming_keeps_declared_keys_in_the_order_of_the_document() {
    let shape = Shape::new(&json(r#"{"o":"object","l":[{"id":"number"}],"x?":"any"}"#)).unwrap();
    let trimmed = shape.trim(&json(r#"{"l":[{"pw":1,"id":1.50}],"t":1,"o":{"k":1}}"#));
    assert_eq!(trimmed.to_string(), r#"{"l":[{"id":1.50}],"o":{"k":1}}"#);
}

#[test]
fn checkers_compose_and_carry_the_path() {
    let word = Checker::string().and_then(|word| match word.as_str() {
        "on" | "off" => Ok(word == "on"),
        _ => Err(Error::new(ErrorKind::Type, "expected on or off")),
    });
    let flags = Checker::map_of(Checker::bool().or(word).nullable());
    let users = Checker::array_of(Checker::object_of(move |user| user.required("flags", &flags)));
    let users = users.map(|users| users.concat());
    let passed = users.check(&json(r#"[{"flags":{"a":true,"b":"off"}},{"flags":{"c":null}}]"#));
    assert_eq!(
        passed.unwrap(),
        [("a".into(), Some(true)), ("b".into(), Some(false)), ("c".into(), None)]
    );
    for (document, failure) in [
        (r#"[{"flags":{"a":"x"}}]"#, "[0].flags.a: expected on or off"),
        ("[{}]", "[0].flags: expected a value, found nothing"),
        ("[1]", "[0]: expected object, found number"),
    ] {
        assert_eq!(users.check(&json(document)).unwrap_err().to_string(), failure);
    }
}
