//! `contains` and `diff`.

use treeglob::{DiffOptions, Map, Value};

use crate::common::json;

fn diff_with(old: &str, new: &str, options: &DiffOptions) -> Vec<String> {
    json(old).diff(&json(new), options).to_string().lines().map(String::from).collect()
}

fn diff(old: &str, new: &str) -> Vec<String> {
    diff_with(old, new, &DiffOptions::new())
}

fn ignoring(list: &str) -> DiffOptions {
    DiffOptions::new().ignore(Some(list.parse().unwrap()))
}

#[test]
fn a_part_is_contained_or_the_first_failing_path_is_named() {
    let whole = json(r#"{"n":1,"s":"secret","l":[{"a":1,"b":2}],"z":null}"#);
    for part in ["{}", r#"{"z":null,"n":1.0}"#, r#"{"l":[{"b":2}]}"#, r#"{"l":[{}]}"#] {
        assert!(whole.contains(&json(part)), "{part}");
    }
    for (part, failure) in [
        (r#"{"n":"1","x":1}"#, "n: expected string, found number"),
        (r#"{"x":null}"#, "x: expected null, found nothing"),
        (r#"{"s":"sec"}"#, "s: found a different string"),
        (r#"{"l":[]}"#, "l: expected an array of length 0, found length 1"),
        (r#"{"l":[{"a":2}]}"#, "l[0].a: found a different number"),
        ("[]", ".: expected array, found object"),
    ] {
        assert_eq!(whole.require_part(&json(part)).unwrap_err().to_string(), failure);
    }
}

#[test]
fn key_order_and_spelling_do_not_differ_but_types_and_digits_do() {
    assert_eq!(diff(r#"{"a":1,"b":[1e2]}"#, r#"{"b":[100],"a":1.0}"#), [""; 0]);
    assert_eq!(diff("1", r#""1""#), ["- . = 1", r#"+ . = "1""#]);
    assert_eq!(diff("[12345678901234567890123]", "[12345678901234567890124]").len(), 2);
    assert_eq!(diff(r#"{"a":null}"#, "{}"), ["- a = null"]);
    assert_eq!(diff(r#"{"a":[]}"#, r#"{"a":{}}"#), ["- a = []", "+ a = {}"]);
}

#[test]
fn an_element_that_moved_and_changed_is_known_by_its_id() {
    let old = r#"[{"id":1,"v":1},{"id":2,"v":1}]"#;
    let new = r#"[{"id":0,"v":2},{"id":1,"v":2},{"id":2,"v":2}]"#;
    assert_eq!(
        diff(old, new),
        [r#"+ [0] = {"id":0,"v":2}"#, "- [0].v = 1", "+ [1].v = 2", "- [1].v = 1", "+ [2].v = 2"]
    );
}

#[test]
fn scattered_changes_in_a_long_array_stay_single() {
    let user = |id: usize| Value::from(Map::from_iter([("id", id)]));
    let old: Value = (0..20_000).filter(|id| id % 100 != 7).map(user).collect();
    let new: Value = (0..20_000).filter(|id| id % 100 != 50).map(user).collect();
    assert_eq!(old.diff(&new, &DiffOptions::new()).differences().len(), 400);
}

#[test]
fn ignored_nodes_are_left_out_and_still_counted_in_indexes() {
    let (old, new) = (r#"{"at":1,"l":[0,"a"]}"#, r#"{"l":[9,"b"],"o":{"at":2,"x":1}}"#);
    assert_eq!(
        diff_with(old, new, &ignoring("**.at, l[0]")),
        [r#"- l[1] = "a""#, r#"+ l[1] = "b""#, r#"+ o = {"x":1}"#]
    );
    assert_eq!(diff_with(old, new, &ignoring("*, !o.x")), [r#"+ o = {"x":1}"#]);
}

#[test]
fn in_records_the_list_applies_to_each() {
    let (old, new) = (r#"[{"at":1,"v":1}]"#, r#"[{"at":2,"v":2}]"#);
    assert_eq!(diff_with(old, new, &ignoring("at").records(true)), ["- [0].v = 1", "+ [0].v = 2"]);
    assert_eq!(diff_with(old, new, &ignoring("at")).len(), 4);
}

#[test]
fn a_patch_escapes_its_pointers_and_keeps_digits() {
    let diff =
        json(r#"{"a/b":[1,2,3],"~":1}"#).diff(&json(r#"{"a/b":[3],"":1.50}"#), &DiffOptions::new());
    assert_eq!(
        diff.to_json_patch().to_string(),
        concat!(
            r#"[{"op":"remove","path":"/a~1b/0"},{"op":"remove","path":"/a~1b/0"},"#,
            r#"{"op":"remove","path":"/~0"},{"op":"add","path":"/","value":1.50}]"#
        )
    );
}

#[test]
fn an_ignored_container_that_both_sides_have_is_not_added_or_removed() {
    let patch = |old, new, list| json(old).diff(&json(new), &ignoring(list)).to_json_patch();
    for (old, new, expected) in [
        (r#"{"a":{"t":1,"x":2}}"#, r#"{"a":{"t":1}}"#, r#"[{"op":"remove","path":"/a/x"}]"#),
        (r#"{"a":{"t":1}}"#, r#"{"a":{"x":2}}"#, r#"[{"op":"add","path":"/a/x","value":2}]"#),
        (r#"[{"t":1,"x":2}]"#, "[{}]", r#"[{"op":"remove","path":"/0/x"}]"#),
        (r#"[{"t":1}]"#, r#"[{"t":1,"x":2}]"#, r#"[{"op":"add","path":"/0/x","value":2}]"#),
        ("{}", r#"{"a":{"o":[{}],"x":2}}"#, r#"[{"op":"add","path":"/a","value":{"x":2}}]"#),
        (r#"{"a":{"t":1},"b":[]}"#, r#"{"b":{},"c":[[1]]}"#, "[]"),
        (r#"[{"t":1},{"x":2}]"#, r#"[{"x":2},{"t":1}]"#, "[]"),
    ] {
        assert_eq!(patch(old, new, "*, !**.x"), json(expected), "{old} to {new}");
    }
    assert_eq!(patch(r#"{"x":1}"#, "{}", "., !x"), json(r#"[{"op":"remove","path":"/x"}]"#));
}

#[test]
fn a_patch_does_not_replace_at_a_dash() {
    let diff = json(r#"{"-":1}"#).diff(&json(r#"{"-":2}"#), &DiffOptions::new());
    assert_eq!(diff.to_json_patch(), json(r#"[{"op":"add","path":"/-","value":2}]"#));
}
