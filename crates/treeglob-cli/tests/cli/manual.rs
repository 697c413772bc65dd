//! The examples in the README and the manual.
//!
//! Each `console` block is a terminal session, and runs in its own copy of the samples. `$ ` starts
//! a command and `> ` continues it. The lines after it are all that it prints, on standard output
//! and standard error together. A command that fails must be followed by `$ echo $?`, so that the
//! reader sees its exit status.

use std::fs;

use crate::shell::{Shell, repository};

const SHOW_STATUS: &str = "echo $?";

struct Example {
    line: usize,
    command: String,
    output: String,
}

/// Returns the examples of each `console` block in a page.
fn blocks(page: &str) -> Vec<Vec<Example>> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while lines.any(|(text, _)| text == "```console") {
        let mut block = Vec::new();
        for (text, line) in lines.by_ref().take_while(|(text, _)| *text != "```") {
            if let Some(command) = text.strip_prefix("$ ") {
                block.push(Example { line, command: command.into(), output: String::new() });
                continue;
            }
            let example = block.last_mut().expect("a block starts with a command");
            match text.strip_prefix("> ") {
                Some(more) if example.output.is_empty() => example.command.extend(["\n", more]),
                _ => example.output.extend([text, "\n"]),
            }
        }
        blocks.push(block);
    }
    blocks
}

/// Runs the examples of a page, and describes each one that does not do what the page shows.
fn faults(page: &str) -> Vec<String> {
    let mut faults = Vec::new();
    for block in blocks(page) {
        let shell = Shell::new();
        let mut status = 0;
        for (index, Example { line, command, output }) in block.iter().enumerate() {
            // Each command gets a new bash, so `(exit N)` restores `$?` from the command before.
            // With `pipefail`, a failure early in a pipeline cannot go unnoticed.
            let got = shell.run(&format!("exec 2>&1; set -o pipefail; (exit {status})\n{command}"));
            status = got.status;
            if got.stdout != *output {
                let printed = got.stdout;
                faults.push(format!("{line}: {command}\nshown:\n{output}printed:\n{printed}"));
            }
            let shows_status = block.get(index + 1).is_some_and(|next| next.command == SHOW_STATUS);
            if status != 0 && !shows_status {
                faults.push(format!("{line}: {command}\nexit status {status} is not shown"));
            }
        }
    }
    faults
}

#[test]
fn every_example_gives_what_it_shows() {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut paths = Vec::from_iter(docs.filter(|path| path.extension().is_some_and(|e| e == "md")));
    paths.push(repository().join("README.md"));
    let mut block_count = 0;
    let mut report = Vec::new();
    for path in paths {
        let page = fs::read_to_string(&path).unwrap();
        block_count += blocks(&page).len();
        report.extend(faults(&page).iter().map(|fault| format!("{}:{fault}", path.display())));
    }
    assert!(block_count > 20);
    assert!(report.is_empty(), "{}", report.join("\n"));
}

#[test]
fn an_example_fails_unless_it_shows_all_output_and_the_status_of_a_failure() {
    let fault_count = |session: &str| faults(&format!("```console\n{session}```\n")).len();
    let right = "$ echo result; echo an error >&2; exit 2\nresult\nan error\n$ echo $?\n2\n";
    assert_eq!(fault_count(right), 0);
    for (from, to) in [
        ("\nresult\n", "\nanother result\n"),
        ("\nan error\n", "\n"),
        ("\nan error\n", "\nerror\n"),
        ("\nresult\nan error\n", "\nan error\nresult\n"),
        ("$?\n2\n", "$?\n1\n"),
        ("$ echo $?\n2\n", ""),
    ] {
        let wrong = right.replace(from, to);
        assert_eq!(fault_count(&wrong), 1, "{wrong}");
    }
    assert_eq!(fault_count("$ false | cat\n"), 1);
}

#[test]
fn every_row_for_another_tool_prints_what_it_shows() {
    let page = fs::read_to_string(repository().join("docs/coming-from.md")).unwrap();
    let rows = Vec::from_iter(page.lines().filter(|line| line.starts_with("| `")));
    assert!(rows.len() > 40);
    for row in rows {
        let [_, command, printed] = Vec::from_iter(row.split(" | "))[..] else { panic!("{row}") };
        let code = |cell: &str| {
            Vec::from_iter(cell.split('`').skip(1).step_by(2).map(|it| it.replace("\\|", "|")))
        };
        let outcome = Shell::new().run(&format!("set -o pipefail; {}", code(command)[0]));
        let lines =
            Vec::from_iter(outcome.stdout.lines().map(|line| line.trim().replace('\t', "⇥")));
        let status = i32::from(printed.contains("exits with 1"));
        assert_eq!(
            (lines, outcome.status, outcome.stderr.as_str()),
            (code(printed), status, ""),
            "{row}"
        );
    }
}
