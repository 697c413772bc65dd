//! Conditions, `select` and variables.

use treeglob::stream::{self, FilterOptions};
use treeglob::{Edit, ErrorKind, Format, Glob, GlobOptions, ReadOptions, Reader, Value};

use crate::common::{AWKWARD, json, written};

fn paths(list: &str, options: &GlobOptions, document: &str) -> String {
    let (glob, document) = (Glob::with_options(list, options).unwrap(), json(document));
    Vec::from_iter(glob.select(&document).map(|(path, _)| path.to_string())).join(" ")
}

fn reader(text: &str, format: Format) -> Reader<'_> {
    Reader::new(text.as_bytes(), &ReadOptions::new().format(Some(format))).unwrap()
}

fn edited(edit: &Edit, text: &str, format: Format) -> String {
    let mut out = Vec::new();
    stream::edit(edit, reader(text, format), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_value_ends_at_a_connective_only_before_a_whole_condition() {
    let document = r#"[
        {"t": "Tom and Jerry"}, {"t": "a and b=1"}, {"t": "a", "b": 1}, {"not found": 1},
        {"(a)": 1}, {"t": "f(x)"}, {"t": "R&&D"}, {"has": 1, "or": 2}
    ]"#;
    for (list, found) in [
        ("[t=Tom and Jerry]", "[0]"),
        ("[t=Tom and Jerry or b=1]", "[0] [2]"),
        (r#"[t="a and b=1"]"#, "[1]"),
        ("[t=a and b=1]", "[2]"),
        ("[t=a&&b=1]", "[2]"),
        ("[t=a and not(b=2)]", "[2]"),
        ("[t=a and (b=2 or has(b))]", "[2]"),
        ("[b=1 or has=1 and or=3]", "[2]"),
        ("[not found=1]", "[3]"),
        ("[(a)=1]", "[4]"),
        ("[t=f(x)]", "[5]"),
        ("[(t=f(x))]", "[5]"),
        ("*.select(t=f(x))", "[5]"),
        ("[t=R&&D]", "[6]"),
        ("[or=2 and has=1]", "[7]"),
    ] {
        assert_eq!(paths(list, &GlobOptions::new(), document), found, "{list}");
    }
}

#[test]
fn half_a_condition_is_a_mistake() {
    for list in [
        "[email]",
        "select(email)",
        "[(a=1]",
        "[not(a=1]",
        "[has()]",
        "select(a=1",
        "[?(@.a==1)]",
        "[n!=a and !has(z)]",
        "[n!=a && !(z=1)]",
        "[n!=a or ! z=1]",
    ] {
        assert_eq!(Glob::new(list).unwrap_err().kind(), ErrorKind::Pattern, "{list}");
    }
}

#[test]
fn conditions_nest_32_deep_and_no_further() {
    let forms = [("[", "not(", "a=1", ")", "]"), ("[", "(", "a=1", ")", "]")];
    let inner_forms = [("", "[has(", "a", ")]", ""), ("", "select(has(", "a", "))", "")];
    for (start, open, middle, close, end) in forms.into_iter().chain(inner_forms) {
        let nested =
            |depth| [start, &open.repeat(depth), middle, &close.repeat(depth), end].concat();
        assert!(Glob::new(&nested(15)).is_ok(), "{open}");
        for depth in [33, 100_000] {
            let error = Glob::new(&nested(depth)).unwrap_err();
            assert!(error.message().contains("32"), "{open}: {error}");
        }
    }
    assert!(Glob::new(&format!("[{}a=1{}]", "not(".repeat(31), ")".repeat(31))).is_ok());
}

#[test]
fn the_text_of_a_variable_is_never_syntax() {
    for text in AWKWARD.iter().chain(&["x].a,[b>0", "a or has(k)", "$v", "select(a=1)", "a)"]) {
        let options = GlobOptions::new().variables(vec![("v".into(), text.to_string())]);
        let quoted = Value::from(*text);
        let count = |list, document: &str| {
            Glob::with_options(list, &options).unwrap().select(&json(document)).count()
        };
        assert_eq!(count("$v", &format!(r#"{{{quoted}: 1, "other": 2}}"#)), 1, "{quoted}");
        let elements = format!(r#"[{{"k": {quoted}}}, {{"k": "other"}}]"#);
        assert_eq!(count("[k=$v]", &elements), 1, "{quoted}");
        assert_eq!(count("[k~$v and k!=other]", &elements), 1, "{quoted}");
    }
}

#[test]
fn a_dollar_is_plain_unless_it_starts_a_whole_given_name() {
    let options = GlobOptions::new().variables(vec![("v".into(), "a".into())]);
    let document = r#"{"a": 1, "$ref": 2, "$v": 3, "x$v": 4}"#;
    for (list, found) in [("$ref", "$ref"), ("\\$v", "$v"), (r#"["$v"]"#, "$v"), ("x$v", "x$v")] {
        assert_eq!(paths(list, &options, document), found, "{list}");
    }
    assert_eq!(paths("{$v,$ref}", &options, document), "a $ref");
}

#[test]
fn select_takes_out_records_and_documents_in_every_format() {
    let remove = Edit::remove(&Glob::new("select(n=2)").unwrap());
    for (format, text, left) in [
        (Format::Jsonl, "{\"n\": 1}\n{\"n\": 2}\n{\"n\": 3}\n", "{\"n\": 1}\n{\"n\": 3}\n"),
        (Format::Jsonl, "{\"n\": 2}\n", ""),
        (Format::Json, "{\"n\": 2}\n{\"n\": 3}\n", "{\"n\": 3}\n"),
        (Format::Json, "{\"n\": 2}\n", "{}\n"),
        (Format::Yaml, "n: 1 # one\n---\nn: 2\n---\nn: 3\n", "n: 1 # one\n---\nn: 3\n"),
        (Format::Csv, "n,m\n1,a\n2,b\n3,c\n", "n,m\n1,a\n3,c\n"),
    ] {
        assert_eq!(edited(&remove, text, format), left, "{format}");
        for list in ["select(n!=2)", "*, !select(n=2)"] {
            let (glob, options) = (Glob::new(list).unwrap(), FilterOptions::new());
            let input = reader(text, format);
            let kept = written(Format::Jsonl, |out| stream::filter(&glob, input, out, &options));
            assert_eq!(
                kept.lines().count(),
                text.matches(['1', '3']).count(),
                "{list} on {format}"
            );
            assert!(!kept.contains('2'), "{list} on {format}");
        }
    }
}

#[test]
fn set_creates_a_key_only_where_select_passes() {
    let set = Edit::set(&Glob::new("select(kind=Job).spec.tries").unwrap(), 2);
    assert_eq!(
        edited(&set, "{\"kind\":\"Job\"}\n{\"kind\":\"Pod\"}\n", Format::Jsonl),
        "{\"kind\":\"Job\",\"spec\":{\"tries\":2}}\n{\"kind\":\"Pod\"}\n"
    );
}

#[test]
fn an_allow_is_an_exception_to_a_deny_if_its_conditions_are_stricter() {
    let document =
        r#"{"kind": "Job", "token": 1, "users": [{"id": 1, "pin": 2}, {"id": 2, "pin": 3}]}"#;
    for (list, found) in [
        ("select(kind=Job).token, !select(kind=Job)", "token"),
        ("select(kind=Job).token, !token", "token"),
        ("users[id=1 and has(pin)], !users[id=1 or id=2]", "users[0]"),
        ("users[id>1].pin, !users[has(id)]", "users[1].pin"),
        ("users[id=1 or id=2], !users[id=1 and has(pin)]", "users[1]"),
        ("token, !select(kind=Job)", ""),
        ("token, !select(has(token))", ""),
        ("users[id=1 and has(pin)], !users[has(pin) and id=1]", ""),
    ] {
        assert_eq!(paths(list, &GlobOptions::new(), document), found, "{list}");
    }
}

#[test]
fn ignoring_case_a_condition_tests_every_key_that_fits() {
    let glob = Glob::with_options("*, ![Kind=S].d", &GlobOptions::new().ignore_case(true)).unwrap();
    let text = r#"{"a":{"Kind":"S","kind":"x","d":1}}"#;
    let mut streamed = Vec::new();
    glob.filter_json(text.as_bytes(), &mut streamed).unwrap();
    assert_eq!(streamed, b"{\"a\":{\"Kind\":\"S\",\"kind\":\"x\"}}\n");
    assert_eq!(glob.filter(&json(text)), json(r#"{"a":{"Kind":"S","kind":"x"}}"#));
}
