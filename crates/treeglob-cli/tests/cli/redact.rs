//! `redact` and logs, as far as the command adds to the library.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::shell::{BINARY, Shell};

#[test]
fn each_line_of_a_log_is_answered_before_the_next_arrives() {
    for (arguments, line, answer) in [
        (&["redact", "**.a"][..], r#"09:00:01 {"a":1}"#, r#"09:00:01 {"a":"[REDACTED]"}"#),
        (&["redact", "**.a"], r#"{"a":1}"#, r#"{"a":"[REDACTED]"}"#),
        (&["redact", "**.a"], "sent a=1", "sent a=[REDACTED]"),
        (&["redact", "a"], r#"INFO {"b":"cut"#, r#"INFO {"b":"[REDACTED]""#),
        (&["set", "a", "2"], r#"INFO {"a":1}"#, r#"INFO {"a":2}"#),
        (&["get", "a"], r#"INFO {"a":1}"#, "1"),
        (&["convert", "--to", "jsonl"], r#"INFO {"a":1}"#, r#"{"a":1}"#),
    ] {
        let mut command = Command::new(BINARY);
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for _ in 0..3 {
            child.stdin.as_ref().unwrap().write_all(format!("{line}\n").as_bytes()).unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn an_edit_in_place_never_drops_text() {
    let shell = Shell::new();
    shell.run(r#"printf 'INFO {"a":1}\nINFO {"a":2, oops}\n' > a.log; cp a.log old"#);
    for command in ["redact -i a", "set -i a 0", "redact -i -c a", "set -i --slurp '[0].a' 0"] {
        assert_eq!(shell.run(&format!("treeglob {command} a.log")).status, 2, "{command}");
        assert_eq!(shell.run("cmp a.log old").status, 0, "{command}");
    }
}

#[test]
fn the_key_file_wins_and_loses_one_line_end() {
    let shell = Shell::new();
    let hash = |key: &str| shell.run(&format!("{key} shop shop.json --hash")).stdout;
    let wanted = hash("TREEGLOB_KEY=k1 treeglob redact");
    assert!(wanted.contains("users") && !wanted.contains("Leaf"));
    assert_eq!(
        hash(r"printf 'k1\r\n' > key; TREEGLOB_KEY=k2 treeglob redact --key-file key"),
        wanted
    );
    assert_eq!(
        shell.run("echo > key; treeglob redact --hash --key-file key a shop.json").status,
        2
    );
}

/// Linux counts every writable private mapping against this limit.
#[cfg(target_os = "linux")]
#[test]
fn a_log_needs_no_more_memory_for_more_input() {
    let shell = Shell::new();
    let pad = "x".repeat(4000);
    for entry in [format!("  INFO {{\"a\":\"{pad}\"}}\n"), format!("{{\n \"a\":\"{pad}\"\n}}")] {
        std::fs::write(shell.path("big.log"), entry.repeat(5000)).unwrap();
        let line =
            "ulimit -d 16000; treeglob redact --from log --threads 2 a big.log | grep -c RED";
        assert_eq!(shell.run(line).stdout, "5000\n");
    }
}

#[test]
fn a_log_that_was_taken_for_another_format_is_refused_with_the_way_out() {
    let shell = Shell::new();
    for line in [
        r"printf 'Token: s1\nplain text\n' | treeglob redact '**.token'",
        r#"printf '{"a":1}\n{"token":"s1\n' > a.json; treeglob redact '**.token' a.json"#,
    ] {
        let ran = shell.run(line);
        assert_eq!(ran.status, 2, "{line}");
        assert!(ran.stderr.contains("--from log") && !ran.stdout.contains("s1"), "{line}");
    }
}

#[test]
fn a_string_inside_a_string_is_not_retyped_without_a_warning() {
    let set = r#"echo '{"b":"{\"v\":\"1\"}"}' | treeglob set --embedded b.v 2"#;
    assert!(Shell::new().run(set).stderr.contains("b.v: a string is replaced"));
}

#[test]
fn the_title_and_the_comments_of_a_table_are_searched() {
    let shell = Shell::new();
    let table = r"printf 'From /a?pin=1\r\nid,pin\r\n# pin: 2\r\n7,3\r\n'";
    for slurp in ["", "--slurp"] {
        let redact = format!("redact {slurp} --from csv --comment '#' --with X '**.pin'");
        let result = shell.run(&format!("{table} | treeglob {redact}")).stdout;
        assert_eq!(result, "From /a?pin=X\r\nid,pin\r\n# pin: X\r\n7,X\r\n");
    }
}

#[test]
fn xml_names_count_without_their_marks() {
    let line = r#"echo '<a pin="1"><w:Pin>2</w:Pin></a>' | treeglob redact --with X '**.pin'"#;
    assert_eq!(Shell::new().run(line).stdout, "<a pin=\"X\"><w:Pin>X</w:Pin></a>\n");
}

#[test]
fn a_secret_in_the_body_of_a_post_gets_a_warning() {
    let shell = Shell::new();
    for (body, warns) in [("pin=2", true), ("text", false)] {
        let post = format!(r"printf -- '---\npin: 1\n---\n{body}\n' > a.md");
        let ran = shell.run(&format!("{post}; treeglob redact --with X '**.pin' a.md"));
        assert_eq!(ran.stdout, format!("---\npin: X\n---\n{body}\n"));
        assert_eq!(ran.stderr.contains("--from log"), warns);
    }
}

#[test]
fn a_file_named_log_is_one_if_it_is_nothing_else() {
    let shell = Shell::new();
    for start in ["panic: a: b", "- a: b: c", "<main> up", "@4000", "[main]\\na=1"] {
        let line =
            format!(r"printf -- '{start}\nsent pin=1\n' > a.log; treeglob redact '**.pin' a.log");
        assert!(shell.run(&line).stdout.ends_with("sent pin=[REDACTED]\n"), "{start}");
    }
}

#[test]
fn a_condition_after_a_dotted_key_is_tested_for_each_record() {
    let records = r#"{"env.KEY":"x","u[0]":{"r":1,"pw":"x"}}\n{"env.KEY":"sk-SECRET","u[0]":{"r":2,"pw":"SECRET"}}\n"#;
    for format in ["json", "jsonl", "log"] {
        let line = format!(
            r#"printf '{records}' | treeglob redact --from {format} 'env[.~"^sk-"], u[r=2].pw'"#
        );
        let shown = Shell::new().run(&line).stdout;
        assert!(
            !shown.contains("SECRET") && shown.matches("\"x\"").count() == 2,
            "{format}: {shown}"
        );
    }
}

#[test]
fn a_printed_list_or_call_after_a_key_is_hidden_whole() {
    let line = r#"echo "A(pw=['S', ']S'], n=1) pw={'a': 'S'} pw=b'S S' pw=Key('S S')&k pw=it's ok pw=[S S" | treeglob redact --from log --with X '**.pw'"#;
    assert_eq!(Shell::new().run(line).stdout, "A(pw=X, n=1) pw=X pw=X pw=X&k pw=X ok pw=X\n");
}
