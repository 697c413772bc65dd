//! Collapsing and aligning.

use treeglob::CollapseOptions;

use crate::common::json;

fn collapsed(text: &str, empty_string_arrays: bool) -> String {
    let mut value = json(text);
    value.collapse(&CollapseOptions::new().empty_string_arrays(empty_string_arrays));
    value.to_string()
}

fn aligned(text: &str, reference: &str) -> String {
    let mut value = json(text);
    value.align(&json(reference));
    value.to_string()
}

#[test]
fn objects_collapse_at_the_place_of_the_first() {
    assert_eq!(
        collapsed(r#"[1,{"a":1,"x":[{"p":1}]},[{"b":1},{"c":1}],{"a":2,"x":[3,{"q":2}]}]"#, false),
        r#"[1,{"a":2,"x":[{"p":1,"q":2},3]},[{"b":1,"c":1}]]"#
    );
}

#[test]
fn arrays_that_hold_a_string_are_emptied_after_merging() {
    assert_eq!(collapsed(r#"[{"t":["a"],"n":[1]},{"t":[2]}]"#, true), r#"[{"t":[],"n":[1]}]"#);
}

#[test]
fn keys_follow_the_reference_and_the_others_stay_in_order() {
    assert_eq!(
        aligned(
            r#"{"z":1,"b":{"y":1,"x":1},"c":1,"a":{"q":1,"p":1}}"#,
            r#"{"a":[],"n":0,"b":{"x":0}}"#
        ),
        r#"{"a":{"q":1,"p":1},"b":{"x":1,"y":1},"z":1,"c":1}"#
    );
}

#[test]
fn elements_follow_the_same_index_or_else_the_first() {
    let text = r#"[{"a":1,"b":1},{"b":1,"a":1},{"a":1,"b":1}]"#;
    let expected = r#"[{"b":1,"a":1},{"a":1,"b":1},{"b":1,"a":1}]"#;
    assert_eq!(aligned(text, r#"[{"b":0},{"a":0}]"#), expected);
    assert_eq!(aligned(text, "[]"), text);
}
