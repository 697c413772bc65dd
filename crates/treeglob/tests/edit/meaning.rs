//! What each edit does to a value.

use treeglob::{Edit, ErrorKind, Glob, GlobOptions, MoveOptions};

use crate::common::json;
use crate::edit;

#[track_caller]
fn gives(before: &str, words: &str, after: &str) {
    let mut value = json(before);
    edit(words).apply(&mut value).unwrap();
    assert_eq!(value.to_string(), after, "{words}");
}

#[track_caller]
fn fails(before: &str, words: &str, kind: ErrorKind, path: &str) {
    let mut value = json(before);
    let error = edit(words).apply(&mut value).unwrap_err();
    assert_eq!((error.kind(), error.path().unwrap().to_string()), (kind, path.into()), "{words}");
    assert_eq!(value.to_string(), before);
}

#[test]
fn set_creates_the_plain_tail() {
    gives("{}", "set a.b[0].c 1", r#"{"a":{"b":[{"c":1}]}}"#);
    gives(r#"{"a":null}"#, "set a.0 1", r#"{"a":{"0":1}}"#);
    gives("[5]", "set 1 6", "[5,6]");
    gives("[]", "set [1,0] 6", "[6,6]");
    gives("{}", "set {a,b}.c 1", r#"{"a":{"c":1},"b":{"c":1}}"#);
    gives(r#"[{"n":1},{"n":2}]"#, "set [n=2].x 0", r#"[{"n":1},{"n":2,"x":0}]"#);
}

#[test]
fn set_creates_nothing_after_a_deep_step_or_before_a_wildcard() {
    gives(r#"{"a":{"ip":1},"b":{}}"#, "set **.ip 0", r#"{"a":{"ip":0},"b":{}}"#);
    gives("{}", "set a.*.b 0", "{}");
    gives("{}", "existing a 0", "{}");
}

#[test]
fn an_obstacle_is_an_error_only_on_a_plain_path() {
    fails(r#"{"a":1}"#, "set a.b 0", ErrorKind::Type, "a");
    fails(r#"{"a":[]}"#, "set a.b 0", ErrorKind::Type, "a");
    fails(r#"{"a":[]}"#, "set a[1] 0", ErrorKind::Missing, "a");
    fails(r#"{"a":1}"#, "append a 0", ErrorKind::Type, "a");
    fails(r#"{"a":1}"#, "insert a 0", ErrorKind::Type, "a");
    gives("[1,{},null,[]]", "set *.b 0", r#"[1,{"b":0},{"b":0},[]]"#);
    gives("[1,[]]", "append * 0", "[1,[0]]");
}

#[test]
fn each_mode_of_set_does_its_part() {
    gives(r#"[{"a":null},{}]"#, "if-missing *.a 0", r#"[{"a":null},{"a":0}]"#);
    gives("{}", "append a 1", r#"{"a":[1]}"#);
    gives("[[1]]", "append .,** 0", "[[1,0],0]");
    gives("[1,2]", "insert * 0", "[0,1,0,2]");
    gives("[1,2]", "insert [-1] 0", "[1,0,2]");
    gives("[1]", "insert [1] 0", "[1,0]");
}

#[test]
fn a_denied_node_is_left_as_it_is() {
    gives(r#"{"a":{"k":1},"b":{}}"#, "set *,!a.k 0", r#"{"a":{"k":1},"b":0}"#);
    gives(r#"{"a":{},"b":{}}"#, "set *.x,!a 0", r#"{"a":{},"b":{"x":0}}"#);
    gives(r#"{"a":{"k":1,"j":2}}"#, "move a,!a.k b", r#"{"a":{"k":1,"j":2}}"#);
    gives(r#"{"a":{"k":1,"j":2}}"#, "copy a,!a.k b", r#"{"a":{"k":1,"j":2},"b":{"j":2}}"#);
}

#[test]
fn ignoring_case_finds_a_key_and_creates_it_as_written() {
    let glob = Glob::with_options("*.Name", &GlobOptions::new().ignore_case(true)).unwrap();
    let mut value = json(r#"[{"NAME":1},{}]"#);
    Edit::set(&glob, 0).apply(&mut value).unwrap();
    assert_eq!(value.to_string(), r#"[{"NAME":0},{"Name":0}]"#);
}

#[test]
fn the_wildcards_of_a_target_stand_for_what_they_matched() {
    gives(r#"{"a":{"n":1,"z":0},"n":2}"#, "move **.n **.m", r#"{"a":{"m":1,"z":0},"m":2}"#);
    gives(r#"{"n":{"n":1}}"#, "move **.n **.m", r#"{"m":{"m":1}}"#);
    gives(r#"{"old_a":1,"b":2}"#, "move old_* new.*", r#"{"b":2,"new":{"a":1}}"#);
    gives(r#"{"u":[{"n":1},{"n":2}]}"#, "move u[*].n ns[*]", r#"{"u":[{},{}],"ns":[1,2]}"#);
    assert!(Edit::move_to(&Glob::new("a").unwrap(), "*", &MoveOptions::new()).is_err());
}

#[test]
fn a_node_can_move_into_and_out_of_its_own_place() {
    gives(r#"{"a":1,"z":0}"#, "move a a.b", r#"{"a":{"b":1},"z":0}"#);
    gives(r#"{"a":{"b":1}}"#, "overwrite a.b a", r#"{"a":1}"#);
    gives(r#"{"a":1,"b":2}"#, "move a,b b,a", r#"{"a":2,"b":1}"#);
    gives(r#"{"a":1}"#, "move a a", r#"{"a":1}"#);
}

#[test]
fn a_move_never_loses_a_value_unasked() {
    fails(r#"{"a":1,"b":2}"#, "move a b", ErrorKind::Conflict, "b");
    fails(r#"{"a":1,"b":null}"#, "copy a b", ErrorKind::Conflict, "b");
    fails(r#"{"a":1,"b":2}"#, "overwrite * c", ErrorKind::Conflict, "c");
    gives(r#"{"a":1,"z":0,"b":2}"#, "overwrite a b", r#"{"b":1,"z":0}"#);
}

#[test]
fn an_edit_cannot_nest_past_the_limit() {
    let error = edit(&format!("set {} 1", ["a"; 1001].join("."))).apply(&mut json("{}"));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Limit);
}
