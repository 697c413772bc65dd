use treeglob::{ErrorKind, FixKind, Format, ReadOptions, Reader, repair};

use crate::common::json;

fn mended(text: &str) -> String {
    repair(text).unwrap().json().into()
}

#[test]
fn broken_texts_become_what_was_meant() {
    let mut wrong = Vec::new();
    for case in include_str!("broken.jsonl").lines().map(json) {
        let text = case.get("text").unwrap().as_str().unwrap();
        let repaired = repair(text).and_then(|repaired| {
            assert!(!repaired.fixes().is_empty(), "no report for {text}");
            repaired.to_value()
        });
        // The texts that are known to be missed are counted in the manual.
        if (repaired.as_ref().ok() == case.get("meant")) == case.get("missed").is_some() {
            wrong.push(format!("{text:?} gave {repaired:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn each_fix_has_its_line_and_column() {
    let repaired =
        repair("Hé:\n```json\n{\"é\": \"one\ntwo\", b: [1,], 'c': None}\n```\nBye").unwrap();
    let fixes: Vec<_> =
        repaired.fixes().iter().map(|fix| (fix.line(), fix.column(), fix.kind())).collect();
    let expected = [
        (1, 1, FixKind::Prose),
        (2, 1, FixKind::Fence),
        (3, 11, FixKind::Control),
        (4, 7, FixKind::BareKey),
        (4, 12, FixKind::ExtraComma),
        (4, 16, FixKind::Quotes),
        (4, 21, FixKind::Constant),
        (5, 1, FixKind::Fence),
        (6, 1, FixKind::Prose),
    ];
    assert_eq!(fixes, expected);
}

#[test]
fn a_text_without_json_is_an_error() {
    let texts = [
        "",
        " \n",
        "I cannot help with that.",
        "Note: I can't.",
        "Fill in {name} and see [the docs](x).",
        "```json\n```",
        "\"No,\" he said.",
        "None of these apply.",
        "Use items[0] there.",
    ];
    for text in texts {
        assert_eq!(repair(text).map(|_| text).unwrap_err().kind(), ErrorKind::Syntax);
    }
}

#[test]
fn a_scalar_is_a_document_if_it_fills_the_text_or_a_fence() {
    assert_eq!(mended("True"), "true");
    assert_eq!(mended("'it'\n"), r#""it""#);
    assert_eq!(mended("\"cut of"), r#""cut of""#);
    assert_eq!(mended("It is:\n```json\n42\n```"), "42");
}

#[test]
fn digits_key_order_and_repeated_keys_stay() {
    let json = r#"{"z":1.50,"a":12345678901234567890123,"z":1E+2}"#;
    assert_eq!(mended("{z: 1.50, a: 12345678901234567890123, z: 1E+2,}"), json);
}

#[test]
fn several_documents_all_stay() {
    assert_eq!(mended("One: {a: 1}\nTwo: {a: 2}"), "{\"a\":1}\n{\"a\":2}");
    assert_eq!(mended("{\"a\": \"cu\n{\"a\": 2}\n"), "{\"a\":\"cu\"}\n{\"a\":2}");
}

#[test]
fn nesting_is_limited_to_a_thousand_levels() {
    assert_eq!(mended(&"[".repeat(1000)), "[".repeat(1000) + &"]".repeat(1000));
    for text in ["[".repeat(1001), "{\"a\":".repeat(100_000), "[".repeat(1001) + &"]".repeat(1001)]
    {
        assert_eq!(repair(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn bytes_may_end_inside_a_character_but_must_be_text() {
    let options = ReadOptions::new().format(Some(Format::Json));
    let read = |bytes: &[u8]| Reader::new(bytes, &options).unwrap().repair();
    let repaired = read(b"[\"caf\xC3").unwrap();
    assert_eq!(repaired.json(), r#"["caf"]"#);
    assert_eq!(repaired.fixes().last().unwrap().kind(), FixKind::CutCharacter);
    assert_eq!(read(b"[\"caf\xE9\"]").unwrap_err().column(), Some(6));
}

#[test]
fn a_number_keeps_its_type_before_a_missing_comma_and_a_cut() {
    assert_eq!(mended(r#"{"a": 1 "b""#), r#"{"a":1,"b":null}"#);
    assert_eq!(mended(r#"{"a": true "na"#), r#"{"a":true}"#);
}

#[test]
fn backslashes_are_plain_where_the_writer_was_not_escaping() {
    for (text, meant) in [
        (r#""\frac{1}{2} + \alpha\n\beta""#, "\\frac{1}{2} + \\alpha\n\\beta"),
        (r#""src\utils\table.py""#, r"src\utils\table.py"),
        (r#"'lib\x64\new\_a\src'"#, r"lib\x64\new\_a\src"),
        (r#""\d\t\u00e9""#, r"\d\té"),
        (r#""C:\work\out\""#, r"C:\work\out\"),
        (r#"'out\new\dir\'"#, r"out\new\dir\"),
        // These writers were escaping.
        (r#""\d\\\t""#, "\\d\\\t"),
        (r#""\d\"\b""#, "\\d\"\u{8}"),
        (r#""\d \", n: 1""#, "\\d \", n: 1"),
        (r#"'\x1b[0m\n'"#, "\x1b[0m\n"),
        (r#""a\.\t""#, "a\\.\t"),
    ] {
        let meant = treeglob::Value::from(meant);
        for (before, after) in [("{\"p\":", ",\"n\":2}"), ("[", ",\"x\"]"), ("[", "]")] {
            let found = json(&mended(&format!("{before}{text}{after}")));
            assert_eq!(found, json(&format!("{before}{meant}{after}")), "{text}");
        }
    }
    assert_eq!(mended(r#"{"src\dir\": 1, "b": 2}"#), r#"{"src\\dir\\":1,"b":2}"#);
}

#[test]
fn a_fence_within_a_line_is_no_part_of_an_open_string() {
    for text in ["```json{\"k\": \"v}```", "```json\n{\"k\": \"v}``` Bye.", "```{\"k\": \"v```\n"] {
        assert_eq!(mended(text), r#"{"k":"v"}"#, "{text}");
    }
}
