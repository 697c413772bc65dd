use treeglob::{ErrorKind, FlattenOptions, Glob, Value};

use crate::common::{AWKWARD, for_seeds, json, pick, value};

#[test]
fn printed_values_read_back_with_their_spelling() {
    for_seeds(500, |rng| {
        let value = value(rng, 3, AWKWARD);
        assert_eq!(json(&format!("{value:#}")).to_string(), value.to_string());
    });
}

#[test]
fn damaged_json_is_valid_exactly_when_serde_json_takes_it() {
    let marks = b"{}[],:\"\\0-.eEtu \n\x00\x1a\x0c\xc3\xff";
    for_seeds(4000, |rng| {
        let mut text = value(rng, 2, AWKWARD).to_string().into_bytes();
        let at = rng.usize(..text.len());
        match rng.u8(..4) {
            0 => text.truncate(at + 1),
            1 => text[at] = pick(rng, marks),
            2 => text.insert(at, pick(rng, marks)),
            _ => _ = text.remove(at),
        }
        let Ok(text) = String::from_utf8(text.clone()) else {
            let skipping = Glob::new("nothing").unwrap().filter_json(&text[..], Vec::new());
            return assert_eq!(skipping.unwrap_err().kind(), ErrorKind::Syntax);
        };
        let theirs = serde_json::from_str::<serde::de::IgnoredAny>(&text);
        let ours = text.parse::<Value>();
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{text:?}");
        assert!(ours.err().is_none_or(|error| error.line().is_some() && error.column().is_some()));
    });
}

#[test]
fn errors_name_line_column_and_cause() {
    for (text, line, column, cause) in [
        ("{\"é\": 1,\n \"b\": [tru]}", 2, 8, "bare words"),
        ("[1, 2", 1, 6, "the input ends"),
        ("{\"é\": \"a\nb\"}", 1, 9, "line ends inside a string"),
        ("[1,]", 1, 4, "trailing commas"),
        ("[01]", 1, 2, "invalid number"),
        (&"[".repeat(1001), 1, 1001, "too deep"),
    ] {
        let error = text.parse::<Value>().unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{error}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    let deep = (0..100_000).fold(Value::Null, |inner, _| vec![inner].into());
    assert_eq!(deep.clone(), deep);
    assert_eq!(deep.to_string().len(), 200_004);
    assert_eq!(Glob::new("**, !**.x").unwrap().filter(&deep), deep);
    assert_eq!(deep.leaves(&FlattenOptions::new())[0].0.len(), 100_000);
}

#[test]
fn require_names_the_missing_step_and_the_keys_that_are_there() {
    let error = json(r#"{"user": {"name": 1, "id": 2}}"#).require("user.mail.host").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Missing);
    assert!(["mail", "name", "id"].iter().all(|word| error.to_string().contains(word)), "{error}");
}

#[test]
fn a_number_of_any_length_is_valid_exactly_when_serde_json_takes_it() {
    let pieces = ["-", "0", "0", "7", "1234567", "12345678901234", ".", ".", "e", "+", "x", " "];
    for_seeds(10_000, |rng| {
        let text =
            format!("[{}]", String::from_iter((0..rng.usize(1..7)).map(|_| pick(rng, &pieces))));
        let theirs = serde_json::from_str::<serde::de::IgnoredAny>(&text);
        assert_eq!(text.parse::<Value>().is_ok(), theirs.is_ok(), "{text}");
    });
}
