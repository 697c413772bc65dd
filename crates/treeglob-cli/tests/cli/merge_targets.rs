//! A merge goes into the nodes and the elements that were meant.

use crate::shell::{Outcome, Shell};

/// Merges `later` into `first`. The name of the first file gives its format, and the other is YAML.
fn merge(options: &str, (name, first): (&str, &str), later: &str) -> Outcome {
    let shell = Shell::new();
    std::fs::write(shell.path(name), first).unwrap();
    std::fs::write(shell.path("later.yaml"), later).unwrap();
    shell.run(&format!("treeglob merge {options} {name} later.yaml"))
}

fn assert_merges(options: &str, first: (&str, &str), later: &str, expected: &str) {
    let outcome = merge(options, first, later);
    assert_eq!((&*outcome.stdout, &*outcome.stderr), (expected, ""), "{options}");
}

#[test]
fn into_keeps_the_layout_of_each_format() {
    for (first, expected) in [
        (("a.yaml", "a:\n  m: 1 # one\nb: 2\n"), "a:\n  m: 1 # one\n  k: 3\nb: 2\n"),
        (("a.toml", "[a]\nm = 1 # one\n[b]\n"), "[a]\nm = 1 # one\nk = 3\n[b]\n"),
        (
            ("a.jsonl", "{\"a\": {\"m\": 1}}\n{\"b\": 2}\n"),
            "{\"a\": {\"m\": 1, \"k\": 3}}\n{\"b\": 2}\n",
        ),
        (("a.csv", "a.m;b\n1;2\n"), "a.m;b;a.k\n1;2;3\n"),
    ] {
        assert_merges("--into a", first, "k: 3", expected);
    }
}

#[test]
fn into_takes_arrays_tags_variables_and_nested_nodes() {
    assert_merges(
        "--into l",
        ("a.jsonl", "{\"l\":[1]}\n{\"l\":[]}\n"),
        "- 2",
        "{\"l\":[1,2]}\n{\"l\":[2]}\n",
    );
    assert_merges("--into a", ("a.yaml", "a:\n  k: !Ref A\n"), "k: 0644", "a:\n  k: 0644\n");
    let kinds = ("a.yaml", "kind: A\n---\nkind: B\n");
    assert_merges(
        "--into 'select(kind=$k)' --var k=B",
        kinds,
        "k: 1",
        "kind: A\n---\nkind: B\nk: 1\n",
    );
    let nested = ("a.yaml", "a:\n  # inner\n  a:\n    m: 1\n");
    assert_merges(
        "--into '**.a'",
        nested,
        "k: 2",
        "a:\n  # inner\n  a:\n    m: 1\n    k: 2\n  k: 2\n",
    );
}

#[test]
fn into_reports_no_match_and_leaves_denied_nodes() {
    let first = ("a.yaml", "db:\n  pw: 1\n");
    let outcome = merge("--must-match --into web", first, "pw: 2");
    assert_eq!((outcome.status, &*outcome.stdout), (1, first.1));
    assert!(outcome.stderr.contains("web"), "{outcome:?}");
    let outcome = merge("--into 'db, !db.pw'", first, "pw: 2");
    assert_eq!(outcome.stdout, first.1);
    assert!(outcome.stderr.contains("db: left as it is"), "{outcome:?}");
}

#[test]
fn a_rule_under_into_starts_at_the_root_or_at_the_node() {
    for pattern in ["l[*]", "spec.l[*]", "**.l[*]"] {
        let first = ("a.yaml", "spec:\n  l:\n  - id: 1\n");
        let options = format!("--into spec --by '{pattern}=id'");
        assert_merges(&options, first, "l: [{id: 1, k: 2}]", "spec:\n  l:\n  - id: 1\n    k: 2\n");
    }
}

#[test]
fn all_paths_of_a_key_must_agree_even_in_being_missing() {
    let first = ("a.json", r#"[{"a":1,"b":1},{"a":1},{"b":1},{"a,b":1}]"#);
    let both = r#"[{"a":1,"b":1},{"a":1,"k":0},{"b":1},{"a,b":1},{"k":0}]"#;
    assert_merges("--by '[*]=a, b'", first, "- {a: 1, k: 0}\n- {b: 1}\n- {k: 0}", both);
    for key in [r#"["a,b"]"#, r"a\,b", r#"["a,b"],k2"#] {
        let outcome = merge(&format!("--by '[*]={key}'"), first, "- {'a,b': 1, k: 0}");
        assert_eq!(outcome.stdout, r#"[{"a":1,"b":1},{"a":1},{"b":1},{"a,b":1,"k":0}]"#, "{key}");
    }
    for key in ["a,", ",a", "a,,b"] {
        assert_eq!(merge(&format!("--by '[*]={key}'"), first, "[]").status, 2, "{key}");
    }
}

#[test]
fn a_shared_id_is_an_error_only_under_slurp_and_if_a_later_element_has_it() {
    let first = ("a.yaml", "id: s3cret\n---\nid: s3cret\n---\nid: b\n");
    let outcome = merge("-s --by '[*]=id'", first, "id: s3cret");
    assert_eq!((outcome.status, &*outcome.stdout), (2, ""));
    assert!(outcome.stderr.contains("[0] or [1], which have the same id"), "{outcome:?}");
    assert!(!outcome.stderr.contains("s3cret"));
    let later = "id: b\nk: 1\n---\nid: b\nm: 2\n";
    assert_merges("-s --by '[*]=id'", first, later, &format!("{}k: 1\nm: 2\n", first.1));
    let array = ("a.json", r#"[{"id":1},{"id":1}]"#);
    assert_merges("--by '[*]=id'", array, "- {id: 1, k: 2}", r#"[{"id":1,"k":2},{"id":1}]"#);
}

#[test]
fn a_rule_that_matches_nothing_gets_a_warning_that_offers_slurp_only_if_it_helps() {
    let first = ("a.yaml", "id: 1\nl: [{id: 1}]\n");
    for (options, later, warns, offers) in [
        ("--by '[*]=id'", "id: 1", true, true),
        ("--by '[*].l[*]=id'", "l: [{id: 1}]", true, true),
        ("--by 'zebra[*]=id'", "id: 1", true, false),
        ("-s --by 'l[*]=id'", "l: [{id: 1}]", true, false),
        ("--by 'l[*]=id'", "id: 2", false, false),
    ] {
        let outcome = merge(options, first, later);
        let found = (outcome.stderr.contains("warning: --by"), outcome.stderr.contains("--slurp"));
        assert_eq!(found, (warns, offers), "{options}: {outcome:?}");
    }
}
