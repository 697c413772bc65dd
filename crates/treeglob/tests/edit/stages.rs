//! Edits that are made one after another, and new values that depend on their place.

use treeglob::{Document, Edit, Format, Glob, Map, SetMode, SetOptions};

use crate::common::json;
use crate::{as_document, as_stream, options};

fn glob(list: &str) -> Glob {
    list.parse().unwrap()
}

#[test]
fn a_later_edit_sees_the_result_of_an_earlier_one() {
    let edit = Edit::set(&glob("a"), json("{}"))
        .then(Edit::set(&glob("a.b"), 1))
        .then(Edit::remove(&glob("c")));
    let text = "{\"c\": 0, \"d\": 1.0}\n{\"d\": 2}\n";
    let wanted = "{\"d\": 1.0, \"a\": {\"b\": 1}}\n{\"d\": 2, \"a\": {\"b\": 1}}\n";
    assert_eq!(as_document(text, Format::Jsonl, &edit).unwrap(), wanted);
    assert_eq!(as_stream(text.as_bytes(), &options(Format::Jsonl), &edit).unwrap(), wanted);
}

#[test]
fn nothing_changes_if_a_later_edit_fails() {
    let edit = Edit::set(&glob("a"), 2).then(Edit::set(&glob("a.b"), 1));
    let mut value = json(r#"{"a":1}"#);
    let mut document = Document::parse(value.to_string(), Format::Json).unwrap();
    assert!(edit.apply(&mut value).is_err() && document.apply(&edit).is_err());
    assert_eq!([value.to_string(), document.into()], [r#"{"a":1}"#; 2]);
}

#[test]
fn a_template_is_filled_for_each_place() {
    for (mode, list, template, wanted) in [
        (SetMode::Replace, "*.n", "{{$value}}{{$v.x}}", r#"{"p":{"n":"17","l":[0]}}"#),
        (SetMode::Replace, "*.m", "{{n}}", r#"{"p":{"n":1,"l":[0],"m":1}}"#),
        (SetMode::Replace, "p.n", "{{$key}} {{$path}}", r#"{"p":{"n":"n p.n","l":[0]}}"#),
        (SetMode::Replace, ".", "{{p.l}}", "[0]"),
        (SetMode::Append, "p.{l,k}", "{{n}}", r#"{"p":{"n":1,"l":[0,1],"k":[1]}}"#),
        (SetMode::Insert, "p.l[0]", "<{{$value}}>", r#"{"p":{"n":1,"l":["<0>",0]}}"#),
        (SetMode::IfMissing, "p.{n,o}", "{{l}}", r#"{"p":{"n":1,"l":[0],"o":[0]}}"#),
    ] {
        let options = SetOptions::new()
            .mode(mode)
            .render(true)
            .variables(Map::from_iter([("v", json(r#"{"x":7}"#))]));
        let mut value = json(r#"{"p":{"n":1,"l":[0]}}"#);
        Edit::set_with(&glob(list), template, &options).apply(&mut value).unwrap();
        assert_eq!(value.to_string(), wanted, "{list} {template}");
    }
}

#[test]
fn a_replacement_may_name_only_groups_that_exist() {
    let is_valid =
        |replacement| Edit::replace_text(&glob("a"), "(x)(?<name>y)", replacement).is_ok();
    assert!(["$0", "${1}a", "$2", "$name", "$$HOME", "5$"].into_iter().all(is_valid));
    assert!(!["$1a", "$3", "$HOME", "${other}", r"\1"].into_iter().any(is_valid));
}
