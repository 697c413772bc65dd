//! Reading JSONC, and keeping its comments.

use treeglob::Format::Jsonc;

use crate::check;

#[test]
fn comments_and_trailing_commas_are_read() {
    let text = "// é\n{/**/\"a\"/* , */:[1,/* ] */],\r\"url\":\"http://x/*\\\"\",// }\n}//";
    assert_eq!(Jsonc.parse(text).unwrap().to_string(), r#"{"a":[1],"url":"http://x/*\""}"#);
}

#[test]
fn all_else_is_as_strict_as_json_and_placed_exactly() {
    #[rustfmt::skip]
    let cases = [
        ("[,]", 1, 2), ("[1,,]", 1, 4), ("{\"a\":,}", 1, 6), ("/* é */ tru", 1, 9), ("[1/**/2]", 1, 7),
        ("{a:1}", 1, 2), ("[1] /* open", 1, 5), ("// a\n[1] 2", 2, 5), ("[1] / 2", 1, 5),
    ];
    for (text, line, column) in cases {
        let error = Jsonc.parse(text).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{text}");
    }
}

#[test]
fn a_new_member_follows_the_comment_of_the_last() {
    check(Jsonc, "{\n  \"a\": 1 // one\n}", "set b 2", "{\n  \"a\": 1, // one\n  \"b\": 2\n}");
    check(Jsonc, "{\n  \"a\": 1,\n}", "set b [2]", "{\n  \"a\": 1,\n  \"b\": [\n    2,\n  ],\n}");
    check(Jsonc, "{\n  // none\n}", "set a 1", "{\n  // none\n  \"a\": 1\n}");
    check(Jsonc, "// none", "set a 1", "// none\n{\n  \"a\": 1\n}\n");
}

#[test]
fn a_removed_line_takes_only_its_own_comment() {
    let text = "{\n  // above\n  \"a\": 1, // one\n  \"b\": 2 // two\n}";
    check(Jsonc, text, "remove a", "{\n  // above\n  \"b\": 2 // two\n}");
    check(Jsonc, text, "remove b", "{\n  // above\n  \"a\": 1 // one\n}");
    check(Jsonc, "[1, /* x */ 2, 3] // y", "remove [1]", "[1, /* x */ 3] // y");
}

#[test]
fn comments_go_along_with_a_moved_node() {
    let text = "{\n  \"a\": [\n    1, // in\n  ], // after\n  \"b\": {\n    \"c\": 2,\n  },\n}";
    check(Jsonc, text, "move a z", &text.replace("\"a\"", "\"z\""));
    let moved =
        "{\n  \"b\": {\n    \"c\": 2,\n    \"a\": [\n      1, // in\n    ], // after\n  },\n}";
    check(Jsonc, text, "move a b.a", moved);
}
