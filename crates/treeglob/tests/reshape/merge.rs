use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use treeglob::{ArrayMerge, Document, Edit, Format, Identity, Map, MergeOptions, Value};

use crate::common::json;

fn merged(earlier: &str, later: &str, options: &MergeOptions) -> String {
    let mut value = json(earlier);
    value.merge(&json(later), options).unwrap();
    value.to_string()
}

fn by(rules: &[(&str, &str)]) -> MergeOptions {
    let rule = |(pattern, key): &(&str, &str)| Identity::key(pattern.parse().unwrap(), key);
    MergeOptions::new().by(rules.iter().map(|each| rule(each).unwrap()).collect())
}

#[test]
fn objects_merge_deeply_and_one_side_wins_otherwise() {
    let (a, b) =
        (r#"{"o":{"x":1,"y":2},"t":{"a":1},"n":1}"#, r#"{"z":0,"n":null,"t":[1],"o":{"x":2.50}}"#);
    let options = MergeOptions::new();
    assert_eq!(merged(a, b, &options), r#"{"o":{"x":2.50,"y":2},"t":[1],"n":null,"z":0}"#);
    let options = options.keep_first(true);
    assert_eq!(merged(a, b, &options), r#"{"o":{"x":1,"y":2},"t":{"a":1},"n":1,"z":0}"#);
}

#[test]
fn arrays_merge_in_four_ways() {
    for (how, expected) in [
        (ArrayMerge::Concat, r#"[1,{"a":1,"b":2},1.0,{"b":2,"a":1},"1","1"]"#),
        (ArrayMerge::Replace, r#"[1.0,{"b":2,"a":1},"1","1"]"#),
        (ArrayMerge::Union, r#"[1,{"a":1,"b":2},"1"]"#),
        (ArrayMerge::Index, r#"[1.0,{"a":1,"b":2},"1","1"]"#),
    ] {
        let options = MergeOptions::new().arrays(how);
        assert_eq!(
            merged(r#"[1,{"a":1,"b":2}]"#, r#"[1.0,{"b":2,"a":1},"1","1"]"#, &options),
            expected
        );
    }
    let options = MergeOptions::new().arrays(ArrayMerge::Replace).keep_first(true);
    assert_eq!(merged("[1]", "[2]", &options), "[1]");
}

#[test]
fn elements_merge_when_their_keys_are_equal() {
    let later = r#"[{"id":2.0,"b":2},{"id":"1"},{"x":1},7,{"id":3},{"id":3,"c":3}]"#;
    assert_eq!(
        merged(r#"[{"id":1},{"id":2},{"x":1}]"#, later, &by(&[("[*]", "id")])),
        r#"[{"id":1},{"id":2.0,"b":2},{"x":1},{"id":"1"},{"x":1},7,{"id":3,"c":3}]"#
    );
}

#[test]
fn each_array_has_its_own_rule() {
    let options = by(&[("u[*]", "m.id"), ("u[*].env[*]", "k")]).arrays(ArrayMerge::Replace);
    assert_eq!(
        merged(
            r#"{"u":[{"m":{"id":1},"env":[{"k":"a"},{"k":"b"}],"l":[{"k":1}]}]}"#,
            r#"{"u":[{"m":{"id":2}},{"m":{"id":1},"env":[{"k":"b","v":1}],"l":[{"k":2}]}]}"#,
            &options
        ),
        r#"{"u":[{"m":{"id":1},"env":[{"k":"a"},{"k":"b","v":1}],"l":[{"k":2}]},{"m":{"id":2}}]}"#
    );
}

#[test]
fn a_closure_is_asked_once_for_each_element() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let identity = Identity::from_fn("[*]".parse().unwrap(), move |user| {
        counter.fetch_add(1, Relaxed);
        Some(user.get("name")?.as_str()?.to_lowercase().into())
    });
    let user = |name: String| Map::from_iter([("name", name)]);
    let mut users: Value = (0..2000).map(|n| user(format!("ann{n}"))).collect();
    let later: Value = (0..2000).rev().map(|n| user(format!("ANN{n}"))).collect();
    users.merge(&later, &MergeOptions::new().by(vec![identity])).unwrap();
    assert_eq!(users, (0..2000).map(|n| user(format!("ANN{n}"))).collect());
    assert_eq!(calls.load(Relaxed), 4000);
}

#[test]
fn expanded_keys_are_paths() {
    let options = MergeOptions::new().expand(true);
    let later = r#"{"a.b":2,"l[1].x":1,"l.0":"z","l[2]":3,"n.7":1,"m[0]":1,"No.":{"p.q":1}}"#;
    assert_eq!(
        merged(r#"{"a":{"b":1,"c":1},"l":[0,{"y":0}]}"#, later, &options),
        r#"{"a":{"b":2,"c":1},"l":["z",{"y":0,"x":1},3],"n":{"7":1},"m":[1],"No.":{"p.q":1}}"#
    );
    assert_eq!(
        merged(r#"{"a":{"b":1}}"#, r#"{"a.b":null}"#, &options.merge_patch(true)),
        r#"{"a":{}}"#
    );
}

#[test]
fn an_index_that_leaves_a_gap_is_an_error_and_changes_nothing() {
    let mut value = json(r#"{"l":[0]}"#);
    let later = json(r#"{"x":1,"l[4000000000]":1}"#);
    let error = value.merge(&later, &MergeOptions::new().expand(true)).unwrap_err();
    assert_eq!(
        error.to_string(),
        "l[4000000000]: the index is past the end of an array of length 1"
    );
    assert_eq!(value, json(r#"{"l":[0]}"#));
}

fn edited(text: &str, format: Format, later: &str, options: &MergeOptions) -> String {
    let mut document = Document::parse(text, format).unwrap();
    document.apply(&Edit::merge([json(later)], options)).unwrap();
    document.into()
}

#[test]
fn an_empty_input_has_nothing_to_keep() {
    let text = edited("", Format::Json, r#"{"a":1}"#, &MergeOptions::new().keep_first(true));
    assert_eq!(json(&text), json(r#"{"a":1}"#));
}

#[test]
#[cfg(feature = "yaml")]
fn a_replaced_array_keeps_the_text_of_what_stays() {
    let options = MergeOptions::new().arrays(ArrayMerge::Replace);
    let text = "l:\n  - 'a' # first\n  - b\n  - 0x1F # last\n";
    assert_eq!(
        edited(text, Format::Yaml, r#"{"l":["a",31,"z"]}"#, &options),
        "l:\n  - 'a' # first\n  - 0x1F # last\n  - z\n"
    );
}
