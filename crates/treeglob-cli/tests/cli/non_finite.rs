//! `--allow-nan`.

use crate::shell::Shell;

const RECORD: &str = r#"{"a": NaN, "b": [-Infinity], "c": 1}"#;

fn shell_with_records() -> Shell {
    let shell = Shell::new();
    for name in ["n.json", "n.jsonl", "n.jsonc"] {
        std::fs::write(shell.path(name), format!("{RECORD}\n")).unwrap();
    }
    shell
}

#[test]
fn each_command_refuses_with_a_hint_and_then_reads_and_writes() {
    let shell = shell_with_records();
    let cases = [
        ("get a FILE", "NaN"),
        ("get --default NaN z FILE", "NaN"),
        ("get -c 'b[*]' --type number FILE", "-Infinity"),
        ("find --values a FILE", "a = NaN"),
        ("filter -c 'a, b' FILE", r#"{"a":NaN,"b":[-Infinity]}"#),
        ("flatten FILE", "b[0] = -Infinity"),
        ("unflatten -c FILE", r#""a":NaN"#),
        ("convert --to yaml FILE", "a: .nan"),
        ("convert -c --sort-keys FILE", r#""a":NaN"#),
        ("tree FILE", "a: NaN"),
        ("remove c FILE", r#"{"a": NaN, "b": [-Infinity]}"#),
        ("remove --slurp '*.c' FILE", r#"{"a": NaN, "b": [-Infinity]}"#),
        ("set c 2 FILE", r#"{"a": NaN, "b": [-Infinity], "c": 2}"#),
        ("set c Infinity FILE", r#"{"a": NaN, "b": [-Infinity], "c": Infinity}"#),
        ("set -c c Infinity FILE", r#"{"a":NaN,"b":[-Infinity],"c":Infinity}"#),
        ("set --append b '[NaN]' FILE", r#""b": [-Infinity, [NaN]]"#),
        ("set --slurp '*.c' NaN FILE", r#""c": NaN"#),
        ("set --diff c NaN FILE", r#"+{"a": NaN, "b": [-Infinity], "c": NaN}"#),
        ("move a z.y FILE", r#""z": {"y": NaN}"#),
        ("copy b z FILE", r#""z": [-Infinity]"#),
        ("cast a string FILE", r#""a": "NaN""#),
        ("merge FILE n.json", "[-Infinity, -Infinity]"),
        ("render -c FILE", r#""a":NaN"#),
        ("diff FILE FILE", ""),
    ];
    for (command, expected) in cases {
        for file in ["n.json", "n.jsonl", "n.jsonc"] {
            let line = format!("treeglob {}", command.replace("FILE", file));
            let refused = shell.run(&line);
            assert_eq!(refused.status, 2, "{line}: {refused:?}");
            assert!(refused.stderr.contains("hint: --allow-nan"), "{line}: {refused:?}");
            let done = shell.run(&format!("{line} --allow-nan"));
            assert_eq!((done.status, done.stderr.as_str()), (0, ""), "{line}");
            assert!(done.stdout.contains(expected), "{line}: {done:?}");
        }
    }
}

#[test]
fn lines_go_there_and_back() {
    let line = "treeglob flatten --allow-nan n.json | treeglob unflatten --allow-nan -c";
    assert_eq!(shell_with_records().run(line).stdout, RECORD.replace(' ', "") + "\n");
}

#[test]
fn such_a_line_is_skipped_only_without_the_option() {
    let shell = shell_with_records();
    let skipped = shell.run("treeglob get --skip-invalid c n.jsonl");
    assert!(skipped.stdout.is_empty() && skipped.stderr.contains("--allow-nan"), "{skipped:?}");
    assert_eq!(shell.run("treeglob get --skip-invalid --allow-nan c n.jsonl").stdout, "1\n");
}

#[test]
fn an_edit_brings_none_into_json_without_the_option() {
    let line = "echo 'shop: .inf' > n.yaml; treeglob merge shop.json n.yaml";
    let refused = Shell::new().run(line);
    assert!(refused.status == 2 && refused.stderr.contains("--allow-nan"), "{refused:?}");
    assert!(Shell::new().run(&format!("{line} --allow-nan")).stdout.contains(": Infinity,"));
}

#[test]
fn repair_keeps_them_only_with_the_option() {
    let line = "echo '[NaN, -inf, +Infinity, nan,' | treeglob repair -qc";
    assert_eq!(Shell::new().run(line).stdout, "[null,null,null,null]\n");
    let kept = Shell::new().run(&format!("{line} --allow-nan"));
    assert_eq!(kept.stdout, "[NaN,-Infinity,Infinity,NaN]\n");
    let valid = shell_with_records().run("treeglob repair --allow-nan n.json");
    assert_eq!((valid.status, valid.stderr.as_str()), (0, ""));
}
