//! `-R` and `-g`.

use std::fs;

use crate::shell::Shell;

/// A shell with the folder `k`, which has these files.
fn folder(files: &[(&str, &str)]) -> Shell {
    let shell = Shell::new();
    fs::create_dir(shell.path("k")).unwrap();
    for (name, text) in files {
        let path = shell.path("k").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    shell
}

fn text(shell: &Shell, name: &str) -> String {
    fs::read_to_string(shell.path("k").join(name)).unwrap()
}

#[test]
fn extensions_ignore_rules_and_globs_choose_the_files() {
    let names = ".ci/h.yml .git/g.yml .h.yml a/z.yml b.json c.tpl local.yml out/d/o.yml";
    let mut files = Vec::from_iter(names.split(' ').map(|name| (name, "{\"a\": 1}")));
    files.push((".gitignore", "out/\nlocal.yml\n"));
    let shell = folder(&files);
    for (options, expected) in [
        ("k", "a/z.yml b.json"),
        ("k/out k/c.tpl", "out/d/o.yml c.tpl"),
        ("-g '*.yml' k", ".ci/h.yml .h.yml a/z.yml local.yml"),
        ("-g '*.yml' -g '!.*' -g '*.tpl' k", "a/z.yml c.tpl local.yml"),
        ("-g '!a' k", "b.json"),
        ("-g './a/*' k/", "a/z.yml"),
        ("-g 'out/**' k", "out/d/o.yml"),
    ] {
        let outcome = shell.run(&format!("treeglob find -R a {options}"));
        let expected: String = expected.split(' ').map(|name| format!("k/{name}:a\n")).collect();
        assert_eq!((outcome.stdout, outcome.stderr), (expected, String::new()), "{options}");
    }
}

#[test]
fn every_format_is_searched_and_edited() {
    let files = [
        ("a.csv", "port\n1\n"),
        ("b.env", "port=1\n"),
        ("c.ini", "[s]\nport = 1\n"),
        ("d.md", "---\nport: 1\n---\nport: 0\n"),
        ("e.properties", "s.port=1\n"),
        ("f.toml", "port = 1\n"),
        ("g.xml", "<s port='1'><port>1</port></s>\n"),
    ];
    let shell = folder(&files);
    assert_eq!(shell.run("treeglob get -R '**.port' k").stdout, "1\n".repeat(files.len()));
    assert_eq!(shell.run("treeglob set -i -R '**.port' 2 k").status, 0);
    for (name, old) in files {
        assert_eq!(text(&shell, name), old.replace('1', "2").replace("'2'", "'1'"));
    }
}

#[test]
fn a_search_gives_nothing_of_a_bad_file_and_goes_on() {
    // The output for the first file is larger than any buffer.
    let cut = format!("[{}", "\"text\",".repeat(50_000));
    let shell = folder(&[("a.json", &cut), ("b.jsonl", "1\n{\n"), ("c.jsonl", "2\n")]);
    for (command, expected) in [
        ("get .", "2\n"),
        ("find --count .", "1\n"),
        ("convert -c --to json", "[2]\n"),
        ("flatten", "[0] = 2\n"),
    ] {
        let outcome = shell.run(&format!("treeglob {command} -R k missing.json"));
        assert_eq!((outcome.status, outcome.stdout.as_str()), (2, expected), "{command}");
        for name in ["a.json", "b.jsonl", "missing.json"] {
            assert_eq!(outcome.stderr.matches(name).count(), 1, "{outcome:?}");
        }
    }
}

#[test]
#[cfg(unix)]
fn a_folder_that_cannot_be_listed_fails_a_search_and_stops_an_edit() {
    let shell = folder(&[("z.json", "[1]")]);
    // A path that is too long stops root too, which permissions would not.
    shell.run(
        "name=$(printf 'n%.0s' {1..200}); cd k; for _ in {1..25}; do mkdir $name && cd $name; done",
    );
    let search = shell.run("treeglob get -R '[0]' k");
    assert_eq!((search.status, search.stdout.as_str()), (2, "1\n"));
    assert_eq!(shell.run("treeglob set -i -R '[0]' 2 k").status, 2);
    assert_eq!(text(&shell, "z.json"), "[1]");
}

#[test]
fn an_edit_creates_nothing_and_writes_only_changed_files_once_all_succeed() {
    let files = [("a.yaml", "a: 1\n"), ("b.md", "# Title\n"), ("c.json", "[]"), ("d.toml", "a =")];
    let shell = folder(&files);
    let modified = || fs::metadata(shell.path("k/b.md")).unwrap().modified().unwrap();
    let before = modified();
    assert_eq!(shell.run("treeglob set -i -R a 2 k").status, 2);
    assert_eq!(text(&shell, "a.yaml"), "a: 1\n");
    assert_eq!(fs::read_dir(shell.path("k")).unwrap().count(), files.len());
    assert_eq!(shell.run("treeglob set -i -R -g '!d.*' a 2 k").status, 0);
    assert_eq!((text(&shell, "a.yaml"), text(&shell, "c.json")), ("a: 2\n".into(), "[]".into()));
    assert_eq!(modified(), before);
}

#[test]
fn an_edit_that_would_change_every_file_needs_a_glob() {
    for edit in [
        "set --if-missing b 2",
        "set -c a 2",
        "set --from yaml a 2",
        "copy --source shop.json shop b",
    ] {
        let shell = folder(&[("a.json", "{\"a\": 1}\n"), ("b.md", "# Title\n")]);
        let refused = shell.run(&format!("treeglob {edit} -i -R k"));
        assert!(refused.status == 2 && refused.stderr.contains("-g GLOB"), "{refused:?}");
        assert_eq!(shell.run(&format!("treeglob {edit} -i -R -g '*.json' k")).status, 0, "{edit}");
        assert_ne!(text(&shell, "a.json"), "{\"a\": 1}\n");
        assert_eq!(text(&shell, "b.md"), "# Title\n");
    }
}

#[test]
#[cfg(unix)]
fn links_are_followed_only_where_they_are_named() {
    let shell = folder(&[("a.json", "{\"shop\": 1}")]);
    shell.run("ln -s ../shop.json k/b.json; ln -s .. k/up; ln -s x k/c.txt; mkfifo k/d.json; ln -s k link");
    let outcome = shell.run("treeglob set -i -R shop 2 link; treeglob get shop k/a.json k/b.json");
    assert_eq!(outcome.stdout, "2\n\"Leaf & Pot\"\n");
    let warning = "link/b.json: this symbolic link is not followed, nor is one other";
    assert!(outcome.stderr.contains(warning), "{outcome:?}");
}

#[test]
fn redact_takes_logs_and_env_files_wherever_they_are() {
    let secrets = [".env", ".env.local", ".old/a.log", "logs/b.log"];
    for (options, kept) in [("", ""), ("-g '*.json'", ""), ("-g '*.json' -g '!.env'", ".env")] {
        let mut files = Vec::from(secrets.map(|name| (name, "token=s3cret\n")));
        files.extend([(".gitignore", ".env*\nlogs\n"), ("logs/c.json", "{\"token\": 1}")]);
        let shell = folder(&files);
        let outcome = shell.run(&format!("treeglob redact -i -R {options} '**.token' k"));
        assert_eq!(outcome.status, 0, "{outcome:?}");
        for name in secrets {
            assert_eq!(text(&shell, name).contains("s3cret"), name == kept, "{name} {options}");
        }
        assert_eq!(outcome.stderr.contains("not redacted, nor is one other"), options.is_empty());
    }
}

#[test]
#[cfg(unix)]
fn the_output_is_no_input() {
    for output in ["-o k/z.jsonl", "> k/z.jsonl", ">> k/z.jsonl"] {
        let shell = folder(&[("a.jsonl", "1\n")]);
        shell.run(&format!("for _ in 1 2; do treeglob convert -R k {output}; done"));
        let runs = if output.starts_with(">>") { 2 } else { 1 };
        assert_eq!(text(&shell, "z.jsonl"), "1\n".repeat(runs), "{output}");
    }
}

#[test]
fn merge_takes_the_files_in_order() {
    let shell = folder(&[("10.yaml", "a: 1\nb: 1\n"), ("20.json", "{\"b\": 2}")]);
    assert_eq!(shell.run("treeglob merge -R k").stdout, "a: 1\nb: 2\n");
    assert_eq!(shell.run("treeglob merge -i -R k shop.json").status, 2);
}

#[test]
fn mistakes_are_explained_and_standard_input_is_not_read() {
    let shell = folder(&[]);
    for (arguments, status, message) in [
        ("get a k", 2, "hint: -R"),
        ("set -i a 1 k", 2, "hint: -R"),
        ("get -R a", 2, "needs a folder"),
        ("get -g x a k", 2, "--recursive"),
        ("get -R -g '[' a k", 2, "glob"),
        ("get -R a k", 1, "no file below"),
        ("remove -R a k", 0, "no file below"),
        ("merge -R k", 2, "no file below"),
    ] {
        let outcome = shell.run(&format!("echo '{{\"a\": 1}}' | treeglob {arguments}"));
        assert_eq!((outcome.status, outcome.stdout.as_str()), (status, ""), "{arguments}");
        assert!(outcome.stderr.contains(message), "{outcome:?}");
    }
}

#[test]
fn a_first_file_of_one_document_does_not_stop_the_others() {
    let shell = Shell::new();
    shell.run("mkdir k m; echo '# Hi' > k/A.md; echo 'a = 1' > m/a.toml; echo 'a: 2' | tee k/b.yaml > m/b.yaml");
    assert_eq!(shell.run("treeglob filter -R a k").stdout, "{}\n---\na: 2\n");
    assert_eq!(shell.run("treeglob filter -R -c a m").stdout, "{\"a\":1}\n{\"a\":2}\n");
}

#[test]
fn a_rotated_log_is_redacted() {
    let line = "mkdir k; echo 'sent pin=1' > k/a.log.1; treeglob redact -R --with X '**.pin' k";
    assert_eq!(Shell::new().run(line).stdout, "sent pin=X\n");
}
