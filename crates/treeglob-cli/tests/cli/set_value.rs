//! The warnings about a value on the command line.

use crate::shell::Shell;

#[test]
fn a_string_that_becomes_a_number_or_a_boolean_is_reported_once_without_its_text() {
    let inputs = [
        ("json", r#"{"v": "s3cret"}"#),
        ("jsonl", "{\"v\": 1}\n{\"v\": \"s3cret\"}\n{\"v\": \"s3cret\"}"),
        ("jsonc", r#"{"v": "s3cret"} // note"#),
        ("yaml", "v: s3cret\n---\nv: s3cret"),
        ("toml", r#"v = "s3cret""#),
        ("csv", "v\ns3cret\ns3cret"),
        ("tsv", "v\ns3cret"),
        ("lines", r#"v = "s3cret""#),
    ];
    let shell = Shell::new();
    for (format, text) in inputs {
        std::fs::write(shell.path("in"), format!("{text}\n")).unwrap();
        let set = |rest: &str| shell.run(&format!("treeglob set --from {format} {rest} in in"));
        for rest in ["v 3.10", "'**.v' true", "--to json v 1", "--slurp '*.v' 1", "--diff v 1"] {
            let outcome = set(rest);
            assert_eq!(outcome.status, 0, "{format} {rest}: {outcome:?}");
            assert_eq!(outcome.stderr.matches("--string").count(), 1, "{format} {rest}");
            assert!(outcome.stderr.contains("v: a string is replaced"), "{outcome:?}");
            assert!(!outcome.stderr.contains("s3cret"), "{outcome:?}");
        }
        for rest in ["--json v 1", "--string v 1", "v text", "w 1", "--if-missing v 1"] {
            assert_eq!(set(rest).stderr, "", "{format} {rest}");
        }
    }
}

#[test]
fn a_late_string_among_many_records_is_reported_once() {
    let outcome = Shell::new().run(
        r#"(seq 60000; seq -f '"%g"' 60000) | sed 's/.*/{"v": &}/' > many.jsonl
        treeglob set --threads 3 v 0 many.jsonl | uniq -c"#,
    );
    assert_eq!(outcome.stdout.trim(), r#"120000 {"v": 0}"#);
    assert_eq!(outcome.stderr.matches("--string").count(), 1, "{outcome:?}");
}

#[test]
fn a_number_that_replaces_a_number_is_not_reported() {
    assert_eq!(Shell::new().run("treeglob set server.port 587 settings.toml").stderr, "");
}

#[test]
fn broken_json_that_is_taken_as_a_string_is_reported_without_its_text() {
    let shell = Shell::new();
    for value in [r#"{"s3cret":"5" wide"}"#, "{s3cret: 1}", " ['s3cret']", "[1, NaN]"] {
        for command in ["set a", "get b --default", "cast a number --else"] {
            let value = value.replace('\'', r"'\''");
            let outcome =
                shell.run(&format!("echo '{{\"a\": []}}' | treeglob {command} '{value}'"));
            assert_eq!(outcome.status, 0, "{command} {value}: {outcome:?}");
            assert!(outcome.stderr.contains("taken as a string"), "{command} {value}");
            assert!(!outcome.stderr.contains("s3cret"), "{outcome:?}");
        }
    }
    for rest in ["'[hidden]'", "'{{name}}'", "'a: b'", "--string '{a: 1}'"] {
        assert_eq!(shell.run(&format!("treeglob set shop {rest} shop.json")).stderr, "", "{rest}");
    }
}

#[test]
fn with_json_anything_else_is_an_error() {
    for value in ["text", "''", "'1 2'", "NaN", "'{\"a\": 1,}'"] {
        let outcome = Shell::new().run(&format!("treeglob set --json shop {value} shop.json"));
        assert_eq!((outcome.status, outcome.stdout.as_str()), (2, ""), "{value}");
        assert!(outcome.stderr.contains("VALUE:1:"), "{outcome:?}");
    }
}
