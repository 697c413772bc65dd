//! The exact text after edits.

use super::check;

#[test]
fn a_scalar_keeps_its_quotes_comment_anchor_and_tag() {
    check(&[
        ("a:   1   # c\n", "set a 2.50", "a:   2.50   # c\n"),
        ("a: 'x'\n", r#"set a "it's""#, "a: 'it''s'\n"),
        ("a: \"x\"\n", r#"set a "y\nz""#, "a: \"y\\nz\"\n"),
        ("a: 'x'\n", "set a 1", "a: 1\n"),
        ("a: x\nb: '1'\n", r#"set a "no""#, "a: 'no'\nb: '1'\n"),
        ("a: &k !Ref x\n", r#"set a "z""#, "a: &k !Ref z\n"),
        ("a: !!str &k x\n", "set a 1", "a: &k 1\n"),
        ("a: !!set {x}\n", "set a [1]", "a: [1]\n"),
        ("a: yes\nb: 2024-01-02\n", r#"set a "no"; set b "2025-03-04""#, "a: no\nb: 2025-03-04\n"),
        ("a: x\n  y # c\n", "set a 1", "a: 1 # c\n"),
        ("a: 0x1F\nb: ~\n", "set a 31; set b null", "a: 0x1F\nb: ~\n"),
        ("é: [ü, 2]\n", r#"set é[1] "a,b""#, "é: [ü, \"a,b\"]\n"),
    ]);
}

#[test]
fn an_omitted_value_is_filled_in() {
    check(&[
        ("a:\nb: # c\n", "set a 1; set b 2", "a: 1\nb: 2 # c\n"),
        ("- \n-\n", r#"set [0] 1; set [1] {"a":1,"b":2}"#, "- 1\n- a: 1\n  b: 2\n"),
        ("a: &k\n", "set a [1]", "a: &k\n  - 1\n"),
        ("? a # c\n? b\n: 1\n", "set a 2; set b 3", "? a # c\n: 2\n? b\n: 3\n"),
        ("{a, b: , c:}", "set a 1; set b 2; set c 3", "{a: 1, b: 2 , c: 3}"),
    ]);
}

#[test]
fn a_text_without_a_value_gets_one_after_its_comments() {
    check(&[
        ("", r#"set . {"a":{"b":"no"}}"#, "a:\n  b: \"no\"\n"),
        ("# c\n", "set . [1]", "# c\n- 1\n"),
        ("# c", "set . [1]", "# c\n- 1"),
        ("---\n# c\n---\n...\n", "set . [1]", "---\n# c\n- 1\n---\n- 1\n...\n"),
        ("--- x # c\n", "set . [1]", "--- # c\n- 1\n"),
    ]);
}

#[test]
fn block_scalars_keep_their_form_and_swallow_nothing() {
    check(&[
        ("a: | # c\n    x\n\nb: 1\n", r#"set a "y\nz\n""#, "a: | # c\n    y\n    z\n\nb: 1\n"),
        ("# c\n|\n x\n...\n>\n x\n", "set . [1,2]", "# c\n- 1\n- 2\n...\n- 1\n- 2\n"),
        ("- - |+\n    x\n\n", r#"set [0] "\ny""#, "- |-\n\n  y\n"),
        ("a: >-\n  x\n  y\n", r#"set a "z""#, "a: >-\n  z\n"),
        ("a: |+ # c\n  x\n\nb: 1\n", "set a 1", "a: 1 # c\nb: 1\n"),
        ("a: x # c\n", r#"set a "y\nz""#, "a: |- # c\n  y\n  z\n"),
        ("a: x\n   # c\nb: 1\n", r#"set a "y\n""#, "a: |\n  y\n# c\nb: 1\n"),
        ("a:\n  # c\n  - 1\n", r#"set a "y\n""#, "a: |\n  y\n# c\n"),
        ("a: |\n  x\nb: 1\n  # c\n", "remove b", "a: |\n  x\n# c\n"),
        ("a: |+\n  x\n\nb: 1\n\nc: 2\n", "remove b", "a: |+\n  x\n\nc: 2\n"),
        ("a: |\n  # x\n\n# c\n", "add b 1", "a: |\n  # x\nb: 1\n\n# c\n"),
    ]);
}

#[test]
fn a_missing_last_line_break_stays_missing() {
    check(&[
        ("a: 1\nb: 2", "add c 3", "a: 1\nb: 2\nc: 3"),
        ("a: 1\nb: 2", "remove b", "a: 1"),
        ("a: 1\nb: |\n  x", "set a 2", "a: 2\nb: |\n  x"),
        ("a: |\n  x\nb: 2", "remove b", "a: |\n  x\n"),
    ]);
}

#[test]
fn new_entries_follow_their_neighbours() {
    check(&[
        (
            "a:\n    b: 1\n\n# c\nd: 2\n",
            r#"add a.e {"f":[1]}"#,
            "a:\n    b: 1\n    e:\n        f:\n            - 1\n\n# c\nd: 2\n",
        ),
        ("a:\n- 1\n", "add a[1] 2; add b [3]", "a:\n- 1\n- 2\nb:\n- 3\n"),
        ("-   a: 1\n", r#"add [1] {"a":2,"b":3}"#, "-   a: 1\n-   a: 2\n    b: 3\n"),
        ("200: a\n", r#"add ["404"] 1"#, "200: a\n404: 1\n"),
        ("'200': a\n", r#"add ["404"] 1"#, "'200': a\n'404': 1\n"),
        ("- 'a'\n", r#"add [1] "b""#, "- 'a'\n- 'b'\n"),
        ("- {a: 1}\n", r#"add [1] {"a":2}"#, "- {a: 1}\n- {a: 2}\n"),
        (
            "{\"a\": \"x\", \"b\": \"z\"}",
            r#"add c "w""#,
            "{\"a\": \"x\", \"b\": \"z\", \"c\": \"w\"}",
        ),
        ("a:\n  b: 1\n  # c\n# d\n", "add e 2", "a:\n  b: 1\n  # c\ne: 2\n# d\n"),
        (
            "a:\n  # x\n  - x\n  # z\n  - z\n",
            "add a[0] 0; add a[1] 1",
            "a:\n  - 0\n  # x\n  - x\n  - 1\n  # z\n  - z\n",
        ),
        ("- - a\n", "add [0][0] 0; add [0][1] 1", "- - 0\n  - a\n  - 1\n"),
    ]);
}

#[test]
fn a_removed_entry_takes_only_its_own_lines() {
    check(&[
        ("# 1\na: 1 # 2\n\n# 3\nb: 2\n", "remove a", "# 1\n\n# 3\nb: 2\n"),
        ("- a: 1\n  b: 2\n", "remove [0].a", "- b: 2\n"),
        ("- a: 1\n  # c\n  b: 2\n", "remove [0].a", "-\n  # c\n  b: 2\n"),
        ("- - - a\n    - b\n", "remove [0][0][0]", "- - - b\n"),
        ("? a\n: 1\nb: 2\n", "remove a", "b: 2\n"),
        ("a: &k # c\n  # d\n  b: 1\n", "remove a.b", "a: &k {} # c\n  # d\n"),
        ("a:\n- 1\n- 2\nb: 1\n", "remove a[0]; remove a[1]", "a: []\nb: 1\n"),
        ("- a: 1\n- 2\n", "remove [0].a", "- {}\n- 2\n"),
        ("# c\na: 1\n", "remove a", "# c\n{}\n"),
        ("a: 1\nb: 2\na: 3\n", "remove a", "b: 2\n"),
    ]);
}

#[test]
fn flow_collections_keep_their_commas_and_lines() {
    check(&[
        ("[ 1, 2, 3 ]", "remove [0]; remove [2]", "[ 2 ]"),
        ("[1,2]", "add [0] 0; add [2] 3", "[0,1,2,3]"),
        ("{ a: 1 }", r#"add b {"c":[2]}"#, "{ a: 1, b: {c: [2]} }"),
        ("[ 1, 2 ]", "remove [0]; remove [1]", "[]"),
        ("a: [ ]\n", "add a[0] 1; add a[0] 2", "a: [1, 2]\n"),
        ("[\n  1, # a\n  2 # b\n]\n", "add [2] 3", "[\n  1, # a\n  2, # b\n  3\n]\n"),
        ("[\n  1, # a\n  2 # b\n]\n", "remove [1]", "[\n  1 # a\n]\n"),
        ("[\n  1,\n  2,\n]\n", "remove [0]; add [1] 5; add [2] 3", "[\n  5,\n  2,\n  3,\n]\n"),
        ("[1,\n 2]\n", "remove [1]", "[1]\n"),
        ("[1,\n 2]\n", "add [2] 3", "[1,\n 2,\n 3]\n"),
        ("[a: 1]", "add [0] 0; add [0].b 2", "[0, {a: 1, b: 2}]"),
    ]);
}

#[test]
fn a_node_can_change_its_kind() {
    check(&[
        ("a: 1 # c\n", r#"set a {"b":2}"#, "a: # c\n  b: 2\n"),
        ("a: # c\n  b: 2\nd: 3\n", "set a 1", "a: 1 # c\nd: 3\n"),
        ("- 1 # c\n", "set [0] [2,3]", "- - 2 # c\n  - 3\n"),
        ("- &k 1\n", r#"set [0] {"a":2}"#, "- &k\n  a: 2\n"),
        ("a:\n- 1\n", r#"set a {"b":2}"#, "a:\n  b: 2\n"),
        ("a: [1]\n", r#"set a {"b":2}"#, "a: {b: 2}\n"),
    ]);
}

#[test]
fn a_new_container_keeps_what_it_shares_with_the_old() {
    check(&[
        ("a: 'x' # c\nb: 1\nd: 2\n", r#"set . {"a":"x","d":3,"e":4}"#, "a: 'x' # c\nd: 3\ne: 4\n"),
        ("- 1 # a\n- 2 # b\n- 3 # c\n", "set . [1,3]", "- 1 # a\n- 3 # c\n"),
    ]);
}

#[test]
fn a_renamed_key_keeps_its_place_and_quotes() {
    check(&[
        ("'a': 1 # c\nb: 2\n", "rename a z; rename b no", "'z': 1 # c\n'no': 2\n"),
        ("200: ok\n", r#"rename ["200"] 204"#, "204: ok\n"),
    ]);
}

#[test]
fn a_moved_node_keeps_its_text() {
    let text = "a: # c\n  # d\n  q: !Ref x\n  mode: 0755 # e\nb: []\n";
    let value = r#"{"q":"x","mode":755}"#;
    check(&[
        (
            text,
            &format!(r#"remove a; add c {{"d":{value}}}"#),
            "b: []\nc:\n  d: # c\n    # d\n    q: !Ref x\n    mode: 0755 # e\n",
        ),
        (text, &format!("remove a; add b[0] {value}"), "b: [{q: !Ref x, mode: 0755}]\n"),
        ("a:\n  b: >\n    x\n  c: 1\n", r#"remove a.b; add d "x\n""#, "a:\n  c: 1\nd: >\n  x\n"),
        ("a: &k 1\nb:\n  c: *k\n", "remove b.c; add d 1", "a: &k 1\nb: {}\nd: *k\n"),
        (
            "a:\n  x: 1\nb: &k 1\nc: *k\n",
            "remove c; add a.y 1",
            "a:\n  x: 1\n  \"y\": 1\nb: &k 1\n",
        ),
    ]);
}
