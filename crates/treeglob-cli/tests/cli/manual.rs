//! The examples in the README and the manual.
//!
//! Each `console` block runs in its own copy of the samples. `$ ` starts a command and `> `
//! continues it. The lines after it are its output, but `! TEXT` is a part of its standard error
//! and `[exit N]` its exit status.

use std::fs;
use std::path::Path;

use crate::shell::{Shell, repository};

#[derive(Default)]
struct Example {
    line: usize,
    command: String,
    stdout: String,
    stderr: Vec<String>,
    status: i32,
}

fn blocks(page: &str) -> Vec<Vec<Example>> {
    let (mut blocks, mut lines) = (Vec::new(), page.lines().zip(1..));
    while lines.any(|(text, _)| text == "```console") {
        let mut block: Vec<Example> = Vec::new();
        for (text, line) in lines.by_ref().take_while(|(text, _)| *text != "```") {
            if let Some(command) = text.strip_prefix("$ ") {
                block.push(Example { line, command: command.into(), ..Example::default() });
                continue;
            }
            let example = block.last_mut().expect("a block starts with a command");
            let status = text.strip_prefix("[exit ").and_then(|rest| rest.strip_suffix(']'));
            match (text.split_at_checked(2), status) {
                (Some(("> ", more)), _) if example.stdout.is_empty() => {
                    example.command.extend(["\n", more]);
                }
                (Some(("! ", part)), _) => example.stderr.push(part.into()),
                (_, Some(status)) => example.status = status.parse().unwrap(),
                _ => example.stdout.extend([text, "\n"]),
            }
        }
        blocks.push(block);
    }
    blocks
}

fn faults(page: &Path) -> Vec<String> {
    let mut faults = Vec::new();
    for block in blocks(&fs::read_to_string(page).unwrap()) {
        let shell = Shell::new();
        for example in block {
            let got = shell.run(&format!("set -o pipefail; {}", example.command));
            let says = |part: &String| got.stderr.to_lowercase().contains(&part.to_lowercase());
            if (&got.stdout, got.status) != (&example.stdout, example.status)
                || !example.stderr.iter().all(says)
            {
                let (place, command) = (page.display(), example.command);
                faults.push(format!("{place}:{}: {command}\n{got:#?}", example.line));
            }
        }
    }
    faults
}

#[test]
fn every_example_gives_what_it_shows() {
    let docs = fs::read_dir(repository().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut pages = Vec::from_iter(docs.filter(|path| path.extension().is_some_and(|e| e == "md")));
    pages.push(repository().join("README.md"));
    let count = |page| blocks(&fs::read_to_string(page).unwrap()).len();
    assert!(pages.iter().map(count).sum::<usize>() > 20);
    let faults: Vec<_> = pages.iter().flat_map(|page| faults(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_command_in_the_tables_for_other_tools_runs() {
    let page = fs::read_to_string(repository().join("docs/coming-from.md")).unwrap();
    let commands = Vec::from_iter(page.split('`').filter(|code| code.starts_with("treeglob ")));
    assert!(commands.len() > 20);
    let shell = Shell::new();
    shell.run(r#"cp shop.json a.json; echo '{"a": {"b": 1}}' > b.json"#);
    for command in commands {
        let file = if command.contains(" -i ") { "pipeline.yaml" } else { "< shop.json" };
        let outcome = shell.run(&format!("{command} {file}"));
        assert_eq!((outcome.status, outcome.stderr.as_str()), (0, ""), "{command}");
    }
}
