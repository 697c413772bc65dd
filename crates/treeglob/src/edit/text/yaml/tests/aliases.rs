//! Edits at anchors, and through aliases and merge keys.

use super::{changes, check, edit};
use crate::ErrorKind;

const ALIAS: &str = "a: &k\n  p: 1\n  q: !Ref z\nb: *k\n";
const MERGE: &str = "a: &k\n  p: 1\n  q: [!Ref z]\nb:\n  <<: *k\n";

#[test]
fn an_edit_at_an_anchor_is_seen_through_its_aliases() {
    check(&[
        (ALIAS, "set a.p 2", &ALIAS.replace('1', "2")),
        (MERGE, "rename a.p r", &MERGE.replace("p:", "r:")),
        ("a: &k x\n*k : 1\n", r#"set a "z""#, "a: &k z\n*k : 1\n"),
        ("a:\n  <<: &k {p: 1}\nb: *k\n", "set a.p 2", "a:\n  <<: &k {p: 2}\nb: *k\n"),
    ]);
}

#[test]
fn a_change_of_both_anchor_and_alias_is_written_once() {
    for text in [ALIAS, MERGE] {
        check(&[
            (text, "set a.p 2; set b.p 2", &text.replace('1', "2")),
            (text, "remove a.p; remove b.p", &text.replace("  p: 1\n", "")),
            (text, "rename a.p r; rename b.p r", &text.replace("p:", "r:")),
            (text, "add a.r 2; add b.r 2", &text.replace("b:", "  r: 2\nb:")),
        ]);
    }
    check(&[
        (MERGE, "add a.q[1] 2; add b.q[1] 2", &MERGE.replace("z]", "z, 2]")),
        (ALIAS, "remove a; remove b", "{}\n"),
    ]);
}

#[test]
fn an_edit_through_an_alias_changes_that_place_alone() {
    check(&[
        (ALIAS, "set b 2", &ALIAS.replace("*k", "2")),
        (ALIAS, "set b.p 2", &ALIAS.replace(" *k", "\n  <<: *k\n  p: 2")),
        (ALIAS, "remove b.p", &ALIAS.replace(" *k", "\n  q: !Ref z")),
        ("a: &k [1]\nb: [*k]\n", "add b[0][1] 2", "a: &k [1]\nb: [[1, 2]]\n"),
        (
            "a: &k {p: 1, q: 1}\nb: *k\n",
            "set a.p 2; set b.q 3",
            "a: &k {p: 2, q: 1}\nb:\n  <<: *k\n  q: 3\n",
        ),
    ]);
}

#[test]
fn an_edit_through_a_merge_key_overrides_the_key() {
    check(&[
        (MERGE, "set b.p 2", &format!("{MERGE}  p: 2\n")),
        (MERGE, "add b.q[1] 2", &format!("{MERGE}  q:\n    - !Ref z\n    - 2\n")),
        (MERGE, r#"set b {"p":1}"#, &MERGE.replace("<<: *k", "p: 1")),
    ]);
}

#[test]
fn what_aliases_or_merge_keys_depend_on_cannot_be_removed() {
    let overriding = format!("{MERGE}  p: 2\n");
    for (text, script, path, cause) in [
        (ALIAS, "remove a", "a", "&k would be lost, and line 4"),
        ("a: [&k 1]\nb: *k\n", "set a 2", "a[0]", "&k"),
        (MERGE, "remove b.p", "b.p", "inherited"),
        (MERGE, "rename b.p r", "b.p", "inherited"),
        (&overriding, "remove b.p", "b.p", "inherited"),
        (MERGE, "set a 1", r#"b["<<"]"#, "no longer be a mapping"),
    ] {
        let error = edit(text, changes(script)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Conflict, "{error}");
        assert_eq!(error.path().unwrap().to_string(), path);
        assert!(error.message().contains(cause), "{error}");
    }
}
