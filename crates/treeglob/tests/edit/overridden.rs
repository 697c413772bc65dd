//! An edit reaches the values that are in the text but overridden.

use std::sync::mpsc;

use treeglob::Format::{self, Json, Jsonc, Jsonl, Yaml};
use treeglob::{ErrorKind, Reader, Warnings, stream};

use crate::{as_document, as_stream, check, edit, options};

/// The new text and the warnings.
fn edited(format: Format, text: &str, words: &str) -> (String, String) {
    let (sender, warnings) = mpsc::channel();
    let options = options(format).warnings(Warnings::to(move |it| sender.send(it).unwrap()));
    let text = as_stream(text.as_bytes(), &options, &edit(words)).unwrap();
    (text, warnings.try_iter().map(|warning| format!("{warning}\n")).collect())
}

/// JSON on one line is YAML too, so each case holds in four formats, slurped or not.
#[track_caller]
fn check_all(text: &str, words: &str, wanted: &str) {
    let spaced = |text: &str| text.replace('\'', "\"").replace(':', ": ").replace(',', ", ") + "\n";
    let (text, wanted) = (spaced(text), spaced(wanted));
    for format in [Json, Jsonc, Jsonl, Yaml] {
        check(format, &text, words, &wanted);
        if !words.starts_with("merge") && !words.starts_with("patch") {
            let mut slurped: Vec<_> = words.split(' ').map(String::from).collect();
            let paths = if words.starts_with("move") { 2 } else { 1 };
            slurped[1..=paths].iter_mut().for_each(|path| path.insert_str(0, "[*]."));
            let edit = edit(&slurped.join(" "));
            let found = as_stream(text.as_bytes(), &options(format).slurp(true), &edit).unwrap();
            assert_eq!(found, wanted, "{words} in slurped {format}");
        }
    }
}

#[test]
fn a_pattern_that_matches_only_in_an_overridden_value_edits_it() {
    let text = "{'a':{'pw':1},'a':{'id':2}}";
    check_all(text, "set **.pw 0", "{'a':{'pw':0},'a':{'id':2}}");
    check_all(text, "remove a.pw", "{'a':{},'a':{'id':2}}");
    check_all(text, "cast a.pw string", "{'a':{'pw':'1'},'a':{'id':2}}");
    check_all(text, "move **.pw **.pin", "{'a':{'pin':1},'a':{'id':2}}");
    check_all("{'a':[{'b':{'pw':1},'b':2}],'a':3}", "remove **.pw", "{'a':[{'b':{},'b':2}],'a':3}");
}

#[test]
fn a_value_that_is_right_already_does_not_hide_the_one_it_overrides() {
    check_all("{'pw':1,'pw':0}", "set pw 0", "{'pw':0,'pw':0}");
    check_all("{'pw':1,'pw':0}", r#"merge {"pw":0}"#, "{'pw':0,'pw':0}");
    check_all("{'a':{'pw':1,'pw':0}}", r#"set a {"pw":0}"#, "{'a':{'pw':0}}");
}

#[test]
fn a_condition_is_put_to_each_value_of_a_repeated_key() {
    let text = "{'u':[{'n':1,'pw':7}],'u':[{'n':2,'pw':8}]}";
    check_all(text, "set u[n=1].pw 0", &text.replace('7', "0"));
    check_all(text, "set u[n=2].pw 0", &text.replace('8', "0"));
    check_all("{'a':{'n':1},'a':{'n':2}}", "remove [n=1]", "{'a':{'n':2}}");
}

#[test]
fn removing_a_value_does_not_bring_back_the_one_it_overrode() {
    for format in [Jsonc, Yaml] {
        check(format, r#"{"a": {"n": 1}, "a": {"n": 2}}"#, "remove [n=2]", "{}");
    }
}

#[test]
fn each_value_is_cast_by_itself_if_it_can_be() {
    check_all("{'a':'1','a':'2'}", "cast a number", "{'a':1,'a':2}");
    check_all("{'a':'x','a':'2'}", "cast a number", "{'a':2,'a':2}");
    let error = as_document("a: {n: x}\na: {}\n", Yaml, &edit("cast a.n number")).unwrap_err();
    assert_eq!(error.path().unwrap().to_string(), "a.n");
}

#[test]
fn a_merge_replaces_and_removes_in_overridden_values() {
    let text = "{'a':{'pw':1},'a':{'id':2}}";
    check_all(text, r#"merge {"a":{"pw":0}}"#, "{'a':{'pw':0},'a':{'id':2,'pw':0}}");
    check_all(text, r#"patch {"a":{"pw":null}}"#, "{'a':{},'a':{'id':2}}");
    check_all("{'a':[7,8],'a':[1]}", r#"patch {"a":[1]}"#, "{'a':[1],'a':[1]}");
}

#[test]
fn what_only_adds_leaves_overridden_values_alone() {
    check_all("{'a':[1],'a':[2]}", "append a 3", "{'a':[1],'a':[2,3]}");
    let text = "{'a':{'b':1},'a':{'c':2}}";
    check_all(text, "if-missing a.b 0", "{'a':{'b':1},'a':{'c':2,'b':0}}");
}

#[test]
fn a_move_takes_every_copy_away_or_warns() {
    check_all("{'a':{'b':1},'a':{'b':2}}", "move a.b c", "{'a':{},'a':{},'c':2}");
    check_all("{'a':{'b':1},'a':{'b':2}}", "move a.b a.c", "{'a':{'c':1},'a':{'c':2}}");
    for format in [Json, Jsonc, Yaml] {
        let text = r#"{"a": {"b": 1}, "a": {}}"#;
        let (new, warnings) = edited(format, text, "move a.b c");
        assert_eq!(new, text);
        assert!(warnings.contains("was not moved"), "{warnings}");
    }
}

#[test]
fn a_match_in_an_overridden_value_counts_as_a_match() {
    let reader = Reader::new(&b"a: {pw: 1}\na: 2\n"[..], &options(Yaml)).unwrap();
    assert!(stream::edit(&edit("remove **.pw"), reader, Vec::new()).unwrap().matched());
}

#[test]
fn escapes_and_comments_do_not_hide_a_repeated_key() {
    let text = r#"{"a": {"pw": 1 /* : */}, "\u0061": "\u003a\u003A"}"#;
    check(Jsonc, text, "set **.pw 0", &text.replacen('1', "0", 1));
    let text = r#"{"a": {"pw": 1}, "a": "\u003a\u003A"}"#;
    check(Jsonc, text, "set **.pw 0", &text.replacen('1', "0", 1));
}

#[test]
fn members_that_are_written_after_a_merge_key_are_edited_there() {
    for text in [
        "y:\n  <<: {pw: 7}\n  pw: 7\n",
        "y:\n  pw: 7\n  <<:\n    pw: 7\n",
        "y:\n  <<: [{pw: 7}, {pw: 7}]\n",
        "y:\n  <<: {pw: 7}\n  <<: {pw: 7}\n",
        "y:\n  <<: {<<: [{pw: 7}]}\n",
        "y:\n  <<: &unused {pw: 7}\n  pw: 7\n",
        "y:\n  pw: 7\n---\ny:\n  pw: 7\ny:\n  <<: {pw: 7}\n",
    ] {
        check(Yaml, text, "set y.pw 0", &text.replace('7', "0"));
        check(Yaml, text, "move y.pw y.pin", &text.replace("pw", "pin"));
        let removed = as_document(text, Yaml, &edit("remove y.pw")).unwrap();
        assert!(!removed.contains("pw"), "{removed}");
    }
}

#[test]
fn an_anchors_value_that_a_mapping_overrides_is_not_that_mappings() {
    let text = "a: &k {pw: 1}\ny:\n  <<: *k\n  pw: 7\n";
    check(Yaml, text, "set y.pw 0", &text.replace('7', "0"));
    let text = "y:\n  <<: &k {pw: 1}\n  pw: 7\nz: *k\n";
    let (new, warnings) = edited(Yaml, text, "set y.pw 0");
    assert_eq!(new, text.replace('7', "0"));
    assert!(warnings.contains("y.pw: the anchor's value"), "{warnings}");
    assert_eq!(edited(Yaml, text, "set **.pw 0"), (text.replace(['1', '7'], "0"), String::new()));
}

#[test]
fn an_overridden_member_of_an_anchor_goes_if_every_alias_is_to_lose_it() {
    let text = "y:\n  <<: &k {pw: 1, n: 2}\n  pw: 7\nz: *k\n";
    check(Yaml, text, "remove **.pw", "y:\n  <<: &k {n: 2}\nz: *k\n");
    let error = as_document(text, Yaml, &edit("remove y.pw")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
}

#[test]
fn an_overridden_anchor_that_is_in_use_cannot_go() {
    let text = "a: {pw: &k 1}\na: 2\nb: *k\n";
    let error = as_document(text, Yaml, &edit("remove **.pw")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conflict);
}

#[test]
fn reading_yaml_with_a_repeated_key_warns_once() {
    let (_, warnings) =
        edited(Yaml, "x: 1\n---\na:\n  b: 1\n  'b': 2\na: 3\n---\nc: 1\nc: 2\n", "set x 2");
    assert!(warnings.starts_with("line 5, column 3: this key is repeated"), "{warnings}");
    assert_eq!(warnings.lines().count(), 1);
    assert_eq!(edited(Yaml, "<<: {a: 1}\n'<<': 1\na: 2\nb: {a: 3}\n", "set x 2").1, "");
}
