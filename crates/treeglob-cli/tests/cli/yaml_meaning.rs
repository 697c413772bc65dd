//! Tags and spellings of YAML, through each command.

use crate::shell::Shell;

const FILE: &str = "on:\n  mode: 0644\n  ok: yes\nk: !Ref A\nl: !If [c, 1]\n";

fn shell() -> Shell {
    let shell = Shell::new();
    std::fs::write(shell.path("a.yaml"), FILE).unwrap();
    shell
}

fn assert_prints(cases: &[(&str, &str)]) {
    let shell = shell();
    for (line, expected) in cases {
        let outcome = shell.run(line);
        assert_eq!((&*outcome.stdout, &*outcome.stderr), (*expected, ""), "{line}");
    }
}

#[test]
fn each_command_that_writes_a_new_document_keeps_the_meaning() {
    let new = "on:\n  mode: 0644\n  ok: yes\nk: !Ref A\nl: !If\n  - c\n  - 1\n";
    let lines = [
        "treeglob convert a.yaml",
        "treeglob get --to yaml . a.yaml",
        "treeglob collapse a.yaml",
        "treeglob align a.yaml a.yaml",
        "treeglob render a.yaml",
        "treeglob unflatten a.yaml",
        "echo '{on: {mode: any, ok: any}, k: any, l: [any]}' | treeglob check --from yaml --trim - a.yaml",
        "treeglob set --to yaml k A a.yaml",
        "treeglob cast --to yaml k string a.yaml",
        "treeglob set x 1 a.yaml | treeglob remove --to yaml x",
        "echo '{}' | treeglob merge --to yaml - a.yaml",
        ": | treeglob merge --from yaml - a.yaml",
        "(echo 'k: !Sub B'; echo ---; cat a.yaml) | treeglob merge | treeglob align a.yaml",
        ": | treeglob copy --from yaml --source a.yaml --same-path 'on.*, k, l'",
    ];
    assert_prints(&lines.map(|line| (line, new)));
    assert_prints(&[
        ("treeglob find --values --to yaml k a.yaml", "- path: k\n  value: !Ref A\n"),
        ("treeglob filter on a.yaml | treeglob flatten --to yaml", "on.mode: 0644\non.ok: yes\n"),
        (
            "echo 'a: !Sub \"{{k}}-x\"\nb: \"{{on.mode}}\"' | treeglob render --vars a.yaml",
            "a: !Sub A-x\nb: 0644\n",
        ),
        ("treeglob cast k array a.yaml | treeglob filter k", "k:\n  - !Ref A\n"),
        (
            "printf 'a: !Ref A\\n---\\nb: 1\\n' | treeglob move -s '[0].a' '[1].a'",
            "{}\n---\nb: 1\na: !Ref A\n",
        ),
    ]);
}

#[test]
fn only_a_value_from_yaml_takes_the_old_tag_away() {
    for to in ["", "--to yaml"] {
        let line = |edit: &str, key: &str| format!("{edit} {to} | grep {key}:");
        assert_prints(&[
            (&line("treeglob set k B a.yaml", "^k"), "k: !Ref B\n"),
            (&line("treeglob set on.ok no a.yaml", "ok"), "  ok: no\n"),
            (&line("echo '{\"k\": \"B\"}' | treeglob merge a.yaml -", "^k"), "k: !Ref B\n"),
            (&line("echo 'k: A' | treeglob merge a.yaml -", "^k"), "k: A\n"),
            (&line("echo 'on: {ok: \"no\"}' | treeglob merge a.yaml -", "ok"), "  ok: \"no\"\n"),
            (&line("treeglob set --yaml k \"'A'\" a.yaml", "^k"), "k: 'A'\n"),
            (&line("treeglob set --yaml k '[~, True]' a.yaml", "^k"), "k: [~, True]\n"),
            (&line("treeglob set --yaml on.mode 644 a.yaml", "mode"), "  mode: 644\n"),
        ]);
    }
}

#[test]
fn elements_and_ids_with_different_tags_are_different() {
    assert_prints(&[
        (
            "echo '[!Ref A]' > b.yaml; echo '[A, !Ref A]' | treeglob merge --from yaml --arrays union b.yaml -",
            "[!Ref A, A]\n",
        ),
        (
            "echo '- id: !Ref A' > b.yaml; echo '- id: A' | treeglob merge --by '[*]=id' b.yaml -",
            "- id: !Ref A\n- id: A\n",
        ),
    ]);
}

#[test]
fn comments_come_with_a_node_that_replaces_another_and_are_not_repeated() {
    let patch = "printf '# why\\nk: B # here\\n' > p.yaml; printf 'j: 1\\nk: A  # old\\n' > b.yaml";
    let merge = "treeglob merge -i --comments b.yaml p.yaml";
    let copy = "treeglob copy --comments --source p.yaml k";
    assert_prints(&[
        (&format!("{patch}; {merge}; {merge}; cat b.yaml"), "j: 1\n# why\nk: B  # here\n"),
        (&format!("{patch}; {copy} m b.yaml"), "j: 1\nk: A  # old\n# why\nm: B # here\n"),
    ]);
}

#[test]
fn diff_shows_tags_and_other_meanings_between_yaml_files_only() {
    let diff = |script: &str| format!("sed '{script}' a.yaml | treeglob diff a.yaml -; echo $?");
    assert_prints(&[
        (&diff("s/!If/!Or/"), "- l = !If [\"c\",1]\n+ l = !Or [\"c\",1]\n1\n"),
        (&diff("s/c,/!Ref c,/"), "- l[0] = \"c\"\n+ l[0] = !Ref \"c\"\n1\n"),
        (&diff("s/0644/644/"), "- on.mode = 0644\n+ on.mode = 644\n1\n"),
        (&diff("s/ A/ \"A\"/; s/c,/!!str c,/; s/1]/0x1]/"), "0\n"),
        ("sed s/Ref/Sub/ a.yaml | treeglob diff --ignore k a.yaml -; echo $?", "0\n"),
        ("treeglob get . a.yaml 2>/dev/null | treeglob diff a.yaml -; echo $?", "0\n"),
    ]);
}

#[test]
fn another_format_warns_once_of_tags_and_once_of_spellings() {
    let shell = shell();
    for (line, tags, spellings) in [
        ("treeglob convert --to json a.yaml a.yaml", 1, 1),
        ("treeglob convert --to toml a.yaml", 1, 1),
        ("treeglob convert --to csv a.yaml", 1, 1),
        ("treeglob flatten a.yaml", 1, 1),
        ("treeglob flatten --to yaml a.yaml", 1, 0),
        ("treeglob flatten --to yaml --keep l a.yaml", 0, 0),
        ("treeglob get -r k a.yaml", 1, 0),
        ("treeglob find --values '**.mode' a.yaml", 0, 1),
        ("treeglob find '**' a.yaml", 0, 0),
        ("treeglob get 'l[0]' a.yaml", 0, 0),
        ("treeglob set --to json x 1 a.yaml", 1, 1),
        ("treeglob merge shop.json a.yaml", 1, 1),
        ("treeglob copy --source a.yaml k k settings.toml", 1, 0),
        ("treeglob set --yaml x '!Ref A' log.jsonl", 1, 0),
        ("echo 'on: [2024-01-02, 007, 0x1F, !!str 1, 07:30]' | treeglob get .", 0, 0),
    ] {
        let outcome = shell.run(line);
        let count = |text| outcome.stderr.matches(text).count();
        let found = (outcome.status, count("is dropped"), count("in YAML 1.1"));
        assert_eq!(found, (0, tags, spellings), "{line}: {outcome:?}");
    }
}

#[test]
fn an_octal_number_that_is_set_to_its_digits_gets_a_warning() {
    let shell = Shell::new();
    shell.run(r"printf 'b: 1\n---\na: 0644\nb: 1\n' > a.yaml");
    for (command, warns) in [
        ("treeglob set --existing a 644 a.yaml", true),
        ("treeglob set --slurp '[1].a' 644 a.yaml", true),
        (r#"echo '{"a":644}' | treeglob merge a.yaml -"#, true),
        ("treeglob set b 1 a.yaml", false),
    ] {
        let ran = shell.run(command);
        assert!(ran.stdout.contains("a: 0644"), "{command}");
        assert_eq!(ran.stderr.contains("octal"), warns, "{command}");
    }
}

#[test]
fn a_comment_that_is_brought_along_stays_one_line() {
    let merge = r"echo 'a: 1' > a.yaml; printf '# x\xe2\x80\xa8c: 1\nb: 2\n' | treeglob merge --comments a.yaml -";
    assert_eq!(Shell::new().run(merge).stdout, "a: 1\n# x c: 1\nb: 2\n");
}
