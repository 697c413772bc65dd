//! Outputs that are no regular file, and readers that go away.
#![cfg(unix)]

use std::process::Command;

use crate::shell::{BINARY, Shell};

#[test]
fn a_descriptor_is_written_at_its_position() {
    let mut targets = vec![("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/7", 7), ("link", 1)];
    if cfg!(target_os = "linux") {
        targets.extend([("/proc/self/fd/1", 1), ("/proc/thread-self/fd/7", 7)]);
    }
    for (path, number) in targets {
        let lines =
            format!("echo a >&{number}; treeglob globs steps b -o {path}; echo c >&{number}");
        let line = format!("ln -s /dev/stdout link; {{ {lines}; }} {number}> log; cat log");
        assert_eq!(Shell::new().run(&line).stdout, "a\n[\"b\"]\nc\n", "{path}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_descriptor_of_another_process_is_appended_to() {
    let line = "exec 7> log; echo a >&7; echo 1 | treeglob convert -o /proc/$$/fd/7; cat log";
    assert_eq!(Shell::new().run(line).stdout, "a\n1\n");
}

#[test]
fn a_descriptor_that_was_not_passed_is_an_error() {
    for number in [3, 77] {
        let outcome =
            Shell::new().run(&format!("treeglob convert shop.json -o /dev/fd/{number} 3>&-"));
        assert!(outcome.status == 2 && outcome.stderr.contains("not open"), "{outcome:?}");
    }
}

#[test]
fn a_named_pipe_is_written_and_stays() {
    let line = "mkfifo p; cat p & echo 1 | treeglob convert -o p; wait; test -p p";
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, "1\n"));
}

#[test]
fn a_failure_keeps_its_status_without_a_reader() {
    let shell = Shell::new();
    shell.run(r#"echo 'a: string' > shape.yaml; seq 50000 | sed 's/.*/{"a":&}/' > m.jsonl"#);
    for (arguments, status) in [
        ("check shape.yaml m.jsonl", 1),
        ("check --trim shape.yaml m.jsonl", 1),
        ("diff shop.json settings.toml", 1),
        ("diff --json-patch shop.json settings.toml", 1),
        ("diff --json-patch shop.json shop.json", 0),
        ("find --count b m.jsonl", 1),
        ("filter --must-match b m.jsonl", 1),
        ("filter --must-match a m.jsonl", 0),
        ("remove --must-match b m.jsonl", 1),
        ("set --existing --must-match b 1 shop.json", 1),
        ("globs allows *,!a a", 1),
        ("get a m.jsonl", 0),
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(BINARY);
        command.args(arguments.split(' ')).current_dir(shell.path("")).stdout(writer);
        assert_eq!(command.output().unwrap().status.code(), Some(status), "{arguments}");
    }
}

#[test]
fn must_match_stops_on_an_endless_input_without_a_reader() {
    let line = r#"yes '{"a":1}' | treeglob filter --from jsonl --must-match a | head -1"#;
    assert_eq!(Shell::new().run(line).stdout, "{\"a\":1}\n");
}

#[test]
fn a_markdown_file_loses_its_body_only_if_that_is_asked_for() {
    let shell = Shell::new();
    let post = "---\na: 1\nb: 2\n---\ntext\n";
    std::fs::write(shell.path("a.md"), post).unwrap();
    assert_eq!(shell.run("treeglob filter a a.md -o a.md; cat a.md").stdout, post);
    let line = "treeglob filter --to frontmatter a a.md -o a.md; cat a.md";
    assert_eq!(shell.run(line).stdout, "---\na: 1\n---\n");
}
