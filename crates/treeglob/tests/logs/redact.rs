use std::cell::Cell;
use std::num::NonZeroUsize;

use treeglob::{
    Edit, ErrorKind, Format, Glob, Mask, ReadOptions, Reader, RedactOptions, SetOptions, Value,
    stream,
};

use crate::common::naive::List;
use crate::common::{PLAIN, for_seeds, json, value};
use crate::{Edited, edited, redaction, redaction_with};

/// Each case is a list, a text and its result. Text that is JSON is also redacted as a value.
fn check(cases: &[(&str, &str, &str)]) {
    for (list, text, wanted) in cases {
        let edit = redaction(list);
        assert_eq!(edited(&edit, text), *wanted, "{list}");
        if let Ok(mut value) = text.parse::<Value>() {
            edit.apply(&mut value).unwrap();
            assert_eq!(value, json(wanted), "{list}");
        }
    }
}

#[test]
fn allows_are_wider_and_denies_stay_exact() {
    check(&[
        ("**.pin, !**.PIN", r#"{"Pin":1,"PIN":2,"pin":3}"#, r#"{"Pin":"X","PIN":2,"pin":"X"}"#),
        ("**.*KEY, [~\"^ä\"]", r#"{"apiKey":1,"Äb":2,"b":3}"#, r#"{"apiKey":"X","Äb":"X","b":3}"#),
        ("a, !a[*]", r#"{"a":{"k":1}}"#, r#"{"a":"X"}"#),
        ("a, !a.id", r#"{"a":{"id":1,"b":[2],"c":3}}"#, r#"{"a":{"id":1,"b":"X","c":"X"}}"#),
        ("*, !a, a.pin", r#"{"a":{"id":1,"PIN":2}}"#, r#"{"a":{"id":1,"PIN":"X"}}"#),
        ("a, !a.id", r#"{"a.id":1,"A.b.c":2,"ab.c":3}"#, r#"{"a.id":1,"A.b.c":"X","ab.c":3}"#),
        (
            "**.a.b",
            r#"{"x.a":{"b":1},"a.b.c":2,"a.c":{"b":3}}"#,
            r#"{"x.a":{"b":"X"},"a.b.c":"X","a.c":{"b":3}}"#,
        ),
        (
            "[n=key].v",
            r#"[{"N":"KEY","v":1},{"n":"b","v":2}]"#,
            r#"[{"N":"KEY","v":"X"},{"n":"b","v":2}]"#,
        ),
        (
            "[n!=a].v",
            r#"[{"n":"A","v":1},{"n":"a","v":2}]"#,
            r#"[{"n":"A","v":"X"},{"n":"a","v":2}]"#,
        ),
        (
            "**.pin, id",
            r#"{"Old PIN":1,"pin of":2,"my id":3}"#,
            r#"{"Old PIN":"X","pin of":2,"my id":3}"#,
        ),
        ("a", r#"{"a":1,"a":2}"#, r#"{"a":"X","a":"X"}"#),
    ]);
}

#[test]
fn strings_that_hold_json_are_entered_and_keep_their_spelling() {
    check(&[
        (
            "b.pin",
            r#"{"b":"{\u0022a\":\"\u00e9\/\", \"pin\":1}"}"#,
            r#"{"b":"{\u0022a\":\"\u00e9\/\", \"pin\":\"X\"}"}"#,
        ),
        ("b, !b.id", r#"{"b":"{\"id\":1,\"c\":2}"}"#, r#"{"b":"{\"id\":1,\"c\":\"X\"}"}"#),
        ("b, !b.id", r#"{"b":"{\"c\":2}"}"#, r#"{"b":"X"}"#),
        ("select(b.k=1).v", r#"{"b":"{\"k\":1}","v":2}"#, r#"{"b":"{\"k\":1}","v":"X"}"#),
        // A string that is cut off stays a string, but what can be read of it is redacted.
        ("b.{a,pin}", r#"{"b":"{\"a\":1,\"pin\":\"12"}"#, r#"{"b":"{\"a\":\"X\",\"pin\":\"X\""}"#),
        ("**.pin", r#"{"b":"{\"pin\":\"1\",\"c\":\"12"}"#, r#"{"b":"{\"pin\":\"X\",\"c\":\"12"}"#),
    ]);
}

#[test]
fn objects_are_found_in_the_text_of_a_string() {
    for (list, content, wanted) in [
        (
            "**.u.pin",
            r#"INFO {"u":{"pin":1}} {"u":{"pin":2}}"#,
            r#"INFO {"u":{"pin":"X"}} {"u":{"pin":"X"}}"#,
        ),
        ("**.pin", r#"[7] pin=1 {"pin":2,"n":3} pin=4"#, r#"[7] pin=X {"pin":"X","n":3} pin=X"#),
        ("**.pin", r#"pin={"a":1,"b":2} c"#, "pin=X c"),
        ("**.pin", r#"pin={"a":None,"b":2} c"#, "pin=X"),
        ("**.pin, ssn", r#"{"a":None,"pin":"1","b":2}"#, r#"{"a":None,"pin":"X","b":2}"#),
        ("**.u", "{\"u\":{\"a\":None,\n\"pin\":1}}", r#"{"u":"X""#),
        ("b.u", r#"{"u":{"a":None,"pin":1}}"#, r#"{"u":"X""#),
        ("b.card", r#"{"card":4000..."#, r#"{"card":"X""#),
        ("**.u.pin", r#"{"a":None,"u":{"pin":1}}"#, r#"{"a":"X""#),
        ("**.pin", r#"m="{" pin=1 b=": 2"#, r#"m="{" pin=X b=": 2"#),
        ("**.pin", r#"{"/a?pin=1&b":2}"#, r#"{"/a?pin=X&b":2}"#),
        ("**.u.pin", "[1 of 3] {x} {", "[1 of 3] {x} {"),
    ] {
        let [text, wanted] = [content, wanted].map(|it| format!("{{\"b\":{}}}", Value::from(it)));
        check(&[(list, &text, &wanted)]);
    }
}

#[test]
fn a_log_is_not_taken_for_another_format() {
    for (text, wanted) in [
        ("I0102 03:04:05.1 1 a.go:12] \"Login\" pin=\"s1\"\n", "pin=\"X\""),
        ("Warning: old\n12:00:01 INFO pin: s1\n", "INFO pin: X"),
        ("Hint: a\nJan 02 03:04:05 box api[71]: {\"u\":{\"id\":\"s1\"}}\n", "{\"id\":\"X\"}"),
        ("--- start ---\n12:00:00 pin=s1\n", "---\n12:00:00 pin=X"),
        ("DB pin: s1\n", "DB pin: X"),
        ("sent {'pin': 's1'} ok\n", "sent {'pin': 'X'} ok"),
    ] {
        let result = edited(&redaction("**.pin, u.id"), text);
        assert!(result.contains(wanted) && !result.contains("s1"), "{result}");
    }
}

#[test]
fn keys_are_found_in_text() {
    for (text, wanted) in [
        ("pin=1&b=2;PIN=3,pin = 4 c", "pin=X&b=2;PIN=X,pin = X c"),
        ("spin=1 pin_a=2 pins=3 pin 4", "spin=1 pin_a=2 pins=3 pin 4"),
        ("--pin=1 a.pin=2 u[pin]=3 é pin=", "--pin=X a.pin=X u[pin]=X é pin="),
        (r#"pin="1\" 2" pin='3''4' pin="" pin="5 6"#, r#"pin="X" pin='X' pin="" pin="X"#),
        (r#"m="{\"pin\":\"1\\\"2\",\"b\":3}""#, r#"m="{\"pin\":\"X\",\"b\":3}""#),
        (r#"a\npin=1 a\u0026pin=2 %26pin%3D3"#, r#"a\npin=X a\u0026pin=X %26pin%3DX"#),
        (r#"("pin" => "1 2") pin := 3"#, r#"("pin" => "X") pin := X"#),
        (r#"e="no pin=" pin="1""#, r#"e="no pin="X"X""#),
        (r#"pin= pin="1 2" pin= pin: 3 4"#, r#"pin= X" pin= X X"#),
        (r#"pin="a pin=1" b"#, r#"pin="X" b"#),
        ("a#012pin=1 #033[2mpin#033[0m=#033[1;3m2", "a#012pin=X #033[2mpin#033[0m=#033[1;3mX"),
        ("pin\x1b(B\x1b[m=1 pin[]=2 pin == 3", "pin\x1b(B\x1b[m=X pin[]=X pin == X"),
        (r"%22pin%22%3A%221 \x22pin\x22:\x222", r"%22pin%22%3AX \x22pin\x22:X"),
        ("x-api-key: Basic 1 2\r", "x-api-key: X\r"),
        ("my_secret_a=1 secret_type=2", "my_secret_a=X secret_type=2"),
        (r#"pin={"a":"1 2"} {"b":3}"#, r#"pin=X {"b":3}"#),
        (r#"pin: 1 {"a":2} 3"#, "pin: X"),
        ("pin: {\n \"a\": 1\n} b", "pin: X b"),
    ] {
        let edit = redaction("**.{pin,api-key,*secret*}, !**.secret_type");
        assert_eq!(edited(&edit, &format!("INFO {text}\n")), format!("INFO {wanted}\n"));
    }
}

#[test]
fn a_broken_object_is_redacted_as_far_as_it_can_be_read() {
    check(&[
        ("a", r#"{"a":1,"b":"cut"#, r#"{"a":"X","b":"X""#),
        ("a", r#"{"b":1,"a":{"c":1, oops} tail"#, r#"{"b":1,"a":"X""#),
        ("a", "{\"b\":1 x\n  \"c\":2\n}\nnext\n", "{\"b\":1\"X\"\nnext\n"),
        ("**.pin", r#"INFO m="a {" pin=1 u="b""#, r#"INFO m="a {"X""#),
        ("**.pin", "INFO {\"u\"=>\"a\"}\n  next\n", "INFO {\"X\"\n  next\n"),
        // The part that a condition needs may be the one that is missing.
        (
            "h[name=key].v",
            r#"{"h":[{"v":1,"name":"a"},{"v":2,"na"#,
            r#"{"h":[{"v":1,"name":"a"},{"v":"X","X""#,
        ),
        ("**.token", "{\"a\":1}\n\"token\": \"s\"\n", "{\"a\":1}\n\"token\": \"X\"\n"),
        (
            "a[*].b",
            "{\"a\":[\n{\"b\":1}\n]}\n[1]\nx {\"a\":[{\"b\":2}]}",
            "{\"a\":[\n{\"b\":\"X\"}\n]}\n[1]\nx {\"a\":[{\"b\":\"X\"}]}",
        ),
    ]);
}

#[test]
fn json_that_is_named_or_starts_with_an_array_is_never_read_as_a_log() {
    let named = ReadOptions::new().format(Some(Format::Json));
    for (text, options, line) in [
        ("[{\"a\":1},\n{\"a\":", ReadOptions::new(), "line 2, column 6"),
        ("{}\n {\"b\":NaN}", named.clone(), "line 2, column 7"),
        ("{}\n\n{\"b\":\"s\",\n\"c\" 1}\n", named, "line 4, column 5"),
    ] {
        for read_size in [1, 100] {
            let result = Edited::of(&redaction("a"), text.as_bytes(), options.clone(), read_size);
            assert!(result.error.as_ref().unwrap().starts_with(line), "{result:?}");
            assert!(!result.text().contains('"'), "{result:?}");
        }
    }
}

#[test]
fn records_are_a_log_only_from_the_first_fault_on() {
    let records = |line: &str| format!("{line}\n").repeat(30_000);
    let text = [records(r#"[{"a":1}]"#), "text\n".into(), records(r#"[{"a":1}]"#)].concat();
    let wanted = [records(r#"["X"]"#), "text\n".into(), records(r#"[{"a":"X"}]"#)].concat();
    for threads in [1, 4] {
        let options =
            ReadOptions::new().format(Some(Format::Jsonl)).threads(NonZeroUsize::new(threads));
        assert!(
            Edited::of(&redaction("[0], a"), text.as_bytes(), options, 70_000).text() == wanted
        );
    }
}

#[test]
fn a_string_that_is_nested_too_deeply_is_hidden_whole() {
    let nested = |depth| {
        (0..depth).fold("{\"a\":1}".to_owned(), |inner, _| {
            format!("{{\"b\":\"{}\"}}", inner.replace('\\', "\\u005c").replace('"', "\\u0022"))
        })
    };
    let run = |text: &str| Edited::of(&redaction("**.c"), text.as_bytes(), ReadOptions::new(), 999);
    assert_eq!(run(&nested(16)).text(), nested(16));
    for text in [nested(17), format!("{{\"b\":\"{}1\"}}", "[".repeat(1001))] {
        let result = run(&text);
        assert!(result.text().contains('X') && !result.text().contains('1'), "{}", result.text());
        assert!(result.warnings[0].contains("nested too deeply"));
    }
}

#[test]
fn masks_see_the_text_of_a_value_and_not_its_spelling() {
    let masked = |mask, text| {
        let edit = Edit::redact(&Glob::new("**.a").unwrap(), &RedactOptions::new().mask(mask));
        edited(&edit.unwrap(), text)
    };
    let text = r#"{"a":"ab\u00e9d"} {"a":123} {"a":[1234]} {"b":"a=1234"}"#;
    let wanted = r#"{"a":"****éd"} {"a":"****"} {"a":"****"} {"b":"a=****34"}"#;
    assert_eq!(masked(Mask::KeepLast(2), text), wanted);
    // The hashes are from Python's hmac module.
    let text = r#"{"a":"\u0031"} {"a":1} {"a":[ 1, "\u00e9" ]} a=1"#;
    let wanted = r#"{"a":"0aa2054d88556d7e"} {"a":"0aa2054d88556d7e"} {"a":"9789ce56dffa4fe0"} a=0aa2054d88556d7e"#;
    assert_eq!(masked(Mask::Hash(b"k".into()), text), wanted);
    assert_eq!(
        masked(Mask::Text("\"\n".into()), r#"{"b":"{\"a\":1}"}"#),
        r#"{"b":"{\"a\":\"\\\"\\n\"}"}"#
    );
    assert!(!format!("{:?}", Mask::Hash(vec![77])).contains("77"));
}

#[test]
fn a_regular_expression_hides_only_its_matches() {
    let run = |list, text: &str| {
        let edit = redaction_with(list, RedactOptions::new().matching(Some(r"\d{3}|z*".into())));
        Edited::of(&edit, text.as_bytes(), ReadOptions::new(), 99)
    };
    let text = "INFO 123 a=b123 {\"a\":[\"1234\",\"{\\\"c\\\":\\\"123\\\"}\"],\"b\":\"123\"}";
    assert_eq!(
        run("**.a", text).text(),
        "INFO 123 a=bX {\"a\":[\"X4\",\"{\\\"c\\\":\\\"X\\\"}\"],\"b\":\"123\"}"
    );
    assert_eq!(
        run("**, !a", text).text(),
        text.replacen("123", "X", 2).replace("\"123\"", "\"X\"")
    );
    assert_eq!(run("**.a", "INFO a={\"b\":\"123\"}").text(), "INFO a={\"b\":\"X\"}");
    assert!(run("**", "{\"a\":123}").warnings[0].contains("matches a number"));
    for invalid in ["", "(", r"(?-u:.)"] {
        let options = RedactOptions::new().matching(Some(invalid.into()));
        assert_eq!(
            Edit::redact(&Glob::new("a").unwrap(), &options).unwrap_err().kind(),
            ErrorKind::Pattern
        );
    }
}

#[test]
fn the_report_counts_each_hidden_value_for_each_of_its_patterns() {
    let text =
        "INFO pin=1 {\"u\":{\"pin\":2,\"id\":3,\"b\":4},\"s\":\"{\\\"pin\\\":\\\"5\\\",\"}\n";
    let reader = Reader::new(text.as_bytes(), &ReadOptions::new()).unwrap();
    let summary =
        stream::edit(&redaction("**.pin, u, u.pin, !u.id, ssn"), reader, Vec::new()).unwrap();
    assert_eq!(
        Vec::from_iter(summary.redacted()),
        [("**.pin", 3), ("u", 1), ("u.pin", 1), ("ssn", 0)]
    );
}

#[test]
fn an_exact_redaction_is_set_and_the_usual_one_hides_no_less() {
    let changed = Cell::new(0);
    for_seeds(3000, |rng| {
        let glob = Glob::new(&List::with_conditions(rng).to_string()).unwrap();
        let document = value(rng, 4, PLAIN);
        let after = |edit: Edit| {
            let mut copy = document.clone();
            edit.apply(&mut copy).unwrap();
            copy
        };
        let set = after(Edit::set_with(&glob, "X", &SetOptions::new().existing(true)));
        let exact = after(redaction_with(glob.as_str(), RedactOptions::new().exact(true)));
        assert_eq!(exact, set, "{glob} on {document}");
        let redacted = after(redaction(glob.as_str()));
        for (path, leaf) in
            Glob::new("., **").unwrap().select(&redacted).filter(|(_, it)| it.is_leaf())
        {
            assert!(*leaf == "X".into() || set.get(&path) == Some(leaf), "{glob} on {document}");
        }
        changed.set(changed.get() + u32::from(set != document));
    });
    assert!(changed.get() > 600, "{}", changed.get());
}
