//! `tree` and `dir`.

use crate::shell::Shell;

#[test]
fn a_drawing_has_colour_only_when_asked_and_data_adds_none() {
    let shell = Shell::new();
    let draw = |flags| shell.run(&format!(r#"echo '{{"a":"\u001b[1m"}}' | treeglob tree {flags}"#));
    assert_eq!(draw("").stdout, "└─ a: \\u001b[1m\n");
    let colored = "\x1b[2m└─ \x1b[0m\x1b[1;34ma\x1b[0m: \x1b[32m\\u001b[1m\x1b[0m\n";
    assert_eq!(draw("--color always").stdout, colored);
}

#[test]
fn an_outline_is_drawn_as_nodes_whatever_their_keys_are() {
    let shell = Shell::new();
    let drawn = shell.run("treeglob tree --label a --children b -d 1 todo.outline");
    assert_eq!(drawn.stdout, "├─ Groceries …\n└─ Call Bo\n");
    let as_data = shell.run("treeglob tree --shape data -d 1 todo.outline");
    assert_eq!(as_data.stdout, "├─ [0] …\n└─ [1] …\n");
}

#[test]
fn dir_gives_data_when_a_flag_asks_for_it() {
    let shell = Shell::new();
    shell.run("mkdir -p d/e");
    let line = r#"{"path":"d","name":"d","children":[{"path":"d/e","name":"e","children":[]}]}"#;
    for command in ["dir -p d", "dir d -c", "dir --path d -o out.yaml; cat out.yaml"] {
        assert_eq!(shell.run(&format!("treeglob {command}")).stdout, format!("{line}\n"));
    }
    let indented = shell.run("treeglob dir -p d | treeglob get .").stdout;
    assert_eq!(shell.run("treeglob dir -p d --pretty").stdout, indented);
    assert_eq!(shell.run("treeglob dir d --to json").stdout, indented);
    assert_eq!(shell.run("treeglob dir d --to outline").stdout, "d\n  e\n");
}

#[test]
#[cfg(unix)]
fn dir_prints_the_rest_and_then_fails_when_an_entry_cannot_be_read() {
    // A path that is too long stops root too, which permissions would not.
    let outcome = Shell::new().run(
        "mkdir d; touch d/z; name=$(printf 'n%.0s' {1..200})
        (cd d; for _ in {1..25}; do mkdir $name && cd $name; done); treeglob dir d",
    );
    assert!(outcome.stdout.ends_with("└─ z\n"), "{outcome:?}");
    assert!(outcome.stderr.contains("too long"), "{outcome:?}");
    assert_eq!(outcome.status, 2);
}

#[test]
fn an_outline_in_windows_1252_is_read_with_a_warning_but_damaged_utf8_is_refused() {
    let shell = Shell::new();
    let draw =
        |text| shell.run(&format!("printf '{text}' > t.outline; treeglob tree -s t.outline"));
    let legacy = draw(r"a\r\n\tK\xf6ln \x80");
    assert_eq!(legacy.stdout, "└─ a\n   └─ Köln €\n");
    assert!(legacy.stderr.contains("t.outline:2:3") && legacy.stderr.contains("1252"));
    let damaged = draw(r"é\n\tK\xf6ln");
    assert_eq!((damaged.status, damaged.stdout.as_str()), (2, ""));
}

#[test]
fn dir_can_ignore_case_and_drops_no_attribute() {
    let shell = Shell::new();
    let drawn = shell.run("mkdir d; touch d/A.MD d/b; treeglob dir d --glob '*.md' --ignore-case");
    assert_eq!(drawn.stdout, "d\n└─ A.MD\n");
    assert_eq!(shell.run("treeglob dir d --to outline --attributes size").status, 2);
}
