//! Reading.

use std::io::Read;

use treeglob::{ErrorKind, Format, ReadOptions, Reader, Value, Warnings};

use crate::{as_json, documents};

#[test]
fn scalars_follow_the_core_schema() {
    assert_eq!(
        as_json("[~, Null, TRUE, False, tRue, no, on, '1', 2024-01-02, 1_000, 1:30, 0b1, ., +]"),
        r#"[null,null,true,false,"tRue","no","on","1","2024-01-02","1_000","1:30","0b1",".","+"]"#
    );
}

#[test]
fn numbers_keep_their_spelling_where_it_is_jsons() {
    let kept = "[1.10,1e3,-0,1E-7,12345678901234567890123]";
    assert_eq!(as_json(kept), kept);
    assert_eq!(
        as_json(
            "[+1, 007, -00.50, .5, 1., 1.e3, 0x1F, 0o17, 0x0, 0xffffffffffffffffffffffffffffffffff]"
        ),
        "[1,7,-0.50,0.5,1.0,1.0e3,31,15,0,87112285931760246646623899502532662132735]"
    );
    assert_eq!(
        as_json("[0x, 0o8, -0x1, +-1, 1e, .e1, 1.2.3]"),
        r#"["0x","0o8","-0x1","+-1","1e",".e1","1.2.3"]"#
    );
    let special = Value::from(vec![f64::INFINITY, f64::NEG_INFINITY, f64::NAN]);
    assert_eq!(documents("[.inf, -.INF, .NaN]").unwrap(), [special]);
    let long = format!("0x{}", "f".repeat(4097));
    assert_eq!(documents(&long).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn core_tags_decide_the_type_and_others_are_passed_over() {
    assert_eq!(
        as_json(
            "[!!str 1, ! 2, !!int '3', !!float 4, !!bool yes, !!null '', !Ref 5, !Ref a, !x {}]"
        ),
        r#"["1","2",3,4,true,null,5,"a",{}]"#
    );
}

#[test]
fn keys_become_their_spelling() {
    assert_eq!(
        as_json("0x1F: a\n~: b\n1.10: c\n[x,  y]: d\n&k True: e\nf: {*k : g}\n"),
        r#"{"0x1F":"a","~":"b","1.10":"c","[x,  y]":"d","True":"e","f":{"True":"g"}}"#
    );
}

#[test]
fn a_repeated_key_keeps_its_last_value() {
    assert_eq!(as_json("a: 1\nb: 2\na: 3\n"), r#"{"a":3,"b":2}"#);
}

#[test]
fn own_keys_win_and_then_earlier_merges() {
    let text = "- &a {x: 1, y: 1}\n- &b {y: 2, z: 2, w: 2}\n- {x: 3, <<: [*a, *b], w: 3, '<<': 3}";
    let heir = documents(text).unwrap()[0].get("[2]").unwrap().to_string();
    assert_eq!(heir, r#"{"x":3,"y":1,"z":2,"w":3,"<<":3}"#);
}

#[test]
fn each_document_is_read_and_comments_are_none() {
    assert_eq!(as_json(""), "");
    assert_eq!(as_json("# nothing\n\n"), "");
    assert_eq!(as_json("# c\n---\n1\n---\n--- 2\n...\n%YAML 1.2\n---\n3\n...\n4"), "1 null 2 3 4");
}

#[test]
fn a_document_is_given_before_the_next_has_arrived() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("broken"))
        }
    }
    let options = ReadOptions::new().format(Some(Format::Yaml));
    let mut values = Reader::new(b"first\n---\n".chain(Broken), &options).unwrap().into_iter();
    assert_eq!(values.next().unwrap().unwrap(), "first".into());
    assert_eq!(values.next().unwrap().unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn marks_and_line_ends_change_nothing() {
    let text = "a: |\n  x\n\n  y\nb: 'p\n  q'\n---\nc: >\n  z\n";
    for variant in [
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.trim_end().to_owned(),
        format!("\u{feff}{}", text.replace("---", "\u{feff}---")),
    ] {
        assert_eq!(as_json(&variant), r#"{"a":"x\n\ny\n","b":"p q"} {"c":"z\n"}"#);
    }
}

#[test]
fn closing_brackets_need_no_indentation() {
    assert_eq!(as_json("a:\n  b: [\n    1,\n  ]\n"), r#"{"a":{"b":[1]}}"#);
}

#[test]
fn errors_name_the_place_and_quote_nothing() {
    for (text, line, column, cause) in [
        ("a: 1\n---\nb: 2\né: secret: x\n", 4, 10, "colon"),
        ("a: @secret\n", 1, 4, "quotes"),
        ("a: *secret\n", 1, 4, "anchor"),
        ("a: &secret [*secret]\n", 1, 13, "inside"),
        ("a: !!int secret\n", 1, 10, "tag"),
        ("a:\n  <<: secret\n", 2, 3, "merge key"),
        ("a: \"C:\\secret\"\n", 1, 4, "backslash"),
        ("a: 'secret\n", 1, 4, "quote"),
    ] {
        let error = documents(text).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(line), Some(column)), "{error}");
        assert!(error.message().contains(cause), "{error}");
        assert!(!error.message().contains("secret") && !error.message().contains('@'), "{error}");
    }
}

#[test]
fn nesting_is_limited_to_a_thousand_levels() {
    let flow = |depth| "[".repeat(depth) + &"]".repeat(depth);
    let block = |depth| "- ".repeat(depth) + "a";
    let aliased = |depth: usize| format!("- &a {}\n- [*a]", flow(depth - 2));
    for nested in [&flow as &dyn Fn(usize) -> String, &block, &aliased] {
        assert!(documents(&nested(1000)).is_ok());
        for depth in [1001, 100_000] {
            assert!(documents(&nested(depth)).unwrap_err().message().contains("too deep"));
        }
    }
}

#[test]
fn aliases_that_expand_too_far_are_refused() {
    let doubling = |first: &str, levels: usize| {
        let level = |n: usize| format!("- &l{} [*l{n}, *l{n}]\n", n + 1);
        format!("- &l0 {first}\n") + &(0..levels).map(level).collect::<String>()
    };
    assert!(documents(&doubling("x", 10)).is_ok());
    for text in [doubling("x", 100), doubling(&"x".repeat(100_000), 15)] {
        let error = documents(&text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.message().contains("aliases"));
    }
}

#[test]
fn documents_share_the_allowance_for_aliases() {
    // A little over half of the allowance, in text that weighs much and is quick to copy.
    let document = format!("---\n- &a {}\n- &b [{}]\n", "x".repeat(10_000), "*a,".repeat(100))
        + &"- *b\n".repeat(270);
    let text = document.repeat(2);
    let options = ReadOptions::new().format(Some(Format::Yaml));
    let reader = Reader::new(text.as_bytes(), &options).unwrap().into_iter();
    let faults: Vec<_> = reader.map(|value| value.err().map(|error| error.kind())).collect();
    assert_eq!(faults, [None, Some(ErrorKind::Limit)]);
}

#[test]
fn all_that_an_earlier_merge_inherits_wins_over_a_later_merge() {
    let text = "- &a {x: 1, y: 1}\n- &b {y: 2, <<: *a}\n- &c {x: 3, z: 3}\n- <<: [*b, *c, *a]";
    assert_eq!(
        documents(text).unwrap()[0].get("[3]").unwrap().to_string(),
        r#"{"y":2,"x":1,"z":3}"#
    );
}

#[test]
fn pasted_text_gets_a_hint_that_names_the_cause() {
    for (text, cause) in [
        ("```yaml\na: 1\n```\n", "code fence"),
        ("a:\u{a0}1\nb: 2\n", "no-break space"),
        ("a:\n  b:\u{a0}1 # c\n  c: 2\n", "no-break space"),
        ("a: 1\n{{- if .b }}\nb: 2\n", "template"),
    ] {
        let error = documents(text).unwrap_err();
        assert!(error.hint().is_some_and(|hint| hint.contains(cause)), "{text}: {error}");
    }
}

#[test]
fn a_no_break_space_that_looks_like_structure_gets_one_warning() {
    for (text, expected) in [
        ("1\n---\na:\n\u{a0}\u{a0}b: 1\n---\n\u{a0}c: 1\n", &[4][..]),
        ("a:\n  b:\u{a0}1\n", &[2]),
        ("a:\n  -\u{a0}1\n", &[2]),
        ("a: 5\u{a0}km\nb: '\u{a0}'\n", &[]),
    ] {
        let (sender, lines) = std::sync::mpsc::channel();
        let warnings = Warnings::to(move |warning| sender.send(warning.line().unwrap()).unwrap());
        let options = ReadOptions::new().format(Some(Format::Yaml)).warnings(warnings);
        assert!(Reader::new(text.as_bytes(), &options).unwrap().into_iter().all(|one| one.is_ok()));
        assert_eq!(lines.try_iter().collect::<Vec<_>>(), expected, "{text}");
    }
}
