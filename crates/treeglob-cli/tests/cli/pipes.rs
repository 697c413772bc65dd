//! Inputs that wait, outputs that close, and files that must survive an error.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use crate::shell::{BINARY, Shell};

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command.args(arguments).args(["--from", "jsonl", "--threads", "3"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn each_record_is_answered_before_the_next_arrives() {
    for (arguments, answer) in [
        (&["get", "a"][..], "1"),
        (&["filter", "a"], r#"{"a":1}"#),
        (&["remove", "b"], r#"{"a": 1}"#),
        (&["set", "b", "3"], r#"{"a": 1, "b": 3}"#),
        (&["get", "--skip-invalid", "a"], "1"),
    ] {
        let mut child = start(arguments);
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for _ in 0..3 {
            child.stdin.as_ref().unwrap().write_all(b"{\"a\": 1, \"b\": 2}\n").unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn an_error_is_told_while_the_input_is_still_open() {
    let mut child = start(&["find", "--count", "a"]);
    let mut input = child.stdin.take().unwrap();
    input.write_all(("{\"a\": 1}\n".repeat(50_000) + "{\"a\": }\n").as_bytes()).unwrap();
    let outcome = child.wait_with_output().unwrap();
    assert_eq!(outcome.status.code(), Some(2));
    assert!(String::from_utf8(outcome.stderr).unwrap().contains("<stdin>:50001:7"));
}

#[test]
fn a_closed_pipe_is_a_quiet_stop() {
    let line = r#"yes '{"a":1}' | treeglob get --from jsonl a | head -1; echo ${PIPESTATUS[1]}"#;
    let outcome = Shell::new().run(line);
    assert_eq!((outcome.stdout.as_str(), outcome.stderr.as_str()), ("1\n0\n", ""));
}

#[test]
fn an_output_file_is_left_as_it_was_on_an_error() {
    let shell = Shell::new();
    fs::write(shell.path("out.json"), "old").unwrap();
    fs::write(shell.path("cut.json"), format!("[{}", "1,".repeat(200_000))).unwrap();
    let before = shell.run("ls -A").stdout;
    assert_eq!(shell.run("treeglob filter '*' -o out.json cut.json").status, 2);
    assert_eq!(shell.run("cat out.json; ls -A").stdout, format!("old{before}"));
}

/// Linux counts every writable private mapping against this limit.
#[cfg(target_os = "linux")]
#[test]
fn streaming_needs_no_more_memory_for_more_input() {
    let shell = Shell::new();
    let element = format!("{{\"id\":1,\"text\":\"{}\"}},", "x".repeat(4000));
    fs::write(shell.path("big.json"), format!("{{\"all\":[{}0]}}", element.repeat(5000))).unwrap();
    for job in ["get '**.all'", "remove '**.id'", "flatten --from jsonl --threads 2"] {
        let outcome = shell.run(&format!("ulimit -d 16000; treeglob {job} <big.json >/dev/null"));
        assert_eq!(outcome.status, 0, "{job}: {outcome:?}");
    }
}

#[test]
fn too_much_padding_is_refused_before_anything_is_printed() {
    let outcome = Shell::new().run(r"printf 'a[600000] = 1\nb[600000] = 1\n' | treeglob unflatten");
    assert_eq!((outcome.status, outcome.stdout.len()), (2, 0));
}

#[test]
fn unflatten_tells_each_flat_form_in_a_pipe() {
    let shell = Shell::new();
    for json in [r#"{"a":{"b":1}}"#, r#"{"n":1,"a":{"b":1}}"#, r#"{"a=b":1}"#] {
        for flatten in ["flatten --to toml", "flatten --to yaml", "flatten | sed '1i ---'"] {
            let line =
                format!("echo '{json}' | treeglob {flatten} | treeglob unflatten -c --to json");
            assert_eq!(shell.run(&line).stdout.trim(), json, "{line}");
        }
    }
}

#[test]
fn zeros_after_compressed_data_are_padding_and_other_bytes_are_an_error() {
    let shell = Shell::new();
    // The second is a zstd frame with one raw block.
    for one in ["echo 1 | gzip", r"printf '\x28\xb5\x2f\xfd\x20\x02\x11\x00\x001\n'"] {
        let run = |parts: &str| shell.run(&format!("({parts}) | treeglob convert --from jsonl"));
        let padded = run(&format!("{one}; printf '\\0'; {one}; head -c 200000 /dev/zero"));
        assert_eq!((padded.status, padded.stdout.as_str()), (0, "1\n1\n"), "{padded:?}");
        assert_eq!(run(&format!("{one}; head -c 64 /dev/zero; echo more")).status, 2, "{one}");
        assert_eq!(run(&format!("{one}; {one} | head -c 10")).status, 2, "{one}");
    }
}
