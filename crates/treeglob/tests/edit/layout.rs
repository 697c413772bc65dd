//! The text that an edit leaves in JSON and JSON Lines.

use treeglob::Format::{Json, Jsonl};

use crate::check;

#[test]
fn a_new_scalar_changes_only_the_old_one() {
    let text = "{ \"a\" :\t1.50 ,\r\n\"b\": \"\\u00e9\\/\" }\r\n\r\n";
    check(Json, text, "set a 2", &text.replace("1.50", "2"));
    check(Json, text, "set a 1.5", &text.replace("1.50", "1.5"));
    check(Json, text, "set b \"é/\"", text);
}

#[test]
fn a_new_member_is_spaced_as_its_neighbours() {
    check(Json, r#"{"a":1}"#, "set b.c [1,2]", r#"{"a":1,"b":{"c":[1,2]}}"#);
    check(Json, r#"{"a": 1}"#, "set b.c [1,2]", r#"{"a": 1, "b": {"c": [1, 2]}}"#);
    check(Json, r#"{ "a" : 1 }"#, "set b.c 2", r#"{ "a" : 1, "b" : { "c" : 2 } }"#);
    let tabs = "{\r\n\t\"a\": 1,\r\n\t\"b\": {\r\n\t\t\"c\": 2\r\n\t}\r\n}";
    check(Json, "{\r\n\t\"a\": 1\r\n}", "set b.c 2", tabs);
    check(Json, "{ \"a\": 1\n, \"b\": 2\n}", "set c 3", "{ \"a\": 1\n, \"b\": 2\n, \"c\": 3\n}");
}

#[test]
fn a_new_container_is_as_tall_as_its_neighbour() {
    let text = "[\n  {\"id\": 1}\n]\n";
    check(Json, text, "append . {\"id\":2}", "[\n  {\"id\": 1},\n  {\"id\": 2}\n]\n");
    check(Json, text, "insert [0] {\"id\":0}", "[\n  {\"id\": 0},\n  {\"id\": 1}\n]\n");
    check(Json, "{\n  \"a\": [1]\n}", "set a [2,3]", "{\n  \"a\": [2, 3]\n}");
    check(Json, "{\n  \"a\": {}\n}", "set a.b 1", "{\n  \"a\": {\n    \"b\": 1\n  }\n}");
}

#[test]
fn a_removed_child_takes_its_line_and_one_comma() {
    let text = "{\n  \"a\": 1,\n  \"b\": [\n    2\n  ],\n  \"c\": 3\n}\n";
    check(Json, text, "remove a", "{\n  \"b\": [\n    2\n  ],\n  \"c\": 3\n}\n");
    check(Json, text, "remove b", "{\n  \"a\": 1,\n  \"c\": 3\n}\n");
    check(Json, text, "remove b,c", "{\n  \"a\": 1\n}\n");
    check(Json, text, "remove b[0]", "{\n  \"a\": 1,\n  \"b\": [],\n  \"c\": 3\n}\n");
    check(Json, "[ 1, 2, 3 ]", "remove [0,2]", "[ 2 ]");
    check(
        Json,
        "{\n  \"a\": 1,\n\n  \"b\": 2,\n  \"c\": 3\n}",
        "remove b",
        "{\n  \"a\": 1,\n\n  \"c\": 3\n}",
    );
}

#[test]
fn a_renamed_key_keeps_its_place_and_its_value_text() {
    check(Json, r#"{"a" : "\u00e9", "b": 2}"#, "move a z", r#"{"z" : "\u00e9", "b": 2}"#);
}

#[test]
fn a_moved_or_copied_node_keeps_its_text() {
    let text = "{\n  \"a\": {\n    \"k\": [1,2],\n\n    \"s\": \"\\u00e9\"\n  },\n  \"z\": 0\n}";
    let moved = "{\n  \"z\": 0,\n  \"x\": {\n    \"y\": {\n      \"k\": [1,2],\n\n      \"s\": \"\\u00e9\"\n    }\n  }\n}";
    check(Json, text, "move a x.y", moved);
    check(Jsonl, r#"{"a":"\/"}"#, "copy a b", r#"{"a":"\/","b":"\/"}"#);
    check(Json, r#"{"a":{"k":1,"k":2}}"#, "move a b.c", r#"{"b":{"c":{"k":1,"k":2}}}"#);
}

#[test]
fn every_copy_of_a_repeated_key_is_edited() {
    check(Json, r#"{"pw":1,"a":2,"pw":3}"#, "set pw 0", r#"{"pw":0,"a":2,"pw":0}"#);
    check(Json, r#"{"pw":1,"a":2,"pw":3}"#, "remove pw", r#"{"a":2}"#);
}

#[test]
fn an_empty_text_counts_as_missing() {
    check(Json, "", "set a 1", "{\n  \"a\": 1\n}\n");
    check(Json, "\n", "set a 1", "{\n  \"a\": 1\n}\n");
    check(Json, " \n", "existing a 1", " \n");
    check(Jsonl, "\n", "set a 1", "\n");
}

#[test]
fn records_and_several_documents_stay_on_their_lines() {
    check(Jsonl, "{}\n", "set a.b 1", "{\"a\":{\"b\":1}}\n");
    check(Json, "{}\n{}\n", "set a 1", "{\"a\":1}\n{\"a\":1}\n");
    check(
        Jsonl,
        "{\"a\": 1}\r\n\r\n {\"b\":1} ",
        "set b 2",
        "{\"a\": 1, \"b\": 2}\r\n\r\n {\"b\":2} ",
    );
}

#[test]
fn a_container_in_a_record_is_spaced_as_the_record() {
    check(Jsonl, "{\"a\":1}\n{\"a\": {}}\n", "set a [1,2]", "{\"a\":[1,2]}\n{\"a\": [1, 2]}\n");
    check(Jsonl, "{\"a\":[ 1,2 ]}", "set a [1,2]", "{\"a\":[ 1,2 ]}");
}

#[test]
fn documents_that_touch_do_not_run_together() {
    check(Json, "{}[]\"a\"", "set . 1", "1 1 1");
}
